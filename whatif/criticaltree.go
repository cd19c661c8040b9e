package whatif

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/preorder"
)

// A criticalTree is a source's tree with all but its critical links contracted.
// They are numbered from 1, the root, with each after its parent; 0 is none.
type criticalTree struct {
	all      []criticalLink
	spans    []preorder.Span // by critical link
	branches []branch
}

// A criticalLink is a link of a criticalTree.
type criticalLink struct {
	link          graph.LinkID
	node, arc     int32 // the link's lower end, and its arc there
	parent, depth int32
	// heavy is the child with the largest subtree, and head the top of the chain
	// of such children that the critical link is on. Any path meets O(log n) chains.
	heavy, head int32
}

// criticalRoot stands for the source, and has no link.
const criticalRoot = 1

// reset leaves only the root, and returns it.
func (t *criticalTree) reset() int32 {
	t.all = append(t.all[:0], criticalLink{}, criticalLink{link: graph.NoLink, head: criticalRoot})
	t.branches = append(t.branches[:0], branch{Node: criticalRoot})
	return criticalRoot
}

func (t *criticalTree) add(parent int32, link graph.LinkID, node, arc int32) int32 {
	g := int32(len(t.all))
	// Filling the critical link in place is faster than building one of this size and copying it.
	t.all = append(t.all, criticalLink{})
	added := &t.all[g]
	added.link, added.node, added.arc = link, node, arc
	added.parent, added.depth = parent, t.all[parent].depth+1
	t.branches = append(t.branches, branch{Node: g, Parent: parent})
	return g
}

// number works out the spans, once all critical links are added.
func (t *criticalTree) number() {
	t.spans = resize(t.spans, len(t.all))
	t.spans[0] = preorder.Span{}
	preorder.Number(t.spans, t.branches)
}

// findChains sets every critical link's heavy and head, which part needs.
func (t *criticalTree) findChains() {
	all := t.all
	for _, b := range t.branches[1:] {
		if parent := &all[b.Parent]; t.spans[b.Node].Size > t.spans[parent.heavy].Size {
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

// part returns the children of the lowest common ancestor of a and b that lead
// to each of them, or 0 for one that is that ancestor itself.
func (t *criticalTree) part(a, b int32) (topA, topB int32) {
	all := t.all
	for all[a].head != all[b].head {
		if all[a].head > all[b].head {
			topA = all[a].head
			a = all[topA].parent
		} else {
			topB = all[b].head
			b = all[topB].parent
		}
	}
	if a > b {
		topA = all[b].heavy
	} else if b > a {
		topB = all[a].heavy
	}
	return topA, topB
}

// climb appends the critical links from g up to a child of the root. For every critical link
// below that child it sets shared, by place, to the depth at which its own way
// up joins that path.
func (t *criticalTree) climb(path []int32, g int32, shared []int32) []int32 {
	from, to := t.spans[g].First, t.spans[g].First // the places already set
	for ; g != criticalRoot; g = t.all[g].parent {
		path = append(path, g)
		span, depth := t.spans[g], t.all[g].depth
		for ; from > span.First; from-- {
			shared[from-1] = depth
		}
		for ; to < span.End(); to++ {
			shared[to] = depth
		}
	}
	return path
}
