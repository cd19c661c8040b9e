package restore

import (
	"context"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/risk"
	"github.com/detour/detour/internal/search"
)

// A wideCase is a router whose repair is to avoid more than its next link.
type wideCase struct {
	router  search.Node
	failure risk.Failure
}

// caseOf describes v's first hop in the tree, in which nothing may have failed.
func (s *searches) caseOf(v search.Node) risk.Case {
	l := s.tree.Scheme().Layout()
	c := risk.Case{Link: s.tree.ParentLink(v), LAN: graph.NoNode, Next: l.ID[s.tree.NextRouter(v)], Destination: l.ID[s.tree.Root()]}
	if parent := s.tree.Parent(v); s.tree.Scheme().IsLAN(parent) {
		c.LAN = l.ID[parent]
	}
	return c
}

// plan gives v its replacement path if that is all that the failure calls for, and otherwise makes it a wide case.
func (s *searches) plan(v search.Node, f risk.Failure) {
	if f.IsOneLink() {
		s.keepReplacement(v, f.Kind)
		return
	}
	s.wide = append(s.wide, wideCase{v, f})
}

// solveWideCases repairs the tree once for each failure, however many routers plan
// for it. Those that it cuts off fall back on a smaller failure, in the next round.
func (s *searches) solveWideCases(ctx context.Context) error {
	defer func() { s.wide = s.wide[:0] }()
	for start := 0; start < len(s.wide); {
		round := s.wide[start:]
		start = len(s.wide)
		slices.SortFunc(round, func(a, b wideCase) int { return a.failure.Compare(b.failure) })
		for len(round) > 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			count := 1
			for count < len(round) && round[count].failure == round[0].failure {
				count++
			}
			s.solveFailure(round[:count])
			round = round[count:]
		}
	}
	return nil
}

// solveFailure handles cases that all have the same failure.
func (s *searches) solveFailure(cases []wideCase) {
	failure := cases[0].failure
	s.failed = s.risks.Links(s.failed, failure)
	s.tree.Fail(s.failed...)
	for _, c := range cases {
		if s.tree.Reached(c.router) {
			start := len(s.segments)
			s.segments = s.cutRepaired(s.segments, c.router, s.failed)
			s.repairs[c.router] = repair{s.tree.Cost(c.router), start, len(s.segments), failure}
		}
	}
	s.tree.Undo()
	for _, c := range cases {
		if s.repairs[c.router].cost == graph.Inf {
			s.plan(c.router, risk.Smaller(s.caseOf(c.router), failure))
		}
	}
}
