// Package twoway is the method of whatif that searches from both ends of a pair,
// once for each link that may matter.
package twoway

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/whatif/internal/pairs"
)

// Method searches from both ends for each link that may matter.
var Method = pairs.Method{
	Name: "search", Costs: graph.PerDirection, ToAll: true, Run: runSearch,
	Terms: func(s pairs.Shape) []pairs.Term {
		if s.SearchWork == 0 {
			return nil
		}
		return []pairs.Term{
			{What: "arcs of a search without each link of each pair's path", Count: s.Pairs * s.SearchWork * s.Depth, Weight: 3.4},
		}
	},
}

func runSearch(ctx context.Context, p *pairs.Plan) error {
	p.Expect(0)
	var trialTaken atomic.Bool
	newSolver := func() pairs.Solver {
		if p.Trial != nil && !trialTaken.Swap(true) {
			return p.Trial
		}
		return NewSolver(p.Graph, p.Graph.CostClass() == graph.Uniform)
	}
	return p.SolveTile(ctx, newSolver, pairs.Slots{Nodes: p.Sources}, pairs.Slots{Nodes: p.Targets},
		func(_ int, rows []pairs.Row) error { return p.Emit(rows) })
}

// NewSolver returns a solver that counts hops if byHops is set, whatever the costs.
func NewSolver(g *graph.Graph, byHops bool) *Solver {
	return &Solver{Searcher: NewSearcher(g, byHops)}
}

// A Solver is the method's workspace for one goroutine.
type Solver struct {
	*Searcher
	suspects, other []graph.LinkID
	// tried is the pair whose path a trial has left in suspects, and its cost.
	// It spares a job of one pair from searching twice.
	tried pairs.Row
}

// shortest puts the links of a shortest path in suspects, and returns its cost.
func (s *Solver) shortest(from, to graph.NodeID) graph.Cost {
	if from == to || s.tried.Source != from || s.tried.Target != to {
		s.suspects, s.tried.Cost = s.Search(s.suspects[:0], from, to, graph.NoLink)
	}
	s.tried.Source, s.tried.Target = 0, 0
	return s.tried.Cost
}

// Solve searches again without each link of a shortest path. When that finds an
// equally short one, only the links that the two share remain under suspicion.
func (s *Solver) Solve(ctx context.Context, source, targets pairs.Slots, out *pairs.Batch) (int, error) {
	from := source.Nodes[0]
	for i, to := range targets.Nodes {
		if out.Full() {
			return i, nil
		}
		cost := s.shortest(from, to)
		if cost == graph.Inf {
			continue
		}
		out.Begin(from, to, cost)
		for len(s.suspects) > 0 {
			if err := ctx.Err(); err != nil {
				return i, err
			}
			link := s.suspects[len(s.suspects)-1]
			s.suspects = s.suspects[:len(s.suspects)-1]
			var after graph.Cost
			s.other, after = s.Search(s.other[:0], from, to, link)
			out.Add(link, after)
			if after == cost {
				slices.Sort(s.other)
				s.suspects = slices.DeleteFunc(s.suspects, func(l graph.LinkID) bool {
					_, shared := slices.BinarySearch(s.other, l)
					return !shared
				})
			}
		}
		out.End()
	}
	return len(targets.Nodes), nil
}
