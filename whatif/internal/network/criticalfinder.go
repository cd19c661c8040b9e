package network

import (
	"slices"

	"github.com/detour/detour/graph"
)

// A CriticalFinder finds the critical links of a source's tree: those on the path to a
// target whose lower end has no other way in that is as short. No other link's failure can raise a cost.
type CriticalFinder[L Length] struct {
	*Costed[L]
	Critical criticalTree
	// Region holds, by node, the nearest critical link at or above it, or 0 if the source does not reach it.
	Region  []int32
	stretch []climb
}

// A climb is a node on the way up from a target, with its arc to its parent if that is a critical link, or −1.
type climb struct{ node, arc int32 }

// NewCriticalFinder returns a finder for one goroutine.
func NewCriticalFinder[L Length](n *Costed[L]) CriticalFinder[L] {
	return CriticalFinder[L]{Costed: n, Region: make([]int32, n.Size())}
}

// FindCritical fills Critical and Region. It climbs from each target until it meets an earlier climb.
func (f *CriticalFinder[L]) FindCritical(tree *PlainTree[L], targets []graph.NodeID) {
	region := f.Region
	clear(region)
	region[tree.Order[0].Node] = f.Critical.reset()
	for _, target := range targets {
		f.stretch = f.stretch[:0]
		v := f.Index[target]
		for tree.Dist[v] >= 0 && region[v] == 0 {
			parent, arc := f.wayUp(tree, v)
			f.stretch = append(f.stretch, climb{v, arc})
			v = parent
		}
		criticalLink := region[v]
		for _, c := range slices.Backward(f.stretch) {
			if c.arc >= 0 {
				criticalLink = f.Critical.add(criticalLink, f.Link[c.arc], c.node, c.arc)
			}
			region[c.node] = criticalLink
		}
	}
	f.Critical.number()
	for _, b := range tree.Order[1:] {
		if region[b.Node] == 0 {
			region[b.Node] = region[b.Parent]
		}
	}
}

// wayUp returns v's parent, and its arc to it or −1 if another serves as well.
func (f *CriticalFinder[L]) wayUp(tree *PlainTree[L], v int32) (parent, only int32) {
	if tree.ways != nil {
		way := tree.ways[v]
		if way < 0 {
			return f.To[^way], -1
		}
		return f.To[way], way
	}
	// With uniform costs any nearer neighbour will do as the parent.
	dist, start := tree.Dist, f.First[v]
	parent, only = -1, -1
	for i, u := range f.To[start:f.First[v+1]] {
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
