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
	s          *search.Scheme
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

func newJudge(column *distance.Column, alternates *alternates, routes distance.Routes) *judge {
	s := column.Tree.Scheme()
	return &judge{
		tree: column.Tree, s: s, alternates: alternates, routes: routes,
		plain:    column.Next(distance.Plain),
		subtrees: make([]preorder.Span, s.Layout().Core),
		visited:  make([]bool, s.Layout().Core),
	}
}

// count sets the coverage for the destination of r, whose tree is the judge's own.
func (j *judge) count(ctx context.Context, r *Repairs) error {
	l, core := j.s.Layout(), j.tree.Core()
	j.costs = j.tree.Costs()
	j.coverage = Coverage{Cases: int64(len(j.tree.Settled()) - 1)}
	j.branches = append(j.branches[:0], preorder.Branch[search.Node]{Node: core[0]})
	for _, v := range core[1:] {
		j.branches = append(j.branches, preorder.Branch[search.Node]{Node: v, Parent: l.To[j.plain[v]]})
		if j.s.IsLAN(v) {
			j.coverage.Cases--
		}
	}
	preorder.Number(j.subtrees, j.branches)

	destination := l.ID[j.tree.Root()]
	for v := range l.Core {
		if v%casesPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		after := r.costAfter(v)
		if after == graph.Inf {
			continue
		}
		arc := j.tree.ParentArc(v)
		failed := j.alternates.nextHop(j.tree, arc)
		local := j.alternates.hasLFA(v, failed, destination, j.costs)
		remote := failed.hasPQNode.Load()
		j.coverage.Repaired++
		j.coverage.LFA += int64(branchless.OneIf(local))
		j.coverage.RemoteLFA += int64(branchless.OneIf(local) | branchless.OneIf(remote))
		if j.plainTableRepairs(r, v, arc, after) {
			j.coverage.PlainTable++
		}
	}
	return nil
}

// A loss is what one router's repair avoids: its arc, or the whole LAN that the arc leads to.
type loss struct {
	router search.Node
	link   graph.LinkID
	lan    search.Node // or NoNode
	// users holds the nodes whose routes to the destination, in the ordinary table, cross it.
	users preorder.Span
}

// plainTableRepairs reports whether one or two routes of the ordinary table match v's repair.
func (j *judge) plainTableRepairs(r *Repairs, v search.Node, arc search.Arc, after graph.Cost) bool {
	l := j.s.Layout()
	lost := loss{router: v, link: l.Link[arc], lan: search.NoNode, users: j.subtrees[v]}
	if far := l.To[arc]; j.s.IsLAN(far) && r.searches.repairs[v].avoids.LAN != graph.NoNode {
		lost.lan, lost.users = far, j.subtrees[far]
		return !lost.users.Holds(j.subtrees[v].First) || j.hasMidpoint(lost, after)
	}
	return j.plain[v] != arc || j.isMidpoint(lost, r.outside(v)) || j.hasMidpoint(lost, after)
}

// mayBeMidpoint reports whether x is a router whose route in the ordinary table avoids the loss.
func (j *judge) mayBeMidpoint(lost loss, x search.Node) bool {
	return !lost.users.Holds(j.subtrees[x].First) && !j.s.IsLAN(x)
}

// isMidpoint reports whether the ordinary table's routes from the router to x, and
// from x to the destination, both avoid the loss. If x is on a shortest repair, they then make one.
func (j *judge) isMidpoint(lost loss, x search.Node) bool {
	if !j.mayBeMidpoint(lost, x) {
		return false
	}
	if lost.lan == search.NoNode {
		return j.routes.FirstLink(distance.Plain, lost.router, x) != lost.link
	}
	l, at := j.s.Layout(), lost.router
	for at != x && at != lost.lan {
		at = l.To[l.ArcAt(at, j.routes.FirstLink(distance.Plain, at, x))]
	}
	return at == x
}

// hasMidpoint reports whether any node is a midpoint for a repair that costs after.
//
// The ordinary table is consistent, so if any midpoint works, so does the first
// node on the way to it that may be one. It is enough to follow shortest routes
// from the router as far as such a node, while they can still cost as little as after.
func (j *judge) hasMidpoint(lost loss, after graph.Cost) bool {
	l, v := j.s.Layout(), lost.router
	found := false
	j.trail = append(j.trail[:0], stop{v, 0})
	j.visited[v] = true
	for i := 0; i < len(j.trail) && !found; i++ {
		at := j.trail[i]
		for arc := l.First[at.node]; arc < l.First[at.node+1] && !found; arc++ {
			w, cost := l.To[arc], at.cost+j.s.Cost(search.Leaving, arc)
			if j.costs[w] > after-cost || j.visited[w] || l.Link[arc] == lost.link || w == lost.lan {
				continue
			}
			if j.tree.Blocks(w) || j.routes.Cost(v, w) != cost {
				continue
			}
			if j.mayBeMidpoint(lost, w) {
				found = j.isMidpoint(lost, w)
			} else {
				j.visited[w] = true
				j.trail = append(j.trail, stop{w, cost})
			}
		}
	}
	for _, at := range j.trail {
		j.visited[at.node] = false
	}
	return found
}
