package whatif

import (
	"slices"

	"github.com/detour/detour/graph"
)

// A criticalFinder finds the critical links of a source's tree: those on the path to a
// target whose lower end has no other way in that is as short. No other link's failure can raise a cost.
type criticalFinder[L length] struct {
	*costedNetwork[L]
	critical criticalTree
	// region holds, by node, the nearest critical link at or above it, or 0 if the source does not reach it.
	region  []int32
	stretch []climb
}

// A climb is a node on the way up from a target, with its arc to its parent if that is a critical link, or −1.
type climb struct{ node, arc int32 }

func newCriticalFinder[L length](n *costedNetwork[L]) criticalFinder[L] {
	return criticalFinder[L]{costedNetwork: n, region: make([]int32, n.size())}
}

func (f *criticalFinder[L]) findCritical(tree *plainTree[L], targets []graph.NodeID) {
	region := f.region
	clear(region)
	region[tree.order[0].Node] = f.critical.reset()
	for _, target := range targets {
		f.stretch = f.stretch[:0]
		v := f.index[target]
		for tree.dist[v] >= 0 && region[v] == 0 {
			parent, arc := f.wayUp(tree, v)
			f.stretch = append(f.stretch, climb{v, arc})
			v = parent
		}
		criticalLink := region[v]
		for _, c := range slices.Backward(f.stretch) {
			if c.arc >= 0 {
				criticalLink = f.critical.add(criticalLink, f.link[c.arc], c.node, c.arc)
			}
			region[c.node] = criticalLink
		}
	}
	f.critical.number()
	for _, b := range tree.order[1:] {
		if region[b.Node] == 0 {
			region[b.Node] = region[b.Parent]
		}
	}
}

// wayUp returns v's parent, and its arc to it or −1 if another serves as well.
func (f *criticalFinder[L]) wayUp(tree *plainTree[L], v int32) (parent, only int32) {
	if tree.ways != nil {
		way := tree.ways[v]
		if way < 0 {
			return f.to[^way], -1
		}
		return f.to[way], way
	}
	// With uniform costs any nearer neighbour will do as the parent.
	dist, start := tree.dist, f.first[v]
	parent, only = -1, -1
	for i, u := range f.to[start:f.first[v+1]] {
		if dist[u] >= dist[v] {
			continue
		}
		if parent >= 0 {
			return parent, -1
		}
		parent, only = u, start+int32(i)
	}
	return parent, only
}
