package bench

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/whatif"
)

// CrossingLinks is the classic baseline of Malik, Mittal and Gupta, O(n + m) a
// pair. It labels each node with where its branch of the source's tree leaves
// the path to the target; a link whose ends differ in label is a way round the
// stretch between them.
//
// Each node's tree is built once. Each source numbers its tree in preorder and
// lists the links outside it once, so that a pair labels nodes by filling ranges
// and reads neither tree links nor bridges. Costs must be the same both ways.
func CrossingLinks(g *graph.Graph, nodes []graph.NodeID) PairFunc {
	if g.CostClass() == graph.Uniform {
		return sorted(newClassic[int32](g, nodes).pair)
	}
	return sorted(newClassic[int64](g, nodes).pair)
}

type classic[D int32 | int64] struct {
	*adjacency
	g     *graph.Graph
	nodes []graph.NodeID
	cost  []D // by arc; nil when costs are uniform
	unit  graph.Cost
	trees []classicTree[D]
	heap  keyHeap

	source       int
	enter, size  []int32
	outside      [][2]int32 // the links outside the source's tree, by the preorder of their ends
	outsideLinks []graph.LinkID
	label, path  []int32
	best         []D
}

type classicTree[D int32 | int64] struct {
	dist          []D // plus one; 0 if unreached
	order, parent []int32
}

func newClassic[D int32 | int64](g *graph.Graph, nodes []graph.NodeID) *classic[D] {
	n := g.NumNodes()
	c := &classic[D]{adjacency: newAdjacency(g), g: g, nodes: nodes, unit: 1, source: -1,
		enter: make([]int32, n), size: make([]int32, n), label: make([]int32, n)}
	grow := c.bfs
	if g.CostClass() != graph.Uniform {
		c.cost, grow = make([]D, len(c.link)), c.dijkstra
		for a, l := range c.link {
			c.cost[a] = D(g.Link(l).Cost)
		}
	} else if g.NumLinks() > 0 {
		c.unit = g.Link(0).Cost
	}
	c.trees = make([]classicTree[D], len(nodes))
	for i, v := range nodes {
		c.trees[i] = classicTree[D]{make([]D, n), make([]int32, 0, n), make([]int32, n)}
		c.trees[i].dist[v] = 1
		grow(&c.trees[i], int32(v))
	}
	return c
}

func (c *classic[D]) bfs(t *classicTree[D], root int32) {
	first, to, dist, parent, order := c.first, c.to, t.dist, t.parent, t.order[:1]
	order[0] = root
	for head := 0; head < len(order); head++ {
		u := order[head]
		next := dist[u] + 1
		for _, v := range to[first[u]:first[u+1]] {
			if dist[v] == 0 {
				dist[v], parent[v], order = next, u, append(order, v)
			}
		}
	}
	t.order = order
}

func (c *classic[D]) dijkstra(t *classicTree[D], root int32) {
	for c.heap.push(1, root); len(c.heap) > 0; {
		d, u := c.heap.pop()
		if D(d) != t.dist[u] {
			continue
		}
		t.order = append(t.order, u)
		for a := c.first[u]; a < c.first[u+1]; a++ {
			if v, next := c.to[a], D(d)+c.cost[a]; uint64(next-1) < uint64(t.dist[v]-1) {
				t.dist[v], t.parent[v] = next, u
				c.heap.push(uint32(next), v)
			}
		}
	}
}

func (c *classic[D]) linkCost(l graph.LinkID) D {
	if c.cost == nil {
		return 1
	}
	return D(c.g.Link(l).Cost)
}

// treeLink returns the cheapest link from v to its parent.
func (c *classic[D]) treeLink(t *classicTree[D], v int32) graph.LinkID {
	return c.link[c.first[v]+int32(slices.Index(c.to[c.first[v]:c.first[v+1]], t.parent[v]))]
}

func (c *classic[D]) prepare(source int) {
	t, enter, size := &c.trees[source], c.enter, c.size
	c.source = source
	clear(size)
	for _, v := range slices.Backward(t.order[1:]) {
		size[v]++
		enter[v] = size[t.parent[v]] + 1
		size[t.parent[v]] += size[v]
	}
	root := t.order[0]
	enter[root], size[root], t.parent[root] = 0, size[root]+1, -1
	for _, v := range t.order[1:] {
		enter[v] += enter[t.parent[v]]
	}
	m := c.g.NumLinks()
	outside, links, count := slices.Grow(c.outside[:0], m)[:m], slices.Grow(c.outsideLinks[:0], m)[:m], 0
	var previous graph.Link
	for l := range graph.LinkID(m) {
		link := c.g.Link(l)
		outside[count], links[count] = [2]int32{enter[link.U], enter[link.V]}, l
		keep := min(1, uint32(t.parent[link.U]^int32(link.V)), uint32(t.parent[link.V]^int32(link.U)))
		if link.V == previous.V && link.U == previous.U {
			keep = 1 // the tree takes the first of parallel links
		}
		if previous = link; t.dist[link.U] != 0 {
			count += int(keep)
		}
	}
	c.outside, c.outsideLinks = outside[:count], links
}

func (c *classic[D]) pair(rows []whatif.Row, i, j int) []whatif.Row {
	if c.source != i {
		c.prepare(i)
	}
	from, to, target := &c.trees[i], &c.trees[j], int32(c.nodes[j])
	if from.dist[target] == 0 {
		return rows
	}
	// Labels count links from the target, and path[k] is the node with label k.
	label, path := c.label, c.path[:0]
	low, high := c.enter[target], c.enter[target]
	for v := target; v >= 0; v = from.parent[v] {
		start, end := c.enter[v], c.enter[v]+c.size[v]
		fill(label[start:low], int32(len(path)))
		fill(label[high:end], int32(len(path)))
		low, high, path = start, end, append(path, v)
	}
	// best is a segment tree of minima over the path's links, with its leaves from len(path) on.
	leaves := int32(len(path))
	best := slices.Grow(c.best[:0], 2*len(path))[:2*leaves]
	fill(best, -1)
	lower := func(k int32, cost D) { best[k] = D(min(uint64(best[k]), uint64(cost))) }
	for k, ends := range c.outside {
		a, b := label[ends[0]], label[ends[1]]
		if a == b {
			continue
		}
		l := c.outsideLinks[k]
		link := c.g.Link(l)
		if a > b {
			a, b, link.U, link.V = b, a, link.V, link.U
		}
		cost := from.dist[link.V] + c.linkCost(l) + to.dist[link.U] - 2
		if b-a <= 8 {
			for ; a < b; a++ {
				lower(leaves+a, cost)
			}
			continue
		}
		for a, b = a+leaves, b+leaves; a < b; a, b = (a+1)/2, b/2 {
			lower(a, cost|-D(1-a&1))
			lower(b-1, cost|-D(1-b&1))
		}
	}
	for k := int32(2); k < 2*leaves; k++ {
		lower(k, best[k/2])
	}
	c.path, c.best, best = path, best, best[leaves:]
	before := graph.Cost(from.dist[target]-1) * c.unit
	for k, v := range path[:len(path)-1] {
		after := graph.Inf
		if best[k] >= 0 {
			after = graph.Cost(best[k]) * c.unit
		}
		if after > before {
			rows = append(rows, whatif.Row{Source: c.nodes[i], Target: c.nodes[j], Link: c.treeLink(from, v), Cost: before, CostAfter: after})
		}
	}
	return rows
}

// fill sets a long slice by doubling copies.
func fill[T int32 | int64](s []T, value T) {
	done := min(len(s), 32)
	for i := range s[:done] {
		s[i] = value
	}
	for done < len(s) {
		done += copy(s[done:], s[:min(done, 2048)])
	}
}
