package whatif

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/networks"
	"github.com/detour/detour/whatif/internal/pairs"
)

// A timing is one method's run of one job.
type timing struct {
	terms       []pairs.Term
	nanoseconds float64
}

// BenchmarkFitWeights times the methods on many jobs, and prints the weights that would
// best have foretold those times. To fit the chooser again, copy them into each method's Terms:
//
//	go test ./whatif -run '^$' -bench FitWeights -benchtime 1x -v
//
// Each job reports how much slower the chosen method was than the fastest.
func BenchmarkFitWeights(b *testing.B) {
	timings := map[string][]timing{}
	names := []string{"facebook", "gnutella", "as20000102", "as-rel", "NY", "Kdl", "rf-sym", "kdl-sym", "world-sym", "world-one", "as-sym", "as-one"}
	networks.On(b, names, func(b *testing.B, g *graph.Graph) {
		for size := 2; size <= min(g.NumNodes(), 512); size *= 4 {
			b.Run(fmt.Sprint(size), func(b *testing.B) { timeMethods(b, g, size, timings) })
		}
	})
	for _, m := range methods {
		if runs := timings[m.Name]; len(runs) > 0 {
			for i, weight := range fitWeights(runs) {
				term := runs[0].terms[i]
				b.Logf("%s, %s: %.3g (now %.3g)", m.Name, term.What, weight, term.Weight)
			}
		}
	}
}

// timeMethods adds the timings of one job. It leaves out the methods that would take long.
func timeMethods(b *testing.B, g *graph.Graph, size int, timings map[string][]timing) {
	const patience = 1.5e9 // nanoseconds
	nodes := corpus.Nodes(g)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
	newPlan := func() *pairs.Plan {
		p, err := pairs.NewPlan(g, nodes[:size], func([]pairs.Row) error { return nil }, pairs.Settings{Threads: 1})
		if err != nil {
			b.Fatal(err)
		}
		return p
	}
	job := measure(newPlan())
	chosen := choose(newPlan())
	took := map[string]float64{}
	fastest := math.Inf(1)
	for _, m := range methods {
		if m.Terms == nil || checkFit(m, g, false) != nil || estimate(m.Terms(job)) > patience {
			continue
		}
		best := math.Inf(1)
		// Short jobs are run again and again for a twentieth of a second.
		for first := time.Now(); time.Since(first) < time.Second/20; {
			start := time.Now()
			if err := m.Run(b.Context(), newPlan()); err != nil {
				b.Fatal(err)
			}
			best = min(best, float64(time.Since(start)))
		}
		timings[m.Name] = append(timings[m.Name], timing{m.Terms(job), best})
		took[m.Name] = best
		fastest = min(fastest, best)
		b.ReportMetric(best/1e6, "ms/"+m.Name)
	}
	if took[chosen.Name] > 0 {
		b.ReportMetric(took[chosen.Name]/fastest, "×fastest/"+chosen.Name)
	}
	b.ReportMetric(0, "ns/op")
}

// fitWeights returns the weights with the least misfit. It scales one weight at a
// time up or down, for as long as that helps, and then goes on by smaller steps.
func fitWeights(runs []timing) []float64 {
	weights := slices.Repeat([]float64{1}, len(runs[0].terms))
	const leastGain = 1e-4 // so that the weight of a useless term does not shrink for ever
	for step := 2.0; step > 1.01; {
		improved := false
		for i := range weights {
			for _, factor := range []float64{step, 1 / step} {
				trial := slices.Clone(weights)
				trial[i] *= factor
				if misfit(runs, trial) < misfit(runs, weights)-leastGain {
					weights = trial
					improved = true
				}
			}
		}
		if !improved {
			step = math.Sqrt(step)
		}
	}
	return weights
}

// misfit sums the squared logarithms of estimate over time, so that half is as wrong as double.
func misfit(runs []timing, weights []float64) (sum float64) {
	for _, run := range runs {
		var estimated float64
		for i, term := range run.terms {
			estimated += weights[i] * term.Count
		}
		miss := math.Log(estimated / run.nanoseconds)
		sum += miss * miss
	}
	return sum
}
