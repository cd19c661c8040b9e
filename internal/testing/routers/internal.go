package routers

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
)

// A kind is a type of route. The earlier is preferred.
type kind int

const (
	intraArea kind = iota // or level 1
	discard
	level2
	level2Discard
	interArea // or leaked down
	none
)

// A route is a router's entry for a prefix within the IGP.
type route struct {
	kind    kind
	cost    graph.Cost
	areas   []*area
	hops    []igp.Hop
	isLocal bool
}

func (r route) isDiscard() bool { return r.kind == discard || r.kind == level2Discard }

// merge keeps the better of two routes, or both if they are equal.
func (r *route) merge(other route) {
	switch order := cmp.Or(cmp.Compare(other.kind, r.kind), cmp.Compare(other.cost, r.cost)); {
	case other.cost >= never:
	case order < 0:
		*r = other
	case order == 0:
		r.areas, r.hops = slices.Concat(r.areas, other.areas), slices.Concat(r.hops, other.hops)
	}
}

// A target is a prefix, or an ASBR.
type target struct {
	*prefix.Entry
	isASBR, staysInArea bool
}

type gateway struct {
	router graph.NodeID
	area   *area
}

// converge returns every router's route.
func (lab *Lab) converge(t target) map[graph.NodeID]route {
	adverts := make(map[gateway]graph.Cost)
	for range 20 {
		routes, next := make(map[graph.NodeID]route), make(map[gateway]graph.Cost)
		for _, v := range lab.g.Routers() {
			routes[v] = lab.route(t, v, adverts)
			for _, a := range lab.areasOf(v) {
				if metric := lab.advertise(t, gateway{v, a}, routes[v]); metric < never {
					next[gateway{v, a}] = metric
				}
			}
		}
		if maps.Equal(adverts, next) {
			return routes
		}
		adverts = next
	}
	panic("the routers do not converge")
}

func (lab *Lab) metric(o prefix.Origin) graph.Cost {
	switch {
	case o.Link == graph.NoLink:
		return o.Metric
	case slices.Contains(lab.down, o.Link):
		return never
	}
	return o.Metric + lab.g.Link(o.Link).CostFrom(o.Router)
}

// within returns a router's route to the origins in one area.
func (lab *Lab) within(e *prefix.Entry, v graph.NodeID, a *area) route {
	r := route{kind: none}
	for _, o := range e.Origins {
		if o.Kind == prefix.Internal && o.Area == a.name {
			r.merge(route{cost: a.cost(v, o.Router) + lab.metric(o), areas: []*area{a}, hops: a.firstHops(v, o.Router)})
		}
	}
	if a.name == igp.Level2 && r.kind != none {
		r.kind = level2
	}
	return r
}

// heard returns a router's route by the adverts of others in one area.
func heard(v graph.NodeID, a *area, adverts map[gateway]graph.Cost, as kind) route {
	r := route{kind: none}
	for from, metric := range adverts {
		if from.area == a && from.router != v {
			r.merge(route{kind: as, cost: a.cost(v, from.router) + metric, areas: []*area{a}, hops: a.firstHops(v, from.router)})
		}
	}
	return r
}

// rangeMetric returns that of a range, or never if it is not active.
func (lab *Lab) rangeMetric(e *prefix.Entry, o prefix.Origin) graph.Cost {
	var costs []graph.Cost
	for _, inner := range lab.table.Within(e.Prefix) {
		if r := lab.within(&inner, o.Router, lab.area(o.Area)); r.kind != none {
			costs = append(costs, r.cost)
		}
	}
	if costs == nil {
		return never
	}
	return map[prefix.OriginKind]graph.Cost{prefix.RangeByDearest: slices.Max(costs), prefix.RangeByCheapest: slices.Min(costs), prefix.RangeFixed: o.Metric}[o.Kind]
}

// ignoresSummaries reports whether a router passes over the summaries of a target in one area.
func (lab *Lab) ignoresSummaries(t target, v graph.NodeID, a *area) bool {
	hasDefault := slices.ContainsFunc(t.Origins, func(o prefix.Origin) bool { return o.Kind == prefix.StubDefault })
	if a != lab.backbone && (hasDefault && lab.isBorder(v) || !lab.isISIS && lab.hasBackboneNeighbour(v)) {
		return true
	}
	return lab.table.Dialect.FRR && !lab.isISIS && !t.isASBR && slices.ContainsFunc(lab.table.Entries, func(e prefix.Entry) bool {
		return e.Prefix.Bits() <= t.Prefix.Bits() && e.Prefix.Contains(t.Prefix.Addr()) &&
			slices.ContainsFunc(e.Origins, func(o prefix.Origin) bool { return o.Kind.IsRange() && o.Router == v && lab.rangeMetric(&e, o) < never })
	})
}

func (lab *Lab) route(t target, v graph.NodeID, adverts map[gateway]graph.Cost) route {
	best := route{kind: none}
	for _, a := range lab.areasOf(v) {
		r := lab.within(t.Entry, v, a)
		for _, o := range t.Origins {
			if o.Kind.IsRange() && o.Router == v && o.Area == a.name {
				r.merge(route{kind: map[bool]kind{false: discard, true: level2Discard}[a.name == igp.Level2], cost: lab.rangeMetric(t.Entry, o), areas: []*area{a}})
			}
		}
		switch {
		case a.name == igp.Level2 && r.kind != level2Discard:
			r.merge(heard(v, a, adverts, level2))
		case !lab.ignoresSummaries(t, v, a):
			r.merge(heard(v, a, adverts, interArea))
		}
		switch {
		case !t.isASBR:
			best.merge(r)
		case r.kind != none && (best.kind == none || cmp.Or(lab.detour(r)-lab.detour(best), cmp.Compare(r.cost, best.cost)) <= 0):
			best = r // RFC 2328, section 16.4: of equal routes, that in the highest area
		}
	}
	if best.kind != none && !best.isDiscard() && best.areas[len(best.areas)-1] == lab.backbone && !lab.isISIS {
		lab.shorten(&best, v, adverts)
	}
	best.isLocal = slices.ContainsFunc(t.Origins, func(o prefix.Origin) bool { return o.Kind == prefix.Internal && o.Router == v && lab.metric(o) < never })
	return best
}

// detour is 0 for the paths that RFC 2328, section 16.4.1, prefers.
func (lab *Lab) detour(r route) int {
	if lab.table.Dialect.RFC1583 || r.kind == intraArea && r.areas[len(r.areas)-1] != lab.backbone {
		return 0
	}
	return 1
}

func (a *area) isTransitFor(v graph.NodeID) bool {
	return len(a.virtualEnds) > 0 && a.cost(v, a.virtualEnds[0]) < never
}

// hasRangeOver reports whether a router has a shorter range over a prefix, in an area that is neither this one nor the backbone.
func (lab *Lab) hasRangeOver(p netip.Prefix, at gateway) bool {
	return slices.ContainsFunc(lab.table.Entries, func(e prefix.Entry) bool {
		return e.Prefix.Bits() < p.Bits() && e.Prefix.Contains(p.Addr()) && slices.ContainsFunc(e.Origins, func(o prefix.Origin) bool {
			return o.Kind.IsRange() && o.Router == at.router && o.Area != igp.Backbone && o.Area != at.area.name
		})
	})
}

// shorten is RFC 2328, section 16.3.
func (lab *Lab) shorten(r *route, v graph.NodeID, adverts map[gateway]graph.Cost) {
	for _, a := range lab.areasOf(v) {
		if a.isTransitFor(v) {
			through := heard(v, a, adverts, r.kind)
			through.areas = r.areas
			r.merge(through)
		}
	}
}

// advertise returns the metric at which a router announces its route into an area, or never.
func (lab *Lab) advertise(t target, into gateway, r route) graph.Cost {
	v, a := into.router, into.area
	for _, o := range t.Origins {
		if o.Router == v && o.Area == a.name && o.Kind == prefix.StubDefault && lab.isBorder(v) {
			return o.Metric
		}
		if o.Router == v && o.Area == a.name && (o.Kind == prefix.StubDefault || a.name == igp.Level2 && o.Kind == prefix.Internal) {
			return never
		}
	}
	leadsThere := slices.Contains(r.areas, a) || slices.ContainsFunc(r.hops, func(h igp.Hop) bool { return !lab.isISIS && slices.Contains(a.links, h.Link) })
	isFromOtherArea := r.kind == interArea && (lab.isISIS || r.areas[0] != lab.backbone)
	if r.kind == none || leadsThere || isFromOtherArea || !lab.isISIS && !lab.isBorder(v) {
		return never
	}
	if t.isASBR {
		return map[bool]graph.Cost{true: r.cost, false: never}[!t.staysInArea && lab.table.AreaKinds[a.name] == prefix.Normal]
	}
	hadVirtualLink := slices.ContainsFunc(lab.table.VirtualLinks, func(l prefix.VirtualLink) bool { return l.Transit == a.name })
	if lab.table.Dialect.FRR && hadVirtualLink && !a.isTransitFor(v) && lab.hasRangeOver(t.Prefix, into) {
		return never
	}
	rule := prefix.Rule{Action: map[bool]prefix.Action{false: prefix.Pass, true: prefix.Block}[a.name == igp.Level1]}
	for _, relay := range slices.Concat(lab.table.Relays, t.Relays) {
		if relay.Router == v && relay.Area == a.name {
			rule = relay.Rule
		}
	}
	return map[prefix.Action]graph.Cost{prefix.Pass: r.cost + rule.Metric, prefix.Fix: rule.Metric, prefix.Block: never}[rule.Action]
}
