package rib

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/ispf"
	"github.com/detour/detour/internal/prefix"
)

// A borderState says what part a router in several areas plays, which depends on the links that it has left.
type borderState struct {
	// announces says that it acts as a border router. In OSPF it then has an
	// interface in the backbone that is up. In IS-IS it then sets the ATT bit.
	announces bool
	// hasBackboneNeighbour says that it listens to the backbone's summaries alone (RFC 3509).
	hasBackboneNeighbour bool
	// transit has bit i set if its member i is in an area that carries a virtual link.
	transit uint64
}

// An areaRange is one router's summary of the prefixes within a shorter one.
type areaRange struct {
	// member is the router in the area whose prefixes those are.
	member memberID
	kind   prefix.OriginKind
	metric graph.Cost
	// components holds the origins of each of those prefixes in that area.
	components [][]origin
}

// A rangeID is an index into the model's ranges.
type rangeID int32

func (m *Model) findRanges() {
	m.rangesOf = make(map[int][]rangeID)
	for i := range m.Prefixes.Entries {
		e := &m.Prefixes.Entries[i]
		for _, o := range e.Origins {
			if !o.Kind.IsRange() || !m.isBorder(o.Router) {
				continue
			}
			r := areaRange{member: m.member(o.Router, m.area(o.Area)), kind: o.Kind, metric: o.Metric}
			if r.member == noMember {
				continue
			}
			isOutside := func(o origin) bool {
				return o.kind != prefix.Internal || m.members[o.member].area != m.members[r.member].area
			}
			for _, within := range m.Prefixes.Within(e.Prefix) {
				origins := slices.DeleteFunc(m.origins(within.Origins), isOutside)
				// A router's prefixes mostly follow each other, with one metric.
				if last := len(r.components) - 1; len(origins) > 0 && (last < 0 || !slices.Equal(r.components[last], origins)) {
					r.components = append(r.components, origins)
				}
			}
			m.rangesOf[i] = append(m.rangesOf[i], rangeID(len(m.ranges)))
			m.ranges = append(m.ranges, r)
		}
	}
}

// outward holds the costs from some border routers to all else in one of their areas.
type outward struct {
	search *ispf.Search // on the reversed topology
	trees  map[memberID]*outwardTree
}

type outwardTree struct {
	ispf.Tree
	// hasMoved says that the last update changed it.
	hasMoved bool
}

// newOutward grows the trees that ranges, virtual links and the ATT bit need.
func newOutward(m *Model) *outward {
	var roots []memberID
	for _, r := range m.ranges {
		roots = append(roots, r.member)
	}
	for _, l := range m.virtualLinks {
		roots = append(roots, l.ends[:]...)
	}
	for _, v := range m.borders {
		if m.ownAreas[v] != nil {
			roots = append(roots, m.member(v, m.backbone))
		}
	}
	o := &outward{search: ispf.NewSearch(m.reversed), trees: make(map[memberID]*outwardTree)}
	for _, id := range roots {
		if o.trees[id] == nil {
			t := new(outwardTree)
			t.Reset(m.reversed)
			o.search.Update(&t.Tree, nil, m.members[id].appendSeeds(nil, 0))
			o.search.Keep()
			o.trees[id] = t
		}
	}
	return o
}

// update makes some changes in the reversed topology, and returns them as they are there.
func (o *outward) update(changes []ispf.Change) (reversed []ispf.Change) {
	for _, c := range changes {
		back := o.search.Back(c.Arc)
		reversed = append(reversed, o.search.NewChange(back, c.New))
		o.search.SetCost(back, c.New)
	}
	for _, t := range o.trees {
		t.hasMoved = len(o.search.Update(&t.Tree, reversed, nil)) > 0
	}
	return reversed
}

func (o *outward) undo(reversed []ispf.Change) {
	o.search.Undo()
	for _, c := range reversed {
		o.search.SetCost(c.Arc, c.Old)
	}
}

// deriveBorders adds to a change, whose links have been set, what follows from it for border routers.
func (w *Worker) deriveBorders(c *Change) {
	defer w.outward.undo(w.outward.update(c.arcs))
	for _, l := range w.virtualLinks {
		for end, arc := range l.arcs {
			cost := w.outward.trees[l.ends[end]].Cost(w.members[l.ends[1-end]].entry)
			if cost == ispf.Unreachable {
				cost = ispf.Down
			}
			w.setArc(c, arc, cost)
		}
	}
	for _, v := range w.borders {
		c.borders = set(c.borders, w.states, v, w.findState(v))
	}
	for id := range w.ranges {
		r := &w.ranges[id]
		// A link's subnet can go, or get dearer, while no route changes.
		if w.outward.trees[r.member].hasMoved || w.commits == 0 || w.changesArea(c, w.members[r.member].area) {
			c.ranges = set(c.ranges, w.rangeMetrics, rangeID(id), w.rangeMetric(r))
		}
	}
}

// changesArea reports whether a change is to any link of an area.
func (w *Worker) changesArea(c *Change, area areaID) bool {
	return slices.ContainsFunc(c.costs, func(s setting[costID, graph.Cost]) bool {
		return int(s.index) < 2*w.Graph.NumLinks() && w.Areas[area].Link(graph.LinkID(s.index/2)) != graph.NoLink
	})
}

func (w *Worker) findState(v graph.NodeID) (state borderState) {
	inBackbone := w.member(v, w.backbone)
	if inBackbone == noMember || w.isFailed[v] {
		return state
	}
	for arc, end := w.topology.Span(w.members[inBackbone].vertex); arc < end && !state.hasBackboneNeighbour; arc++ {
		state.hasBackboneNeighbour = w.search.Arc(arc).Out != ispf.Down
	}
	switch {
	case w.isISIS && w.ownAreas[v] != nil:
		state.announces = w.reachesOtherArea(inBackbone)
	case w.isISIS:
		state.announces = state.hasBackboneNeighbour
	default:
		state.announces = state.hasBackboneNeighbour || w.hasBackboneInterface(v)
		state.transit = w.findTransit(v)
	}
	return state
}

// findBackboneStubs notes the border routers that have a network in the backbone which is not that of a link, such as a
// loopback. A database shows them. Otherwise they are those whose own address is taken to be there.
func (m *Model) findBackboneStubs() {
	m.hasBackboneStub = make(map[graph.NodeID]bool)
	if !m.Prefixes.IsFromDatabase || len(m.Prefixes.Entries) == 0 {
		for _, v := range m.borders {
			home, _ := m.homes(v)
			m.hasBackboneStub[v] = m.members[home].area == m.backbone
		}
		return
	}
	for i := range m.Prefixes.Entries {
		for _, o := range m.Prefixes.Entries[i].Origins {
			if o.Kind == prefix.Internal && o.Link == graph.NoLink && o.Area == prefix.Backbone {
				m.hasBackboneStub[o.Router] = true
			}
		}
	}
}

// hasBackboneInterface reports whether a router has a stub network in the backbone, or a link there that is up. That may lead to an empty LAN.
func (w *Worker) hasBackboneInterface(v graph.NodeID) bool {
	if w.hasBackboneStub[v] {
		return true
	}
	return slices.ContainsFunc(w.Graph.Arcs(v), func(a graph.Arc) bool {
		return w.Areas[w.backbone].Link(a.Link) != graph.NoLink && !w.IsDown(a.Link)
	})
}

func (w *Worker) reachesOtherArea(id memberID) bool {
	tree, own := w.outward.trees[id], w.ownAreas[w.members[id].router]
	return slices.ContainsFunc(w.members, func(other member) bool {
		if other.area != w.backbone || tree.Cost(other.entry) == ispf.Unreachable {
			return false
		}
		_, isOwn := slices.BinarySearch(own, other.router)
		return !isOwn
	})
}

// findTransit returns the areas in which a router reaches a virtual link that is up.
func (w *Worker) findTransit(v graph.NodeID) (transit uint64) {
	first, end := w.membersOf(v)
	for _, l := range w.virtualLinks {
		for id := first; id < end; id++ {
			if w.search.Arc(l.arcs[0]).Out != ispf.Down && w.outward.trees[l.ends[0]].Cost(w.members[id].entry) != ispf.Unreachable {
				transit |= 1 << (id - first)
			}
		}
	}
	return transit
}

// rangeMetric returns the metric of a range, or ispf.Unreachable if its router reaches no prefix within it.
func (w *Worker) rangeMetric(r *areaRange) graph.Cost {
	tree := w.outward.trees[r.member]
	cheapest, dearest := ispf.Unreachable, graph.Cost(0)
	for _, origins := range r.components {
		cost := ispf.Unreachable
		for _, o := range origins {
			cost = min(cost, tree.Cost(w.members[o.member].entry)+w.metricOf(o))
		}
		if cost < ispf.Unreachable {
			cheapest = min(cheapest, cost)
			dearest = max(dearest, cost)
		}
	}
	switch {
	case cheapest == ispf.Unreachable || r.kind == prefix.RangeByCheapest:
		return cheapest
	case r.kind == prefix.RangeByDearest:
		return dearest
	}
	return r.metric
}
