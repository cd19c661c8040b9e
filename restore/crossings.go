package restore

import (
	"math/bits"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/branchless"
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
	// Unless costs are uniform: by arc, and by node in the tree.
	costs, reached []graph.Cost

	destination graph.NodeID

	// By core node.
	nodes []crossingNode
	exits []exit // set once the node has been served

	candidates []candidate // with room for every link, and one more
	sorter     sorter
}

// A crossing is a link of the core, as each of its ends sees it.
type crossing [2]search.Step

type crossingNode struct {
	// waiting leads to the nearest ancestor that has no repair yet. A node that
	// has none points to itself, as does the root.
	waiting search.Node
	hops    int32 // −1 if the node cannot reach the root
}

// An exit is the crossing link of a repair.
type exit struct {
	inner, outer search.Node
	arc          search.Arc // either of the link's two
}

// listCrossings returns the links that are not bridges. They are in order of their
// ids, which settles ties among them, unless costs are uniform. Then the id is
// part of the sort key, and they are in the order of their ends in memory.
func listCrossings(s *search.Scheme, bridges *linkset.Set) []crossing {
	g, l := s.Graph(), s.Layout()
	links := make([]crossing, 0, g.NumLinks()-bridges.Len())
	add := func(u search.Node, arc search.Arc) {
		if !bridges.Has(l.Link[arc]) {
			links = append(links, crossing{search.NewStep(u, arc), search.NewStep(l.To[arc], l.Twin[arc])})
		}
	}
	if g.CostClass() != graph.Uniform {
		for id := range graph.LinkID(g.NumLinks()) {
			u := l.Index[g.Link(id).U]
			add(u, l.ArcAt(u, id))
		}
		return links
	}
	for u := range l.Core {
		for arc := l.First[u]; arc < l.First[u+1]; arc++ {
			if u < l.To[arc] {
				add(u, arc)
			}
		}
	}
	return links
}

func newCrossings(tree *search.Tree, links []crossing) *crossings {
	l := tree.Scheme().Layout()
	return &crossings{
		tree: tree, layout: l, links: links,
		costs:      tree.Scheme().Costs(search.Leaving),
		uniform:    tree.Scheme().Graph().CostClass() == graph.Uniform,
		nodes:      make([]crossingNode, l.Core),
		exits:      make([]exit, l.Core),
		candidates: make([]candidate, l.First[l.Core]/2+1),
	}
}

func (c *crossings) compute() {
	c.destination = c.layout.ID[c.tree.Root()]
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
		c.reached = c.tree.Costs()
		candidates = c.linksOutsideTheTree()
	}
	for _, k := range candidates {
		c.serve(k.at)
	}
}

// serveFromOwnLinks settles, with uniform costs, each node that has a second
// link to a node no deeper than itself, since no link further down can match
// that. On a dense graph this is nearly every node, and it leaves few links useful.
func (c *crossings) serveFromOwnLinks() {
	l := c.layout
	nodes := c.nodes
	core := c.tree.Core()
	for v := range l.Core {
		depth := nodes[v].hops
		if depth < 0 || v == core[0] {
			continue
		}
		up := c.tree.Up(v)
		neighbours := l.To[:l.First[v+1]]
		// After a neighbour on its own level, v looks on for one on the level above.
		for bound, arc := depth+1, int(l.First[v]); bound >= depth; arc++ {
			arc = nextAbove(neighbours, arc, nodes, bound)
			if arc == len(neighbours) {
				break
			}
			if u := neighbours[arc]; u != up.Node() || l.Twin[arc] != up.Arc() {
				bound = nodes[u].hops
				c.exits[v] = exit{v, u, search.Arc(arc)}
				nodes[v].waiting = up.Node()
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
// wait on different nodes, in order of hops and then of link. Which links those
// are is hard to predict, so the loops write every one, and then move on by 1 or 0.
func (c *crossings) usefulLinks() []candidate {
	l, nodes := c.layout, c.nodes
	differing := c.differingLinks()
	list, count := c.candidates, 0
	linkBits := uint(bits.Len(uint(len(l.Link))))
	for i := range differing {
		at := differing[i].at
		u, v := at.Node(), l.To[at.Arc()]
		a, b := nodes[u], nodes[v]
		// A node that still waits has one link to the level above: its tree link.
		inTree := branchless.OneIf(b.hops < a.hops)&branchless.OneIf(a.waiting == u) | branchless.OneIf(a.hops < b.hops)&branchless.OneIf(b.waiting == v)
		list[count] = candidate{uint64(a.hops+b.hops)<<(linkBits&63) | uint64(l.Link[at.Arc()]), at}
		count += branchless.OneIf(a.hops >= 0) &^ inTree
	}
	c.sorter.sort(list[:count])
	return list[:count]
}

// differingLinks returns the links whose ends wait on different nodes.
func (c *crossings) differingLinks() []candidate {
	l := c.layout
	nodes := c.nodes
	root := c.tree.Core()[0]
	list, count := c.candidates, 0
	if len(c.links) < denseFrom*len(nodes) {
		for _, k := range c.links {
			list[count].at = k[0]
			count += branchless.OneIf(nodes[k[0].Node()].waiting != nodes[k[1].Node()].waiting)
		}
		return list[:count]
	}
	for u := range l.Core {
		own := nodes[u].waiting
		if own == root {
			continue
		}
		for arc := l.First[u]; arc < l.First[u+1]; arc++ {
			// Each link is taken at one end only: that which waits on the later node, the root counting as first.
			other := nodes[l.To[arc]].waiting
			list[count].at = search.NewStep(u, arc)
			count += branchless.OneIf(other < own) | branchless.OneIf(other == root)
		}
	}
	return list[:count]
}

// denseFrom is the number of links for each node from which so few nodes still
// wait that it pays to read only their arcs. Below it one pass over all links is
// faster, since the end of each node's short loop would be mispredicted.
const denseFrom = 6

// linksOutsideTheTree returns those of the root's component, when costs differ,
// in order of cost, hops and link.
func (c *crossings) linksOutsideTheTree() []candidate {
	list := c.candidates[:keepOutsideTheTree(c.candidates, c.links, c.nodes, c.tree.Ups())]
	var mostHops uint64
	for _, k := range list {
		mostHops = max(mostHops, k.key)
	}
	// One key holds both cost and hops, if that fits. Otherwise the sort by hops goes
	// first, and the one by cost keeps its order among equal costs.
	hopBits := bits.Len64(mostHops)
	farthest := c.reached[c.tree.Core()[len(c.tree.Core())-1]]
	if bits.Len64(uint64(2*farthest+c.tree.Scheme().Dearest()))+hopBits > 64 {
		c.sorter.sort(list)
		hopBits = 0
	}
	to := c.layout.To
	reached := c.reached
	costs := c.costs
	hopMask := uint64(1)<<hopBits - 1
	for i, k := range list {
		through := reached[k.at.Node()] + costs[k.at.Arc()] + reached[to[k.at.Arc()]]
		list[i].key = uint64(through)<<(hopBits&63) | k.key&hopMask
	}
	c.sorter.sort(list)
	return list
}

// keepOutsideTheTree puts in list the links that are reached and not in the tree,
// with the hops from their two ends as keys. It returns their number.
func keepOutsideTheTree(list []candidate, links []crossing, nodes []crossingNode, up []search.Step) (count int) {
	for _, k := range links {
		u, v := k[0].Node(), k[1].Node()
		hops := nodes[u].hops + nodes[v].hops
		wanted := branchless.OneIf(hops >= 0) & branchless.OneIf(up[u] != k[1]) & branchless.OneIf(up[v] != k[0])
		list[count] = candidate{uint64(hops), k[0]}
		count += wanted
	}
	return count
}

// serve gives a link to every waiting node between its ends and their common ancestor.
func (c *crossings) serve(link search.Step) {
	nodes := c.nodes
	inner, outer := link.Node(), c.layout.To[link.Arc()]
	for a, b := nearestWaiting(nodes, inner), nearestWaiting(nodes, outer); a != b; a = nearestWaiting(nodes, a) {
		if nodes[a].hops < nodes[b].hops {
			a, b = b, a
			inner, outer = outer, inner
		}
		c.exits[a] = exit{inner, outer, link.Arc()}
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
	if c.nodes[v].waiting == v {
		return graph.Inf
	}
	e := c.exits[v]
	if c.uniform {
		return graph.Cost(c.nodes[e.inner].hops+1+c.nodes[e.outer].hops-c.nodes[v].hops) * c.tree.Scheme().Dearest()
	}
	return c.reached[e.inner] + c.costs[e.arc] + c.reached[e.outer] - c.reached[v]
}

// appendSegments spells out v's repair. If the crossing link costs no more than
// the failed one, the inequality in the paper's main proof shows that the
// detour path to its outer end avoids the failure, so the link needs no segment.
func (c *crossings) appendSegments(dst []Segment, v search.Node) []Segment {
	if c.nodes[v].waiting == v {
		return dst
	}
	l, e := c.layout, c.exits[v]
	from, entry := l.ID[v], l.ID[e.outer]
	if !c.uniform && c.costs[e.arc] > c.costs[c.tree.Up(v).Arc()] {
		return appendJoin(dst, from, l.ID[e.inner], l.Link[e.arc], entry, c.destination)
	}
	return appendJoin(dst, from, entry, graph.NoLink, entry, c.destination)
}
