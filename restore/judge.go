package restore

import (
	"context"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/branchless"
	"github.com/detour/detour/internal/distance"
	"github.com/detour/detour/internal/preorder"
	"github.com/detour/detour/internal/search"
)

// A judge decides which alternatives would repair the cases of one destination.
type judge struct {
	tree       *search.Tree
	alternates *alternates
	routes     distance.Routes
	coverage   Coverage

	// By core node.
	costs    []graph.Cost    // to the destination
	plain    []search.Arc    // the next arc in the ordinary table
	subtrees []preorder.Span // in that table's tree
	visited  []bool

	branches []preorder.Branch[search.Node]
	trail    []stop
}

func newJudge(column *distance.Column, a *alternates, routes distance.Routes) *judge {
	core := a.layout.Core
	return &judge{
		tree: column.Tree, alternates: a, routes: routes,
		plain:    column.Next(distance.Plain),
		subtrees: make([]preorder.Span, core),
		visited:  make([]bool, core),
	}
}

// count sets the coverage for the destination of r, whose tree is the judge's own.
func (j *judge) count(ctx context.Context, r *Repairs) error {
	l, core := j.alternates.layout, j.tree.Core()
	j.costs = j.tree.Costs()
	j.branches = append(j.branches[:0], preorder.Branch[search.Node]{Node: core[0]})
	for _, v := range core[1:] {
		j.branches = append(j.branches, preorder.Branch[search.Node]{Node: v, Parent: l.To[j.plain[v]]})
	}
	preorder.Number(j.subtrees, j.branches)

	j.coverage = Coverage{Cases: int64(len(j.tree.Settled()) - 1)}
	for v := range l.Core {
		if v%casesPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		after := r.costAfter(v)
		if after == graph.Inf {
			continue
		}
		arc := j.tree.ParentArc(v)
		failed := l.Link[arc]
		local := j.alternates.loopFree(v, failed, j.costs)
		j.coverage.Repaired++
		j.coverage.LFA += int64(branchless.OneIf(local))
		j.coverage.RemoteLFA += int64(branchless.OneIf(local) | branchless.OneIf(j.alternates.remote[arc]))
		if j.plain[v] != arc || j.isMidpoint(v, r.outside(v), failed) || j.hasMidpoint(v, failed, after) {
			j.coverage.PlainTable++
		}
	}
	return nil
}

// isMidpoint reports whether the ordinary table's routes from v to x, and from x
// to the destination, both avoid v's failed link. If x is on a shortest repair,
// they then make one.
func (j *judge) isMidpoint(v, x search.Node, failed graph.LinkID) bool {
	return !j.subtrees[v].Holds(j.subtrees[x].First) && j.routes.FirstLink(distance.Plain, v, x) != failed
}

// hasMidpoint reports whether any node is a midpoint for a repair that costs after.
//
// The ordinary table is consistent, so if any midpoint works, so does the first
// node on the way to it that is outside v's subtree. It is enough to follow
// shortest routes from v, while they stay in the subtree and can still cost as little as after.
func (j *judge) hasMidpoint(v search.Node, failed graph.LinkID, after graph.Cost) bool {
	s, l := j.tree.Scheme(), j.alternates.layout
	found := false
	j.trail = append(j.trail[:0], stop{v, 0})
	j.visited[v] = true
	for i := 0; i < len(j.trail) && !found; i++ {
		at := j.trail[i]
		for arc := l.First[at.node]; arc < l.First[at.node+1] && !found; arc++ {
			w, cost := l.To[arc], at.cost+s.Cost(search.Leaving, arc)
			if cost+j.costs[w] > after || j.visited[w] || l.Link[arc] == failed || j.routes.Cost(v, w) != cost {
				continue
			}
			if j.subtrees[v].Holds(j.subtrees[w].First) {
				j.visited[w] = true
				j.trail = append(j.trail, stop{w, cost})
			} else {
				found = j.isMidpoint(v, w, failed)
			}
		}
	}
	for _, at := range j.trail {
		j.visited[at.node] = false
	}
	return found
}
