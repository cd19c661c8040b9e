package repair

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/hugepage"
	"github.com/detour/detour/internal/simd"
	"github.com/detour/detour/tiebreak"
	"github.com/detour/detour/whatif/internal/network"
)

// A sweeper solves bands, for one goroutine. A band is the subtree of one critical link,
// with the 16 lanes that begin at that critical link's depth.
//
// The lanes settle in different orders, so there is no queue. It is Bellman and
// Ford's method instead, with sweeps down the tree and up it in turn. Most bands
// need from 3 to 10.
type sweeper[L network.Length] struct {
	method *repair[L]
	lanes  simd.Lanes
	visits []simd.Visit
	tree   *tiebreak.Tree // made when first needed
}

// maxSweeps bounds the work on a band whose routes keep changing direction. By then
// the sweeps have cost about as much as repairing the tree for each lane, which takes over.
const maxSweeps = 100

var unreachedLanes = func() (v simd.Vector) {
	for i := range v {
		v[i] = simd.Infinite
	}
	return v
}()

func newSweeper[L network.Length](m *repair[L]) *sweeper[L] {
	lanes := simd.Lanes{FirstArc: m.firstArc, Arcs: m.arcs, Labels: hugepage.Make[simd.Vector](m.net.Size())}
	return &sweeper[L]{method: m, lanes: lanes}
}

// solve sets the band's vector of each target of the block that is below the critical link top.
func (w *sweeper[L]) solve(s *sourceTree[L], top int32) {
	firstLane := s.Critical.All[top].Depth - 1
	w.lanes.Nodes = s.nodes
	w.listVisits(s, top)
	settled := w.settle()
	for _, v := range s.below(top) {
		if first := s.firstVector[v]; first >= 0 {
			s.after[first+firstLane/simd.Width] = w.lanes.Labels[v]
		}
	}
	if !settled || w.method.bridge != nil {
		w.mend(s, top, !settled)
	}
}

// settle sweeps until no label falls, and reports whether that took at most maxSweeps.
//
// The last node that a sweep lowered, and those after it, have seen all the
// latest labels. So the sweep back starts beside that node, and not at the end.
func (w *sweeper[L]) settle() bool {
	stale := w.visits
	for sweep := range maxSweeps {
		backward := sweep%2 == 1
		quiet := w.lanes.Sweep(stale, backward)
		switch {
		case quiet == len(stale):
			return true
		case backward:
			stale = w.visits[quiet+1:]
		default:
			stale = w.visits[:len(w.visits)-quiet-1]
		}
	}
	return false
}

// listVisits gets the band's nodes ready. Each critical link records its own subtree, and those
// of the critical links above it in the band. A node uses the record of the nearest one above it.
func (w *sweeper[L]) listVisits(s *sourceTree[L], top int32) {
	all, firstLane := s.Critical.All, s.Critical.All[top].Depth-1
	subtrees := network.Resize(w.lanes.Subtrees, 1)
	subtrees[0] = simd.Subtrees{} // the top's parent has none
	// latest[lane] is the index in subtrees of the last critical link met whose lane is the one before.
	var latest [simd.Width + 1]int32
	nodes := s.below(top)
	visits := network.Resize(w.visits, len(nodes))
	for i, v := range nodes {
		w.lanes.Labels[v] = unreachedLanes
		c, failedArc := s.Region[v], int32(-1)
		if lane := all[c].Depth - 1 - firstLane; all[c].Node == v && lane < simd.Width {
			latest[lane+1] = int32(len(subtrees))
			subtrees = append(subtrees, subtrees[latest[lane]])
			own := &subtrees[len(subtrees)-1]
			own.First[lane], own.Size[lane] = s.Critical.Spans[c].First, s.Critical.Spans[c].Size
			failedArc = all[c].Arc - s.First[v] + w.lanes.FirstArc[v]
		}
		visits[i] = simd.Visit{Node: v, Subtrees: int32(len(subtrees) - 1), FailedArc: failedArc}
	}
	w.visits, w.lanes.Subtrees = visits, subtrees
}

// mend solves again the lanes of a band that may have overflowed, or all of them if the band did not settle.
func (w *sweeper[L]) mend(s *sourceTree[L], top int32, unsettled bool) {
	firstLane := s.Critical.All[top].Depth - 1
	farthest := s.tree.Dist[s.tree.Order[len(s.tree.Order)-1].Node]
	for _, visit := range w.visits {
		if visit.FailedArc < 0 {
			continue
		}
		c := s.Region[visit.Node]
		criticalLink := &s.Critical.All[c]
		// Every node below the critical link can be reached by way of its lower end, and then down the tree.
		most := L(w.lanes.Labels[criticalLink.Node][criticalLink.Depth-1-firstLane]) + farthest - s.tree.Dist[criticalLink.Node]
		if unsettled || most >= simd.Infinite && !w.method.bridge[criticalLink.Link] {
			w.repairTree(s, c)
		}
	}
}

// repairTree sets a critical link's lane by failing that link in a tree.
func (w *sweeper[L]) repairTree(s *sourceTree[L], c int32) {
	if w.tree == nil {
		w.tree = w.method.scheme().NewTree()
	}
	if w.tree.Root() != s.source {
		w.tree.From(tiebreak.Detour, s.source)
	}
	criticalLink := &s.Critical.All[c]
	w.tree.Fail(criticalLink.Link)
	defer w.tree.Undo()
	for _, v := range s.below(c) {
		if s.firstVector[v] < 0 {
			continue
		}
		lane, after := s.firstVector[v]*simd.Width+criticalLink.Depth-1, w.tree.Cost(s.ID[v])
		if after != graph.Inf && s.Leaving == nil {
			after = graph.Cost(w.tree.Hops(s.ID[v]))
		}
		if after >= simd.Infinite && after != graph.Inf {
			s.wide[lane] = after
		}
		s.after[lane/simd.Width][lane%simd.Width] = int32(min(after, simd.Infinite))
	}
}
