package ispf

import (
	"math"

	"github.com/detour/detour/graph"
)

// A Vertex numbers the nodes of a [Topology] from 0.
type Vertex int32

// An ArcID numbers the arcs of a [Topology] from 0, in order of the vertices that they leave.
type ArcID int32

const (
	// Unreachable is the cost of a vertex that has no route.
	Unreachable graph.Cost = math.MaxInt64/2 - 1
	// Down is the cost of an arc that cannot be used. It is above Unreachable, so a route across such an
	// arc never ties with any other, and the searches need no test for it. The two add up without overflow.
	Down = Unreachable + 1
)

// An Edge joins two vertices. Either direction may be [Down].
type Edge struct {
	U, V Vertex
	// Costs holds the cost from U to V, and that from V to U.
	Costs [2]graph.Cost
	// Links is the number of links that it stands for: two across a LAN.
	Links int32
}

// An Arc is an edge as one of its ends sees it.
type Arc struct {
	To Vertex
	// Back is the same edge as To sees it.
	Back ArcID
	// Out is the cost of leaving by the edge, and In that of arriving by it.
	Out, In graph.Cost
	// links is the edge's, or 0 unless the topology counts them.
	links int32
	// offset is its place among the arcs of its vertex, and backOffset that of Back.
	offset, backOffset uint8
}

// A Topology is a graph laid out for searching. It is safe for concurrent use.
type Topology struct {
	first       []ArcID // the arcs of v are those from first[v] up to first[v+1]
	arcs        []Arc
	countsLinks bool
	dearest     graph.Cost
}

// NewTopology lays out some edges. A vertex has its arcs in their order. It also returns each edge's arc from U.
//
// Arcs that cost nothing could make a loop of next hops. If there are any, or may be later, countsLinks
// must be set. Such an arc is then a next hop only toward a vertex whose route has fewer links.
func NewTopology(vertices int, edges []Edge, countsLinks bool) (*Topology, []ArcID) {
	t := &Topology{first: make([]ArcID, vertices+1), arcs: make([]Arc, 2*len(edges)), countsLinks: countsLinks}
	for _, e := range edges {
		t.first[e.U+1]++
		t.first[e.V+1]++
	}
	next := make([]ArcID, vertices)
	for v := range next {
		next[v] = t.first[v]
		t.first[v+1] += t.first[v]
	}
	fromU := make([]ArcID, len(edges))
	for i, e := range edges {
		there, back := next[e.U], next[e.V]
		next[e.U]++
		next[e.V]++
		fromU[i] = there
		atU, atV := uint8(there-t.first[e.U]), uint8(back-t.first[e.V])
		t.arcs[there] = Arc{To: e.V, Back: back, Out: e.Costs[0], In: e.Costs[1], offset: atU, backOffset: atV}
		t.arcs[back] = Arc{To: e.U, Back: there, Out: e.Costs[1], In: e.Costs[0], offset: atV, backOffset: atU}
		if countsLinks {
			t.arcs[there].links, t.arcs[back].links = e.Links, e.Links
		}
		for _, cost := range e.Costs {
			if cost != Down {
				t.dearest = max(t.dearest, cost)
			}
		}
	}
	return t, fromU
}

// NumVertices returns the number of vertices.
func (t *Topology) NumVertices() int { return len(t.first) - 1 }

// NumArcs returns the number of arcs, which is twice that of the edges.
func (t *Topology) NumArcs() int { return len(t.arcs) }

// Span returns the arcs that leave v: those from first up to end.
func (t *Topology) Span(v Vertex) (first, end ArcID) { return t.first[v], t.first[v+1] }

// Back returns the other direction of an arc.
func (t *Topology) Back(a ArcID) ArcID { return t.arcs[a].Back }
