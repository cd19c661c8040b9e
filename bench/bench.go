// Package bench holds the baselines that detour is measured against, and the
// benchmarks that do it. The product does not import it.
//
// Every benchmark times the product and its baselines in turn, in one run, and
// reports ratios. docs/performance.md explains them. To run them all:
//
//	go test ./bench ./cmd/detour/internal/timing -run '^$' -bench . -benchtime 1x -timeout 2h
package bench

import (
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/detour/detour/graph"
)

// Race runs the contestants in turn, for the given number of rounds, and returns
// each one's best time in seconds. Noise only ever adds time, and taking turns
// spreads it evenly.
func Race(rounds int, contestants ...func()) []float64 {
	best := make([]float64, len(contestants))
	for round := range rounds {
		for i, run := range contestants {
			start := time.Now()
			run()
			if took := time.Since(start).Seconds(); round == 0 || took < best[i] {
				best[i] = took
			}
		}
	}
	return best
}

// Speedup returns the median, over the rounds, of one's time divided by that of
// two, run straight after it. Best times would be unfair here: two cores are
// both undisturbed far less often than one.
func Speedup(rounds int, one, two func()) float64 {
	ratios := make([]float64, rounds)
	for i := range ratios {
		took := Race(1, one, two)
		ratios[i] = took[0] / took[1]
	}
	slices.Sort(ratios)
	return ratios[rounds/2]
}

// Ceiling returns the speed-up that the machine gives two copies of a one-thread
// job, which share no work and never wait for each other.
func Ceiling(rounds int, job func()) float64 {
	inTurn := func() {
		job()
		job()
	}
	atOnce := func() {
		var other sync.WaitGroup
		other.Go(job)
		job()
		other.Wait()
	}
	return Speedup(rounds, inTurn, atOnce)
}

// Sample returns k distinct nodes in order, or all if there are no more; always the same ones.
func Sample(g *graph.Graph, k int) []graph.NodeID {
	var nodes []graph.NodeID
	for _, v := range rand.New(rand.NewPCG(1, 1)).Perm(g.NumNodes())[:min(k, g.NumNodes())] {
		nodes = append(nodes, graph.NodeID(v))
	}
	slices.Sort(nodes)
	return nodes
}
