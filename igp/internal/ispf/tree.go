package ispf

import (
	"slices"

	"github.com/detour/detour/graph"
)

// A Tree holds each vertex's shortest routes to the nearest of some seeds. Only a [Search] changes it.
type Tree struct{ labels []label }

// A label is what a tree knows of one vertex.
type label struct {
	cost graph.Cost
	// seed is the cost that the vertex starts with, or Unreachable.
	seed graph.Cost
	// links is the fewest links on a route of that cost, if the topology counts them.
	links int32
	// parents counts the arcs that start a route of that cost and so few links. A seed of that cost counts as one.
	parents int32
	// parentSet has the bit of each of those.
	parentSet arcSet
}

// An arcSet holds some of the arcs that leave one vertex. Its first arc has the lowest bit, and its seed the highest.
// The arcs of a vertex with more than setArcs share bits, so its sets tell nothing.
type arcSet uint64

const (
	setArcs        = 63
	seedBit arcSet = 1 << setArcs
)

func bitOf(offset uint8) arcSet { return 1 << (offset % 64) }

// LabelBytes is the size of a tree for each vertex.
const LabelBytes = 32

var unreached = label{cost: Unreachable, seed: Unreachable}

// Reset leaves the tree with no seeds, and so with no routes.
func (t *Tree) Reset(topology *Topology) {
	t.labels = slices.Grow(t.labels[:0], topology.NumVertices())[:topology.NumVertices()]
	for v := range t.labels {
		t.labels[v] = unreached
	}
}

// Cost returns the cost of v's route, or [Unreachable].
func (t *Tree) Cost(v Vertex) graph.Cost { return t.labels[v].cost }

// Seed returns the cost that v is seeded with, or [Unreachable].
func (t *Tree) Seed(v Vertex) graph.Cost { return t.labels[v].seed }

// Uses reports whether a change of cost may change any route.
func (t *Tree) Uses(c *Change) bool {
	return t.labels[c.To].cost+min(c.Old, c.New) <= t.labels[c.From].cost
}
