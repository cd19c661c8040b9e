package whatif

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/detour/detour/graph"
)

// searchMethod searches from both ends for each link that may matter.
var searchMethod = method{
	name: "search", costs: graph.PerDirection, toAll: true, run: runSearch,
	terms: func(s shape) []term {
		if s.searchWork == 0 {
			return nil
		}
		return []term{
			{what: "arcs of each pair's first search", count: s.pairs * s.searchWork, weight: 1},
			{what: "arcs of its searches without a link", count: s.pairs * s.searchWork * s.depth, weight: 0.5},
		}
	},
}

func runSearch(ctx context.Context, p *plan) error {
	p.expect(0)
	var trialTaken atomic.Bool
	newSolver := func() solver {
		if p.trial != nil && !trialTaken.Swap(true) {
			return p.trial
		}
		return newSearchSolver(p.g, p.g.CostClass() == graph.Uniform)
	}
	return p.solveTile(ctx, newSolver, slots{nodes: p.sources}, slots{nodes: p.targets},
		func(_ int, rows []row) error { return p.emit(rows) })
}

// newSearchSolver returns a solver that counts hops if byHops is set, whatever the costs.
func newSearchSolver(g *graph.Graph, byHops bool) *searchSolver {
	return &searchSolver{searcher: newSearcher(g, byHops)}
}

// A searchSolver is the method's workspace for one goroutine.
type searchSolver struct {
	*searcher
	suspects, other []graph.LinkID
	// tried is the pair whose path a trial has left in suspects, and its cost.
	// It spares a job of one pair from searching twice.
	tried row
}

// shortest puts the links of a shortest path in suspects, and returns its cost.
func (s *searchSolver) shortest(from, to graph.NodeID) graph.Cost {
	if from == to || s.tried.Source != from || s.tried.Target != to {
		s.suspects, s.tried.Cost = s.search(s.suspects[:0], from, to, graph.NoLink)
	}
	s.tried.Source, s.tried.Target = 0, 0
	return s.tried.Cost
}

// solve searches again without each link of a shortest path. When that finds an
// equally short one, only the links that the two share remain under suspicion.
func (s *searchSolver) solve(ctx context.Context, source, targets slots, out *batch) (int, error) {
	from := source.nodes[0]
	for i, to := range targets.nodes {
		if out.full() {
			return i, nil
		}
		cost := s.shortest(from, to)
		if cost == graph.Inf {
			continue
		}
		out.begin(from, to, cost)
		for len(s.suspects) > 0 {
			if err := ctx.Err(); err != nil {
				return i, err
			}
			link := s.suspects[len(s.suspects)-1]
			s.suspects = s.suspects[:len(s.suspects)-1]
			var after graph.Cost
			s.other, after = s.search(s.other[:0], from, to, link)
			if out.add(link, after); after == cost {
				slices.Sort(s.other)
				s.suspects = slices.DeleteFunc(s.suspects, func(l graph.LinkID) bool {
					_, shared := slices.BinarySearch(s.other, l)
					return !shared
				})
			}
		}
		out.end()
	}
	return len(targets.nodes), nil
}
