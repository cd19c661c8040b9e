package repair

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/branchless"
	"github.com/detour/detour/internal/simd"
	"github.com/detour/detour/whatif/internal/network"
)

// A sourceTree is all that the repair method holds for one source.
type sourceTree[L network.Length] struct {
	network.CriticalFinder[L]
	method *repair[L]
	grower *network.Grower[L]
	// sweeper is for when the source has one thread, in whose cache it then stays. It is made when first needed.
	sweeper *sweeper[L]

	source     graph.NodeID
	targets    []graph.NodeID
	tree       network.PlainTree[L]
	byLink     []int32 // the critical links, in order of link id
	criticalOf []int32 // by link; all 0 between calls

	nodes []simd.Node // by node: the place of its region's critical link, and its cost
	// byRegion lists the nodes that the source reaches in order of those places,
	// so that the nodes below a critical link are consecutive. firstNode says where each place's begin.
	byRegion  []int32
	firstNode []int32

	block
}

func newSourceTree[L network.Length](m *repair[L]) *sourceTree[L] {
	return &sourceTree[L]{
		CriticalFinder: network.NewCriticalFinder(m.net), method: m, grower: network.NewGrower(m.net),
		criticalOf: make([]int32, m.Graph.NumLinks()),
		nodes:      make([]simd.Node, m.net.Size()),
	}
}

// begin finds a source's tree and its critical links.
func (s *sourceTree[L]) begin(source graph.NodeID) {
	s.source, s.targets = source, s.method.Targets[s.method.FirstTarget(source):]
	s.grower.Grow(&s.tree, s.Index[source])
	s.FindCritical(&s.tree, s.targets)
	s.sortNodes()
	s.sortCritical()
}

// below returns the nodes below a critical link, each after its parent.
func (s *sourceTree[L]) below(c int32) []int32 {
	span := s.Critical.Spans[c]
	return s.byRegion[s.firstNode[span.First]:s.firstNode[span.End()]]
}

// depthOf returns the number of critical links above a node, which is its number of lanes.
func (s *sourceTree[L]) depthOf(v int32) int32 { return s.Critical.All[s.Region[v]].Depth }

// sortNodes is a counting sort.
func (s *sourceTree[L]) sortNodes() {
	nodes := s.nodes
	spans := s.Critical.Spans
	dist := s.tree.Dist
	for v, c := range s.Region {
		nodes[v] = simd.Node{Place: spans[c].First, Cost: int32(min(dist[v], simd.Infinite))}
	}
	next := network.Resize(s.firstNode, len(spans)+2)
	clear(next)
	for _, b := range s.tree.Order {
		next[nodes[b.Node].Place+2]++
	}
	for place := range spans {
		next[place+2] += next[place+1]
	}
	sorted := network.Resize(s.byRegion, len(s.tree.Order))
	for _, b := range s.tree.Order {
		position := &next[nodes[b.Node].Place+1]
		sorted[*position] = b.Node
		*position++
	}
	s.byRegion, s.firstNode = sorted, next
}

func (s *sourceTree[L]) sortCritical() {
	for c := network.CriticalRoot + 1; c < len(s.Critical.All); c++ {
		s.criticalOf[s.Critical.All[c].Link] = int32(c)
	}
	sorted := network.Resize(s.byLink, len(s.Critical.All))
	count := 0
	for _, c := range s.criticalOf {
		sorted[count] = c
		count += branchless.OneIf(c != 0)
	}
	s.byLink = sorted[:count]
	clear(s.criticalOf)
}
