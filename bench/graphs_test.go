package bench

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/internal/corpus"
	"github.com/detour/detour/internal/mix"
	"github.com/detour/detour/internal/testenv"
)

// Each real graph has a generated stand-in of about its size and kind.
var networks = map[string]struct {
	file    string
	standIn func() (*graph.Graph, error)
}{
	"as20000102": {"snap/as20000102.txt", func() (*graph.Graph, error) { return gen.Preferential(6474, 2, 1) }},
	"facebook":   {"snap/facebook_combined.txt.gz", func() (*graph.Graph, error) { return gen.Preferential(4039, 22, 1) }},
	"gnutella":   {"snap/p2p-Gnutella31.txt.gz", func() (*graph.Graph, error) { return gen.GNM(62586, 147892, 1) }},
	"as-rel":     {"caida/20160401.as-rel.txt.gz", func() (*graph.Graph, error) { return gen.Preferential(53792, 4, 1) }},
	"NY":         {"pace/NY.gr.gz", func() (*graph.Graph, error) { return streets(514) }},
	"Kdl":        {"zoo/Kdl.gml", func() (*graph.Graph, error) { return streets(27) }},
	"rf1239": {"repetita/rf1239_real_hard.graph", func() (*graph.Graph, error) {
		g, err := gen.Preferential(315, 3, 1)
		return corpus.Recost(g, graph.Symmetric, 1, 16, 1), err
	}},
}

// metricNetworks are the graphs with whole-number metrics. In "-sym" both
// directions of every link are equal. In "-one" a single link is lopsided, and in "-asym" one in twenty.
var metricNetworks = []string{"rf-sym", "rf-one", "kdl-sym", "kdl-one", "kdl-asym", "world-sym", "world-one", "world-asym", "as-sym", "as-one", "as-asym"}

// findNetwork returns a graph's file in the data folder, and its stand-in.
func findNetwork(name string) (file string, standIn func() (*graph.Graph, error)) {
	if n, ok := networks[name]; ok {
		return n.file, n.standIn
	}
	family, costs, _ := strings.Cut(name, "-")
	class := graph.PerDirection
	if costs == "sym" {
		class = graph.Symmetric
	}
	shape := map[string]func() (*graph.Graph, error){
		"rf": networks["rf1239"].standIn, "kdl": networks["Kdl"].standIn, "as": networks["as20000102"].standIn,
		"world": func() (*graph.Graph, error) { return streets(62) },
	}[family]
	return "metrics/" + name + ".csv.gz", func() (*graph.Graph, error) { return corpus.Recost(corpus.Must(shape()), class, 1, 100, 1), nil }
}

// streets returns a square grid with three links in ten missing.
func streets(side int) (*graph.Graph, error) {
	g, err := gen.Grid(side, side)
	if err != nil {
		return nil, err
	}
	var kept []graph.LinkID
	for l := range graph.LinkID(g.NumLinks()) {
		if mix.Link(g, l, 1)%10 >= 3 {
			kept = append(kept, l)
		}
	}
	return g.Subgraph(kept), nil
}

// onNetworks runs a sub-benchmark for each named graph. Where the data folder
// lacks one, the stand-in takes its place and "-generated" is added to the name.
func onNetworks(b *testing.B, names []string, run func(b *testing.B, g *graph.Graph)) {
	for _, name := range names {
		file, standIn := findNetwork(name)
		path := filepath.Join(testenv.DataDir(), file)
		load := func() (*graph.Graph, error) {
			g, _, err := graphio.ReadFile(path, graphio.Options{})
			return g, err
		}
		if _, err := os.Stat(path); err != nil {
			name, load = name+"-generated", standIn
		}
		b.Run(name, func(b *testing.B) {
			g, err := load()
			check(b, err)
			run(b, g)
		})
	}
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
