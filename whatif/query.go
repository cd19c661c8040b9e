package whatif

import (
	"cmp"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/whatif/internal/pairs"
	"github.com/detour/detour/whatif/internal/twoway"
)

// A Searcher answers single questions, for any costs, by searching from both
// ends until they meet. It takes O(n) memory and no other preparation, and once
// warm allocates nothing. It is for one goroutine at a time.
type Searcher struct {
	g     *graph.Graph
	inner *twoway.Searcher
	unit  graph.Cost
}

// NewSearcher returns a workspace for questions about g.
func NewSearcher(g *graph.Graph) *Searcher {
	return &Searcher{g, twoway.NewSearcher(g, g.CostClass() == graph.Uniform), pairs.UnitOf(g)}
}

// AppendPath appends to dst the links of a shortest route
// that avoids the failed link, which may be [graph.NoLink], and returns its
// cost. If there is none it appends nothing, and the cost is [graph.Inf].
// It panics if a node or the link is not in the graph.
func (s *Searcher) AppendPath(dst []graph.LinkID, from, to graph.NodeID, failed graph.LinkID) ([]graph.LinkID, graph.Cost) {
	if err := cmp.Or(job.Node(s.g, from), job.Node(s.g, to), job.Links(s.g, []graph.LinkID{failed})); err != nil {
		panic(err)
	}
	dst, cost := s.inner.Search(dst, from, to, failed)
	if cost != graph.Inf {
		cost *= s.unit
	}
	return dst, cost
}
