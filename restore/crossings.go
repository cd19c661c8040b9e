package restore

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/linkset"
	"github.com/detour/detour/internal/search"
)

// crossings finds all repairs toward one destination when costs are the same
// both ways.
//
// When v's link up the tree fails, its best route runs down to some y in its
// own subtree, crosses one link to an x outside it, and follows the tree from
// there. That costs d(y) + cost(y,x) + d(x) − d(v), so the links outside the
// tree rank the same for every v. Taken in that order, each serves the nodes
// between its ends and their common ancestor that are still waiting, and
// union-find skips those that are not.
type crossings struct {
	tree    *search.Tree
	layout  *search.Layout
	uniform bool
	links   []crossing

	// By core node.
	nodes []crossingNode
	exits []exit // set once the node has been served

	candidates []candidate // with room for every link, and one more
	sorter     sorter
}

// A crossing is a link of the core, with its arc at u.
type crossing struct {
	u, v search.Node
	arc  search.Arc
}

type crossingNode struct {
	// waiting leads to the nearest ancestor that has no repair yet. A node that
	// has none points to itself, as does the root.
	waiting search.Node
	hops    int32 // −1 if the node cannot reach the root
}

// An exit is the crossing link of a repair.
type exit struct {
	// through is d(y) + cost(y,x) + d(x), or with uniform costs the same in hops.
	through graph.Cost
	outer   search.Node
	arc     search.Arc // either of the link's two
}

// listCrossings returns the links that are not bridges, in order.
func listCrossings(s *search.Scheme, bridges *linkset.Set) []crossing {
	g, l := s.Graph(), s.Layout()
	links := make([]crossing, 0, g.NumLinks()-bridges.Len())
	for id := range graph.LinkID(g.NumLinks()) {
		if link := g.Link(id); !bridges.Has(id) {
			u := l.Index[link.U]
			links = append(links, crossing{u, l.Index[link.V], l.ArcAt(u, id)})
		}
	}
	return links
}

func newCrossings(tree *search.Tree, links []crossing) *crossings {
	l := tree.Scheme().Layout()
	return &crossings{
		tree: tree, layout: l, links: links,
		uniform:    tree.Scheme().Graph().CostClass() == graph.Uniform,
		nodes:      make([]crossingNode, l.Core),
		exits:      make([]exit, l.Core),
		candidates: make([]candidate, len(links)+1),
	}
}

func (c *crossings) compute(root search.Node) {
	c.tree.To(search.Main, root)
	for v := range c.layout.Core {
		c.nodes[v] = crossingNode{v, -1}
		if c.tree.Reached(v) {
			c.nodes[v].hops = c.tree.Hops(v)
		}
	}
	var candidates []candidate
	if c.uniform {
		c.serveFromOwnLinks()
		candidates = c.usefulLinks()
	} else {
		candidates = c.linksOutsideTheTree()
	}
	for _, k := range c.sorter.sort(candidates) {
		c.serve(k)
	}
}

// serveFromOwnLinks settles, with uniform costs, each node that has a second
// link to a node no deeper than itself, since no link further down can match
// that. On a dense graph this is nearly every node, and it leaves few links useful.
func (c *crossings) serveFromOwnLinks() {
	l, nodes, core := c.layout, c.nodes, c.tree.Core()
	for v := range l.Core {
		depth := nodes[v].hops
		if depth < 0 || v == core[0] {
			continue
		}
		parent, own := c.tree.Parent(v), c.tree.ParentLink(v)
		neighbours := l.To[:l.First[v+1]]
		// After a neighbour on its own level, v looks on for one on the level above.
		for bound, arc := depth+1, int(l.First[v]); bound >= depth; arc++ {
			if arc = nextAbove(neighbours, arc, nodes, bound); arc == len(neighbours) {
				break
			}
			if u := neighbours[arc]; u != parent || l.Link[arc] != own {
				bound = nodes[u].hops
				c.exits[v] = exit{graph.Cost(depth + 1 + bound), u, search.Arc(arc)}
				nodes[v].waiting = parent
			}
		}
	}
	for _, v := range core[1:] {
		nodes[v].waiting = nodes[nodes[v].waiting].waiting
	}
}

// nextAbove returns the first arc from i on that leads to fewer hops than bound,
// or len(to). Inlined, its loop would spill registers on every turn.
//
//go:noinline
func nextAbove(to []search.Node, i int, nodes []crossingNode, bound int32) int {
	for uint(i) < uint(len(to)) && nodes[to[i]].hops >= bound {
		i++
	}
	return i
}

// usefulLinks returns, with uniform costs, the links outside the tree whose ends
// wait on different nodes. Which links those are is hard to predict, so the loops
// write every link, and then move on by 1 or 0.
func (c *crossings) usefulLinks() []candidate {
	nodes, list, count := c.nodes, c.candidates, 0
	for i := range c.links {
		k := &c.links[i]
		list[count].place = int32(i)
		count += oneIf(nodes[k.u].waiting != nodes[k.v].waiting)
	}
	differing := list[:count]
	count = 0
	for i := range differing {
		place := differing[i].place
		k := &c.links[place]
		u, v := nodes[k.u], nodes[k.v]
		// A node that still waits has one link to the level above: its tree link.
		inTree := oneIf(v.hops < u.hops)&oneIf(u.waiting == k.u) | oneIf(u.hops < v.hops)&oneIf(v.waiting == k.v)
		list[count] = candidate{through: graph.Cost(u.hops + 1 + v.hops), place: place}
		count += oneIf(u.hops >= 0) &^ inTree
	}
	return list[:count]
}

// linksOutsideTheTree returns those of the root's component, when costs differ.
func (c *crossings) linksOutsideTheTree() []candidate {
	nodes, list, count := c.nodes, c.candidates, 0
	reached, costs := c.tree.Costs(), c.tree.Scheme().Costs(search.Leaving)
	for i, k := range c.links {
		link, hops := c.layout.Link[k.arc], nodes[k.u].hops+nodes[k.v].hops
		list[count] = candidate{reached[k.u] + costs[k.arc] + reached[k.v], hops, int32(i)}
		count += oneIf(hops >= 0) & oneIf(c.tree.ParentLink(k.u) != link) & oneIf(c.tree.ParentLink(k.v) != link)
	}
	return list[:count]
}

// oneIf returns 1 or 0. The compiler makes it one instruction that reads a flag, with no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// serve gives a link to every waiting node between its ends and their common ancestor.
func (c *crossings) serve(k candidate) {
	nodes, link := c.nodes, &c.links[k.place]
	inner, outer := link.u, link.v
	for a, b := nearestWaiting(nodes, inner), nearestWaiting(nodes, outer); a != b; a = nearestWaiting(nodes, a) {
		if nodes[a].hops < nodes[b].hops {
			a, b = b, a
			inner, outer = outer, inner
		}
		c.exits[a] = exit{k.through, outer, link.arc}
		nodes[a].waiting = c.tree.Parent(a)
	}
}

// nearestWaiting returns the nearest waiting node at or above v, and halves the way there.
func nearestWaiting(nodes []crossingNode, v search.Node) search.Node {
	for {
		up := nodes[v].waiting
		above := nodes[up].waiting
		if up == above {
			return up
		}
		nodes[v].waiting = above
		v = above
	}
}

func (c *crossings) costAfter(v search.Node) graph.Cost {
	switch {
	case c.nodes[v].waiting == v:
		return graph.Inf
	case c.uniform:
		return (c.exits[v].through - graph.Cost(c.nodes[v].hops)) * c.tree.Scheme().Dearest()
	}
	return c.exits[v].through - c.tree.Cost(v)
}

// appendSegments spells out v's repair. If the crossing link costs no more than
// the failed one, the inequality in the paper's main proof shows that the
// detour path to its outer end avoids the failure, so the link needs no segment.
func (c *crossings) appendSegments(dst []Segment, v search.Node) []Segment {
	if c.nodes[v].waiting == v {
		return dst
	}
	l, e := c.layout, c.exits[v]
	j := Join{Exit: l.ID[e.outer], Entry: l.ID[e.outer], Link: graph.NoLink}
	if s := c.tree.Scheme(); !c.uniform && s.Cost(search.Leaving, e.arc) > c.tree.Cost(v)-c.tree.Cost(c.tree.Parent(v)) {
		j.Link = l.Link[e.arc]
		j.Exit = s.Graph().Link(j.Link).Other(j.Entry)
	}
	return j.appendSegments(dst, l.ID[v], l.ID[c.tree.Root()])
}
