package restore

import (
	"context"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/distance"
	"github.com/detour/detour/internal/linkset"
	"github.com/detour/detour/internal/risk"
	"github.com/detour/detour/internal/search"
	"github.com/detour/detour/tiebreak"
)

// searches finds all repairs toward one destination when no restoration lemma
// holds, as with per-direction costs. It finds each node's replacement path, and then asks
// the tables which of their routes make it up. Where more than one link is to be
// avoided, it repairs the tree instead.
type searches struct {
	replacementFinder
	cutter cutter
	risks  *risk.Model
	next   [2][]search.Arc // by table and core node

	segments []Segment
	repairs  []repair // by core node

	// Scratch space.
	path, failed []graph.LinkID
	wide         []wideCase
}

// A repair is a cost, which may be graph.Inf, and a range of segments.
type repair struct {
	cost       graph.Cost
	start, end int
	avoids     risk.Failure
}

func newSearches(column *distance.Column, bridges *linkset.Set, risks *risk.Model, routes distance.Routes) *searches {
	tree := column.Tree
	return &searches{
		replacementFinder: newReplacementFinder(tree, bridges),
		cutter:            cutter{s: tree.Scheme(), routes: routes},
		risks:             risks,
		next:              [2][]search.Arc{search.Main: column.Next(distance.Main), search.Detour: column.Next(distance.Detour)},
		repairs:           make([]repair, tree.Scheme().Layout().Core),
	}
}

// casesPerCheck is how many nodes are handled between looks at a context, each of which takes a lock.
const casesPerCheck = 256

func (s *searches) compute(ctx context.Context) error {
	s.begin()
	s.segments = s.segments[:0]
	for i, v := range slices.Backward(s.tree.Core()[1:]) {
		if i%casesPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		s.find(v)
	}
	// In this order neighbours come together, and so do their look-ups in a table.
	for v := range search.Node(len(s.replacements)) {
		if v%casesPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		s.repairs[v].cost = graph.Inf
		if s.replacements[v].cost == graph.Inf || s.tree.Scheme().IsLAN(v) {
			continue
		}
		if s.risks.OnlyLinks() {
			s.keepReplacement(v, graph.LinkFailure)
		} else {
			s.plan(v, s.risks.Largest(s.caseOf(v)))
		}
	}
	return s.solveWideCases(ctx)
}

// keepReplacement makes v's replacement path its repair for a failure that brings down no more than its link.
func (s *searches) keepReplacement(v search.Node, kind graph.FailureKind) {
	start := len(s.segments)
	s.segments = s.appendReplacement(s.segments, v)
	if !s.risks.OnlyLinks() && s.stopsAtLAN(s.segments[start:]) {
		s.segments = s.cut(s.segments[:start], v)
	}
	alone := risk.Failure{Link: s.tree.ParentLink(v), LAN: graph.NoNode, Router: graph.NoNode, Kind: kind}
	s.repairs[v] = repair{s.replacements[v].cost, start, len(s.segments), alone}
}

// stopsAtLAN reports whether any of the segments ends at a LAN.
func (s *searches) stopsAtLAN(segments []Segment) bool {
	g := s.tree.Scheme().Graph()
	return slices.ContainsFunc(segments, func(segment Segment) bool { return g.Role(segment.To) == graph.LAN })
}

// repairOne returns the segments that compute would give v, which must have a repair, in a graph without LANs.
func (s *searches) repairOne(v search.Node) []Segment {
	s.begin()
	s.replacements[v] = s.findByRepair(v)
	return s.appendReplacement(nil, v)
}

func (s *searches) appendSegments(dst []Segment, v search.Node) []Segment {
	if s.repairs[v].cost == graph.Inf {
		return dst
	}
	return append(dst, s.segments[s.repairs[v].start:s.repairs[v].end]...)
}

// appendReplacement appends the segments of v's replacement path. Nearly all have one of a few short
// forms, which take one or two look-ups. None is longer than what the cutter, which
// takes the rest, would give.
func (s *searches) appendReplacement(dst []Segment, v search.Node) []Segment {
	l, e := s.tree.Scheme().Layout(), &s.replacements[v]
	root, failed := s.tree.Root(), s.tree.ParentLink(v)
	destination := l.ID[root]
	if l.Link[s.next[search.Detour][v]] != failed {
		return append(dst, tableSegment(tiebreak.Detour, destination))
	}
	if e.inner != v {
		if table, ok := s.tableAround(v, e.outer, failed); ok {
			return append(dst, tableSegment(table, l.ID[e.outer]), tableSegment(tiebreak.Main, destination))
		}
		// If the failed link only ties on the way to outer, a table may still get farther than that.
		shortcut := s.cutter.routes.Cost(v, e.outer) < e.cost-s.costs[e.outer]
		table, ok := s.tableAround(v, e.inner, failed)
		if !ok || !shortcut {
			return s.cut(dst, v)
		}
		dst = append(dst, tableSegment(table, l.ID[e.inner]))
		if s.detourAvoids(e.inner, v) {
			return append(dst, tableSegment(tiebreak.Detour, destination))
		}
	}
	dst = append(dst, Segment{Link: e.link, To: l.ID[e.outer]})
	if e.outer != root {
		dst = append(dst, tableSegment(tiebreak.Main, destination))
	}
	return dst
}

// tableAround returns a table whose route from v to another node does not start with v's failed link.
func (s *searches) tableAround(v, to search.Node, failed graph.LinkID) (tiebreak.Table, bool) {
	for _, table := range bothTables {
		if s.cutter.routes.FirstLink(distance.Rule(table), v, to) != failed {
			return tiebreak.Table(table), true
		}
	}
	return 0, false
}

// detourAvoids reports whether the detour table's route from u to the destination stays clear of v.
func (s *searches) detourAvoids(u, v search.Node) bool {
	l := s.tree.Scheme().Layout()
	for range s.tree.Hops(u) - s.tree.Hops(v) {
		u = l.To[s.next[search.Detour][u]]
	}
	return u != v
}

// cut appends the segments of v's replacement path in the general way.
func (s *searches) cut(dst []Segment, v search.Node) []Segment {
	failed := []graph.LinkID{s.tree.ParentLink(v)}
	s.tree.Fail(failed...)
	defer s.tree.Undo()
	return s.cutRepaired(dst, v, failed)
}

// cutRepaired appends the segments of v's path in the tree, in which the given links have failed.
func (s *searches) cutRepaired(dst []Segment, v search.Node, failed []graph.LinkID) []Segment {
	l, anchor := s.tree.Scheme().Layout(), s.tree.Core()[0]
	s.path = s.tree.AppendPath(s.path[:0], v)
	return s.cutter.cut(dst, v, s.path, failed, func(table search.Table, u search.Node) bool {
		// Past the core there is only one way to the destination, and the path takes it.
		for u != anchor && u < l.Core {
			arc := s.next[table][u]
			if slices.Contains(failed, l.Link[arc]) {
				return false
			}
			u = l.To[arc]
		}
		return true
	})
}
