package tiebreak

import (
	"iter"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/search"
)

// A Tree holds one table's paths from one node, or to one node. It is a
// workspace: once its buffers have grown, building and repairing trees in it
// allocates nothing. It must not be copied or used by two goroutines at once.
//
// The slices that its methods return are its own. Do not change them, and do
// not keep them past the next call of From, To or Nearest.
//
// Its methods panic if a node or a link is not in the graph. Before the first
// search no node has a path.
type Tree search.Tree

func (t *Tree) inner() *search.Tree    { return (*search.Tree)(t) }
func (t *Tree) layout() *search.Layout { return t.inner().Scheme().Layout() }

// NewTree returns an empty workspace of O(n) size.
func (s *Scheme) NewTree() *Tree { return (*Tree)(s.inner().NewTree()) }

// From builds a table's paths from root to every node, with no link failed. It
// returns the nodes reached: the root first, and each node after its parent. It
// takes O(n + m) time with uniform costs, and O(m log n) otherwise.
func (t *Tree) From(table Table, root graph.NodeID) []graph.NodeID {
	t.inner().From(search.Table(table), t.layout().Index[root])
	return t.inner().SettledIDs()
}

// To is like [Tree.From] for the paths from every node to root: one
// destination's column of the table, where a node's parent is its next hop.
func (t *Tree) To(table Table, root graph.NodeID) []graph.NodeID {
	t.inner().To(search.Table(table), t.layout().Index[root])
	return t.inner().SettledIDs()
}

// Nearest is like [Tree.From], but yields the nodes by rising cost and then
// hops, and searches only as far as it needs to for each. After a break, ask only
// about the nodes already yielded, and do not call [Tree.Fail].
func (t *Tree) Nearest(table Table, root graph.NodeID) iter.Seq[graph.NodeID] {
	return func(yield func(graph.NodeID) bool) {
		tree, l := t.inner(), t.layout()
		tree.Start(search.Table(table), l.Index[root])
		for i := 0; i < len(tree.Settled()) || tree.Grow(); i++ {
			if !yield(l.ID[tree.Settled()[i]]) {
				return
			}
		}
	}
}

// Root returns the node that the paths start or end at.
func (t *Tree) Root() graph.NodeID { return t.id(t.inner().Root()) }

func (t *Tree) id(v search.Node) graph.NodeID {
	if v == search.NoNode {
		return graph.NoNode
	}
	return t.layout().ID[v]
}

// Cost returns the cost of v's path, or [graph.Inf] if it has none.
func (t *Tree) Cost(v graph.NodeID) graph.Cost { return t.inner().Cost(t.layout().Index[v]) }

// Hops returns the number of links on v's path, or -1 if it has none.
func (t *Tree) Hops(v graph.NodeID) int {
	tree := t.inner()
	if node := tree.Scheme().Layout().Index[v]; tree.Reached(node) {
		return int(tree.Hops(node))
	}
	return -1
}

// Parent returns the node next to v on the root's side of its path, or
// [graph.NoNode] if v is the root or has no path.
func (t *Tree) Parent(v graph.NodeID) graph.NodeID {
	return t.id(t.inner().Parent(t.layout().Index[v]))
}

// ParentLink returns the link between v and its parent, or [graph.NoLink].
func (t *Tree) ParentLink(v graph.NodeID) graph.LinkID {
	return t.inner().ParentLink(t.layout().Index[v])
}

// AppendPath appends the links of v's path to dst, in the order that traffic
// crosses them. It appends nothing if v has no path.
func (t *Tree) AppendPath(dst []graph.LinkID, v graph.NodeID) []graph.LinkID {
	return t.inner().AppendPath(dst, t.layout().Index[v])
}

// Fail takes links out, beyond any that have failed already, and repairs the
// tree in place. It returns the nodes whose paths crossed them, each of which
// now has a new path or none. That slice stays valid until the matching [Tree.Undo].
//
// [graph.NoLink] is passed over. No other path changes (the paper's stability),
// so the work is one search among those nodes alone.
func (t *Tree) Fail(links ...graph.LinkID) []graph.NodeID { return t.inner().Fail(links...) }

// Undo takes back the latest call of [Tree.Fail] that still stands. It does
// nothing if there is none.
func (t *Tree) Undo() { t.inner().Undo() }
