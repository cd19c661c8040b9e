package prefix

import (
	"maps"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/tiebreak"
)

const (
	// maxLinkMetric is what an OSPF router gives its links to keep transit away (RFC 6987).
	maxLinkMetric = 0xffff
	// maxSummaryMetric is what such a router gives its summaries, in FRR and by Cisco's default.
	maxSummaryMetric = 0xff0000
	// maxNarrowMetric is the most that a prefix of IS-IS can have without wide metrics.
	maxNarrowMetric = 63
	// stubDefaultMetric is the usual one of the default route into a stub area.
	stubDefaultMetric = 1
)

// findPolicy explains all that routers announce of others' prefixes.
func (in *inference) findPolicy() error {
	hasEvidence := in.areasWithEvidence()
	trees := make(map[*area]*tiebreak.Tree)
	for _, v := range in.Graph.Routers() {
		announces := slices.ContainsFunc(in.areasOf[v], func(a *area) bool { return in.announced[gateway{v, a.name}] != nil })
		if announces {
			if err := in.measureFrom(v, trees); err != nil {
				return err
			}
			in.explainAdverts(v)
		}
		if !in.isBorder(v) {
			continue
		}
		for _, a := range in.areasOf[v] {
			switch at := (gateway{v, a.name}); {
			case !hasEvidence[a.name]:
				in.assumeDefaults(at)
			case in.announced[at] == nil:
				in.table.Relays = append(in.table.Relays, Relay{v, a.name, Rule{Action: Block}})
			default:
				in.findRelays(at)
			}
		}
	}
	return nil
}

// areasWithEvidence returns those for which the dump shows what is announced into them, be that nothing.
func (in *inference) areasWithEvidence() map[string]bool {
	hasEvidence := make(map[string]bool)
	for at := range in.announced {
		hasEvidence[at.area] = true
	}
	for _, a := range in.db.Adverts {
		// An LSP has all of a router's prefixes. An NSSA that takes no summaries may get its default as an external route.
		if in.isISIS || len(in.announced) > 0 && a.Kind >= ExternalType1 && a.Prefix.Bits() == 0 && in.isBorder(a.Router) {
			hasEvidence[a.Area] = true
		}
	}
	var lacking []string
	for _, v := range in.Graph.Routers() {
		for _, a := range in.areasOf[v] {
			if in.isBorder(v) && !hasEvidence[a.name] {
				lacking = append(lacking, a.name)
			}
		}
	}
	if in.isISIS {
		in.doubt("assumed that level 1 is passed up and nothing is leaked down, as the dump has no prefixes in", lacking)
	} else {
		in.doubt("assumed that border routers pass on every prefix, with no ranges or filters, as the dump has no summary LSAs in", lacking)
	}
	return hasEvidence
}

// assumeDefaults gives a border router the policy that it has unless it is told otherwise.
func (in *inference) assumeDefaults(at gateway) {
	if in.table.AreaKinds[at.area] == Stub {
		in.addOrigin(in.table.DefaultRoute(), StubDefault, at, stubDefaultMetric)
	}
	isOrdinary := func(a graph.Arc) bool { return in.Graph.Link(a.Link).CostFrom(at.router) != maxLinkMetric }
	if arcs := in.Graph.Arcs(at.router); in.db.Dialect.FRR && !in.isISIS && len(arcs) > 0 && !slices.ContainsFunc(arcs, isOrdinary) {
		in.table.Relays = append(in.table.Relays, Relay{at.router, at.area, Rule{Fix, maxSummaryMetric}})
	}
}

// measureFrom finds a router's costs in each of its areas.
func (in *inference) measureFrom(v graph.NodeID, trees map[*area]*tiebreak.Tree) error {
	for _, a := range in.areasOf[v] {
		if trees[a] == nil {
			scheme, err := tiebreak.New(a.graph, tiebreak.Options{})
			if err != nil {
				return err
			}
			trees[a], a.costs = scheme.NewTree(), make([]graph.Cost, len(a.Nodes))
		}
		trees[a].From(tiebreak.Main, a.Node(v))
		for own := range a.costs {
			a.costs[own] = trees[a].Cost(graph.NodeID(own))
			if a.costs[own] == graph.Inf && !in.knowsCosts(a.name) && !in.CountsHops {
				a.costs[own] = 0 // a virtual link may lead there
			}
		}
	}
	return nil
}

// knowsCosts reports whether the costs in an area are those that routers reckon with. Virtual links are not among the links.
func (in *inference) knowsCosts(name string) bool {
	return !in.CountsHops && (name != Backbone || len(in.db.VirtualLinks) == 0)
}

// costVia returns the measured router's cost to another in an area, plus a metric, or [graph.Inf].
func (a *area) costVia(v graph.NodeID, metric graph.Cost) graph.Cost {
	if own := a.Node(v); own != graph.NoNode && a.costs[own] != graph.Inf {
		return a.costs[own] + metric
	}
	return graph.Inf
}

// costTo returns the measured router's cost to the origins of a prefix in an area, or [graph.Inf].
func (a *area) costTo(e *Entry) graph.Cost {
	cost := graph.Inf
	for _, o := range e.Origins {
		if o.Kind == Internal && o.Area == a.name {
			cost = min(cost, a.costVia(o.Router, o.Metric))
		}
	}
	return cost
}

// A held route is one that a border router has, in some area. With no area it has none.
type held struct {
	area string
	cost graph.Cost
}

// routeOf returns the route that the measured router would announce into an area. It may be in that very area.
func (in *inference) routeOf(at gateway, e *Entry) (r held) {
	for _, a := range in.areasOf[at.router] {
		cost := a.costTo(e)
		switch {
		case cost == graph.Inf, in.isISIS && (r.area == Level1 || a.name == Level2 && at.area == Level2):
		case r.area == "" || cost < r.cost || cost == r.cost && a.name == at.area:
			r = held{a.name, cost}
		}
	}
	if r.area != "" && r.area != Level2 || at.area == in.backbone || !in.isIn(at.router, in.backbone) {
		return r
	}
	for _, advert := range in.inBackbone[e.Prefix] {
		if cost := in.areas[in.backbone].costVia(advert.Router, advert.Metric); cost != graph.Inf && (r.area == "" || cost < r.cost) {
			r = held{in.backbone, cost}
		}
	}
	return r
}

// explainAdverts makes an origin of all that the measured router announces without having a route for it.
func (in *inference) explainAdverts(v graph.NodeID) {
	for _, a := range in.areasOf[v] {
		at := gateway{v, a.name}
		for _, p := range slices.SortedFunc(maps.Keys(in.announced[at]), netip.Prefix.Compare) {
			metric, e := in.announced[at][p], in.entries[p]
			r := in.routeOf(at, e)
			isDefault := p.Bits() == 0 && a.name != in.backbone
			// A router's own prefix in level 2 may also be another's in level 1. Passing that up would cost more.
			isCheaper := a.name == Level2 && metric < r.cost && metric != maxNarrowMetric && !in.CountsHops
			switch {
			case isDefault && in.isBorder(v) && (r.area == "" || in.table.AreaKinds[a.name] != Normal):
				in.addOrigin(p, StubDefault, at, metric)
				if !in.isISIS {
					in.table.AreaKinds[a.name] = max(Stub, in.table.AreaKinds[a.name])
				}
			case r.area != "" && !isCheaper, in.rangeOf(v, e) != nil, p.Bits() > 0 && r.area == "" && in.addRange(at, e):
				continue
			case a.name == Level2:
				in.addOrigin(p, Internal, at, metric)
			default:
				in.addOrigin(p, Hidden, at, metric)
			}
			delete(in.announced[at], p)
		}
	}
}

func (in *inference) rangeOf(v graph.NodeID, e *Entry) *Origin {
	if i := slices.IndexFunc(e.Origins, func(o Origin) bool { return o.Router == v && o.Kind.IsRange() }); i >= 0 {
		return &e.Origins[i]
	}
	return nil
}

// addRange takes a prefix for a range, and reports true, if it holds prefixes of another area that the router keeps back.
func (in *inference) addRange(at gateway, e *Entry) bool {
	if in.isISIS && in.db.Dialect.FRR {
		return false // it has no ranges, and keeps back all prefixes
	}
	for _, a := range in.areasOf[at.router] {
		cheapest, dearest, keepsBack := graph.Inf, graph.Cost(0), false
		for _, within := range in.table.Within(e.Prefix) {
			if cost := a.costTo(&within); cost != graph.Inf && a.name != at.area {
				_, isAnnounced := in.announced[at][within.Prefix]
				cheapest, dearest, keepsBack = min(cheapest, cost), max(dearest, cost), keepsBack || !isAnnounced
			}
		}
		if !keepsBack {
			continue
		}
		kind, metric := RangeFixed, in.announced[at][e.Prefix]
		prefersCheapest := in.isISIS || in.db.Dialect.RFC1583
		switch {
		case metric == cheapest && (prefersCheapest || metric != dearest), prefersCheapest && !in.knowsCosts(a.name):
			kind = RangeByCheapest
		case metric == dearest || !in.knowsCosts(a.name):
			kind = RangeByDearest
		}
		in.addOrigin(e.Prefix, kind, gateway{at.router, a.name}, metric)
		return true
	}
	return false
}

// findRelays sets what the measured router announces into an area beside what it could. What it does
// with most prefixes becomes its rule for those on which the dump is silent, such as the area's own.
func (in *inference) findRelays(at gateway) {
	rules, votes := make(map[*Entry]Rule), make(map[Action]int)
	isTransit := slices.ContainsFunc(in.db.VirtualLinks, func(l VirtualLink) bool { return l.Transit == at.area })
	// The entries come in order, so a range comes just before all that it holds.
	var inRange netip.Prefix
	for i := range in.table.Entries {
		e := in.entries[in.table.Entries[i].Prefix]
		r := in.routeOf(at, e)
		own := in.rangeOf(at.router, e)
		if own != nil {
			r, inRange = held{own.Area, own.Metric}, e.Prefix
		}
		metric, isAnnounced := in.announced[at][e.Prefix]
		// Nothing is announced into the area that it leads through, and a route in the backbone may lead through a transit area.
		if r.area == "" || r.area == at.area || !isAnnounced && isTransit && r.area == Backbone && own == nil {
			continue
		}
		// FRR may file a prefix of two areas under the dearer one, and then does not announce it there. That shows no filter.
		if !isAnnounced && in.db.Dialect.FRR && !in.isISIS && in.areas[at.area].costTo(e) != graph.Inf {
			continue
		}
		rule := Rule{Action: Block}
		switch {
		case !isAnnounced:
		case metric >= maxSummaryMetric && !in.isISIS, metric == maxNarrowMetric && r.cost > metric && in.isISIS:
			rule = Rule{Fix, metric}
		case in.knowsCosts(r.area):
			rule = Rule{Pass, metric - r.cost}
		default:
			rule = Rule{Action: Pass}
		}
		rules[e] = rule
		if isAnnounced || !inRange.Contains(e.Prefix.Addr()) {
			votes[rule.Action]++
		}
	}
	usual := Rule{Action: Block}
	switch {
	case votes[Fix] > votes[Pass]+votes[Block] && !in.isISIS:
		usual = Rule{Fix, maxSummaryMetric}
	case votes[Pass]+votes[Fix] > votes[Block]:
		usual = Rule{Action: Pass}
	}
	in.table.Relays = append(in.table.Relays, Relay{at.router, at.area, usual})
	for e, rule := range rules {
		if rule != usual {
			e.Relays = append(e.Relays, Relay{at.router, at.area, rule})
		}
	}
}
