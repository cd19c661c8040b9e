package rib

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/ispf"
	"github.com/detour/detour/internal/prefix"
)

// A tableSpec says who announces one prefix within the IGP. Prefixes that are announced alike share one.
type tableSpec struct {
	// origins and relays are in order of member. There is at most one relay for each.
	origins []origin
	relays  []relay
	// ranges lists those that are this very prefix. While one of mutedBy is active, its router ignores summaries of the prefix.
	ranges, mutedBy []rangeID
	// owner is the router with the very address that is looked up, on a link whose subnet this is, or graph.NoNode.
	owner graph.NodeID
	scope scope

	hasLinkOrigins, hasAreaDefault bool
}

// A scope says what kind of thing a table leads to, and so where it is announced.
type scope uint8

const (
	toNetwork scope = iota
	// toASBR is announced only into areas that take external routes.
	toASBR
	// toASBRInNSSA is not announced beyond its area.
	toASBRInNSSA
)

type origin struct {
	member memberID
	kind   prefix.OriginKind
	// link is the cost that the metric comes on top of, or noCost.
	link   costID
	metric graph.Cost
}

type relay struct {
	member memberID
	prefix.Rule
}

// originsAt returns the origins of one member.
func (t *tableSpec) originsAt(id memberID) []origin {
	first, _ := slices.BinarySearchFunc(t.origins, id, func(o origin, id memberID) int { return int(o.member - id) })
	end := first
	for end < len(t.origins) && t.origins[end].member == id {
		end++
	}
	return t.origins[first:end]
}

// A table holds the shortest paths to one prefix, in all areas.
type table struct {
	spec  *tableSpec
	trees [2]ispf.Tree
	// commits is that of the worker when the trees were built.
	commits int
	// isInUse says that some router has looked the prefix up. Only then must the table follow each
	// change at once. The default route's table, for one, is of no use until a longer prefix is lost.
	isInUse bool
}

// A treeID picks one of a table's trees.
type treeID uint8

const (
	// direct is seeded by the origins. It holds OSPF's intra-area routes, or those of IS-IS that have not been leaked down.
	direct treeID = iota
	// summarised is seeded by border routers. It holds OSPF's inter-area routes, or those of IS-IS with the down bit.
	summarised
)

// treeOf returns the tree that an origin seeds.
func treeOf(kind prefix.OriginKind) treeID {
	if kind == prefix.Internal {
		return direct
	}
	return summarised
}

// metricOf returns an origin's metric in the present conditions, or ispf.Unreachable if it is withdrawn.
func (w *Worker) metricOf(o origin) graph.Cost {
	v := w.members[o.member].router
	switch {
	case o.link != noCost && w.linkCosts[o.link] == ispf.Down:
		return ispf.Unreachable
	case o.link != noCost:
		return max(0, w.linkCosts[o.link]+o.metric)
	case w.needsBorderRouter(o) && !w.states[v].announces:
		return ispf.Unreachable
	}
	return o.metric
}

// needsBorderRouter reports whether an origin is withdrawn once its router stops acting as a border router.
// A hidden area's summary in the backbone stays: no other router then hears it, and it stands for the router's own route.
func (w *Worker) needsBorderRouter(o origin) bool {
	m := &w.members[o.member]
	if o.kind == prefix.Hidden {
		return !w.isISIS && m.area != w.backbone && w.member(m.router, w.backbone) != noMember
	}
	return o.kind == prefix.StubDefault
}

// seed returns the cost at which a member starts in a phase: that of its own origins or, if it has none, what it relays.
func (w *Worker) seed(t *table, id memberID, p *phase) graph.Cost {
	cost, isOrigin := ispf.Unreachable, false
	for _, o := range t.spec.originsAt(id) {
		if treeOf(o.kind) == p.tree {
			cost, isOrigin = min(cost, w.metricOf(o)), true
		}
	}
	if isOrigin || p.relays == noSource || !w.isBorder(w.members[id].router) {
		return cost
	}
	return w.relayed(t, id, p)
}

func (m *member) appendSeeds(seeds []ispf.Seed, cost graph.Cost) []ispf.Seed {
	if m.entry != m.vertex {
		seeds = append(seeds, ispf.Seed{Vertex: m.entry, Cost: cost})
	}
	return append(seeds, ispf.Seed{Vertex: m.vertex, Cost: cost})
}

// build finds a table's routes from nothing.
func (w *Worker) build(t *table) {
	for id := range w.numTrees() {
		t.trees[id].Reset(w.topology)
	}
	for _, o := range t.spec.origins {
		w.reseeding.add(w.members[o.member].router)
	}
	for _, id := range t.spec.ranges {
		w.reseeding.add(w.members[w.ranges[id].member].router)
	}
	w.runPhases(t, nil)
}

func (m *Model) numTrees() treeID { return m.phases[len(m.phases)-1].tree + 1 }

// update brings a table up to date with a change, and notes the routers that must choose again.
func (w *Worker) update(t *table, c *Change) {
	for i := range c.borders {
		w.reseeding.add(c.borders[i].index)
	}
	for i := range c.ranges {
		w.reseeding.add(w.members[w.ranges[c.ranges[i].index].member].router)
	}
	if t.spec.hasLinkOrigins {
		for _, o := range t.spec.origins {
			w.reseeding.add(w.members[o.member].router)
		}
	}
	w.runPhases(t, c.arcs)
}

// runPhases repairs the trees. A border router that moves in one phase announces something else in the later ones.
func (w *Worker) runPhases(t *table, arcs []ispf.Change) {
	for i := range w.phases {
		p := &w.phases[i]
		tree := &t.trees[p.tree]
		w.seeds = w.seeds[:0]
		for _, v := range w.reseeding.list {
			for id, end := w.membersOf(v); id < end; id++ {
				if m := &w.members[id]; p.areas[m.area] {
					if cost := w.seed(t, id, p); cost != tree.Seed(m.vertex) {
						w.seeds = m.appendSeeds(w.seeds, cost)
					}
				}
			}
		}
		// The changes of all areas go into a tree with its first phase.
		changes := arcs
		if i > 0 && w.phases[i-1].tree == p.tree || !uses(tree, arcs) {
			changes = nil
		}
		if len(changes)+len(w.seeds) > 0 {
			w.noteMoves(tree, w.search.Update(tree, changes, w.seeds))
		}
	}
	for _, v := range w.reseeding.list {
		w.choosing.add(v)
	}
	w.reseeding.clear()
}

func uses(tree *ispf.Tree, arcs []ispf.Change) bool {
	for i := range arcs {
		if tree.Uses(&arcs[i]) {
			return true
		}
	}
	return false
}

// noteMoves lists the routers whose choice may have changed. One that is in a single area goes on
// using the same tree while it keeps its next hop there, unless it has external routes to compare.
func (w *Worker) noteMoves(tree *ispf.Tree, moves []ispf.Move) {
	w.lastMoves = moves
	hasBorders, comparesCosts := len(w.borders) > 0, w.routes.destination.hasExternals
	for i := range moves {
		m := &moves[i]
		switch v := w.routerOf[m.Vertex]; {
		case hasBorders && w.isBorder(v):
			w.reseeding.add(v)
		case comparesCosts || w.search.IsRerouted(tree, m):
			w.choosing.add(v)
		}
	}
}

// use returns one of the destination's tables, which it first brings up to date if no router has needed it so far.
func (w *Worker) use(index int) *table {
	t := &w.routes.tables[index]
	if !t.isInUse {
		t.isInUse = true
		if w.change != nil {
			w.newlyUsed = append(w.newlyUsed, t)
			w.update(t, w.change)
		}
	}
	return t
}

// A routerSet is a list of routers without repeats.
type routerSet struct {
	list []graph.NodeID
	has  []bool // by node
}

func (s *routerSet) add(v graph.NodeID) {
	if !s.has[v] {
		s.has[v] = true
		s.list = append(s.list, v)
	}
}

func (s *routerSet) clear() {
	for _, v := range s.list {
		s.has[v] = false
	}
	s.list = s.list[:0]
}
