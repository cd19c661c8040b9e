package twoway

import (
	"math"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/whatif/internal/pairs"
)

// Trials is how many pairs are tried, at most, before a method is chosen.
const Trials = 8

// Deep is the length of route from which a graph is taken to be like a road
// map: searches from both ends cover much of it, and 64 searches share little.
const Deep = 20

// Try searches between a few pairs, and returns the mean number of links on their
// routes and of arcs read. If that passes the budget it gives up.
func (s *Solver) Try(p *pairs.Plan, budget int64) (depth, work float64, finished bool) {
	s.budget, s.maxHops = budget, Deep
	defer func() { s.budget, s.maxHops = math.MaxInt64, graph.Inf }()
	const pairsPerTrial = 4 // so that the trials are a small part of the job
	count, hops := int(min(max(p.Pairs/pairsPerTrial, 1), Trials)), 0
	for i := range count {
		from := p.Sources[i*len(p.Sources)/count]
		// Nodes with like names tend to be close, so the target is half the list away.
		to := p.Targets[(i*len(p.Targets)/count+len(p.Targets)/2)%len(p.Targets)]
		if from == to {
			to = p.Targets[len(p.Targets)-1]
		}
		s.shortest(from, to)
		if s.gaveUp {
			return 0, 0, false
		}
		s.tried.Source, s.tried.Target = from, to
		hops += len(s.suspects)
	}
	return float64(hops) / float64(count), float64(s.work) / float64(count), true
}
