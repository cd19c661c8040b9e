package whatif

import (
	"context"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/branchless"
)

// crossingMethod looks only at the links that cross between the branches of a source's tree.
var crossingMethod = method{
	name: "crossing", costs: graph.Symmetric,
	run: func(ctx context.Context, p *plan) error { return p.runHeld(ctx, newCrossing(p.g, p.targets)) },
	terms: func(s shape) []term {
		return []term{
			{what: "nodes and links to arrange", count: s.size, weight: 2},
			{what: "arcs of the held trees", count: s.held * s.tree, weight: 1},
			{what: "pairs", count: s.pairs, weight: 50},
			{what: "links that cross a pair's path", count: s.pairs * s.size / s.depth, weight: 0.33},
		}
	},
}

// crossing holds a tree for each node of the set.
//
// If a link on the tree path from s to t fails, the best route enters the
// subtree below it once, by a link (x, y), and costs d(s,x) + cost + d(y,t)
// (Malik, Mittal and Gupta, 1989). The textbook tries every link for every pair.
// Here each source first sorts the links by the stretch of its tree that they
// bypass, and drops those that bypass nothing that matters to any target. A pair
// then reads only the links that really cross its own path.
type crossing[L length] struct {
	*costedNetwork[L]
	links []networkLink
	trees []plainTree[L]
}

// A networkLink is a link of a network, with its arc at u.
type networkLink struct{ u, v, arc int32 }

func newCrossing(g *graph.Graph, set []graph.NodeID) holder {
	if g.CostClass() == graph.Uniform {
		return crossingOn(newCostedNetwork[int32](g, set, len(set) >= passesToRepay))
	}
	return crossingOn(newCostedNetwork[int64](g, set, len(set) >= passesToRepay))
}

func crossingOn[L length](n *costedNetwork[L]) *crossing[L] {
	links, count := make([]networkLink, len(n.to)/2+1), 0
	for u := range int32(n.size()) {
		for a := n.first[u]; a < n.first[u+1]; a++ {
			links[count] = networkLink{u, n.to[a], a}
			count += branchless.OneIf(u < n.to[a])
		}
	}
	return &crossing[L]{costedNetwork: n, links: links[:count]}
}

// bytesPerNode counts a branch and a distance for each node, and with costs that differ a way in as well.
func (m *crossing[L]) bytesPerNode() int64 {
	if m.leaving == nil {
		return 12 * int64(m.size())
	}
	return 20 * int64(m.size())
}

func (m *crossing[L]) nodesPerLoad() int { return 1 }
func (m *crossing[L]) reserve(count int) { m.trees = make([]plainTree[L], count) }

func (m *crossing[L]) newLoader() func(slots) {
	w := newGrower(m.costedNetwork)
	return func(s slots) { w.grow(&m.trees[s.first], m.index[s.nodes[0]]) }
}

func (m *crossing[L]) newSolver() solver {
	return &crossingSolver[L]{criticalFinder: newCriticalFinder(m.costedNetwork), links: m.links, trees: m.trees}
}

type crossingSolver[L length] struct {
	criticalFinder[L]
	links []networkLink
	trees []plainTree[L]

	// entries[starts[g]:starts[g+1]] are the ways into the subtree of critical link g
	// that start inside its parent's.
	found, entries []entry[L]
	starts         []int32

	path        []int32 // the critical links above the target, the lowest first
	shared      []int32 // by a critical link's place: how many of those are at or above it
	best, costs []L
}

// An entry is a way to reach node, at some cost, that bypasses the critical links from
// top down to node's own.
type entry[L length] struct {
	cost       L
	node       int32
	place, top int32 // the place of node's own critical link, and the number of the top one
}

func (s *crossingSolver[L]) solve(ctx context.Context, source, targets slots, out *batch) (int, error) {
	tree := &s.trees[source.first]
	s.findCritical(tree, targets.nodes)
	s.critical.findChains()
	s.sortEntries(tree.dist)
	for i, target := range targets.nodes {
		if out.full() || i%pairsPerCheck == pairsPerCheck-1 && ctx.Err() != nil {
			return i, ctx.Err()
		}
		if t := s.index[target]; tree.dist[t] >= 0 {
			out.begin(source.nodes[0], target, graph.Cost(tree.dist[t]))
			s.solvePair(s.region[t], s.trees[targets.first+i].dist, out)
			out.end()
		}
	}
	return len(targets.nodes), nil
}

// sortEntries lists the links between regions under the highest critical link that they bypass.
func (s *crossingSolver[L]) sortEntries(dist []L) {
	region, critical, found := s.region, s.critical.all, s.found[:0]
	for _, l := range s.links {
		a, b := region[l.u], region[l.v]
		if a == b {
			continue
		}
		if link := s.link[l.arc]; link == critical[max(a, b)].link {
			continue
		}
		topA, topB := s.critical.part(a, b)
		if topA != 0 {
			found = append(found, entry[L]{dist[l.v] + costOf(s.leaving, l.arc), l.u, s.critical.spans[a].First, topA})
		}
		if topB != 0 {
			found = append(found, entry[L]{dist[l.u] + costOf(s.leaving, l.arc), l.v, s.critical.spans[b].First, topB})
		}
	}
	s.found, s.entries = found, resize(s.entries, len(found))
	s.starts = resize(s.starts, len(critical)+2)
	clear(s.starts)
	for _, e := range found {
		s.starts[e.top+2]++
	}
	for g := range critical {
		s.starts[g+2] += s.starts[g+1]
	}
	for _, e := range found {
		s.entries[s.starts[e.top+1]] = e
		s.starts[e.top+1]++
	}
	s.shared = resize(s.shared, len(critical))
}

// solvePair goes down the critical links above a target. An entry serves the critical links from
// its top to where its own branch leaves the target's; best is a Fenwick tree,
// by that lower end, of the cheapest routes through the entries met so far.
func (s *crossingSolver[L]) solvePair(lowest int32, toTarget []L, out *batch) {
	critical := s.critical.all
	s.path = s.critical.climb(s.path[:0], lowest, s.shared)
	// best[k] covers the depths from k up to k plus its lowest bit. So k &= k − 1, which
	// clears that bit, lists the cells that cover a depth: 7, 6, 4. Adding the lowest bit,
	// k & −k, lists those that together cover all depths from one on: 5, 6, 8, 16.
	const none = -1 // the greatest, when compared without sign
	best, shared := resize(s.best, len(s.path)+1), s.shared
	for i := range best {
		best[i] = none
	}
	// The target's distances are seldom in the cache, so all are fetched before any is branched on.
	costs := s.costs[:0]
	for _, g := range slices.Backward(s.path) {
		for _, e := range s.entries[s.starts[g]:s.starts[g+1]] {
			costs = append(costs, e.cost+toTarget[e.node])
		}
	}
	s.costs = costs
	for depth := 1; depth < len(best); depth++ {
		g := s.path[len(s.path)-depth]
		for _, e := range s.entries[s.starts[g]:s.starts[g+1]] {
			cost := costs[0]
			costs = costs[1:]
			for k := shared[e.place]; k > 0 && uint64(cost) < uint64(best[k]); k &= k - 1 {
				best[k] = cost
			}
		}
		after := uint64(graph.Inf)
		for k := depth; k < len(best); k += k & -k {
			after = min(after, uint64(best[k]))
		}
		out.add(critical[g].link, graph.Cost(after))
	}
	s.best = best
}
