package bench

import (
	"math"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/networks"
)

var trafficNetworks = []string{"rf-sym", "rf-one", "kdl-sym", "kdl-one", "kdl-asym", "gabriel"}

// impactJob fails every link under uniform demands, and keeps the effects.
func impactJob(b *testing.B, g *graph.Graph, threads int, effects []Effect) func() {
	return func() {
		n := &igp.Network{Graph: g}
		_, err := igp.Impact(b.Context(), n, func(o *igp.Outcome) error {
			if o.Kind == graph.LinkFailure {
				effects[o.Links[0]] = Effect{o.PairsCutOff, o.PairsLengthened, o.MaxLoad}
			}
			return nil
		}, igp.ImpactOptions{Failures: n.Failures(graph.LinkFailure), Uniform: true, Threads: threads})
		check(b, err)
	}
}

// BenchmarkImpact sets all link failures against [Reroute], on one thread, and checks that the two agree.
// The baseline takes many seconds, so each round gives it a different share of the links.
func BenchmarkImpact(b *testing.B) {
	const rounds = 5
	networks.On(b, trafficNetworks, func(b *testing.B, g *graph.Graph) {
		ours, theirs, baseline := make([]Effect, g.NumLinks()), make([]Effect, g.NumLinks()), NewReroute(g)
		for b.Loop() {
			var ourTime, theirTime float64
			for round := range rounds {
				took := Race(1, impactJob(b, g, 1, ours), func() {
					for l := round; l < len(theirs); l += rounds {
						theirs[l] = baseline.Fail(graph.LinkID(l))
					}
				})
				ourTime += took[0] / rounds
				theirTime += took[1]
			}
			for l, want := range theirs {
				if got := ours[l]; got.CutOff != want.CutOff || got.Lengthened != want.Lengthened || math.Abs(got.MaxLoad/want.MaxLoad-1) > 1e-9 {
					b.Fatalf("link %d: %+v, and the baseline has %+v", l, got, want)
				}
			}
			b.ReportMetric(ourTime, "s/impact")
			b.ReportMetric(theirTime/ourTime, "×baseline")
			b.ReportMetric(0, "ns/op")
		}
	})
}

// BenchmarkImpactThreads sets two threads against one.
func BenchmarkImpactThreads(b *testing.B) {
	networks.On(b, trafficNetworks, func(b *testing.B, g *graph.Graph) {
		effects := make([]Effect, g.NumLinks())
		for b.Loop() {
			b.ReportMetric(Speedup(5, impactJob(b, g, 1, effects), impactJob(b, g, 2, effects)), "×impact")
			b.ReportMetric(0, "ns/op")
		}
	})
}

// BenchmarkImpactHierarchy sets all link failures of a network with areas, with levels, and with one link that costs nothing, against the flat one.
func BenchmarkImpactHierarchy(b *testing.B) {
	networks.On(b, []string{"rf-sym", "kdl-asym", "gabriel"}, func(b *testing.B, g *graph.Graph) {
		flat := &igp.Network{Graph: g}
		free := corpus.Must(flat.Edit(igp.Changes{Costs: map[graph.LinkID][2]graph.Cost{graph.LinkID(g.NumLinks() / 2): {0, 0}}}))
		sweep := func(n *igp.Network) func() {
			return func() {
				_, err := igp.Impact(b.Context(), n, nil, igp.ImpactOptions{Failures: n.Failures(graph.LinkFailure), Uniform: true, Threads: 1})
				check(b, err)
			}
		}
		const otherAreas = 4
		for b.Loop() {
			took := Race(3, sweep(flat), sweep(networks.InAreas(g, otherAreas, false)), sweep(networks.InAreas(g, otherAreas, true)), sweep(free))
			b.ReportMetric(took[1]/took[0], "areas/flat")
			b.ReportMetric(took[2]/took[0], "levels/flat")
			b.ReportMetric(took[3]/took[0], "free/flat")
			b.ReportMetric(0, "ns/op")
		}
	})
}

// BenchmarkTryCost sets one change of cost against routing the network afresh: by the evaluator, and by the baseline's plain searches.
// The changes go through the links, and in turn double a cost and halve it.
func BenchmarkTryCost(b *testing.B) {
	const tries = 200
	networks.On(b, trafficNetworks, func(b *testing.B, g *graph.Graph) {
		n, opt := &igp.Network{Graph: g}, igp.EvaluatorOptions{Uniform: true, Threads: 1}
		evaluator := corpus.Must(igp.NewEvaluator(b.Context(), n, opt))
		tryAll := func() {
			for i := range tries {
				l := graph.LinkID(i * g.NumLinks() / tries)
				cost := [2]graph.Cost{2 * g.Link(l).Cost, (g.Link(l).Cost + 1) / 2}[i%2]
				_, err := evaluator.Try(b.Context(), igp.Scenario{Costs: map[graph.LinkID][2]graph.Cost{l: {cost, cost}}})
				check(b, err)
			}
		}
		afresh := func() {
			corpus.Must(igp.Impact(b.Context(), n, nil, igp.ImpactOptions{Failures: []igp.Failure{}, Uniform: true, Threads: 1}))
		}
		for b.Loop() {
			took := Race(5, tryAll, afresh, func() { NewReroute(g) })
			b.ReportMetric(took[0]/tries*1e6, "µs/try")
			b.ReportMetric(min(took[1], took[2])/(took[0]/tries), "×afresh")
			b.ReportMetric(0, "ns/op")
		}
	})
}
