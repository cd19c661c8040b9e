package bench

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/whatif"
)

// A PairFunc appends the rows of whatif for nodes number i and j of a set, in
// order of link. It is quickest when i seldom changes.
type PairFunc func(rows []whatif.Row, i, j int) []whatif.Row

// A Baseline prepares to solve the pairs of a set.
type Baseline func(g *graph.Graph, nodes []graph.NodeID) PairFunc

// Solve does the whole job, and passes on the rows as whatif.Run does.
func (b Baseline) Solve(g *graph.Graph, nodes []graph.NodeID, visit func([]whatif.Row)) {
	pair := b(g, nodes)
	var rows []whatif.Row
	for i := range nodes {
		rows = rows[:0]
		for j := firstTarget(g, i); j < len(nodes); j++ {
			if j != i {
				rows = pair(rows, i, j)
			}
		}
		visit(rows)
	}
}

// firstTarget returns where the targets of a set's node number i begin. A pair
// comes in both orders only if costs differ by direction.
func firstTarget(g *graph.Graph, i int) int {
	if g.CostClass() == graph.PerDirection {
		return 0
	}
	return i + 1
}

// sorted puts in order the rows of a function that gives them in any.
func sorted(pair PairFunc) PairFunc {
	return func(rows []whatif.Row, i, j int) []whatif.Row {
		start := len(rows)
		rows = pair(rows, i, j)
		slices.SortFunc(rows[start:], func(a, b whatif.Row) int { return int(a.Link - b.Link) })
		return rows
	}
}

// perFailedLink solves a pair by searching again without each link of its path.
func perFailedLink(nodes []graph.NodeID, path func(s, t graph.NodeID) ([]graph.LinkID, graph.Cost), without func(s, t graph.NodeID, l graph.LinkID) graph.Cost) PairFunc {
	return sorted(func(rows []whatif.Row, i, j int) []whatif.Row {
		links, cost := path(nodes[i], nodes[j])
		for _, l := range links {
			if after := without(nodes[i], nodes[j], l); after > cost {
				rows = append(rows, whatif.Row{Source: nodes[i], Target: nodes[j], Link: l, Cost: cost, CostAfter: after})
			}
		}
		return rows
	})
}
