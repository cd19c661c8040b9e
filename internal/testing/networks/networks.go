// Package networks holds the graphs that benchmarks run on.
package networks

import (
	"fmt"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/internal/mix"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/testenv"
)

// Each real graph has a generated stand-in of about its size and kind.
var named = map[string]struct {
	file    string
	standIn func() (*graph.Graph, error)
}{
	"as20000102": {"snap/as20000102.txt", func() (*graph.Graph, error) { return gen.Preferential(6474, 2, 1) }},
	"facebook":   {"snap/facebook_combined.txt.gz", func() (*graph.Graph, error) { return gen.Preferential(4039, 22, 1) }},
	"gnutella":   {"snap/p2p-Gnutella31.txt.gz", func() (*graph.Graph, error) { return gen.GNM(62586, 147892, 1) }},
	"as-rel":     {"caida/20160401.as-rel.txt.gz", func() (*graph.Graph, error) { return gen.Preferential(53792, 4, 1) }},
	"NY":         {"pace/NY.gr.gz", func() (*graph.Graph, error) { return Streets(514) }},
	"Kdl":        {"zoo/Kdl.gml", func() (*graph.Graph, error) { return Streets(27) }},
	"rf1239": {"repetita/rf1239_real_hard.graph", func() (*graph.Graph, error) {
		g, err := gen.Preferential(315, 3, 1)
		return corpus.Recost(g, graph.Symmetric, 1, 16, 1), err
	}},
}

// WithMetrics are the graphs with whole-number metrics. In "-sym" both
// directions of every link are equal. In "-one" a single link is lopsided, and in "-asym" one in twenty.
var WithMetrics = []string{"rf-sym", "rf-one", "kdl-sym", "kdl-one", "kdl-asym", "world-sym", "world-one", "world-asym", "as-sym", "as-one", "as-asym"}

// find returns a graph's file in the data folder, and its stand-in.
func find(name string) (file string, standIn func() (*graph.Graph, error)) {
	if n, ok := named[name]; ok {
		return n.file, n.standIn
	}
	family, costs, _ := strings.Cut(name, "-")
	class := graph.PerDirection
	if costs == "sym" {
		class = graph.Symmetric
	}
	shape := map[string]func() (*graph.Graph, error){
		"rf": named["rf1239"].standIn, "kdl": named["Kdl"].standIn, "as": named["as20000102"].standIn,
		"world": func() (*graph.Graph, error) { return Streets(62) },
	}[family]
	return "metrics/" + name + ".csv.gz", func() (*graph.Graph, error) { return corpus.Recost(corpus.Must(shape()), class, 1, 100, 1), nil }
}

// Streets returns a square grid with three links in ten missing.
func Streets(side int) (*graph.Graph, error) {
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

// Gabriel returns a planar network such as a carrier might build. Its routers are random points in a square. Two are
// linked if no other lies in the circle that has them for a diameter, and a link costs its length in thousandths of the side.
func Gabriel(routers int, seed uint64) *graph.Graph {
	random, points := rand.New(rand.NewPCG(seed, 0)), make([]complex128, routers)
	for i := range points {
		points[i] = complex(random.Float64(), random.Float64())
	}
	var b graph.Builder
	for i, p := range points {
		for k, q := range points[:i] {
			length := cmplx.Abs(p - q)
			isWithin := func(r complex128) bool { return r != p && r != q && cmplx.Abs(r-(p+q)/2) < length/2 }
			if cost := graph.Cost(1 + 1000*length); !slices.ContainsFunc(points, isWithin) {
				b.AddLink(fmt.Sprint("r", i), fmt.Sprint("r", k), cost, cost)
			}
		}
	}
	return corpus.Must(b.Build())
}

// On runs a sub-benchmark for each named graph. Where the data folder
// lacks one, the stand-in takes its place and "-generated" is added to the name.
func On(b *testing.B, names []string, run func(b *testing.B, g *graph.Graph)) {
	for _, name := range names {
		if name == "gabriel" {
			b.Run(name, func(b *testing.B) { run(b, Gabriel(250, 1)) })
			continue
		}
		file, standIn := find(name)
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
			if err != nil {
				b.Fatal(err)
			}
			run(b, g)
		})
	}
}

// Rounds returns how often to time a job on g. Small graphs, whose jobs take
// milliseconds, get more rounds in which to find a quiet moment.
func Rounds(g *graph.Graph) int {
	if g.NumNodes() < 1000 {
		return 25
	}
	return 3
}
