package bench

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/whatif"
)

// Subtrees is the textbook baseline, for any costs. It takes a source's tree and,
// for each of its links, runs Dijkstra's search on the subtree below, seeded from outside.
//
// It searches for no link that is a bridge, has no target below it, or has an
// equally good twin into the same node, and it stops each search at the last
// target. Subtrees are ranges of a preorder, and rows are put in order by counting.
func Subtrees(g *graph.Graph, nodes []graph.NodeID) PairFunc {
	n := g.NumNodes()
	s := &subtrees{adjacency: newAdjacency(g), g: g, nodes: nodes, source: -1, bridge: make([]bool, g.NumLinks())}
	s.leaving, s.arriving = arcCosts(g)
	for _, b := range g.Bridges() {
		s.bridge[b.Link] = true
	}
	s.before, s.after = make([]uint32, n), make([]uint32, n)
	s.parent, s.place, s.size = make([]int32, n), make([]int32, n), make([]int32, n)
	s.target, s.targetsBelow, s.inPreorder = make([]int32, n), make([]int32, n), make([]int32, n)
	s.parentLink, s.lowerEnd = make([]graph.LinkID, n), make([]int32, g.NumLinks())
	s.starts = make([]int32, len(nodes)+2)
	return s.pair
}

type subtrees struct {
	*adjacency
	g                 *graph.Graph
	nodes             []graph.NodeID
	leaving, arriving []uint32 // costs, by arc
	bridge            []bool
	heap              keyHeap

	source int
	// By node.
	before, after       []uint32
	parent, place, size []int32
	parentLink          []graph.LinkID
	target              []int32 // its number in the set, or −1
	targetsBelow        []int32

	order, inPreorder []int32
	lowerEnd          []int32 // by link of the tree, or −1
	found, rows       []whatif.Row
	starts            []int32 // of each target's rows
}

func (s *subtrees) pair(rows []whatif.Row, i, j int) []whatif.Row {
	if s.source != i {
		s.source = i
		s.growTree()
		s.numberTree()
		s.found = s.found[:0]
		for link, v := range s.lowerEnd {
			if v >= 0 && !s.hasTwin(v) {
				s.fail(graph.LinkID(link), v)
			}
		}
		s.sortRows()
	}
	return append(rows, s.rows[s.starts[j]:s.starts[j+1]]...)
}

func (s *subtrees) growTree() {
	first, to, cost, before := s.first, s.to, s.leaving, s.before
	for v := range before {
		before[v] = far
	}
	root := int32(s.nodes[s.source])
	before[root], s.order = 0, s.order[:0]
	for s.heap.push(0, root); len(s.heap) > 0; {
		reached, u := s.heap.pop()
		if reached != before[u] {
			continue
		}
		s.order = append(s.order, u)
		for a := first[u]; a < first[u+1]; a++ {
			if v, offered := to[a], reached+cost[a]; offered < before[v] {
				before[v], s.parent[v], s.parentLink[v] = offered, u, s.link[a]
				s.heap.push(offered, v)
			}
		}
	}
	copy(s.after, before)
}

func (s *subtrees) numberTree() {
	fill(s.target, -1)
	fill(s.lowerEnd, -1)
	fill(s.size, 1)
	clear(s.targetsBelow)
	for j := firstTarget(s.g, s.source); j < len(s.nodes); j++ {
		s.target[s.nodes[j]], s.targetsBelow[s.nodes[j]] = int32(j), 1
	}
	for _, v := range slices.Backward(s.order[1:]) {
		p := s.parent[v]
		s.place[v] = s.size[p]
		s.size[p] += s.size[v]
		s.targetsBelow[p] += s.targetsBelow[v]
		if s.targetsBelow[v] > 0 {
			s.lowerEnd[s.parentLink[v]] = v
		}
	}
	s.place[s.order[0]] = 0
	for _, v := range s.order[1:] {
		s.place[v] += s.place[s.parent[v]]
		s.inPreorder[s.place[v]] = v
	}
}

func (s *subtrees) hasTwin(v int32) bool {
	for a := s.first[v]; a < s.first[v+1]; a++ {
		if s.before[s.to[a]]+s.arriving[a] == s.before[v] && s.arriving[a] > 0 && s.link[a] != s.parentLink[v] {
			return true
		}
	}
	return false
}

// fail finds the rows of the link above top.
func (s *subtrees) fail(link graph.LinkID, top int32) {
	first, to, before, after, place := s.first, s.to, s.before, s.after, s.place
	start, size := place[top], s.size[top]
	below, source := s.inPreorder[start:start+size], s.nodes[s.source]
	if s.bridge[link] {
		for _, v := range below {
			if s.target[v] >= 0 {
				s.found = append(s.found, whatif.Row{Source: source, Target: graph.NodeID(v), Link: link, Cost: graph.Cost(before[v]), CostAfter: graph.Inf})
			}
		}
		return
	}
	for _, v := range below {
		best := uint32(far)
		for a := first[v]; a < first[v+1]; a++ {
			if u := to[a]; uint32(place[u]-start) >= uint32(size) && (v != top || s.link[a] != link) {
				best = min(best, before[u]+s.arriving[a])
			}
		}
		if after[v] = best; best != far {
			s.heap.push(best, v)
		}
	}
	// No node outside the subtree can be improved, so the search needs no test to stay inside.
	for left := s.targetsBelow[top]; left > 0; {
		reached, u := s.heap.pop()
		if reached != after[u] {
			continue
		}
		if s.target[u] >= 0 {
			left--
			if reached > before[u] {
				s.found = append(s.found, whatif.Row{Source: source, Target: graph.NodeID(u), Link: link, Cost: graph.Cost(before[u]), CostAfter: graph.Cost(reached)})
			}
		}
		for a := first[u]; a < first[u+1]; a++ {
			if v, offered := to[a], reached+s.leaving[a]; offered < after[v] {
				after[v] = offered
				s.heap.push(offered, v)
			}
		}
	}
	s.heap = s.heap[:0]
	for _, v := range below {
		after[v] = before[v]
	}
}

// sortRows is a counting sort by target, which leaves each target's rows in order of link.
func (s *subtrees) sortRows() {
	clear(s.starts)
	for i := range s.found {
		s.starts[s.target[s.found[i].Target]+2]++
	}
	for j := range s.nodes {
		s.starts[j+2] += s.starts[j+1]
	}
	s.rows = slices.Grow(s.rows[:0], len(s.found))[:len(s.found)]
	for i := range s.found {
		next := &s.starts[s.target[s.found[i].Target]+1]
		s.rows[*next] = s.found[i]
		*next++
	}
}
