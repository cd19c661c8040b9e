package layout

import (
	"cmp"
	"slices"

	"github.com/detour/detour/graph"
)

// widestTier is the most nodes that one row shows clearly.
const widestTier = 64

// inTiers draws a component in rows if it is a fabric with hosts, such as a Clos
// network, and reports whether it is. The hosts, which have one link, are the
// bottom row. Every link must join two neighbouring rows, and every node below
// the top must have a link upward: at least two, for the hosts' switches.
func inTiers(g *graph.Graph, points []Point, nodes []graph.NodeID) bool {
	hosts := slices.DeleteFunc(slices.Clone(nodes), func(v graph.NodeID) bool { return len(g.Arcs(v)) != 1 })
	if len(hosts) < 2 || len(nodes) < 6 {
		return false
	}
	tier := unreached(g)
	order := hops(g, tier, hosts...)
	top := tier[order[len(order)-1]]
	rows, width := make([][]graph.NodeID, top+1), 0
	for _, v := range nodes {
		up := 0
		for _, a := range g.Arcs(v) {
			if tier[a.To] == tier[v] {
				return false
			} else if tier[a.To] > tier[v] {
				up++
			}
		}
		if tier[v] < top && up == 0 || tier[v] == 1 && up < 2 {
			return false
		}
		rows[tier[v]] = append(rows[tier[v]], v)
		width = max(width, len(rows[tier[v]]))
	}
	if width > widestTier {
		return false
	}
	rise := max(0.7, 0.55*float64(width)/float64(top+1))
	place := func(row []graph.NodeID) {
		for i, v := range row {
			points[v] = Point{(float64(i) + 0.5) * float64(width) / float64(len(row)), -rise * float64(tier[v])}
		}
	}
	// Each row starts in the order of names, with leaf10 after leaf9, and is then
	// sorted by the mean place of its neighbours in the row nearer the switches.
	for _, row := range rows {
		slices.SortStableFunc(row, func(u, v graph.NodeID) int { return len(g.NodeName(u)) - len(g.NodeName(v)) })
	}
	place(rows[1])
	for t, row := range rows {
		if t == 1 {
			continue
		}
		mean := func(v graph.NodeID) float64 {
			var sum, count float64
			for _, a := range g.Arcs(v) {
				if t == 0 || tier[a.To] < tier[v] {
					sum, count = sum+points[a.To].X, count+1
				}
			}
			return sum / count
		}
		slices.SortStableFunc(row, func(u, v graph.NodeID) int { return cmp.Compare(mean(u), mean(v)) })
		place(row)
	}
	return true
}
