package whatif

import (
	"math"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/simd"
	"github.com/detour/detour/tiebreak"
)

// trials is how many pairs choose tries, at most.
const trials = 8

// choose estimates each method's time, in units of one arc read by a search, and
// returns the least. It measures work and never the clock, so the same job
// always gets the same method. The factors were fitted to the benchmarks.
func (p *plan) choose() Method {
	g := p.g
	class := g.CostClass()
	size, held, sources, pairs := float64(g.NumNodes()+g.NumLinks()), float64(len(p.targets)), float64(len(p.sources)), float64(p.pairs)
	if p.opt.ToAll || p.pairs == 0 {
		return Repair
	}
	tree, step := size, 1.0
	if class != graph.Uniform {
		tree, step = 2*size, 2
	}

	// The trials may use a fraction of what building every node's tree would.
	budget := int64(min(held*tree/3, trials*tree))
	p.probe = &searchSolver{Searcher: NewSearcher(g)}
	depth, work, finished := p.try(p.probe, budget)
	search := math.Inf(1)
	if finished {
		search = step * pairs * (20 + work) * (1 + depth/2)
	} else if class != graph.Uniform {
		// A search by hops is far cheaper, and routes by cost have about half as many links again.
		if hops, _, ok := p.try(&searchSolver{Searcher: newSearcher(g, true)}, budget/8); ok {
			depth = 1.5 * hops
		}
	}

	best, least := Search, search
	consider := func(m Method, estimate float64) {
		if estimate < least {
			best, least = m, estimate
		}
	}
	consider(Repair, 2*size+sources*(tree+4*float64(g.NumNodes())*(1+depth/simd.Width))+pairs*depth/4)
	if class != graph.PerDirection {
		consider(Crossing, 2*size+held*tree+pairs*(50+size/(3*depth)))
	}
	if class == graph.Uniform && finished {
		consider(Guided, 6*size+math.Ceil(held/64)*size*depth/2+pairs*depth*depth)
	}
	if class == graph.Uniform && pairs >= 1<<16 && p.fullOfTies() {
		return Trees
	}
	return best
}

// try searches between a few pairs, and returns the mean number of links on their
// routes and of arcs read. If that passes the budget it gives up, and guesses at the links.
func (p *plan) try(s *searchSolver, budget int64) (depth, work float64, finished bool) {
	s.budget, s.maxHops = budget, deep
	defer func() { s.budget, s.maxHops = math.MaxInt64, graph.Inf }()
	count, hops := int(min(max(p.pairs/16, 1), trials)), 0
	for i := range count {
		from := p.sources[i*len(p.sources)/count]
		to := p.targets[(2*i+1)*len(p.targets)/(2*count)]
		if from == to {
			to = p.targets[len(p.targets)-1]
		}
		if s.shortest(from, to); s.gaveUp {
			return max(deep, math.Sqrt(float64(p.g.NumNodes()))/2), 0, false
		}
		s.tried.Source, s.tried.Target = from, to
		hops += len(s.suspects)
	}
	return float64(hops) / float64(count), float64(s.work) / float64(count), true
}

// fullOfTies reports whether the graph is like a torus or a hypercube, where the
// two tables' paths seldom share a link and the trees method settles most pairs
// at once. Only graphs without hubs are tried.
func (p *plan) fullOfTies() bool {
	g := p.g
	for v := range graph.NodeID(g.NumNodes()) {
		if degree := len(g.Arcs(v)); degree < 2 || degree > 3*g.NumLinks()/g.NumNodes() {
			return false
		}
	}
	scheme, err := tiebreak.New(g, tiebreak.Options{})
	if err != nil {
		return false
	}
	main, detour, shared := scheme.NewTree(), scheme.NewTree(), 0
	main.From(tiebreak.Main, p.sources[0])
	detour.From(tiebreak.Detour, p.sources[0])
	for _, v := range p.targets {
		if main.ParentLink(v) == detour.ParentLink(v) {
			shared++
		}
	}
	return shared < len(p.targets)/2
}

// deep is the length of route from which a graph is taken to be like a road
// map: searches from both ends cover much of it, and 64 searches share little.
const deep = 20
