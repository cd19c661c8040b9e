package restore

import (
	"context"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/branchless"
	"github.com/detour/detour/internal/distance"
	"github.com/detour/detour/internal/preorder"
	"github.com/detour/detour/internal/search"
)

// A coverageCounter counts, for one destination, the cases that each way of repairing handles.
type coverageCounter struct {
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

func newCoverageCounter(column *distance.Column, alternates *alternates, routes distance.Routes) *coverageCounter {
	s := column.Tree.Scheme()
	return &coverageCounter{
		tree: column.Tree, s: s, alternates: alternates, routes: routes,
		plain:    column.Next(distance.Plain),
		subtrees: make([]preorder.Span, s.Layout().Core),
		visited:  make([]bool, s.Layout().Core),
	}
}

// count sets the coverage for the destination of r, whose tree is the counter's own.
func (c *coverageCounter) count(ctx context.Context, r *Repairs) error {
	l, core := c.s.Layout(), c.tree.Core()
	c.costs = c.tree.Costs()
	c.coverage = Coverage{Cases: int64(len(c.tree.Settled()) - 1)}
	c.branches = append(c.branches[:0], preorder.Branch[search.Node]{Node: core[0]})
	for _, v := range core[1:] {
		c.branches = append(c.branches, preorder.Branch[search.Node]{Node: v, Parent: l.To[c.plain[v]]})
		if c.s.IsLAN(v) {
			c.coverage.Cases--
		}
	}
	preorder.Number(c.subtrees, c.branches)

	destination := l.ID[c.tree.Root()]
	for v := range l.Core {
		if v%casesPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		after := r.costAfter(v)
		if after == graph.Inf {
			continue
		}
		arc := c.tree.ParentArc(v)
		failed := c.alternates.nextHop(c.tree, arc)
		local := c.alternates.hasLFA(v, failed, destination, c.costs)
		remote := failed.hasPQNode.Load()
		c.coverage.Repaired++
		c.coverage.LFA += int64(branchless.OneIf(local))
		c.coverage.RemoteLFA += int64(branchless.OneIf(local) | branchless.OneIf(remote))
		if c.plainTableRepairs(r, v, arc, after) {
			c.coverage.PlainTable++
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
func (c *coverageCounter) plainTableRepairs(r *Repairs, v search.Node, arc search.Arc, after graph.Cost) bool {
	l := c.s.Layout()
	lost := loss{router: v, link: l.Link[arc], lan: search.NoNode, users: c.subtrees[v]}
	if far := l.To[arc]; c.s.IsLAN(far) && r.searches.repairs[v].avoids.LAN != graph.NoNode {
		lost.lan, lost.users = far, c.subtrees[far]
		return !lost.users.Holds(c.subtrees[v].First) || c.hasMidpoint(lost, after)
	}
	return c.plain[v] != arc || c.isMidpoint(lost, r.outside(v)) || c.hasMidpoint(lost, after)
}

// mayBeMidpoint reports whether x is a router whose route in the ordinary table avoids the loss.
func (c *coverageCounter) mayBeMidpoint(lost loss, x search.Node) bool {
	return !lost.users.Holds(c.subtrees[x].First) && !c.s.IsLAN(x)
}

// isMidpoint reports whether the ordinary table's routes from the router to x, and
// from x to the destination, both avoid the loss. If x is on a shortest repair, they then make one.
func (c *coverageCounter) isMidpoint(lost loss, x search.Node) bool {
	if !c.mayBeMidpoint(lost, x) {
		return false
	}
	if lost.lan == search.NoNode {
		return c.routes.FirstLink(distance.Plain, lost.router, x) != lost.link
	}
	l, at := c.s.Layout(), lost.router
	for at != x && at != lost.lan {
		at = l.To[l.ArcAt(at, c.routes.FirstLink(distance.Plain, at, x))]
	}
	return at == x
}

// hasMidpoint reports whether any node is a midpoint for a repair that costs after.
//
// The ordinary table is consistent, so if any midpoint works, so does the first
// node on the way to it that may be one. It is enough to follow shortest routes
// from the router as far as such a node, while they can still cost as little as after.
func (c *coverageCounter) hasMidpoint(lost loss, after graph.Cost) bool {
	l, v := c.s.Layout(), lost.router
	found := false
	c.trail = append(c.trail[:0], stop{v, 0})
	c.visited[v] = true
	for i := 0; i < len(c.trail) && !found; i++ {
		at := c.trail[i]
		for arc := l.First[at.node]; arc < l.First[at.node+1] && !found; arc++ {
			w, cost := l.To[arc], at.cost+c.s.Cost(search.Leaving, arc)
			if c.costs[w] > after-cost || c.visited[w] || l.Link[arc] == lost.link || w == lost.lan {
				continue
			}
			if c.tree.Blocks(w) || c.routes.Cost(v, w) != cost {
				continue
			}
			if c.mayBeMidpoint(lost, w) {
				found = c.isMidpoint(lost, w)
			} else {
				c.visited[w] = true
				c.trail = append(c.trail, stop{w, cost})
			}
		}
	}
	for _, at := range c.trail {
		c.visited[at.node] = false
	}
	return found
}
