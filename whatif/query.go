package whatif

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/whatif/internal/pairs"
	"github.com/detour/detour/whatif/internal/twoway"
)

// A Searcher answers single questions, for any costs, by searching from both
// ends until they meet. It takes O(n) memory and no other preparation, and once
// warm allocates nothing. It is for one goroutine at a time.
type Searcher struct {
	inner *twoway.Searcher
	unit  graph.Cost
}

// NewSearcher returns a workspace for questions about g.
func NewSearcher(g *graph.Graph) *Searcher {
	return &Searcher{twoway.NewSearcher(g, g.CostClass() == graph.Uniform), pairs.UnitOf(g)}
}

// AppendPath appends to dst the links of a shortest route
// that avoids the failed link, which may be [graph.NoLink], and returns its
// cost. If there is none it appends nothing, and the cost is [graph.Inf].
// It panics if a node is not in the graph.
func (s *Searcher) AppendPath(dst []graph.LinkID, from, to graph.NodeID, failed graph.LinkID) ([]graph.LinkID, graph.Cost) {
	dst, cost := s.inner.Search(dst, from, to, failed)
	if cost != graph.Inf {
		cost *= s.unit
	}
	return dst, cost
}
