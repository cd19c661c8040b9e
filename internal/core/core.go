// Package core finds the part of a graph in which routes have a choice.
//
// A fifth to a half of the nodes of most real graphs are in trees that hang
// from the rest, the core. No shortest path between core nodes enters a hanging
// tree, so searches can leave those trees out.
package core

import (
	"slices"

	"github.com/detour/detour/graph"
)

// Hanging is the degree that [Degrees] gives a node outside the core.
const Hanging = -1

// Degrees removes nodes that have one link, other than those to keep, until no
// such node is left. It returns the links that each node still has, or [Hanging].
// Of a component that is a tree, at least one node stays.
func Degrees(g *graph.Graph, keep []graph.NodeID) []int32 {
	// kept is a bit above any degree. A node that has it never seems to have one link.
	const kept = 2 * graph.MaxLinks
	degree := make([]int32, g.NumNodes())
	for v := range degree {
		degree[v] = int32(len(g.Arcs(graph.NodeID(v))))
	}
	for _, v := range keep {
		degree[v] |= kept
	}
	stays := func(a graph.Arc) bool { return degree[a.To] != Hanging }
	for start := range degree {
		// Removing a leaf may make its neighbour one.
		for v := graph.NodeID(start); degree[v] == 1; degree[v]-- {
			degree[v] = Hanging
			arcs := g.Arcs(v)
			v = arcs[slices.IndexFunc(arcs, stays)].To
		}
	}
	for _, v := range keep {
		degree[v] &^= kept
	}
	return degree
}
