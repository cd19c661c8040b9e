// Package network holds what the methods of whatif share: the part of a graph that
// a job can use, plain shortest-path trees on it, and their critical links.
package network

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/core"
)

// A Network is the part of a graph that routes within a set can use, with nodes
// numbered afresh. It lacks the trees that hang from the rest and hold no node
// of the set, which are a fifth to a half of most real graphs.
type Network struct {
	Index []int32        // of each node of the graph, or -1
	ID    []graph.NodeID // of each node of the network
	First []int32        // the arcs of v are those from First[v] to First[v+1]
	To    []int32
	Link  []graph.LinkID
}

// Size returns the number of nodes.
func (n *Network) Size() int { return len(n.First) - 1 }

// Degree returns the number of arcs from v.
func (n *Network) Degree(v int32) int32 { return n.First[v+1] - n.First[v] }

// Prune returns the nodes that remain, in order, and each node's remaining links.
func Prune(g *graph.Graph, set []graph.NodeID) (nodes []graph.NodeID, degree []int32) {
	degree = core.Degrees(g, set)
	nodes = make([]graph.NodeID, 0, len(degree))
	for v, d := range degree {
		if d != core.Hanging {
			nodes = append(nodes, graph.NodeID(v))
		}
	}
	return nodes, degree
}

// New numbers the nodes in the order given. Each node's arcs come out in
// order of their far ends.
func New(g *graph.Graph, nodes []graph.NodeID, degree []int32) *Network {
	n := &Network{ID: nodes, Index: slices.Repeat([]int32{-1}, g.NumNodes())}
	next := make([]int32, len(nodes)+2)
	for i, v := range nodes {
		n.Index[v], next[i+2] = int32(i), next[i+1]+degree[v]
	}
	arcs := next[len(nodes)+1]
	n.To = make([]int32, arcs)
	n.Link = make([]graph.LinkID, arcs)
	for i, v := range nodes {
		for _, a := range g.Arcs(v) {
			if u := n.Index[a.To]; u >= 0 {
				n.To[next[u+1]], n.Link[next[u+1]] = int32(i), a.Link
				next[u+1]++
			}
		}
	}
	n.First = next[:len(nodes)+1]
	return n
}

// ByFallingDegree returns the nodes with the best linked first, by a counting sort.
func ByFallingDegree(nodes []graph.NodeID, degree []int32) []graph.NodeID {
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
	placed := make([]bool, len(degree))
	order := make([]graph.NodeID, 0, len(nodes))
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

// BridgeSet reports, by link, which are bridges.
func BridgeSet(g *graph.Graph) []bool {
	bridge := make([]bool, g.NumLinks())
	for _, b := range g.Bridges() {
		bridge[b.Link] = true
	}
	return bridge
}

// Resize returns s with length n and any contents.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
