package whatif_test

import (
	"testing"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/whatif"
)

// In each of these jobs one method is the fastest by far. The choice counts work and not time, so it never varies.
func TestAutoChoosesTheClearWinner(t *testing.T) {
	social := corpus.Must(gen.Preferential(5000, 4, 1))
	roads := sparseGrid(150, 150)
	for _, c := range []struct {
		job  string
		g    *graph.Graph
		size int
		want whatif.Method
	}{
		{"a few nodes of a shallow graph", social, 4, whatif.Search},
		{"many nodes of a shallow graph", social, 256, whatif.Guided},
		{"a few nodes of a road map", roads, 16, whatif.Crossing},
		{"many nodes, with metrics", corpus.Recost(sparseGrid(20, 20), graph.Symmetric, 1, 99, 1), 400, whatif.Repair},
		{"a graph full of ties", corpus.Must(gen.Torus(30, 30)), 400, whatif.Repair},
	} {
		got, err := whatif.Run(t.Context(), c.g, subset(c.g, c.size, 1), func([]whatif.Row) error { return nil }, whatif.Options{})
		if err != nil || got != c.want {
			t.Errorf("%s: got %s, want %s; error %v", c.job, got, c.want, err)
		}
	}
}

// The chooser's trials pair a source with the target half the list away, which can be the source itself.
func TestAutoWithAnyOneSource(t *testing.T) {
	g := corpus.Recost(corpus.Must(gen.Grid(3, 3)), graph.PerDirection, 1, 3, 1)
	nodes := corpus.Nodes(g)
	var got []whatif.Row
	for i := range nodes {
		got = append(got, collect(t, g, nodes, whatif.Options{Sources: nodes[i : i+1]})...)
	}
	same(t, "one source at a time", whatif.Options{}, got, oracleRows(g, nodes, false))
}
