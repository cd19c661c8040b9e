package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/networks"
	"github.com/detour/detour/whatif"
)

// A digest stands for a sequence of rows, at a cost too small to matter.
type digest struct{ rows, hash uint64 }

func (d *digest) add(rows []whatif.Row) {
	for i := range rows {
		r := &rows[i]
		d.hash = d.hash*0x9e3779b97f4a7c15 + uint64(r.Source)<<40 + uint64(r.Target)<<20 + uint64(r.Link) + uint64(r.Cost)*31 + uint64(r.CostAfter)*977
	}
	d.rows += uint64(len(rows))
}

func product(tb testing.TB, g *graph.Graph, nodes []graph.NodeID, opt whatif.Options) (d digest, method whatif.Method) {
	method, err := whatif.Run(tb.Context(), g, nodes, func(rows []whatif.Row) error { d.add(rows); return nil }, opt)
	check(tb, err)
	return d, method
}

func TestBaselinesGiveTheProductsRows(t *testing.T) {
	roads := corpus.Must(networks.Streets(14))
	cases := append(corpus.All(), corpus.Case{Name: "streets", Graph: roads}, corpus.Case{Name: "ring", Graph: corpus.Must(gen.Ring(61))},
		corpus.Case{Name: "streets/symmetric", Graph: corpus.Recost(roads, graph.Symmetric, 1, 9, 1)})
	for _, c := range cases {
		g := c.Graph
		baselines := map[string]Baseline{"two-way": TwoWay, "subtrees": Subtrees, "crossing": CrossingLinks, "gonum": Recompute}
		if g.CostClass() == graph.PerDirection {
			delete(baselines, "crossing")
			delete(baselines, "gonum")
		}
		for l := range graph.LinkID(g.NumLinks()) {
			if g.ParallelIndex(l) > 0 {
				delete(baselines, "gonum")
			}
		}
		nodes := Sample(g, 12)
		want, _ := product(t, g, nodes, whatif.Options{})
		for name, baseline := range baselines {
			var got digest
			if baseline.Solve(g, nodes, got.add); got != want {
				t.Errorf("%s: %s gives %d rows that differ from the product's %d", c.Name, name, got.rows, want.rows)
			}
		}
	}
}

// estimate times a baseline's preparation and about half a second of pairs, and
// scales up to all the pairs. It takes sources from all over the set, since some
// baselines work by the source, and early ones have more targets.
func estimate(baseline Baseline, g *graph.Graph, nodes []graph.NodeID) float64 {
	start := time.Now()
	pair := baseline(g, nodes)
	prepared := time.Since(start)
	var (
		deadline time.Time
		took     time.Duration
	)
	tried, pairs := 0, 0
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(len(nodes)) {
		for j := firstTarget(g, i); j < len(nodes); j++ {
			if j == i {
				continue
			}
			pairs++
			if tried == 0 || time.Now().Before(deadline) {
				pair(nil, i, j)
				if tried++; tried == 1 {
					deadline = time.Now().Add(time.Second / 2)
				}
				took = time.Since(start) - prepared
			}
		}
	}
	return prepared.Seconds() + took.Seconds()*float64(pairs)/float64(tried)
}

// estimateGonum times gonum on a sample, and scales up to all the pairs: up to
// 4 pairs, and up to 3 links of each. Copying the graph is not counted.
func estimateGonum(b *testing.B, g *graph.Graph, nodes []graph.NodeID) (seconds float64) {
	other, searcher, tried := NewGonum(g), whatif.NewSearcher(g), min(4, len(nodes)/2)
	for i := range tried {
		s, t, start := nodes[i], nodes[len(nodes)-1-i], time.Now()
		links, _ := other.Path(s, t)
		sample := links[:min(3, len(links))]
		for _, l := range sample {
			got := other.Without(s, t, l)
			if _, want := searcher.AppendPath(nil, s, t, l); got != want {
				b.Fatalf("gonum finds %d, the product %d", got, want)
			}
		}
		seconds += time.Since(start).Seconds() * float64(1+len(links)) / float64(1+len(sample))
	}
	return seconds / float64(tried) * float64(len(nodes)*(len(nodes)-1)/2)
}

var whatifSizes = map[string]int{"facebook": 1024, "gnutella": 1024, "as-rel": 1024, "NY": 64, "rf1239": 315}

var whatifNetworks = []string{"facebook", "gnutella", "as-rel", "NY", "rf1239"}

// BenchmarkWhatIf times the whole job on one thread. A baseline is run in full,
// and its rows compared, unless its estimate is over three times the best.
// Small sets are averaged over several, since pairs differ so much.
func BenchmarkWhatIf(b *testing.B) {
	for _, name := range whatifNetworks {
		networks.On(b, []string{name}, func(b *testing.B, g *graph.Graph) {
			for _, k := range []int{2, 16, whatifSizes[name]} {
				b.Run(fmt.Sprint(k), func(b *testing.B) {
					for b.Loop() {
						compareWhatIf(b, g, k)
					}
				})
			}
		})
	}
}

func compareWhatIf(b *testing.B, g *graph.Graph, k int) {
	count := max(1, 32/k)
	pool := Sample(g, count*k)
	sets := make([][]graph.NodeID, count)
	for i, v := range pool {
		sets[i%count] = append(sets[i%count], v)
	}
	var want digest
	var method whatif.Method
	contestants := []func(){func() {
		for _, nodes := range sets {
			want, method = product(b, g, nodes, whatif.Options{Threads: 1})
		}
	}}
	baselines, names := []Baseline{TwoWay, Subtrees, CrossingLinks}, []string{"two-way", "subtrees", "crossing"}
	if g.CostClass() == graph.PerDirection {
		baselines, names = baselines[:2], names[:2]
	}
	var seconds []float64
	for _, baseline := range baselines {
		seconds = append(seconds, estimate(baseline, g, sets[0]))
	}
	var full []int
	for i, baseline := range baselines {
		if seconds[i] > 3*slices.Min(seconds) && seconds[i] > 0.1 {
			names[i] += "-est"
			continue
		}
		full = append(full, i)
		contestants = append(contestants, func() {
			var got digest
			for _, nodes := range sets {
				got = digest{}
				baseline.Solve(g, nodes, got.add)
			}
			if got != want {
				b.Fatalf("%s gives %d rows that differ from the product's %d", names[i], got.rows, want.rows)
			}
		})
	}
	rounds := int(min(max(1.5/slices.Min(seconds)/float64(count), 2), 25))
	if slices.Min(seconds) > 8 {
		rounds = 1
	}
	took, fastest := Race(rounds, contestants...), math.Inf(1)
	for place, i := range full {
		seconds[i] = took[place+1] / float64(count)
		fastest = min(fastest, seconds[i])
	}
	own := took[0] / float64(count)
	b.ReportMetric(own*1e3, "ms/detour-"+string(method))
	for i, name := range names {
		b.ReportMetric(seconds[i]*1e3, "ms/"+name)
	}
	b.ReportMetric(fastest/own, "×fastest")
	b.ReportMetric(0, "ns/op")
}

func BenchmarkWhatIfGonum(b *testing.B) {
	for _, name := range whatifNetworks {
		networks.On(b, []string{name}, func(b *testing.B, g *graph.Graph) {
			for b.Loop() {
				b.ReportMetric(estimateGonum(b, g, Sample(g, whatifSizes[name])), "s/gonum-est")
			}
		})
	}
}

func whatifJob(b *testing.B, g *graph.Graph, k int, opt whatif.Options) func() {
	nodes := Sample(g, k)
	return func() { product(b, g, nodes, opt) }
}

func whatifSpeedup(b *testing.B, rounds int, g *graph.Graph, k int, toAll bool) float64 {
	return Speedup(rounds, whatifJob(b, g, k, whatif.Options{ToAll: toAll, Threads: 1}), whatifJob(b, g, k, whatif.Options{ToAll: toAll, Threads: 2}))
}

func BenchmarkWhatIfThreads(b *testing.B) {
	for _, name := range whatifNetworks {
		networks.On(b, []string{name}, func(b *testing.B, g *graph.Graph) {
			for b.Loop() {
				b.ReportMetric(whatifSpeedup(b, 15, g, whatifSizes[name], false), "×one-thread")
			}
		})
	}
}

// BenchmarkWhatIfToAll pairs one source with every node.
func BenchmarkWhatIfToAll(b *testing.B) {
	networks.On(b, []string{"world-asym", "as-asym", "as-rel", "NY"}, func(b *testing.B, g *graph.Graph) {
		for b.Loop() {
			b.ReportMetric(Race(3, whatifJob(b, g, 1, whatif.Options{ToAll: true, Threads: 1}))[0]*1e3, "ms")
			b.ReportMetric(whatifSpeedup(b, 9, g, 1, true), "×one-thread")
			b.ReportMetric(0, "ns/op")
		}
	})
}

// raceMethods reports each method's time, and what Auto picks.
func raceMethods(b *testing.B, g *graph.Graph, k int, methods ...whatif.Method) {
	for b.Loop() {
		for _, method := range methods {
			b.ReportMetric(Race(1, whatifJob(b, g, k, whatif.Options{Method: method, Threads: 1}))[0]*1e3, "ms/"+string(method))
		}
		start := time.Now()
		_, method := product(b, g, Sample(g, k), whatif.Options{Threads: 1})
		b.ReportMetric(time.Since(start).Seconds()*1e3, "ms/auto="+string(method))
		b.ReportMetric(0, "ns/op")
	}
}

// BenchmarkWhatIfMethods shows where each method wins.
func BenchmarkWhatIfMethods(b *testing.B) {
	all := []whatif.Method{whatif.Guided, whatif.Crossing, whatif.Trees, whatif.Repair, whatif.Search}
	for _, c := range []struct {
		network string
		k       int
		methods []whatif.Method
	}{
		{"as-rel", 16, all}, {"gnutella", 128, all}, {"facebook", 256, all}, {"NY", 32, all[:4]}, {"Kdl", 754, all[:4]},
		{"rf1239", 315, []whatif.Method{whatif.Crossing, whatif.Repair, whatif.Search}},
		{"world-sym", 32, []whatif.Method{whatif.Crossing, whatif.Repair, whatif.Search}},
	} {
		networks.On(b, []string{c.network}, func(b *testing.B, g *graph.Graph) {
			b.Run(fmt.Sprint(c.k), func(b *testing.B) { raceMethods(b, g, c.k, c.methods...) })
		})
	}
	b.Run("torus100/512", func(b *testing.B) { raceMethods(b, corpus.Must(gen.Torus(100, 100)), 512, all[:4]...) })
	b.Run("hypercube12/512", func(b *testing.B) { raceMethods(b, corpus.Must(gen.Hypercube(12)), 512, all[:4]...) })
}

// BenchmarkWhatIfGrowth changes one of n, m and the size of the set at a time.
func BenchmarkWhatIfGrowth(b *testing.B) {
	measure := func(name string, k int, build func() (*graph.Graph, error)) {
		b.Run(name, func(b *testing.B) { raceMethods(b, corpus.Must(build()), k) })
	}
	for _, c := range [][3]int{{16000, 4, 512}, {64000, 4, 512}, {256000, 4, 512}, {16000, 16, 512}, {16000, 64, 512}, {16000, 4, 2048}, {16000, 4, 8192}} {
		measure(fmt.Sprintf("preferential/n=%d/m=%d/set=%d", c[0], c[0]*c[1], c[2]), c[2], func() (*graph.Graph, error) { return gen.Preferential(c[0], c[1], 1) })
	}
	for _, c := range [][2]int{{125, 64}, {250, 64}, {500, 64}, {125, 256}, {125, 1024}} {
		measure(fmt.Sprintf("streets/n=%d/set=%d", c[0]*c[0], c[1]), c[1], func() (*graph.Graph, error) { return networks.Streets(c[0]) })
	}
}
