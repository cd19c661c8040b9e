// Package crossing is the method of whatif that reads only the links that cross
// between the branches of a source's tree.
package crossing

import (
	"context"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/branchless"
	"github.com/detour/detour/whatif/internal/network"
	"github.com/detour/detour/whatif/internal/pairs"
)

// Method looks only at the links that cross between the branches of a source's tree.
var Method = pairs.Method{
	Name: "crossing", Costs: graph.Symmetric,
	Run: func(ctx context.Context, p *pairs.Plan) error { return p.RunHeld(ctx, newCrossing(p.Graph, p.Targets)) },
	Terms: func(s pairs.Shape) []pairs.Term {
		return []pairs.Term{
			{What: "arcs of the held trees", Count: s.Held * s.Tree, Weight: 14},
			{What: "links of a pair's path", Count: s.Pairs * s.Depth, Weight: 85},
			{What: "links that cross a pair's path", Count: s.Pairs * s.Size / s.Depth, Weight: 1.1},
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
type crossing[L network.Length] struct {
	*network.Costed[L]
	links []networkLink
	trees []network.PlainTree[L]
}

// A networkLink is a link of a network, with its arc at u.
type networkLink struct{ u, v, arc int32 }

func newCrossing(g *graph.Graph, set []graph.NodeID) pairs.Holder {
	if g.CostClass() == graph.Uniform {
		return crossingOn(network.NewCosted[int32](g, set, len(set) >= network.PassesToRepay))
	}
	return crossingOn(network.NewCosted[int64](g, set, len(set) >= network.PassesToRepay))
}

func crossingOn[L network.Length](n *network.Costed[L]) *crossing[L] {
	links, count := make([]networkLink, len(n.To)/2+1), 0
	for u := range int32(n.Size()) {
		for a := n.First[u]; a < n.First[u+1]; a++ {
			links[count] = networkLink{u, n.To[a], a}
			count += branchless.OneIf(u < n.To[a])
		}
	}
	return &crossing[L]{Costed: n, links: links[:count]}
}

// BytesPerNode counts a branch and a distance for each node, and with costs that differ a way in as well.
func (m *crossing[L]) BytesPerNode() int64 {
	if m.Leaving == nil {
		return 12 * int64(m.Size())
	}
	return 20 * int64(m.Size())
}

func (m *crossing[L]) NodesPerLoad() int { return 1 }
func (m *crossing[L]) Reserve(count int) { m.trees = make([]network.PlainTree[L], count) }

func (m *crossing[L]) NewLoader() func(pairs.Slots) {
	w := network.NewGrower(m.Costed)
	return func(s pairs.Slots) { w.Grow(&m.trees[s.First], m.Index[s.Nodes[0]]) }
}

func (m *crossing[L]) NewSolver() pairs.Solver {
	return &crossingSolver[L]{CriticalFinder: network.NewCriticalFinder(m.Costed), links: m.links, trees: m.trees}
}

type crossingSolver[L network.Length] struct {
	network.CriticalFinder[L]
	links []networkLink
	trees []network.PlainTree[L]

	// entries[starts[c]:starts[c+1]] are the ways into the subtree of critical link c
	// that start inside its parent's.
	found, entries []entry[L]
	starts         []int32

	path        []int32 // the critical links above the target, the lowest first
	shared      []int32 // by a critical link's place: how many of those are at or above it
	best, costs []L
}

// An entry is a way to reach node, at some cost, that bypasses the critical links from
// top down to node's own.
type entry[L network.Length] struct {
	cost       L
	node       int32
	place, top int32 // the place of node's own critical link, and the number of the top one
}

func (s *crossingSolver[L]) Solve(ctx context.Context, source, targets pairs.Slots, out *pairs.Batch) (int, error) {
	tree := &s.trees[source.First]
	s.FindCritical(tree, targets.Nodes)
	s.Critical.FindChains()
	s.sortEntries(tree.Dist)
	for i, target := range targets.Nodes {
		if out.Full() || i%pairs.PairsPerCheck == pairs.PairsPerCheck-1 && ctx.Err() != nil {
			return i, ctx.Err()
		}
		if t := s.Index[target]; tree.Dist[t] >= 0 {
			out.Begin(source.Nodes[0], target, graph.Cost(tree.Dist[t]))
			s.solvePair(s.Region[t], s.trees[targets.First+i].Dist, out)
			out.End()
		}
	}
	return len(targets.Nodes), nil
}

// sortEntries lists the links between regions under the highest critical link that they bypass.
func (s *crossingSolver[L]) sortEntries(dist []L) {
	region := s.Region
	critical := s.Critical.All
	found := s.found[:0]
	for _, l := range s.links {
		a, b := region[l.u], region[l.v]
		if a == b {
			continue
		}
		if link := s.Link[l.arc]; link == critical[max(a, b)].Link {
			continue
		}
		topA, topB := s.Critical.Part(a, b)
		if topA != 0 {
			found = append(found, entry[L]{dist[l.v] + network.CostOf(s.Leaving, l.arc), l.u, s.Critical.Spans[a].First, topA})
		}
		if topB != 0 {
			found = append(found, entry[L]{dist[l.u] + network.CostOf(s.Leaving, l.arc), l.v, s.Critical.Spans[b].First, topB})
		}
	}
	s.found, s.entries = found, network.Resize(s.entries, len(found))
	s.starts = network.Resize(s.starts, len(critical)+2)
	clear(s.starts)
	for _, e := range found {
		s.starts[e.top+2]++
	}
	for c := range critical {
		s.starts[c+2] += s.starts[c+1]
	}
	for _, e := range found {
		s.entries[s.starts[e.top+1]] = e
		s.starts[e.top+1]++
	}
	s.shared = network.Resize(s.shared, len(critical))
}

// solvePair goes down the critical links above a target. An entry serves the critical links from
// its top to where its own branch leaves the target's; best is a Fenwick tree,
// by that lower end, of the cheapest routes through the entries met so far.
func (s *crossingSolver[L]) solvePair(lowest int32, toTarget []L, out *pairs.Batch) {
	critical := s.Critical.All
	s.path = s.Critical.Climb(s.path[:0], lowest, s.shared)
	// best[k] covers the depths from k up to k plus its lowest bit. So k &= k − 1, which
	// clears that bit, lists the cells that cover a depth: 7, 6, 4. Adding the lowest bit,
	// k & −k, lists those that together cover all depths from one on: 5, 6, 8, 16.
	const none = -1 // the greatest, when compared without sign
	best := network.Resize(s.best, len(s.path)+1)
	shared := s.shared
	for i := range best {
		best[i] = none
	}
	// The target's distances are seldom in the cache, so all are fetched before any is branched on.
	costs := s.costs[:0]
	for _, c := range slices.Backward(s.path) {
		for _, e := range s.entries[s.starts[c]:s.starts[c+1]] {
			costs = append(costs, e.cost+toTarget[e.node])
		}
	}
	s.costs = costs
	for depth := 1; depth < len(best); depth++ {
		c := s.path[len(s.path)-depth]
		for _, e := range s.entries[s.starts[c]:s.starts[c+1]] {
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
		out.Add(critical[c].Link, graph.Cost(after))
	}
	s.best = best
}
