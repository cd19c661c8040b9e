package timing

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/detour/detour/bench"
	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/networks"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
)

// protectJob is all that the command does after loading, but for printing rows:
// the scheme, any table, every repair, and reading out its cost and segments.
func protectJob(b *testing.B, g *graph.Graph, opt restore.Options, threads int) func() {
	return func() {
		s, run := corpus.Scheme(g, tiebreak.Options{}), report.Run{Threads: threads}
		_, err := report.Protect(b.Context(), s, opt, run)
		if err == nil && opt.Compare {
			_, err = report.Compare(b.Context(), s, opt, run)
		}
		check(b, err)
	}
}

// BenchmarkMetricsProtect times whole jobs on one thread, in Dijkstra searches for each destination.
func BenchmarkMetricsProtect(b *testing.B) {
	networks.On(b, networks.WithMetrics, func(b *testing.B, g *graph.Graph) {
		all, tree := corpus.Nodes(g), corpus.Scheme(g, tiebreak.Options{}).NewTree()
		trees := func() {
			for _, v := range all {
				tree.To(tiebreak.Main, v)
			}
		}
		for b.Loop() {
			took := bench.Race(networks.Rounds(g), bench.NewDijkstra(g).From(all), trees,
				protectJob(b, g, restore.Options{}, 1), protectJob(b, g, restore.Options{Compare: true}, 1))
			b.ReportMetric(took[0]/float64(len(all))*1e6, "µs/D")
			b.ReportMetric(took[1]/took[0], "D/tree")
			b.ReportMetric(took[2]/took[0], "D/protect")
			b.ReportMetric(took[3]/took[0], "D/compare")
			b.ReportMetric(0, "ns/op")
		}
	})
}

// BenchmarkMetricsProtectThreads sets two threads against one.
func BenchmarkMetricsProtectThreads(b *testing.B) {
	networks.On(b, networks.WithMetrics, func(b *testing.B, g *graph.Graph) {
		speedup := func(opt restore.Options) float64 {
			return bench.Speedup(networks.Rounds(g), protectJob(b, g, opt, 1), protectJob(b, g, opt, 2))
		}
		for b.Loop() {
			b.ReportMetric(speedup(restore.Options{}), "×protect")
			b.ReportMetric(bench.Ceiling(networks.Rounds(g), protectJob(b, g, restore.Options{}, 1)), "×ceiling")
			b.ReportMetric(speedup(restore.Options{Compare: true}), "×compare")
			b.ReportMetric(0, "ns/op")
		}
	})
}

// BenchmarkMetricsExport sets the command export, or its refusal, beside tables and protect. All write their files.
func BenchmarkMetricsExport(b *testing.B) {
	networks.On(b, networks.WithMetrics, func(b *testing.B, g *graph.Graph) {
		c := newCommandLine(b, g)
		job := func(command string) []string {
			return []string{command, c.input, "-o", filepath.Join(b.TempDir(), command)}
		}
		for b.Loop() {
			var refusal string
			took := bench.Race(max(1, networks.Rounds(g)/5),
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
