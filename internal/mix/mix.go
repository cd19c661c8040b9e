// Package mix hashes names and numbers. Routes and stored labels depend on
// these values, so they must stay the same on every platform and in every release.
package mix

import "github.com/detour/detour/graph"

// Number scrambles x with the output function of SplitMix64.
func Number(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Name hashes text under a seed: FNV-1a between two scrambles.
func Name(text string, seed uint64) uint64 {
	h := Number(seed)
	for i := range len(text) {
		h = (h ^ uint64(text[i])) * 0x100000001b3 // FNV's prime
	}
	return Number(h)
}

// Link hashes what identifies a link in any graph that holds it: the names of
// its ends and its place among its parallels.
func Link(g *graph.Graph, l graph.LinkID, seed uint64) uint64 {
	link := g.Link(l)
	return Number(Name(g.NodeName(link.V), Name(g.NodeName(link.U), seed)) + uint64(g.ParallelIndex(l)))
}
