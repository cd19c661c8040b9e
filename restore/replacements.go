package restore

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/linkset"
	"github.com/detour/detour/internal/preorder"
	"github.com/detour/detour/internal/queue"
	"github.com/detour/detour/internal/search"
)

// A length orders routes as the main table does, except that it ignores the exact tiebreaking rule.
type length struct {
	cost graph.Cost
	rank search.Rank
}

func (a length) plus(b length) length { return length{a.cost + b.cost, a.rank + b.rank} }

func (a length) less(b length) bool { return a.cost < b.cost || a.cost == b.cost && a.rank < b.rank }

// A replacement is a node's replacement path: its best route when its link up the tree has
// failed. It stays in the node's subtree as far as inner, crosses one link to outer, and
// follows the tree from there. Its cost is [graph.Inf] if there is no such route.
type replacement struct {
	length
	inner, outer search.Node
	link         graph.LinkID
}

var noReplacement = replacement{length: length{cost: graph.Inf}}

// A replacementFinder finds every node's replacement path in a tree toward a destination, for any costs.
//
// Each node has an A* search of its own, in which the tree's costs are the
// estimates. The search ends when no route can beat the best way out of the
// subtree. Children go before their parents, because a route that steps down to
// a child does no better than that child's own replacement path. If that one leaves the
// parent's subtree as well, the child need not be searched at all. On backbones
// this leaves about two nodes to scan for each replacement path.
type replacementFinder struct {
	tree    *search.Tree
	bridges *linkset.Set

	// By core node.
	replacements []replacement
	subtrees     []preorder.Span
	costs        []graph.Cost // the tree's
	branches     []preorder.Branch[search.Node]

	// The state of one node's search.
	start   search.Node
	best    replacement
	tied    bool     // the exact rule is needed to pick among the best routes
	reached []length // by core node: the best route to it from start, or noReplacement's length
	touched []search.Node
	waiting queue.Heap
}

func newReplacementFinder(tree *search.Tree, bridges *linkset.Set) replacementFinder {
	core := int(tree.Scheme().Layout().Core)
	return replacementFinder{
		tree: tree, bridges: bridges,
		replacements: slices.Repeat([]replacement{noReplacement}, core),
		subtrees:     make([]preorder.Span, core),
		reached:      slices.Repeat([]length{noReplacement.length}, core),
	}
}

// begin gets ready for the tree's current destination.
func (f *replacementFinder) begin() {
	core := f.tree.Core()
	if len(core) < len(f.replacements) {
		for _, b := range f.branches { // the last destination may have been in another component
			f.replacements[b.Node] = noReplacement
		}
	}
	f.replacements[core[0]] = noReplacement
	f.branches = f.branches[:0]
	for _, v := range core {
		f.branches = append(f.branches, preorder.Branch[search.Node]{Node: v, Parent: f.tree.Parent(v)})
	}
	preorder.Number(f.subtrees, f.branches)
	f.costs = f.tree.Costs()
}

// below reports whether v is in the subtree of top.
func (f *replacementFinder) below(top, v search.Node) bool {
	return f.subtrees[top].Holds(f.subtrees[v].First)
}

// find sets the replacement path of v. Those of the nodes below it must be set.
func (f *replacementFinder) find(v search.Node) {
	failed := f.tree.ParentLink(v)
	if f.bridges.Has(failed) {
		f.replacements[v] = noReplacement
		return
	}
	f.start = v
	f.best = noReplacement
	f.tied = false
	f.reached[v] = length{}
	f.touched = append(f.touched[:0], v)
	f.scan(v, failed)
	for len(f.waiting) > 0 && f.waiting[0].Cost <= f.best.cost {
		e := f.waiting.Pop()
		if u := search.Node(e.Node()); e == f.entry(u) {
			f.scan(u, failed)
		}
	}
	f.waiting = f.waiting[:0]
	for _, u := range f.touched {
		f.reached[u] = noReplacement.length
	}
	if f.tied {
		f.best = f.findByRepair(v)
	}
	f.replacements[v] = f.best
}

func (f *replacementFinder) entry(u search.Node) queue.Entry {
	way := f.reached[u]
	return queue.NewEntry(way.cost+f.costs[u], f.tree.Scheme().HopsIn(way.rank+f.tree.Scheme().Hop()/2), int32(u))
}

// scan extends the route to u by each of u's links.
func (f *replacementFinder) scan(u search.Node, failed graph.LinkID) {
	s := f.tree.Scheme()
	l := s.Layout()
	weights := s.Weights(search.Main, search.Leaving)
	ranks := f.tree.Ranks()
	base, subtree := f.reached[u], f.subtrees[f.start]
	for arc := l.First[u]; arc < l.First[u+1]; arc++ {
		w, link := l.To[arc], l.Link[arc]
		cost := base.cost + s.Cost(search.Leaving, arc)
		if cost+f.costs[w] > f.best.cost || link == failed {
			continue
		}
		// An overloaded start can have neighbours that are cut off.
		if f.tree.Blocks(w) || f.costs[w] == graph.Inf {
			continue
		}
		way := length{cost, base.rank + s.Hop() + search.Rank(weights[arc])}
		if !subtree.Holds(f.subtrees[w].First) {
			f.offer(replacement{way.plus(length{f.costs[w], ranks[w]}), u, w, link})
			continue
		}
		if f.tree.ParentLink(w) == link {
			child := &f.replacements[w]
			if child.cost == graph.Inf || cost+child.cost > f.best.cost {
				continue
			}
			if !subtree.Holds(f.subtrees[child.outer].First) {
				f.offer(replacement{way.plus(child.length), child.inner, child.outer, child.link})
				continue
			}
		}
		f.reach(w, way)
	}
}

// offer keeps the better of e and the best so far. Equal routes that leave the
// subtree by the same link are the same replacement path, however they get to it.
func (f *replacementFinder) offer(e replacement) {
	if e.less(f.best.length) {
		f.best, f.tied = e, false
	} else if e.length == f.best.length && e.link != f.best.link {
		f.tied = true
	}
}

// reach gives w a route from the start, if that is better than the one it has.
func (f *replacementFinder) reach(w search.Node, way length) {
	old := f.reached[w]
	if !way.less(old) {
		return
	}
	if old.cost == graph.Inf {
		f.touched = append(f.touched, w)
		f.reached[w] = way
		f.waiting.Push(f.entry(w))
		return
	}
	queued := f.entry(w)
	f.reached[w] = way
	if e := f.entry(w); e != queued {
		f.waiting.Push(e)
	}
}

// findByRepair finds v's replacement path by repairing its whole subtree, which is slower but knows the exact rule.
func (f *replacementFinder) findByRepair(v search.Node) replacement {
	tree := f.tree
	tree.Fail(tree.ParentLink(v))
	defer tree.Undo()
	inner := v
	for f.below(v, tree.Parent(inner)) {
		inner = tree.Parent(inner)
	}
	return replacement{length{tree.Cost(v), tree.Ranks()[v]}, inner, tree.Parent(inner), tree.ParentLink(inner)}
}
