package bench

import (
	"fmt"
	"testing"

	"github.com/detour/detour/congest"
	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/networks"
	"github.com/detour/detour/preserver"
	"github.com/detour/detour/tiebreak"
)

// simulation races a distributed preserver against the central overlay on one
// thread. Both draw their tie weights on the clock.
func simulation(b *testing.B, g *graph.Graph, sources, faults int) {
	nodes := Sample(g, sources)
	for b.Loop() {
		var r *congest.Result
		took := Race(5, func() {
			_, err := preserver.Overlay(b.Context(), corpus.Scheme(g, tiebreak.Options{}), nodes, faults, preserver.Options{Threads: 1})
			check(b, err)
		}, func() {
			var err error
			r, err = congest.Preserver(b.Context(), g, nodes, faults, congest.Options{})
			check(b, err)
		})
		b.ReportMetric(took[1]*1e3, "ms")
		b.ReportMetric(took[1]/took[0], "x-central")
		b.ReportMetric(float64(r.Messages)/took[1], "messages/s")
		b.ReportMetric(float64(r.Rounds), "rounds")
	}
}

// BenchmarkSimulate has a target of at most 50 x-central for one failure.
func BenchmarkSimulate(b *testing.B) {
	for _, c := range []struct{ faults, sources int }{{1, 64}, {2, 16}, {3, 4}} {
		b.Run(fmt.Sprintf("faults=%d/sources=%d", c.faults, c.sources), func(b *testing.B) {
			networks.On(b, []string{"as20000102"}, func(b *testing.B, g *graph.Graph) { simulation(b, g, c.sources, c.faults) })
		})
	}
}

// BenchmarkSimulateRing shows that silence is free. Rounds × links grows
// a hundredfold from each ring to the next, and the messages only tenfold.
func BenchmarkSimulateRing(b *testing.B) {
	for _, n := range []int{1000, 10000, 100000} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) { simulation(b, corpus.Must(gen.Ring(n)), 1, 1) })
	}
}
