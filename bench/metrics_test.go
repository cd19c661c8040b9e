package bench

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/corpus"
	"github.com/detour/detour/internal/report"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
)

// roundsFor gives small graphs, whose jobs take milliseconds, more rounds to find a quiet moment.
func roundsFor(g *graph.Graph) int {
	if g.NumNodes() < 1000 {
		return 25
	}
	return 3
}

// protectJob is all that the command does after loading, but for printing rows:
// the scheme, any table, every repair, and reading out its cost and segments.
func protectJob(b *testing.B, g *graph.Graph, opt restore.Options, threads int) func() {
	return func() {
		_, err := report.Protect(b.Context(), corpus.Scheme(g, tiebreak.Options{}), opt, report.Run{Threads: threads})
		check(b, err)
	}
}

// BenchmarkMetricsProtect times whole jobs on one thread, in Dijkstra searches for each destination.
func BenchmarkMetricsProtect(b *testing.B) {
	onNetworks(b, metricNetworks, func(b *testing.B, g *graph.Graph) {
		all, tree := corpus.Nodes(g), corpus.Scheme(g, tiebreak.Options{}).NewTree()
		trees := func() {
			for _, v := range all {
				tree.To(tiebreak.Main, v)
			}
		}
		for b.Loop() {
			took := Race(roundsFor(g), NewDijkstra(g).From(all), trees,
				protectJob(b, g, restore.Options{}, 1), protectJob(b, g, restore.Options{Compare: true}, 1))
			b.ReportMetric(took[0]/float64(len(all))*1e6, "µs/D")
			b.ReportMetric(took[1]/took[0], "D/tree")
			b.ReportMetric(took[2]/took[0], "D/protect")
			b.ReportMetric(took[3]/took[0], "D/compare")
			b.ReportMetric(0, "ns/op")
		}
	})
}

// BenchmarkMetricsWithoutTable is the same for networks too large for a table, on a sample of destinations.
func BenchmarkMetricsWithoutTable(b *testing.B) {
	onNetworks(b, []string{"rf-one", "kdl-asym", "world-asym", "as-asym"}, func(b *testing.B, g *graph.Graph) {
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
	for _, name := range metricNetworks {
		onNetworks(b, []string{name}, func(b *testing.B, g *graph.Graph) {
			for b.Loop() {
				compareWhatIf(b, g, metricSetSize(name, g))
			}
		})
	}
}

func BenchmarkMetricsThreads(b *testing.B) {
	for _, name := range metricNetworks {
		onNetworks(b, []string{name}, func(b *testing.B, g *graph.Graph) {
			rounds, k, compare := roundsFor(g)+2, metricSetSize(name, g), restore.Options{Compare: true}
			for b.Loop() {
				b.ReportMetric(Speedup(rounds, protectJob(b, g, restore.Options{}, 1), protectJob(b, g, restore.Options{}, 2)), "×protect")
				b.ReportMetric(Speedup(rounds, protectJob(b, g, compare, 1), protectJob(b, g, compare, 2)), "×compare")
				b.ReportMetric(whatifSpeedup(b, rounds, g, k, false), "×whatif")
				b.ReportMetric(0, "ns/op")
			}
		})
	}
}

// BenchmarkMetricsExport sets the command export, or its refusal, beside tables and protect. All write their files.
func BenchmarkMetricsExport(b *testing.B) {
	onNetworks(b, metricNetworks, func(b *testing.B, g *graph.Graph) {
		c := newCommandLine(b, g)
		job := func(command string) []string {
			return []string{command, c.input, "-o", filepath.Join(b.TempDir(), command)}
		}
		for b.Loop() {
			var refusal string
			took := Race(max(1, roundsFor(g)/5),
				func() { c.seconds(job("tables")); c.seconds(job("protect")) },
				func() { refusal = c.try(job("export")) })
			unit := "×tables+protect"
			if strings.Contains(refusal, "no room") {
				unit += "(refused)"
			} else if refusal != "" {
				b.Fatal(refusal)
			}
			b.ReportMetric(took[1], "s/export")
			b.ReportMetric(took[1]/took[0], unit)
			b.ReportMetric(0, "ns/op")
		}
	})
}
