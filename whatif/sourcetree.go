package whatif

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/branchless"
	"github.com/detour/detour/internal/simd"
)

// A sourceTree is all that the repair method holds for one source.
type sourceTree[L length] struct {
	criticalFinder[L]
	method *repair[L]
	grower *grower[L]
	// sweeper is for when the source has one thread, in whose cache it then stays. It is made when first needed.
	sweeper *sweeper[L]

	source     graph.NodeID
	targets    []graph.NodeID
	tree       plainTree[L]
	byLink     []int32 // the critical links, in order of their links
	criticalOf []int32 // by link; all 0 between calls

	nodes []simd.Node // by node: the place of its region's critical link, and its cost
	// byRegion lists the nodes that the source reaches in order of those places,
	// so that the nodes below a critical link are consecutive. firstNode says where each place's begin.
	byRegion  []int32
	firstNode []int32

	block
}

func newSourceTree[L length](m *repair[L]) *sourceTree[L] {
	return &sourceTree[L]{
		criticalFinder: newCriticalFinder(m.net), method: m, grower: newGrower(m.net),
		criticalOf: make([]int32, m.g.NumLinks()),
		nodes:      make([]simd.Node, m.net.size()),
	}
}

// begin finds a source's tree and its critical links.
func (s *sourceTree[L]) begin(source graph.NodeID) {
	s.source, s.targets = source, s.method.targets[s.method.firstTarget(source):]
	s.grower.grow(&s.tree, s.index[source])
	s.findCritical(&s.tree, s.targets)
	s.sortNodes()
	s.sortCritical()
}

// below returns the nodes below a critical link, each after its parent.
func (s *sourceTree[L]) below(g int32) []int32 {
	span := s.critical.spans[g]
	return s.byRegion[s.firstNode[span.First]:s.firstNode[span.End()]]
}

// depthOf returns the number of critical links above a node, which is its number of lanes.
func (s *sourceTree[L]) depthOf(v int32) int32 { return s.critical.all[s.region[v]].depth }

// sortNodes is a counting sort.
func (s *sourceTree[L]) sortNodes() {
	nodes, spans, dist := s.nodes, s.critical.spans, s.tree.dist
	for v, g := range s.region {
		nodes[v] = simd.Node{Place: spans[g].First, Cost: int32(min(dist[v], simd.Infinite))}
	}
	next := resize(s.firstNode, len(spans)+2)
	clear(next)
	for _, b := range s.tree.order {
		next[nodes[b.Node].Place+2]++
	}
	for place := range spans {
		next[place+2] += next[place+1]
	}
	sorted := resize(s.byRegion, len(s.tree.order))
	for _, b := range s.tree.order {
		position := &next[nodes[b.Node].Place+1]
		sorted[*position] = b.Node
		*position++
	}
	s.byRegion, s.firstNode = sorted, next
}

func (s *sourceTree[L]) sortCritical() {
	for g := criticalRoot + 1; g < len(s.critical.all); g++ {
		s.criticalOf[s.critical.all[g].link] = int32(g)
	}
	sorted, count := resize(s.byLink, len(s.critical.all)), 0
	for _, g := range s.criticalOf {
		sorted[count] = g
		count += branchless.OneIf(g != 0)
	}
	s.byLink = sorted[:count]
	clear(s.criticalOf)
}
