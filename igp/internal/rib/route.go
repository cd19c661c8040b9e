package rib

import (
	"cmp"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/igp/internal/ispf"
	"github.com/detour/detour/internal/prefix"
)

// A source is a way of learning a route. An earlier one is preferred, whatever the costs.
type source uint8

const noSource source = 0

// The sources of OSPF, by RFC 2328, sections 11 and 16.2, and RFC 3509.
const (
	intraArea source = iota + 1
	ownRange
	backboneSummary
	otherSummary
	externalType1
	externalType2
	// standby is a route of an NSSA that will be translated once no other is left.
	standby
)

// The sources of IS-IS, by RFC 5302, section 3.3.
const (
	level1 source = iota + 1
	level1Range
	level2
	level2Range
	leakedDown
)

// anySource is after all of them.
const anySource = standby

// A rank holds all by which routes to one prefix are compared.
type rank struct {
	// type2Metric is 0 for all but external routes of type 2.
	type2Metric graph.Cost
	cost        graph.Cost
	preference  source
	// detour is 1 for a way to an ASBR that is not within a non-backbone area (RFC 2328, section 16.4.1).
	detour uint8
}

// compare is the one comparison that ranks routes. The lower is better, and traffic is shared among equals.
func (r rank) compare(other rank) int {
	switch {
	case r.preference != other.preference:
		return cmp.Compare(r.preference, other.preference)
	case r.type2Metric != other.type2Metric:
		return cmp.Compare(r.type2Metric, other.type2Metric)
	case r.detour != other.detour:
		return cmp.Compare(r.detour, other.detour)
	}
	return cmp.Compare(r.cost, other.cost)
}

// A route is a router's way to a prefix within the IGP. With noSource there is none.
type route struct {
	rank
	// member is the router in the area that the route is in, and tree the one that has its next hops.
	member  memberID
	tree    treeID
	source  source
	isRange bool
}

// candidate returns a router's route through one of its areas, from no later source than last.
func (w *Worker) candidate(t *table, id memberID, last source) route {
	m := &w.members[id]
	r := route{member: id, tree: direct, source: intraArea}
	if w.isISIS && m.area == w.backbone {
		r.source = level2
	}
	r.cost = t.trees[direct].Cost(m.vertex)
	if r.cost == ispf.Unreachable {
		r.cost, r.isRange = w.rangeAt(t.spec, id)
		r.source++ // in both protocols, an area's range comes next after its own routes
	}
	if r.cost == ispf.Unreachable {
		r.tree, r.source = summarised, w.summarySource(t.spec, m)
		if r.source == noSource || t.trees[summarised].Cost(m.vertex) == ispf.Unreachable {
			return route{}
		}
		r.cost = t.trees[summarised].Cost(m.vertex)
	}
	if r.source > last {
		return route{}
	}
	r.preference = r.source
	if t.spec.scope != toNetwork {
		r.preference, r.detour = intraArea, w.detour(r)
	}
	return r
}

// rangeAt returns the metric of a member's range, if the prefix is one and it is active.
func (w *Worker) rangeAt(t *tableSpec, id memberID) (metric graph.Cost, isActive bool) {
	for _, r := range t.ranges {
		if w.ranges[r].member == id {
			return w.rangeMetrics[r], w.rangeMetrics[r] != ispf.Unreachable
		}
	}
	return ispf.Unreachable, false
}

// summarySource returns what the summaries in one of its areas are to a router, or noSource if it ignores them.
func (w *Worker) summarySource(t *tableSpec, m *member) source {
	state := &w.states[m.router]
	switch {
	case w.numTrees() == 1, t.hasAreaDefault && state.announces && m.area != w.backbone:
		return noSource
	case w.isISIS:
		return leakedDown
	case w.isMuted(t, m.router):
		return noSource
	case m.area == w.backbone:
		return backboneSummary
	case state.hasBackboneNeighbour:
		return noSource
	}
	return otherSummary
}

func (w *Worker) isMuted(t *tableSpec, v graph.NodeID) bool {
	for _, r := range t.mutedBy {
		if w.members[w.ranges[r].member].router == v && w.rangeMetrics[r] != ispf.Unreachable {
			return true
		}
	}
	return false
}

func (w *Worker) detour(r route) uint8 {
	if w.Prefixes.Dialect.RFC1583 || r.source == intraArea && w.members[r.member].area != w.backbone {
		return 0
	}
	return 1
}

// best returns a router's best route over all of its areas. Of equal ones it returns that in the highest area.
func (w *Worker) best(t *table, v graph.NodeID, last source) (best route) {
	for id, end := w.membersOf(v); id < end; id++ {
		if r := w.candidate(t, id, last); r.source != noSource && (best.source == noSource || r.compare(best.rank) <= 0) {
			best = r
		}
	}
	return best
}

// shortcut returns the cost of a route in the backbone, or a lower one through a transit area (RFC 2328, section 16.3).
func (w *Worker) shortcut(t *table, r route) graph.Cost {
	cost := r.cost
	for id := range w.transitMembers(r) {
		cost = min(cost, t.trees[summarised].Cost(w.members[id].vertex))
	}
	return cost
}

// transitMembers yields the areas through which a route may be shortened.
func (w *Worker) transitMembers(r route) func(yield func(memberID) bool) {
	return func(yield func(memberID) bool) {
		m := &w.members[r.member]
		if m.area != w.backbone || r.isRange {
			return
		}
		for id, left := w.firstMember[m.router], w.states[m.router].transit; left != 0; id, left = id+1, left>>1 {
			if left&1 != 0 && !yield(id) {
				return
			}
		}
	}
}

// follow appends the next hops of a route to the worker's, and says what the router does with the traffic.
func (w *Worker) follow(t *table, r route) fib.Action {
	v, before := w.members[r.member].router, len(w.arcs)
	if o, isOrigin := w.ownOrigin(t, v); isOrigin {
		return w.handOver(t.spec, v, o)
	}
	if r.isRange {
		return fib.Discard
	}
	if w.isBorder(v) {
		w.followAtBorder(t, r)
	} else {
		w.arcs = w.search.AppendHops(w.arcs, &t.trees[r.tree], ispf.Vertex(w.ids[v]))
	}
	if len(w.arcs) == before {
		return fib.NoRoute
	}
	return fib.Forward
}

func (w *Worker) followAtBorder(t *table, r route) {
	cost, before := w.shortcut(t, r), len(w.arcs)
	for id, end := w.membersOf(w.members[r.member].router); id < end && cost == r.cost; id++ {
		other := r
		if id != r.member {
			// Traffic to an ASBR keeps to one area (RFC 2328, section 16.4). The two levels of IS-IS never tie, as their routes differ in rank.
			if t.spec.scope != toNetwork || w.isISIS {
				continue
			}
			other = w.candidate(t, id, anySource)
		}
		if other.rank == r.rank {
			w.arcs = w.search.AppendHops(w.arcs, &t.trees[other.tree], w.members[id].vertex)
		}
	}
	// A virtual link is no next hop. Its far end announces the route into the transit area, which gives the real ones.
	physical := slices.DeleteFunc(w.arcs[before:], func(a ispf.ArcID) bool { return w.Hop(a).To == fib.NoRouter })
	w.arcs = w.arcs[:before+len(physical)]
	for id := range w.transitMembers(r) {
		if vertex := w.members[id].vertex; t.trees[summarised].Cost(vertex) == cost {
			w.arcs = w.search.AppendHops(w.arcs, &t.trees[summarised], vertex)
		}
	}
}

// ownOrigin returns an origin at v that takes the traffic. A router prefers its own network to any route, however cheap.
func (w *Worker) ownOrigin(t *table, v graph.NodeID) (own origin, found bool) {
	for id, end := w.membersOf(v); id < end; id++ {
		// Few routers are seeded, so that test comes first.
		vertex := w.members[id].vertex
		if t.trees[direct].Seed(vertex) == ispf.Unreachable && (w.numTrees() == 1 || t.trees[summarised].Seed(vertex) == ispf.Unreachable) {
			continue
		}
		for _, o := range t.spec.originsAt(id) {
			if o.kind != prefix.StubDefault && w.metricOf(o) != ispf.Unreachable {
				return o, true
			}
		}
	}
	return own, false
}

// handOver delivers traffic at an origin. If that is a link's subnet, and the address is another router's on the link, it takes one more hop.
func (w *Worker) handOver(t *tableSpec, v graph.NodeID, o origin) fib.Action {
	if t.owner == graph.NoNode || t.owner == v || o.link == noCost {
		return fib.Deliver
	}
	for _, a := range w.adjacenciesOf[fib.Direction(o.link).Link()] {
		if hop := w.Hop(a.arc); hop.Out == fib.Direction(o.link) && hop.To == w.ids[t.owner] && w.search.Arc(a.arc).Out != ispf.Down {
			w.arcs = append(w.arcs, a.arc)
			return fib.Forward
		}
	}
	return fib.Discard
}
