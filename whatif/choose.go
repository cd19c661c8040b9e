package whatif

import (
	"math"

	"github.com/detour/detour/graph"
)

// choose estimates each method's time and returns the fastest. It measures work
// and never the clock, so the same job always gets the same method.
func choose(p *plan) method {
	if p.opt.ToAll || p.pairs == 0 {
		return repairMethod
	}
	job := measure(p)
	best, least := repairMethod, math.Inf(1)
	for _, m := range methods {
		if checkFit(m, p.g, false) != nil {
			continue
		}
		if m.winsOn != nil {
			if m.winsOn(p) {
				return m
			}
			continue
		}
		if time := estimate(m.terms(job)); time < least {
			best, least = m, time
		}
	}
	return best
}

func estimate(terms []term) (time float64) {
	if terms == nil {
		return math.Inf(1)
	}
	for _, t := range terms {
		time += t.count * t.weight
	}
	return time
}

// measure finds the shape of a job, with the help of a few trial searches.
func measure(p *plan) shape {
	g := p.g
	s := shape{
		nodes:   float64(g.NumNodes()),
		size:    float64(g.NumNodes() + g.NumLinks()),
		sources: float64(len(p.sources)),
		held:    float64(len(p.targets)),
		pairs:   float64(p.pairs),
	}
	uniform := g.CostClass() == graph.Uniform
	arcWork := 1.0
	if !uniform {
		arcWork = 2 // a queue makes each arc about twice as dear
	}
	s.tree = arcWork * s.size
	// A road map of n nodes is about √n across, and a route crosses half of that.
	s.depth = max(deep, math.Sqrt(s.nodes)/2)

	// The trials may use a third of what building every node's tree would, and at most a tree each.
	budget := int64(min(s.held*s.tree/3, trials*s.tree))
	solver := newSearchSolver(g, uniform)
	p.trial = solver
	if depth, arcs, ok := solver.try(p, budget); ok {
		const setUp = 20 // what a search costs before its first arc
		s.depth = depth
		s.searchWork = arcWork * (setUp + arcs)
	} else if !uniform {
		// A search by hops is far cheaper, and routes by cost have about half as many links again.
		if hops, _, ok := newSearchSolver(g, true).try(p, budget/trials); ok {
			s.depth = 1.5 * hops
		}
	}
	return s
}
