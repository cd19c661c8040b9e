package verify

import (
	"container/heap"

	"github.com/detour/detour/graph"
)

// distances is a plain search, from scratch each time. It shares nothing with
// package tiebreak, so a fault there cannot hide in a check.
type distances struct {
	g    *graph.Graph
	ids  []graph.LinkID // each link's id in the whole graph; nil in the whole graph
	cost []graph.Cost
	up   []graph.Arc // toward the root, with the whole graph's link id
	seen []graph.NodeID
	want []bool
	heap costHeap
	work int64 // arcs looked at, ever
}

func newDistances(g *graph.Graph, ids []graph.LinkID) *distances {
	n := g.NumNodes()
	d := &distances{g: g, ids: ids, cost: make([]graph.Cost, n), up: make([]graph.Arc, n), want: make([]bool, n)}
	for v := range d.cost {
		d.cost[v] = graph.Inf
	}
	return d
}

// run searches from root, avoiding the links that are down, until the targets are settled.
func (d *distances) run(root graph.NodeID, down []bool, targets []target) {
	for _, v := range d.seen {
		d.cost[v] = graph.Inf
	}
	for _, t := range targets {
		d.want[t.node] = true
	}
	d.cost[root] = 0
	d.seen = append(d.seen[:0], root)
	d.heap = append(d.heap[:0], reached{root, 0})
	if d.g.CostClass() == graph.Uniform {
		d.breadthFirst(down, len(targets))
	} else {
		d.dijkstra(down, len(targets))
	}
	for _, t := range targets {
		d.want[t.node] = false
	}
}

func (d *distances) id(l graph.LinkID) graph.LinkID {
	if d.ids != nil {
		return d.ids[l]
	}
	return l
}

func (d *distances) breadthFirst(down []bool, left int) {
	for head := 0; head < len(d.seen) && left > 0; head++ {
		u := d.seen[head]
		arcs := d.g.Arcs(u)
		d.work += int64(len(arcs)) + 4
		for _, a := range arcs {
			if d.cost[a.To] == graph.Inf && !down[d.id(a.Link)] {
				d.cost[a.To], d.up[a.To] = d.cost[u]+d.g.Link(0).Cost, graph.Arc{To: u, Link: d.id(a.Link)}
				d.seen = append(d.seen, a.To)
				if d.want[a.To] {
					left--
				}
			}
		}
	}
}

func (d *distances) dijkstra(down []bool, left int) {
	for len(d.heap) > 0 && left > 0 {
		top := heap.Pop(&d.heap).(reached)
		u := top.node
		if top.cost > d.cost[u] {
			continue
		}
		if d.want[u] {
			left--
		}
		d.work += int64(len(d.g.Arcs(u))) + 40 // the heap costs about as much as 40 arcs
		for _, a := range d.g.Arcs(u) {
			if c := top.cost + d.g.Link(a.Link).CostFrom(u); c < d.cost[a.To] && !down[d.id(a.Link)] {
				if d.cost[a.To] == graph.Inf {
					d.seen = append(d.seen, a.To)
				}
				d.cost[a.To], d.up[a.To] = c, graph.Arc{To: u, Link: d.id(a.Link)}
				heap.Push(&d.heap, reached{a.To, c})
			}
		}
	}
}

type reached struct {
	node graph.NodeID
	cost graph.Cost
}

type costHeap []reached

func (h costHeap) Len() int           { return len(h) }
func (h costHeap) Less(i, j int) bool { return h[i].cost < h[j].cost }
func (h costHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *costHeap) Push(x any)        { *h = append(*h, x.(reached)) }

func (h *costHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
