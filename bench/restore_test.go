package bench

import (
	"runtime"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/networks"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
)

var routingNetworks = []string{"as20000102", "facebook", "gnutella", "NY"}

// roots returns about a tenth of a second's worth of search roots.
func roots(g *graph.Graph) []graph.NodeID {
	return Sample(g, max(8, 8e6/(g.NumLinks()+2*g.NumNodes())))
}

func BenchmarkTree(b *testing.B) {
	networks.On(b, routingNetworks, func(b *testing.B, g *graph.Graph) {
		tree, roots := corpus.Scheme(g, tiebreak.Options{}).NewTree(), roots(g)
		for b.Loop() {
			took := Race(5, NewBFS(g).From(roots), func() {
				for _, root := range roots {
					tree.To(tiebreak.Main, root)
				}
			})
			b.ReportMetric(took[1]/float64(len(roots))*1e6, "µs/tree")
			b.ReportMetric(took[1]/took[0], "BFS/tree")
		}
	})
}

func BenchmarkTreeBesideGonum(b *testing.B) {
	networks.On(b, routingNetworks, func(b *testing.B, g *graph.Graph) {
		tree, other, root := corpus.Scheme(g, tiebreak.Options{}).NewTree(), NewGonum(g), roots(g)[0]
		for b.Loop() {
			took := Race(3, func() { other.Tree(root) }, func() { tree.From(tiebreak.Main, root) })
			b.ReportMetric(took[0]/took[1], "×gonum")
		}
	})
}

func protect(b *testing.B, s *tiebreak.Scheme, destinations []graph.NodeID, threads int) func() {
	return func() {
		check(b, restore.Protect(b.Context(), s, func(*restore.Repairs) error { return nil },
			restore.Options{Destinations: destinations, Threads: threads}))
	}
}

// BenchmarkRepairs times all repairs toward a destination: found and ready to
// read, and then also read out, with every cost and segment.
func BenchmarkRepairs(b *testing.B) {
	networks.On(b, routingNetworks, func(b *testing.B, g *graph.Graph) {
		repairs, roots := restore.NewRepairs(corpus.Scheme(g, tiebreak.Options{})), roots(g)
		var segments []restore.Segment
		var sum graph.Cost
		compute := func(read bool) func() {
			return func() {
				for _, root := range roots {
					check(b, repairs.Compute(b.Context(), root))
					for v := graph.NodeID(0); read && int(v) < g.NumNodes(); v++ {
						segments, sum = repairs.AppendSegments(segments[:0], v), sum+repairs.CostAfter(v)
					}
				}
			}
		}
		for b.Loop() {
			took := Race(5, NewBFS(g).From(roots), compute(false), compute(true))
			b.ReportMetric(took[1]/float64(len(roots))*1e6, "µs/destination")
			b.ReportMetric(took[1]/took[0], "BFS/destination")
			b.ReportMetric(took[2]/took[0], "BFS/read-out")
		}
	})
}

func BenchmarkProtectThreads(b *testing.B) {
	networks.On(b, routingNetworks, func(b *testing.B, g *graph.Graph) {
		s, destinations := corpus.Scheme(g, tiebreak.Options{}), Sample(g, 4*len(roots(g)))
		for b.Loop() {
			b.ReportMetric(Speedup(5, protect(b, s, destinations, 1), protect(b, s, destinations, 2)), "×one-thread")
		}
	})
}

// BenchmarkRoutingMemory counts all the bytes that a run on one thread ever
// allocates, for few destinations and for many, per node and link of the graph.
func BenchmarkRoutingMemory(b *testing.B) {
	networks.On(b, routingNetworks, func(b *testing.B, g *graph.Graph) {
		s := corpus.Scheme(g, tiebreak.Options{})
		allocated := func(run func()) float64 {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			run()
			runtime.ReadMemStats(&after)
			return float64(after.TotalAlloc-before.TotalAlloc) / float64(g.NumNodes()+g.NumLinks())
		}
		few, many := Sample(g, 10), Sample(g, 100)
		for b.Loop() {
			b.ReportMetric(allocated(protect(b, s, few, 1)), "B/protect-10")
			b.ReportMetric(allocated(protect(b, s, many, 1)), "B/protect-100")
			b.ReportMetric(allocated(func() {
				check(b, restore.Tables(b.Context(), s, func(*restore.Column) error { return nil }, restore.Options{Destinations: many, Threads: 1}))
			}), "B/tables-100")
		}
	})
}
