package bench

import (
	"strings"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/networks"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
	"github.com/detour/detour/whatif"
)

// BenchmarkMetricsWithoutTable is the same for networks too large for a table, on a sample of destinations.
func BenchmarkMetricsWithoutTable(b *testing.B) {
	networks.On(b, []string{"rf-one", "kdl-asym", "world-asym", "as-asym"}, func(b *testing.B, g *graph.Graph) {
		s, some := corpus.Scheme(g, tiebreak.Options{}), Sample(g, 100)
		for b.Loop() {
			took := Race(3, NewDijkstra(g).From(some), func() {
				check(b, restore.Protect(b.Context(), s, func(*restore.Repairs) error { return nil }, restore.Options{Destinations: some, Threads: 1, Memory: 1}))
			})
			b.ReportMetric(took[1]/took[0], "D/protect")
			b.ReportMetric(0, "ns/op")
		}
	})
}

// metricSetSize returns how many of a network's nodes the what-if benchmarks take.
func metricSetSize(name string, g *graph.Graph) int {
	switch {
	case strings.HasPrefix(name, "world"):
		return 512
	case strings.HasPrefix(name, "as"):
		return 1024
	}
	return g.NumNodes()
}

func BenchmarkMetricsWhatIf(b *testing.B) {
	for _, name := range networks.WithMetrics {
		networks.On(b, []string{name}, func(b *testing.B, g *graph.Graph) {
			for b.Loop() {
				compareWhatIf(b, g, metricSetSize(name, g))
			}
		})
	}
}

func BenchmarkMetricsWhatIfThreads(b *testing.B) {
	for _, name := range networks.WithMetrics {
		networks.On(b, []string{name}, func(b *testing.B, g *graph.Graph) {
			rounds := networks.Rounds(g) + 2
			for b.Loop() {
				b.ReportMetric(whatifSpeedup(b, rounds, g, metricSetSize(name, g), false), "×whatif")
				b.ReportMetric(Ceiling(rounds, whatifJob(b, g, metricSetSize(name, g), whatif.Options{Threads: 1})), "×ceiling")
				b.ReportMetric(0, "ns/op")
			}
		})
	}
}
