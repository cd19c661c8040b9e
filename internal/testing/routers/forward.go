package routers

import (
	"cmp"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
)

// An Entry is what a router does with traffic for one destination. With no hops it drops that, unless it delivers.
type Entry struct {
	Hops     []igp.Hop
	Delivers bool
}

// Forwarding returns each router's entry for a prefix of the network, by longest match.
func (lab *Lab) Forwarding(p netip.Prefix) map[graph.NodeID]Entry {
	chain := lab.covering(p)
	if lab.isISIS {
		attached := new(prefix.Entry)
		for _, a := range lab.table.Attached {
			attached.Origins = append(attached.Origins, prefix.Origin{Kind: prefix.StubDefault, Router: a.Router, Area: igp.Level1})
		}
		chain = append(chain, attached)
	}
	entries := make(map[graph.NodeID]Entry)
	for i, e := range chain {
		internal, external := lab.converge(target{Entry: e}), lab.externalRoutes(e)
		for _, v := range lab.g.Routers() {
			r := internal[v]
			if r.kind == none || external[v].isLocal && external[v].cost == 0 {
				r = external[v].route
			}
			if _, isDone := entries[v]; isDone || r.kind == none {
				continue
			}
			slices.SortFunc(r.hops, func(a, b igp.Hop) int { return cmp.Or(cmp.Compare(a.Link, b.Link), cmp.Compare(a.Onward, b.Onward)) })
			entries[v] = Entry{Hops: slices.Compact(r.hops)}
			if r.isLocal {
				entries[v] = Entry{Delivers: i == 0}
			}
		}
	}
	return entries
}

// covering returns the entries that hold a prefix, the longest first.
func (lab *Lab) covering(p netip.Prefix) (entries []*prefix.Entry) {
	for i := range lab.table.Entries {
		if e := &lab.table.Entries[i]; e.Prefix.Bits() <= p.Bits() && e.Prefix.Contains(p.Addr()) {
			entries = append(entries, e)
		}
	}
	slices.SortFunc(entries, func(a, b *prefix.Entry) int { return b.Prefix.Bits() - a.Prefix.Bits() })
	return entries
}

// An externalRoute has a route's next hops, and all that it is ranked by.
type externalRoute struct {
	route
	order [4]graph.Cost
}

// externalRoutes is RFC 2328, section 16.4.
func (lab *Lab) externalRoutes(e *prefix.Entry) map[graph.NodeID]externalRoute {
	best := make(map[graph.NodeID]externalRoute)
	for _, v := range lab.g.Routers() {
		best[v] = externalRoute{route: route{kind: none}}
	}
	for _, o := range e.Origins {
		if o.External == nil {
			continue
		}
		for v, r := range lab.routesBy(o) {
			old := best[v]
			switch order := slices.Compare(r.order[:], old.order[:]); {
			case old.kind == none || order < 0:
				best[v] = r
			case order == 0:
				old.hops = slices.Concat(old.hops, r.hops)
				best[v] = old
			}
		}
	}
	return best
}

// routesBy returns the routes of the routers that can use one external LSA.
func (lab *Lab) routesBy(o prefix.Origin) map[graph.NodeID]externalRoute {
	asbr := target{Entry: new(prefix.Entry), isASBR: true, staysInArea: o.Area != "" && !o.External.IsTranslated}
	for _, a := range lab.areasOf(o.Router) {
		if a.name == o.Area || o.Area == "" && lab.table.AreaKinds[a.name] == prefix.Normal {
			asbr.Origins = append(asbr.Origins, prefix.Origin{Router: o.Router, Link: graph.NoLink, Area: a.name})
		}
	}
	var toForward []map[graph.NodeID]route
	if o.External.Forward.IsValid() {
		for _, e := range lab.covering(prefix.Host(o.External.Forward)) {
			toForward = append(toForward, lab.converge(target{Entry: e}))
		}
	}
	routes := make(map[graph.NodeID]externalRoute)
	for v, r := range lab.converge(asbr) {
		if r.kind != none && toForward != nil {
			r.kind = none
			for i := 0; i < len(toForward) && r.kind == none; i++ {
				r = toForward[i][v]
			}
		}
		switch {
		case o.External.IsAreaDefault && (lab.isBorder(v) || !lab.isBorder(o.Router)):
		case v == o.Router:
			routes[v] = externalRoute{route: route{isLocal: true}}
		case r.kind == none || r.isDiscard():
		case o.Kind == prefix.External1:
			routes[v] = externalRoute{r, [4]graph.Cost{1, 0, graph.Cost(lab.detour(r)), r.cost + o.Metric}}
		default:
			routes[v] = externalRoute{r, [4]graph.Cost{2, o.Metric, graph.Cost(lab.detour(r)), r.cost}}
		}
	}
	return routes
}
