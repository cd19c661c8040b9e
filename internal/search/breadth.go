package search

import (
	"github.com/detour/detour/internal/branchless"
	"github.com/detour/detour/internal/queue"
)

// breadthFirst is the search for uniform costs: level by level over the core,
// with a node's parent replaced whenever a lower rank comes by the same number of hops.
//
// It settles the list from head on, where the nodes must be on one level, and
// returns it with the nodes that they lead to, for which it must have room. Each
// of the seeds, which are in order of hops, joins the list when its level
// comes, unless a shorter path has reached it by then. Once the list has full
// nodes, none is left to reach, and the last level is not read.
func (t *Tree) breadthFirst(list []Node, head, full int, seeds []queue.Entry) []Node {
	for head < len(list) || len(seeds) > 0 {
		var hops int32
		if head < len(list) {
			hops = t.Hops(list[head])
		} else {
			hops = seeds[0].Hops()
		}
		for ; len(seeds) > 0 && seeds[0].Hops() == hops; seeds = seeds[1:] {
			if v := Node(seeds[0].Node()); t.Hops(v) == hops {
				list = append(list, v)
			}
		}
		if len(list) == full {
			break
		}
		level := list[head:]
		head = len(list)
		list = t.scanLevel(list, level, t.s.layout.First)
	}
	return list
}

// scanLevel offers the paths of one level's nodes to their neighbours, by the
// arcs that first gives them. It appends the nodes of the next level to list,
// which must have room for one more than those.
func (t *Tree) scanLevel(list, level []Node, first []Arc) []Node {
	if len(level) == 0 {
		return list
	}
	s := t.s
	to, weights := s.layout.To, s.weights[t.weighed]
	rank, hop := t.rank, s.Hop()
	floor := Rank(t.Hops(level[0])+1) * hop // the least rank on the next level
	tail := len(list)
	list = list[:cap(list)]
	for _, u := range level {
		base, arcs := rank[u]+hop, to[:first[u+1]]
		for arc := nextFrom(arcs, int(first[u]), rank, floor); arc < len(arcs); arc = nextFrom(arcs, arc+1, rank, floor) {
			v, via := arcs[arc], NewStep(u, Arc(arc))
			offered, old := base+Rank(weights[arc]), rank[v]
			if offered > old || t.failures.has(Arc(arc)) || offered == old && !t.exactlyBefore(v, via, t.up[v]) {
				continue
			}
			rank[v], t.up[v] = offered, via
			// v is new to the level if its old rank was beyond it. That is hard
			// to predict, so v is always written, and the list grows by 1 or 0.
			list[tail] = v
			tail += branchless.OneIf(old >= floor+hop)
		}
	}
	return list[:tail]
}

// nextFrom returns the first arc from i on that leads to a rank from floor up,
// or len(to). Comparing without sign shows the compiler that i is in range.
func nextFrom(to []Node, i int, rank []Rank, floor Rank) int {
	for uint(i) < uint(len(to)) && rank[to[i]] < floor {
		i++
	}
	return i
}
