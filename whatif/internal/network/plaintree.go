package network

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/preorder"
	"github.com/detour/detour/internal/queue"
)

// Length is a count of hops, when costs are uniform, or a cost.
type Length interface{ int32 | int64 }

// A Costed is a network with what it takes to grow trees on it.
type Costed[L Length] struct {
	*Network
	// By arc, the costs of leaving and of arriving by it; nil when costs are uniform.
	Leaving, Arriving []L
	Dearest           graph.Cost
	twin              []int32    // by arc: the same link at its other end; only when costs differ
	junctions         []junction // only when costs are uniform
}

// PassesToRepay is how many searches it takes to repay putting neighbours near each other in memory.
const PassesToRepay = 8

// NewCosted returns the network for a set of nodes, in that order if asked
// for locality. L must be int32 if costs are uniform, and otherwise int64.
func NewCosted[L Length](g *graph.Graph, set []graph.NodeID, locality bool) *Costed[L] {
	nodes, degree := Prune(g, set)
	if locality {
		nodes = byNeighbourhood(g, nodes, degree)
	}
	n := &Costed[L]{Network: New(g, nodes, degree)}
	if g.CostClass() == graph.Uniform {
		n.junctions = newJunctions(n.Network)
		return n
	}
	n.Leaving = make([]L, len(n.To))
	n.Arriving = n.Leaving
	if g.CostClass() == graph.PerDirection {
		n.Arriving = make([]L, len(n.To))
	}
	// Each node's arcs are in order of their far ends, so they are met from those ends in the same order.
	n.twin = make([]int32, len(n.To))
	met := slices.Clone(n.First)
	for u, id := range nodes {
		for a := n.First[u]; a < n.First[u+1]; a++ {
			n.twin[a] = met[n.To[a]]
			met[n.To[a]]++
			link := g.Link(n.Link[a])
			n.Leaving[a], n.Arriving[a] = L(link.CostFrom(id)), L(link.CostFrom(link.Other(id)))
			n.Dearest = max(n.Dearest, link.CostFrom(id))
		}
	}
	return n
}

// CostOf returns one of an arc's costs from Leaving or Arriving.
func CostOf[L Length](costs []L, arc int32) L {
	if costs == nil {
		return 1
	}
	return costs[arc]
}

// A PlainTree is any shortest-path tree. Costs after a failure do not depend on
// how ties are broken, and a search is twice as fast for not minding them.
type PlainTree[L Length] struct {
	Dist  []L      // -1 where there is no path
	Order []branch // the root first, and each node after its parent
	// ways holds each node's arc to its parent, with its bits inverted if a nearer
	// neighbour offers another way in that is as short. It is nil when costs are uniform.
	ways []int32
}

type branch = preorder.Branch[int32]

// A Grower builds plain trees on one network, for one goroutine.
type Grower[L Length] struct {
	*Costed[L]
	queue queue.Queue
}

// NewGrower returns a grower for n.
func NewGrower[L Length](n *Costed[L]) *Grower[L] {
	w := &Grower[L]{Costed: n}
	if n.Leaving != nil {
		w.queue = queue.New(n.Dearest)
	}
	return w
}

// Grow makes t a shortest-path tree from root, in t's own memory if it has any.
func (w *Grower[L]) Grow(t *PlainTree[L], root int32) {
	n := w.Size()
	if t.Dist == nil {
		t.Dist = make([]L, n)
		t.Order = make([]branch, n+len(junction{}))
	}
	for v := range t.Dist {
		t.Dist[v] = -1
	}
	t.Dist[root] = 0
	if w.Leaving == nil {
		w.breadthFirst(t, root)
	} else {
		w.cheapestFirst(t, root)
	}
}

// A junction lists up to four distinct neighbours of a node, as few road
// junctions have more, with the node itself in the spare places. For a node with
// more it starts with -1.
type junction [4]int32

func newJunctions(net *Network) []junction {
	junctions := make([]junction, net.Size())
	for u := range int32(len(junctions)) {
		j, neighbours := &junctions[u], net.To[net.First[u]:net.First[u+1]]
		*j = junction{u, u, u, u}
		for i, v := range neighbours {
			if i == len(j) || i > 0 && v == neighbours[i-1] {
				j[0] = -1
				break
			}
			j[i] = v
		}
	}
	return junctions
}

func (w *Grower[L]) breadthFirst(t *PlainTree[L], root int32) {
	dist, order := t.Dist, t.Order[:cap(t.Order)]
	order[0] = branch{Node: root, Parent: -1}
	head, tail := 0, 1
	for end := 0; head < tail; {
		if head == end {
			const ahead = 256 // nodes, whose junctions and distances stay in the first-level cache
			end = min(tail, head+ahead)
			warm(w.junctions, dist, order[head:end])
		}
		head, tail = crossJunctions(w.junctions, dist, order, head, end, tail)
		if head == end {
			continue
		}
		u := order[head].Node
		head++
		for _, v := range w.To[w.First[u]:w.First[u+1]] {
			if dist[v] < 0 {
				dist[v], order[tail] = dist[u]+1, branch{Node: v, Parent: u}
				tail++
			}
		}
	}
	t.Order = order[:tail]
}

// warm reads ahead what crossJunctions is about to need. There each write's
// place depends on a read, which on some processors holds back later reads;
// here nothing is written, so the cache misses overlap. If it were inlined, the
// compiler would see that the sum is not used, and drop the reads.
//
//go:noinline
func warm[L Length](junctions []junction, dist []L, nodes []branch) (sum L) {
	for _, b := range nodes {
		j := &junctions[b.Node]
		sum += dist[max(j[0], 0)] + dist[j[2]]
	}
	return sum
}

// crossJunctions works through the queue up to end, unless it comes to a node
// with too many neighbours. It has no branch to mispredict: every neighbour is
// written to the queue, whose end then moves by 1 or 0. If it were inlined, it
// would have too few registers.
//
//go:noinline
func crossJunctions[L Length](junctions []junction, dist []L, order []branch, head, end, tail int) (int, int) {
	for ; head < end; head++ {
		u := order[head].Node
		j := &junctions[u]
		if j[0] < 0 {
			break
		}
		// A new neighbour has the distance −1, whose bits are all ones. Shifting spreads
		// the sign, so newA is all ones for a new neighbour and 0 for an old one. With
		// hops = 5, a new one becomes −1 ^ ^5 = 5, and an old one keeps what it has.
		flipped, out := ^(dist[u] + 1), (*[4]branch)(order[tail:tail+4])
		a, b := &dist[j[0]], &dist[j[1]]
		c, d := &dist[j[2]], &dist[j[3]]
		newA, newB := int64(*a)>>63, int64(*b)>>63
		newC, newD := int64(*c)>>63, int64(*d)>>63
		*a, *b = *a^L(newA)&flipped, *b^L(newB)&flipped
		*c, *d = *c^L(newC)&flipped, *d^L(newD)&flipped
		// As a number, all ones is −1. So each neighbour goes after the new ones before
		// it, and an old one is overwritten. The & 3 spares a bounds check.
		out[0] = branch{Node: j[0], Parent: u}
		out[-newA&3] = branch{Node: j[1], Parent: u}
		out[-(newA+newB)&3] = branch{Node: j[2], Parent: u}
		out[-(newA+newB+newC)&3] = branch{Node: j[3], Parent: u}
		tail -= int(newA + newB + newC + newD)
	}
	return head, tail
}

// cheapestFirst is Dijkstra's search.
func (w *Grower[L]) cheapestFirst(t *PlainTree[L], root int32) {
	dist := t.Dist
	t.ways = Resize(t.ways, len(dist))
	t.Order = append(t.Order[:0], branch{Node: root, Parent: -1})
	w.queue.Reset(0, false)
	w.scan(t, root)
	for !w.queue.Empty() {
		e := w.queue.Pop()
		if u := e.Node(); L(e.Cost) == dist[u] {
			t.Order = append(t.Order, branch{Node: u, Parent: w.To[max(t.ways[u], ^t.ways[u])]})
			w.scan(t, u)
		}
	}
}

func (w *Grower[L]) scan(t *PlainTree[L], u int32) {
	dist := t.Dist
	start := w.First[u]
	end := w.First[u+1]
	reached, costs := dist[u], w.Leaving[start:end]
	for i, v := range w.To[start:end] {
		offered := reached + costs[i]
		// Without its sign, the −1 of a node not yet reached is the greatest distance.
		if uint64(offered) > uint64(dist[v]) {
			continue
		}
		if offered != dist[v] {
			dist[v], t.ways[v] = offered, w.twin[start+int32(i)]
			w.queue.Push(queue.NewEntry(graph.Cost(offered), 0, v))
		} else if offered > reached { // over a link that costs nothing, u might be v's own child
			t.ways[v] = min(t.ways[v], ^t.ways[v]) // the inverted form is the negative one
		}
	}
}
