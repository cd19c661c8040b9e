package rib

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/internal/prefix"
)

// An external is one ASBR's route from outside OSPF: an LSA of type 5 or 7. Its tables are indexes into the destination's.
type external struct {
	router graph.NodeID // graph.NoNode if it is hidden
	source source
	metric graph.Cost
	// asbr leads to the router. forward lists the prefixes that hold the forwarding address, the longest first.
	asbr    int
	forward []int
	// link is the one that the forwarding address is on, or graph.NoLink. While it is down the ASBR itself takes the traffic.
	link                                 graph.LinkID
	hasForward, isAreaDefault, isStandby bool
}

// An externalRoute is a router's way to an external: its rank, and the route within OSPF that it takes.
type externalRoute struct {
	rank
	table *table
	path  route
}

// routeTo returns a router's route by one external, following RFC 2328, section 16.4, and RFC 3101, section 2.5.
func (w *Worker) routeTo(e *external, v graph.NodeID) (r externalRoute, found bool) {
	// The default route into an NSSA is for its internal routers, and lasts while its origin is a border router.
	if e.isAreaDefault && (w.states[v].announces || !w.states[e.router].announces) {
		return r, false
	}
	r.table = w.use(e.asbr)
	r.path = w.best(r.table, v, anySource)
	preference := e.source
	if e.isStandby && r.path.source != intraArea {
		preference = standby
	}
	if r.path.source != noSource && e.hasForward && (e.link == graph.NoLink || !w.IsDown(e.link)) {
		r.path = route{}
		for i := 0; i < len(e.forward) && r.path.source == noSource; i++ {
			r.table = w.use(e.forward[i])
			r.path = w.best(r.table, v, anySource)
		}
	}
	if r.path.source == noSource || r.path.isRange {
		return r, false
	}
	r.rank = rank{preference: preference, detour: w.detour(r.path), cost: w.shortcut(r.table, r.path)}
	if e.source == externalType2 {
		r.type2Metric = e.metric
	} else {
		r.cost += e.metric
	}
	return r, true
}

// followExternals appends the next hops of a router's best external routes, and returns its action and their cost.
func (w *Worker) followExternals(externals []external, v graph.NodeID) (action fib.Action, cost graph.Cost) {
	var best rank
	for i := range externals {
		r, found := w.routeTo(&externals[i], v)
		if !found || action != fib.NoRoute && r.compare(best) > 0 {
			continue
		}
		if action == fib.NoRoute || r.compare(best) < 0 {
			w.arcs, action, best = w.arcs[:0], fib.NoRoute, r.rank
		}
		switch found := w.follow(r.table, r.path); {
		case found == fib.Deliver, action == fib.Deliver:
			action = fib.Deliver
		default:
			action = max(action, found)
		}
	}
	// Two ASBRs may lie beyond the same next hop.
	slices.Sort(w.arcs)
	w.arcs = slices.Compact(w.arcs)
	return action, best.cost
}

func sourceOf(kind prefix.OriginKind) source {
	if kind == prefix.External1 {
		return externalType1
	}
	return externalType2
}
