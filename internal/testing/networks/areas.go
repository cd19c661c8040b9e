package networks

import (
	"fmt"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/testing/corpus"
)

// InAreas splits a connected graph into a backbone and some other areas, each of which is connected. The backbone
// grows from the router with the most links until it has a third of the routers. With asLevels set, the areas are IS-IS's.
func InAreas(g *graph.Graph, others int, asLevels bool) *igp.Network {
	routers := g.Routers()
	centre := slices.MaxFunc(routers, func(u, v graph.NodeID) int { return len(g.Arcs(u)) - len(g.Arcs(v)) })
	inBackbone := make([]bool, g.NumNodes())
	for _, v := range grow(g, centre, func(graph.NodeID) bool { return true })[:len(routers)/3] {
		inBackbone[v] = true
	}
	// Each piece of what is left goes to the area that is smallest so far.
	area, sizes := make([]int, g.NumNodes()), make([]int, others)
	for _, v := range routers {
		if !inBackbone[v] && area[v] == 0 {
			piece, smallest := grow(g, v, func(w graph.NodeID) bool { return !inBackbone[w] }), slices.Index(sizes, slices.Min(sizes))
			sizes[smallest] += len(piece)
			for _, w := range piece {
				area[w] = 1 + smallest
			}
		}
	}
	var b igp.Builder
	for l := range graph.LinkID(g.NumLinks()) {
		link := g.Link(l)
		name := fmt.Sprint(max(area[link.U], area[link.V]))
		if asLevels {
			name = map[bool]string{true: igp.Level2, false: igp.Level1}[name == "0"]
		}
		b.AddLink(igp.NamedLink{From: g.NodeName(link.U), To: g.NodeName(link.V), Cost: link.Cost, ReverseCost: link.ReverseCost, Areas: []string{name}})
	}
	return corpus.Must(b.Build())
}

// grow returns the nodes that can be reached through allowed ones, the nearest first.
func grow(g *graph.Graph, start graph.NodeID, isAllowed func(graph.NodeID) bool) []graph.NodeID {
	nodes, seen := []graph.NodeID{start}, map[graph.NodeID]bool{start: true}
	for i := 0; i < len(nodes); i++ { // the list grows meanwhile
		for _, a := range g.Arcs(nodes[i]) {
			if !seen[a.To] && isAllowed(a.To) {
				seen[a.To] = true
				nodes = append(nodes, a.To)
			}
		}
	}
	return nodes
}
