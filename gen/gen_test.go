package gen_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/oracle"
	"github.com/detour/detour/preserver"
	"github.com/detour/detour/tiebreak"
)

func TestFamilies(t *testing.T) {
	for name, c := range map[string]struct {
		g                         *graph.Graph
		nodes, links, leastDegree int
		reach                     graph.Cost // of node 0; 0 where it is random
	}{
		"ring":         {corpus.Must(gen.Ring(9)), 9, 9, 2, 4},
		"grid":         {corpus.Must(gen.Grid(3, 5)), 15, 22, 2, 6},
		"torus":        {corpus.Must(gen.Torus(3, 6)), 18, 36, 4, 4},
		"hypercube":    {corpus.Must(gen.Hypercube(5)), 32, 80, 5, 5},
		"fat tree":     {corpus.Must(gen.FatTree(4)), 20, 32, 2, 4},
		"clique":       {corpus.Must(gen.GNM(8, 28, 3)), 8, 28, 7, 1},
		"gnm":          {corpus.Must(gen.GNM(51, 300, 3)), 51, 300, 0, 0},
		"preferential": {corpus.Must(gen.Preferential(50, 3, 3)), 50, 144, 3, 0},
	} {
		g := c.g
		if reach := slices.Max(oracle.Costs(g, 0)); g.NumNodes() != c.nodes || g.NumLinks() != c.links || c.reach > 0 && reach != c.reach {
			t.Errorf("%s: %d nodes, %d links, reach %d", name, g.NumNodes(), g.NumLinks(), reach)
		}
		for _, v := range corpus.Nodes(g) {
			if arcs := g.Arcs(v); len(arcs) < c.leastDegree || slices.ContainsFunc(arcs, func(a graph.Arc) bool { return g.ParallelIndex(a.Link) > 0 }) {
				t.Errorf("%s: node %d has the links %v", name, v, arcs)
			}
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestImpossibleSizes(t *testing.T) {
	const huge = math.MaxInt
	for i, err := range []error{
		errorOf(gen.Ring(2)), errorOf(gen.Ring(huge)), errorOf(gen.Grid(0, 3)), errorOf(gen.Grid(huge, huge)), errorOf(gen.Torus(2, 5)),
		errorOf(gen.Hypercube(0)), errorOf(gen.Hypercube(64)), errorOf(gen.FatTree(3)), errorOf(gen.GNM(4, 7, 0)), errorOf(gen.Preferential(3, 3, 0)),
		errorOf(gen.LowerBound(5, 1, 1)), errorOf(gen.LowerBound(99, 0, 1)), errorOf(gen.LowerBound(99, huge, 1)), errorOf(gen.LowerBound(99, 1, huge)),
		errorOf(gen.LowerBound(huge, 1, 1)), errorOf(gen.LowerBound(1e7, 2, 1)),
	} {
		if err == nil {
			t.Errorf("case %d is accepted", i)
		}
	}
}

func TestBadTiesForceEveryLeafLink(t *testing.T) {
	for faults := 1; faults <= 3; faults++ {
		for sources := 1; sources <= 3; sources++ {
			n := (100 + 20*faults) * sources
			h, err := gen.LowerBound(n, faults, sources)
			if err != nil {
				t.Fatal(err)
			}
			kept, err := preserver.ToAll(t.Context(), corpus.Scheme(h.Graph, tiebreak.Options{Weight: h.Weight}), h.Sources, faults, preserver.Options{})
			lost := slices.ContainsFunc(h.Forced, func(l graph.LinkID) bool { _, ok := slices.BinarySearch(kept, l); return !ok })
			if err != nil || lost || h.Graph.NumNodes() != n || len(h.Sources) != sources || 2*len(h.Forced) < h.Graph.NumLinks() {
				t.Errorf("%d failures, %d sources: %d nodes, %d forced links, some lost: %v; error %v", faults, sources, h.Graph.NumNodes(), len(h.Forced), lost, err)
			}
		}
	}
}

func Example() {
	g, _ := gen.FatTree(4)
	fmt.Println(g.NumNodes(), "switches,", g.NumLinks(), "links, the first", g.LinkName(0))
	// Output: 20 switches, 32 links, the first agg0--core0
}
