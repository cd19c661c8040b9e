package whatif

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/core"
)

// A network is the part of a graph that routes within a set can use, with nodes
// numbered afresh. It lacks the trees that hang from the rest and hold no node
// of the set, which are a fifth to a half of most real graphs.
type network struct {
	index []int32        // of each node of the graph, or -1
	id    []graph.NodeID // of each node of the network
	first []int32        // the arcs of v are those from first[v] to first[v+1]
	to    []int32
	link  []graph.LinkID
}

func (n *network) size() int            { return len(n.first) - 1 }
func (n *network) degree(v int32) int32 { return n.first[v+1] - n.first[v] }

// prune returns the nodes that remain, in order, and each node's remaining links.
func prune(g *graph.Graph, set []graph.NodeID) (nodes []graph.NodeID, degree []int32) {
	degree = core.Degrees(g, set)
	nodes = make([]graph.NodeID, 0, len(degree))
	for v, d := range degree {
		if d != core.Hanging {
			nodes = append(nodes, graph.NodeID(v))
		}
	}
	return nodes, degree
}

// newNetwork numbers the nodes in the order given. Each node's arcs come out in
// order of their far ends.
func newNetwork(g *graph.Graph, nodes []graph.NodeID, degree []int32) *network {
	n := &network{id: nodes, index: slices.Repeat([]int32{-1}, g.NumNodes())}
	next := make([]int32, len(nodes)+2)
	for i, v := range nodes {
		n.index[v], next[i+2] = int32(i), next[i+1]+degree[v]
	}
	arcs := next[len(nodes)+1]
	n.to, n.link = make([]int32, arcs), make([]graph.LinkID, arcs)
	for i, v := range nodes {
		for _, a := range g.Arcs(v) {
			if u := n.index[a.To]; u >= 0 {
				n.to[next[u+1]], n.link[next[u+1]] = int32(i), a.Link
				next[u+1]++
			}
		}
	}
	n.first = next[:len(nodes)+1]
	return n
}

// byFallingDegree returns the nodes with the best linked first, by a counting sort.
func byFallingDegree(nodes []graph.NodeID, degree []int32) []graph.NodeID {
	top := slices.Max(degree)
	next := make([]int32, top+2)
	for _, v := range nodes {
		next[top-degree[v]+1]++
	}
	for d := range top {
		next[d+1] += next[d]
	}
	sorted := make([]graph.NodeID, len(nodes))
	for _, v := range nodes {
		sorted[next[top-degree[v]]] = v
		next[top-degree[v]]++
	}
	return sorted
}

// byNeighbourhood returns the nodes in compact patches, each grown breadth first
// from the edge of the ones before, so that nodes near in the graph are near in memory.
func byNeighbourhood(g *graph.Graph, nodes []graph.NodeID, degree []int32) []graph.NodeID {
	const patch = 4096 // nodes, whose distances then fill about a first-level cache
	placed, order := make([]bool, len(degree)), make([]graph.NodeID, 0, len(nodes))
	total := len(nodes)
	var edge []graph.NodeID
	for len(order) < total {
		var seed graph.NodeID
		if len(edge) > 0 {
			seed, edge = edge[0], edge[1:]
		} else {
			seed, nodes = nodes[0], nodes[1:]
		}
		if placed[seed] {
			continue
		}
		start := len(order)
		placed[seed], order = true, append(order, seed)
		for i := start; i < len(order); i++ {
			for _, a := range g.Arcs(order[i]) {
				switch {
				case placed[a.To] || degree[a.To] == core.Hanging:
				case len(order)-start < patch:
					placed[a.To], order = true, append(order, a.To)
				default:
					edge = append(edge, a.To)
				}
			}
		}
	}
	return order
}

// bridgeSet reports, by link, which are bridges.
func bridgeSet(g *graph.Graph) []bool {
	bridge := make([]bool, g.NumLinks())
	for _, b := range g.Bridges() {
		bridge[b.Link] = true
	}
	return bridge
}

// resize returns s with length n and any contents.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
