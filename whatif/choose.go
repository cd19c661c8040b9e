package whatif

import (
	"math"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/whatif/internal/pairs"
	"github.com/detour/detour/whatif/internal/repair"
	"github.com/detour/detour/whatif/internal/twoway"
)

// choose estimates each method's time and returns the fastest. It measures work
// and never the clock, so the same job always gets the same method.
func choose(p *pairs.Plan) pairs.Method {
	if p.Settings.ToAll || p.Pairs == 0 {
		return repair.Method
	}
	job := measure(p)
	best, least := repair.Method, math.Inf(1)
	for _, m := range methods {
		if checkFit(m, p.Graph, false) != nil {
			continue
		}
		if m.WinsOn != nil && m.WinsOn(p) {
			return m
		}
		if m.Terms == nil {
			continue
		}
		if time := estimate(m.Terms(job)); time < least {
			best, least = m, time
		}
	}
	return best
}

func estimate(terms []pairs.Term) (time float64) {
	if terms == nil {
		return math.Inf(1)
	}
	for _, t := range terms {
		time += t.Count * t.Weight
	}
	return time
}

// measure finds the shape of a job, with the help of a few trial searches.
func measure(p *pairs.Plan) pairs.Shape {
	g := p.Graph
	s := pairs.Shape{
		Nodes:   float64(g.NumNodes()),
		Size:    float64(g.NumNodes() + g.NumLinks()),
		Sources: float64(len(p.Sources)),
		Held:    float64(len(p.Targets)),
		Pairs:   float64(p.Pairs),
	}
	uniform := g.CostClass() == graph.Uniform
	arcWork := 1.0
	if !uniform {
		arcWork = 2 // a queue makes each arc about twice as dear
	}
	s.Tree = arcWork * s.Size
	// A road map of n nodes is about √n across, and a route crosses half of that.
	s.Depth = max(twoway.Deep, math.Sqrt(s.Nodes)/2)

	// The trials may use a third of what building every node's tree would, and at most a tree each.
	budget := int64(min(s.Held*s.Tree/3, twoway.Trials*s.Tree))
	solver := twoway.NewSolver(g, uniform)
	p.Trial = solver
	if depth, arcs, ok := solver.Try(p, budget); ok {
		const setUp = 20 // what a search costs before its first arc
		s.Depth = depth
		s.SearchWork = arcWork * (setUp + arcs)
	} else if !uniform {
		// A search by hops is far cheaper, and routes by cost have about half as many links again.
		if hops, _, ok := twoway.NewSolver(g, true).Try(p, budget/twoway.Trials); ok {
			s.Depth = 1.5 * hops
		}
	}
	return s
}
