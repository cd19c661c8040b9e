package distance

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/search"
)

// A Finder answers by searching from the start of the route until it meets the
// end. It keeps that search, so questions about one start should come together.
// It is for one goroutine at a time.
type Finder struct {
	s *search.Scheme
	// The trees are made when first needed.
	from [2]*search.Tree // by table
	to   *search.Tree

	// plain holds the first link of the plain route to each of the first
	// plainKnown nodes that the main table's search has settled.
	plain      []graph.LinkID
	plainKnown int
}

// NewFinder returns a finder that has no memory of its own yet.
func NewFinder(s *search.Scheme) *Finder { return &Finder{s: s} }

// reach returns a table's tree from one node, grown as far as another.
func (f *Finder) reach(table search.Table, from, to search.Node) *search.Tree {
	if f.from[table] == nil {
		f.from[table] = f.s.NewTree()
	}
	tree := f.from[table]
	if tree.Root() != from {
		tree.Start(table, from)
		if table == search.Main {
			f.plainKnown = 1 // the root, which has no link
		}
	}
	tree.Reach(to)
	return tree
}

// Fill implements [Routes].
func (f *Finder) Fill(c *Column, root search.Node) { c.search(root) }

// Cost implements [Routes].
func (f *Finder) Cost(from, to search.Node) graph.Cost {
	return f.reach(search.Main, from, to).Cost(to)
}

// CostsTo implements [Routes].
func (f *Finder) CostsTo(to search.Node, _ []graph.Cost) []graph.Cost {
	if f.to == nil {
		f.to = f.s.NewTree()
	}
	f.to.To(search.Main, to)
	return f.to.Costs()[:f.s.Layout().Core]
}

// FirstLink implements [Routes]. Under the plain rule both ends must be in the core.
func (f *Finder) FirstLink(rule Rule, from, to search.Node) graph.LinkID {
	if rule == Plain {
		return f.firstPlainLink(from, to)
	}
	tree := f.reach(search.Table(rule), from, to)
	for tree.Parent(to) != from {
		to = tree.Parent(to)
	}
	return tree.ParentLink(to)
}

// firstPlainLink takes the least first link over all of a node's choices of
// parent. A node's links are in order of their ids, so that is also its first.
func (f *Finder) firstPlainLink(from, to search.Node) graph.LinkID {
	l, tree := f.s.Layout(), f.reach(search.Main, from, to)
	if f.plain == nil {
		f.plain = make([]graph.LinkID, len(l.ID))
	}
	for _, v := range tree.Settled()[f.plainKnown:] {
		f.plain[v] = graph.MaxLinks
		for arc := l.First[v]; arc < l.First[v+1]; arc++ {
			switch {
			case !tree.IsChoice(v, arc):
			case l.To[arc] == from:
				f.plain[v] = min(f.plain[v], l.Link[arc])
			default:
				f.plain[v] = min(f.plain[v], f.plain[l.To[arc]])
			}
		}
	}
	f.plainKnown = len(tree.Settled())
	return f.plain[to]
}

// Avoids implements [Routes].
func (f *Finder) Avoids(table search.Table, from, to search.Node, failed []graph.LinkID) bool {
	return Avoids(f.reach(table, from, to), to, failed)
}

// Avoids reports whether v's path in a tree is free of the failed links.
func Avoids(tree *search.Tree, v search.Node, failed []graph.LinkID) bool {
	for ; tree.Parent(v) != search.NoNode; v = tree.Parent(v) {
		if slices.Contains(failed, tree.ParentLink(v)) {
			return false
		}
	}
	return true
}
