package rib

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/internal/load"
	"github.com/detour/detour/tiebreak"
)

// A MainTable is a [Worker] that takes the single paths of a scheme's main table in place of the routers' own rules.
// Its model must be of the scheme's graph as one area. It can try only failures, on the routes that it found last, and cannot keep them.
type MainTable struct {
	*Worker
	tree *tiebreak.Tree
	// uses marks, by link, those of the routes that were found last.
	uses   []bool
	failed []graph.LinkID
}

// NewMainTable returns one in which nothing has failed.
func (m *Model) NewMainTable(s *tiebreak.Scheme) *MainTable {
	return &MainTable{Worker: m.NewWorker(), tree: s.NewTree(), uses: make([]bool, m.Graph.NumLinks())}
}

// Route is [Worker.Route], for the destination of a router.
func (t *MainTable) Route(r *Routes, d *Destination, demands []Demand) (lost load.Amount) {
	t.routes = r
	r.destination = &Destination{}
	t.begin(r, true, demands)
	clear(t.uses)
	for _, v := range t.tree.To(tiebreak.Main, d.Origins[0]) {
		t.setHop(v)
		if l := t.tree.ParentLink(v); l != graph.NoLink {
			t.uses[l] = true
		}
	}
	_, lost = t.push()
	return lost
}

func (t *MainTable) setHop(v graph.NodeID) {
	next := t.tree.Parent(v)
	switch {
	case t.Graph.Role(v) == graph.LAN:
	case t.tree.Cost(v) == graph.Inf:
		t.forwarder.Set(t.ids[v], fib.NoRoute, nil)
	case next == graph.NoNode:
		t.forwarder.Set(t.ids[v], fib.Deliver, nil)
	default:
		out, onward := t.tree.ParentLink(v), graph.NoLink
		if t.Graph.Role(next) == graph.LAN {
			onward = t.tree.ParentLink(next)
		}
		for _, a := range t.adjacenciesOf[out] {
			if hop := t.Hop(a.arc); hop.Out == fib.DirectionOf(out, v, next) && hop.Onward.Link() == onward {
				t.forwarder.Set(t.ids[v], fib.Forward, append(t.arcs[:0], a.arc))
			}
		}
	}
}

// Affects is [Worker.Affects].
func (t *MainTable) Affects(_ *Routes, c *Change) bool {
	for i := range c.costs {
		if t.uses[c.costs[i].index/2] {
			return true
		}
	}
	return false
}

// Try is [Worker.Try].
func (t *MainTable) Try(r *Routes) (moves []fib.Move, lost load.Amount) {
	c := t.change
	t.failed = t.failed[:0]
	for i := 0; i < len(c.costs); i += 2 { // each link has a cost for each direction
		t.failed = append(t.failed, graph.LinkID(c.costs[i].index/2))
	}
	t.forwarder.Begin(&r.Graph)
	for _, v := range t.tree.Fail(t.failed...) {
		t.setHop(v)
	}
	t.tree.Undo()
	return t.followPaths(c)
}
