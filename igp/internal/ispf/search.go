// Package ispf is incremental shortest-path-first. It keeps a tree of shortest routes right
// while costs and seeds change, up or down, says which vertices moved, and can undo that.
// It breaks no ties.
package ispf

import (
	"math/bits"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/queue"
)

// A Search is the workspace that changes trees. It has its own costs for the arcs. It is for one goroutine.
type Search struct {
	*Topology
	arcs []Arc

	// journal holds the old labels of all that has changed since the last Keep or Undo. updates says which tree each is of.
	journal []Move
	updates []update

	// The rest is scratch space for one update.
	labels            []label
	isSaved, isListed []bool // by vertex
	// base holds, by vertex, what is taken off its cost to give its key in the queue.
	base      []graph.Cost
	orphans   []orphan
	adoptions []adoption
	ready     []Vertex
	queue     queue.Queue
}

// An update is the part of the journal, from start on, that is about one tree.
type update struct {
	tree  *Tree
	start int
}

// A Move is a vertex whose cost or next hops may have changed.
type Move struct {
	old    label
	Vertex Vertex
}

// Before returns the cost that the vertex had.
func (m *Move) Before() graph.Cost { return m.old.cost }

// A Change is a new cost for one arc.
type Change struct {
	Arc      ArcID
	From, To Vertex
	Old, New graph.Cost
}

// A Seed is the cost at which a vertex starts. [Unreachable] takes its seed away.
type Seed struct {
	Vertex Vertex
	Cost   graph.Cost
}

// NewSearch returns a workspace with the topology's own costs.
func NewSearch(t *Topology) *Search {
	n := t.NumVertices()
	return &Search{
		Topology: t, arcs: slices.Clone(t.arcs), queue: queue.New(t.dearest),
		isSaved: make([]bool, n), isListed: make([]bool, n), base: make([]graph.Cost, n),
	}
}

// Arc returns an arc with the costs that it has now.
func (s *Search) Arc(a ArcID) *Arc { return &s.arcs[a] }

// NewChange returns the change that would give an arc some cost. It does not make it.
func (s *Search) NewChange(a ArcID, cost graph.Cost) Change {
	arc := &s.arcs[a]
	return Change{Arc: a, From: s.arcs[arc.Back].To, To: arc.To, Old: arc.Out, New: cost}
}

// SetCost changes an arc. Each tree is then out of date until it has had an [Search.Update].
func (s *Search) SetCost(a ArcID, cost graph.Cost) {
	s.arcs[a].Out = cost
	s.arcs[s.arcs[a].Back].In = cost
}

// Undo takes back all updates since the last Keep, of all trees. It leaves the arcs' costs alone.
func (s *Search) Undo() {
	end := len(s.journal)
	for k := len(s.updates) - 1; k >= 0; k-- {
		u := s.updates[k]
		labels, moves := u.tree.labels, s.journal[u.start:end]
		for i := range moves {
			labels[moves[i].Vertex] = moves[i].old
		}
		end = u.start
	}
	s.Keep()
}

// Keep makes the updates so far permanent.
func (s *Search) Keep() {
	s.journal = s.journal[:0]
	s.updates = s.updates[:0]
}

// IsRerouted reports whether a move may have changed the vertex's next hops. Most moves
// do not: a vertex far from a failure keeps its next hops, whose routes have become dearer.
func (s *Search) IsRerouted(t *Tree, m *Move) bool {
	return t.labels[m.Vertex].parentSet != m.old.parentSet || !s.setsHoldHops(m.Vertex)
}

// setsHoldHops reports whether a vertex's set of parents is just its next hops, and perhaps its seed.
func (s *Search) setsHoldHops(v Vertex) bool {
	return s.first[v+1]-s.first[v] <= setArcs && !s.countsLinks
}

// AppendHops appends the arcs that start a shortest route from v.
func (s *Search) AppendHops(hops []ArcID, t *Tree, v Vertex) []ArcID {
	own := &t.labels[v]
	if s.setsHoldHops(v) {
		for left := uint64(own.parentSet &^ seedBit); left != 0; left &= left - 1 {
			hops = append(hops, s.first[v]+ArcID(bits.TrailingZeros64(left)))
		}
		return hops
	}
	for id, end := s.Span(v); id < end; id++ {
		a := &s.arcs[id]
		next := &t.labels[a.To]
		if next.cost+a.Out == own.cost && own.cost != Unreachable && (a.Out > 0 || next.links < own.links) {
			hops = append(hops, id)
		}
	}
	return hops
}
