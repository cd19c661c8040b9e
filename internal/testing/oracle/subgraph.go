package oracle

import (
	"fmt"

	"github.com/detour/detour/graph"
)

// Stretched tries every set of up to faults links. It returns an error if under
// one of them the kept links put a target more than slack further from a source
// than the whole graph does.
func Stretched(g *graph.Graph, kept []graph.LinkID, sources, targets []graph.NodeID, faults int, slack graph.Cost) error {
	sub := g.Subgraph(kept)
	inSub := make(map[graph.LinkID]graph.LinkID)
	for l := range graph.LinkID(g.NumLinks()) {
		for _, k := range kept {
			if _, ok := inSub[l]; k == l && !ok {
				inSub[l] = graph.LinkID(len(inSub))
			}
		}
	}
	for failed := range FailureSets(g, faults) {
		var failedInSub []graph.LinkID
		for _, l := range failed {
			if k, ok := inSub[l]; ok {
				failedInSub = append(failedInSub, k)
			}
		}
		for _, s := range sources {
			want := Costs(g, s, failed...)
			got := Costs(sub, s, failedInSub...)
			for _, t := range targets {
				if want[t] != graph.Inf && got[t] > want[t]+slack {
					return fmt.Errorf("from %d to %d without links %v: cost %d, but %d in the whole graph", s, t, failed, got[t], want[t])
				}
			}
		}
	}
	return nil
}
