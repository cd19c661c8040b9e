package tiebreak

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/mix"
)

// randomBits is the width of a random weight. It is fixed so that routes do
// not move as a graph grows; only from 2^22 nodes on does it have to narrow.
// About one comparison in 2^16 is left to the exact rule.
const randomBits = 16

// tieWeights returns r for each link: from U to V, and back. Random weights
// stay within ±2^maxBits.
func tieWeights(g *graph.Graph, opt Options, maxBits int) [][2]int32 {
	weights := make([][2]int32, g.NumLinks())
	switch {
	case opt.Weight != nil:
		for l := range graph.LinkID(len(weights)) {
			link := g.Link(l)
			weights[l] = [2]int32{opt.Weight(l, link.U), opt.Weight(l, link.V)}
		}
	case opt.Ties == Random:
		// A shift that keeps the sign leaves the hash's top bits: with 16, from −32,768 to 32,767.
		drop := 64 - min(randomBits, maxBits+1)
		for l := range graph.LinkID(len(weights)) {
			r := int32(int64(mix.Link(g, l, opt.Seed)) >> drop)
			weights[l] = [2]int32{r, -r}
		}
	}
	return weights
}
