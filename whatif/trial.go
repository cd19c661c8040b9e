package whatif

import (
	"math"

	"github.com/detour/detour/graph"
)

// trials is how many pairs are tried, at most, before a method is chosen.
const trials = 8

// deep is the length of route from which a graph is taken to be like a road
// map: searches from both ends cover much of it, and 64 searches share little.
const deep = 20

// try searches between a few pairs, and returns the mean number of links on their
// routes and of arcs read. If that passes the budget it gives up.
func (s *searchSolver) try(p *plan, budget int64) (depth, work float64, finished bool) {
	s.budget, s.maxHops = budget, deep
	defer func() { s.budget, s.maxHops = math.MaxInt64, graph.Inf }()
	const pairsPerTrial = 16 // so that the trials are a small part of the job
	count, hops := int(min(max(p.pairs/pairsPerTrial, 1), trials)), 0
	for i := range count {
		from := p.sources[i*len(p.sources)/count]
		to := p.targets[(2*i+1)*len(p.targets)/(2*count)]
		if from == to {
			to = p.targets[len(p.targets)-1]
		}
		if s.shortest(from, to); s.gaveUp {
			return 0, 0, false
		}
		s.tried.Source, s.tried.Target = from, to
		hops += len(s.suspects)
	}
	return float64(hops) / float64(count), float64(s.work) / float64(count), true
}
