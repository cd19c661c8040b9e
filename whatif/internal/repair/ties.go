package repair

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/tiebreak"
	"github.com/detour/detour/whatif/internal/pairs"
)

// fullOfTies reports whether the graph is like a torus or a hypercube, where the
// two tables' paths seldom share a link. Few links are critical there, so there is little
// to sweep, however deep the graph.
// Only graphs with no leaf, and no node of over 1.5 times the mean degree, are tried.
func fullOfTies(p *pairs.Plan) bool {
	// The test takes two trees, which fewer pairs would not repay.
	const leastPairs = 1 << 16
	if p.Pairs < leastPairs {
		return false
	}
	g := p.Graph
	for v := range graph.NodeID(g.NumNodes()) {
		if degree := len(g.Arcs(v)); degree < 2 || degree > 3*g.NumLinks()/g.NumNodes() {
			return false
		}
	}
	scheme, err := tiebreak.New(g, tiebreak.Options{})
	if err != nil {
		return false
	}
	main := scheme.NewTree()
	detour := scheme.NewTree()
	shared := 0
	main.From(tiebreak.Main, p.Sources[0])
	detour.From(tiebreak.Detour, p.Sources[0])
	for _, v := range p.Targets {
		if main.ParentLink(v) == detour.ParentLink(v) {
			shared++
		}
	}
	return shared < len(p.Targets)/2
}
