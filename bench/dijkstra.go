package bench

import (
	"math"

	"github.com/detour/detour/graph"
)

// nodeBits is the room for a node in a heap key. The distance is above it.
const nodeBits = 32

// A keyHeap is the baselines' binary heap. A key packs a distance and a node
// into one word, which the benchmarks' costs allow.
type keyHeap []uint64

func (h *keyHeap) push(distance uint32, v int32) {
	key, heap := uint64(distance)<<nodeBits|uint64(v), append(*h, 0)
	i := len(heap) - 1
	for ; i > 0 && key < heap[(i-1)/2]; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = key
	*h = heap
}

func (h *keyHeap) pop() (distance uint32, v int32) {
	heap := *h
	top, size := heap[0], len(heap)-1
	last, i := heap[size], 0
	for child := 1; child < size; child = 2*i + 1 {
		// The sign of the difference picks the lesser child without a branch.
		child += int((heap[child+1] - heap[child]) >> 63)
		if last <= heap[child] {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i] = last
	*h = heap[:size]
	return uint32(top >> nodeBits), int32(top)
}

// far is the distance of a node that has not been reached. Adding a cost to it does not overflow.
const far = math.MaxInt32

// Dijkstra is the unit D of the comparisons on metrics: a binary heap of packed
// keys over flat 32-bit arrays, with stale entries left in. It finds distances
// and nothing else, and allocates nothing.
type Dijkstra struct {
	*adjacency
	cost, distance []uint32
	heap           keyHeap
}

// NewDijkstra returns a reusable search.
func NewDijkstra(g *graph.Graph) *Dijkstra {
	leaving, _ := arcCosts(g)
	return &Dijkstra{adjacency: newAdjacency(g), cost: leaving, distance: make([]uint32, g.NumNodes())}
}

// arcCosts returns the costs of leaving and of arriving by each arc of an adjacency.
func arcCosts(g *graph.Graph) (leaving, arriving []uint32) {
	for v := range graph.NodeID(g.NumNodes()) {
		for _, a := range g.Arcs(v) {
			link := g.Link(a.Link)
			leaving = append(leaving, uint32(link.CostFrom(v)))
			arriving = append(arriving, uint32(link.CostFrom(a.To)))
		}
	}
	return leaving, arriving
}

// Run searches from root. The distances that it returns are valid until the next run.
func (d *Dijkstra) Run(root graph.NodeID) []uint32 {
	first, to, cost, distance := d.first, d.to, d.cost, d.distance
	for v := range distance {
		distance[v] = far
	}
	distance[root] = 0
	for d.heap.push(0, int32(root)); len(d.heap) > 0; {
		reached, u := d.heap.pop()
		if reached != distance[u] {
			continue
		}
		for a := first[u]; a < first[u+1]; a++ {
			if v, offered := to[a], reached+cost[a]; offered < distance[v] {
				distance[v] = offered
				d.heap.push(offered, v)
			}
		}
	}
	return distance
}

// From returns a contestant for [Race] that searches from each root.
func (d *Dijkstra) From(roots []graph.NodeID) func() {
	return func() {
		for _, root := range roots {
			d.Run(root)
		}
	}
}
