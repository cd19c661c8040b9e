package network

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/preorder"
)

// A criticalTree is a source's tree with all but its critical links contracted.
// They are numbered from 1, the root, with each after its parent; 0 is none.
type criticalTree struct {
	All      []criticalLink
	Spans    []preorder.Span // by critical link
	branches []branch
}

// A criticalLink is a link of a criticalTree.
type criticalLink struct {
	Link          graph.LinkID
	Node, Arc     int32 // the link's lower end, and its arc there
	Parent, Depth int32
	// heavy is the child with the largest subtree, and head the top of the chain
	// of such children that the critical link is on. Any path meets O(log n) chains.
	heavy, head int32
}

// CriticalRoot stands for the source, and has no link.
const CriticalRoot = 1

// reset leaves only the root, and returns it.
func (t *criticalTree) reset() int32 {
	t.All = append(t.All[:0], criticalLink{}, criticalLink{Link: graph.NoLink, head: CriticalRoot})
	t.branches = append(t.branches[:0], branch{Node: CriticalRoot})
	return CriticalRoot
}

func (t *criticalTree) add(parent int32, link graph.LinkID, node, arc int32) int32 {
	c := int32(len(t.All))
	// Filling the struct in place is faster than building one of this size and copying it.
	t.All = append(t.All, criticalLink{})
	added := &t.All[c]
	added.Link = link
	added.Node = node
	added.Arc = arc
	added.Parent, added.Depth = parent, t.All[parent].Depth+1
	t.branches = append(t.branches, branch{Node: c, Parent: parent})
	return c
}

// number works out the spans, once all critical links are added.
func (t *criticalTree) number() {
	t.Spans = Resize(t.Spans, len(t.All))
	t.Spans[0] = preorder.Span{}
	preorder.Number(t.Spans, t.branches)
}

// FindChains sets every critical link's heavy and head, which Part needs.
func (t *criticalTree) FindChains() {
	all := t.All
	for _, b := range t.branches[1:] {
		if parent := &all[b.Parent]; t.Spans[b.Node].Size > t.Spans[parent.heavy].Size {
			parent.heavy = b.Node
		}
	}
	for _, b := range t.branches[1:] {
		all[b.Node].head = b.Node
		if parent := &all[b.Parent]; parent.heavy == b.Node {
			all[b.Node].head = parent.head
		}
	}
}

// Part returns the children of the lowest common ancestor of a and b that lead
// to each of them, or 0 for one that is that ancestor itself.
func (t *criticalTree) Part(a, b int32) (topA, topB int32) {
	all := t.All
	for all[a].head != all[b].head {
		if all[a].head > all[b].head {
			topA = all[a].head
			a = all[topA].Parent
		} else {
			topB = all[b].head
			b = all[topB].Parent
		}
	}
	if a > b {
		topA = all[b].heavy
	} else if b > a {
		topB = all[a].heavy
	}
	return topA, topB
}

// Climb appends the critical links from c up to a child of the root. For every critical link
// below that child it sets shared, by place, to the depth at which its own way
// up joins that path.
func (t *criticalTree) Climb(path []int32, c int32, shared []int32) []int32 {
	from, to := t.Spans[c].First, t.Spans[c].First // the places already set
	for ; c != CriticalRoot; c = t.All[c].Parent {
		path = append(path, c)
		span, depth := t.Spans[c], t.All[c].Depth
		for ; from > span.First; from-- {
			shared[from-1] = depth
		}
		for ; to < span.End(); to++ {
			shared[to] = depth
		}
	}
	return path
}
