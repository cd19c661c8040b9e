package fib

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/ispf"
)

// A Path says what becomes of a router's traffic. Its own table cannot tell: a router further
// on may match another prefix, prefer a route in its own area, or have no route at all.
type Path struct {
	// Cost is that of the dearest branch that arrives.
	Cost    graph.Cost
	Arrives Portion
}

// A Portion is how much of some traffic arrives.
type Portion uint8

// The portions, in order.
const (
	None Portion = iota
	Some
	All
)

// A Move is a change in a router's path.
type Move struct {
	Router        RouterID
	Before, After Path
}

// Path returns that of v. The graph must follow paths.
func (g *Graph) Path(v RouterID) Path { return g.paths[v] }

// FollowPaths brings the paths up to date after a Push, by the costs that search has. It returns
// those that changed, which are valid until Undo or Keep.
//
// It starts at the routers that were set, those nearest the destination first, and goes upstream for as long as paths change.
func (f *Forwarder) FollowPaths(search *ispf.Search) []Move {
	for _, start := range slices.Backward(f.order) {
		if !f.scratch[start].isSet {
			continue
		}
		f.scratch[start].isSet = false
		f.queue = append(f.queue[:0], start)
		for i := 0; i < len(f.queue); i++ { //nolint:intrange // the list grows meanwhile
			v := f.queue[i]
			f.scratch[v].isQueued = false
			if path := f.findPath(v, search); path != f.g.paths[v] {
				f.setPath(v, path)
			}
		}
	}
	for i := range f.moves {
		m := &f.moves[i]
		m.After = f.g.paths[m.Router]
		f.scratch[m.Router].hasMoved = false
	}
	return f.moves
}

func (f *Forwarder) findPath(v RouterID, search *ispf.Search) Path {
	g := f.g
	if g.routers[v].action == Deliver {
		return Path{Arrives: All}
	}
	var path Path
	least := All
	for _, h := range g.hopsOf(v) {
		next := g.paths[h.To]
		least = min(least, next.Arrives)
		if next.Arrives != None {
			path = Path{max(path.Cost, next.Cost+search.Arc(h.Arc).Out), Some}
		}
	}
	if path.Arrives == Some && least == All {
		path.Arrives = All
	}
	return path
}

// setPath also queues the routers that send to v, but for those whose own turn is yet to come.
func (f *Forwarder) setPath(v RouterID, path Path) {
	g := f.g
	if s := &f.scratch[v]; !s.hasMoved {
		s.hasMoved = true
		f.moves = append(f.moves, Move{Router: v, Before: g.paths[v]})
	}
	g.paths[v] = path
	for _, u := range f.Neighbours[v] {
		for _, h := range g.hopsOf(u) {
			if s := &f.scratch[u]; h.To == v && !s.isQueued && !s.isSet {
				s.isQueued = true
				f.queue = append(f.queue, u)
			}
		}
	}
}
