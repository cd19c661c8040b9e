// Package trees is the method of whatif that Bodwin and Parter give: it finds a
// midpoint in the restorable trees of a pair's two ends.
package trees

import (
	"context"
	"errors"
	"math/bits"
	"slices"
	"sort"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/preorder"
	"github.com/detour/detour/internal/simd"
	"github.com/detour/detour/tiebreak"
	"github.com/detour/detour/whatif/internal/network"
	"github.com/detour/detour/whatif/internal/pairs"
)

// Method is the paper's Algorithm 1. Another is faster on every graph measured, so it runs only when named.
var Method = pairs.Method{Name: "trees", Costs: graph.Uniform, Run: runTrees}

func runTrees(ctx context.Context, p *pairs.Plan) error {
	m, err := newTrees(p.Graph, p.Targets)
	if err != nil {
		return err
	}
	return p.RunHeld(ctx, m)
}

// trees holds a restorable tree for each node of the set.
//
// Because the trees are restorable, a best route round e has a midpoint x that
// neither end's tree reaches through e, and its length is d(s,x) + d(t,x).
// The paper hands the union of the two trees to a single-pair algorithm; this
// reads the midpoints off directly, which saves its logarithm. Only small sums
// matter, so they are sifted from distances held in bytes, with the bound
// doubling until every link has its answer.
type trees struct {
	g      *graph.Graph
	scheme *tiebreak.Scheme
	bridge []bool
	// A distance is held as coarse<<shift | fine, with the shift that makes the
	// longest fit. The sieve sees only the coarse part, so it lets through a
	// little too much on a deep graph, and never too little.
	shift uint
	slots []heldTree
}

type heldTree struct {
	coarse   []uint8 // padded to whole blocks; unreachable where there is no path
	fine     []uint16
	subtrees []preorder.Span
	up       []graph.LinkID
}

// unreachable is the greatest byte, at which the sums in the sieve stop.
const unreachable = 255

func newTrees(g *graph.Graph, set []graph.NodeID) (*trees, error) {
	scheme, err := tiebreak.New(g, tiebreak.Options{})
	if err != nil {
		return nil, err
	}
	// No distance in a component is more than twice the depth of one of its trees.
	component, count := g.Components()
	measured := make([]bool, count)
	tree := scheme.NewTree()
	longest := 0
	for _, v := range set {
		if !measured[component[v]] {
			measured[component[v]] = true
			for _, u := range tree.From(tiebreak.Detour, v) {
				longest = max(longest, 2*tree.Hops(u))
			}
		}
	}
	m := &trees{g: g, scheme: scheme, bridge: network.BridgeSet(g)}
	for longest>>m.shift >= unreachable {
		m.shift++
	}
	if m.shift > 16 { // the bits of a fine part
		return nil, errors.New("the trees method cannot hold routes of 8 million links; use the crossing method")
	}
	return m, nil
}

// BytesPerNode counts 1 and 2 bytes for the parts of a distance, 8 for a subtree and 4 for a link.
func (m *trees) BytesPerNode() int64 { return 15 * int64(m.g.NumNodes()) }

func (m *trees) NodesPerLoad() int { return 1 }
func (m *trees) Reserve(count int) { m.slots = make([]heldTree, count) }

func (m *trees) NewLoader() func(pairs.Slots) {
	tree, n := m.scheme.NewTree(), m.g.NumNodes()
	var branches []preorder.Branch[graph.NodeID]
	return func(s pairs.Slots) {
		t := &m.slots[s.First]
		if t.up == nil {
			t.coarse = make([]uint8, (n+simd.Block-1)/simd.Block*simd.Block)
			t.subtrees, t.up = make([]preorder.Span, n), make([]graph.LinkID, n)
			if m.shift > 0 {
				t.fine = make([]uint16, n)
			}
		}
		for v := range t.coarse {
			t.coarse[v] = unreachable
		}
		branches = branches[:0]
		for _, v := range tree.From(tiebreak.Detour, s.Nodes[0]) {
			branches = append(branches, preorder.Branch[graph.NodeID]{Node: v, Parent: tree.Parent(v)})
			hops := tree.Hops(v)
			t.coarse[v], t.up[v] = uint8(hops>>m.shift), tree.ParentLink(v)
			if t.fine != nil {
				t.fine[v] = uint16(hops & (1<<m.shift - 1))
			}
		}
		preorder.Number(t.subtrees, branches)
	}
}

func (m *trees) hops(t *heldTree, v int) int32 {
	if t.fine == nil {
		return int32(t.coarse[v])
	}
	return int32(t.coarse[v])<<m.shift | int32(t.fine[v])
}

func (m *trees) NewSolver() pairs.Solver { return &treeSolver{trees: m} }

type treeSolver struct {
	*trees
	open []openLink // in order from the target to the source
}

// An openLink is on the pair's path in both trees, and its answer is not yet certain.
type openLink struct {
	link         graph.LinkID
	below, above preorder.Span // the subtrees that it leads to, in the source's tree and the target's
	best         int32
}

// noMidpoint is more hops than any route has.
const noMidpoint = 1 << 30

func (s *treeSolver) Solve(ctx context.Context, source, targets pairs.Slots, out *pairs.Batch) (int, error) {
	from, own := source.Nodes[0], &s.slots[source.First]
	for i, target := range targets.Nodes {
		if out.Full() || i%pairs.PairsPerCheck == pairs.PairsPerCheck-1 && ctx.Err() != nil {
			return i, ctx.Err()
		}
		if own.coarse[target] == unreachable {
			continue
		}
		theirs, hops := &s.slots[targets.First+i], s.hops(own, int(target))
		out.Begin(from, target, graph.Cost(hops))
		s.open = s.open[:0]
		for v := target; v != from; {
			link := own.up[v]
			u := s.g.Link(link).Other(v)
			if s.bridge[link] {
				out.Add(link, graph.Inf)
			} else if theirs.up[u] == link && theirs.subtrees[u].Holds(theirs.subtrees[from].First) {
				s.open = append(s.open, openLink{link, own.subtrees[v], theirs.subtrees[u], noMidpoint})
			}
			v = u
		}
		for floor, limit := hops, hops; len(s.open) > 0; floor, limit = limit+1, limit+max(1, limit-hops) {
			s.sift(own, theirs, floor, limit)
			s.open = slices.DeleteFunc(s.open, func(l openLink) bool {
				if l.best <= limit {
					out.Add(l.link, graph.Cost(l.best))
				}
				return l.best <= limit
			})
		}
		out.End()
	}
	return len(targets.Nodes), nil
}

// sift offers the open links every midpoint whose sum is from floor to limit.
// None is below floor, so it stops if they all get that.
func (s *treeSolver) sift(own, theirs *heldTree, floor, limit int32) {
	open, unsure := s.open, len(s.open)
	coarseLimit := uint8(min(limit>>s.shift, unreachable))
	for block := 0; ; block += simd.Block {
		var hits uint32
		block, hits = simd.NextSmallSum(own.coarse, theirs.coarse, block, coarseLimit)
		if hits == 0 {
			return
		}
		for ; hits != 0; hits &= hits - 1 {
			x := block + bits.TrailingZeros32(hits)
			if own.coarse[x] == unreachable {
				continue
			}
			sum := s.hops(own, x) + s.hops(theirs, x)
			if sum < floor || sum > limit {
				continue
			}
			// Toward the source, subtrees grow in its own tree and shrink in the
			// target's, so the links that x avoids in both are a run.
			ownPlace, theirPlace := own.subtrees[x].First, theirs.subtrees[x].First
			i := sort.Search(len(open), func(i int) bool { return !open[i].above.Holds(theirPlace) })
			for ; i < len(open) && !open[i].below.Holds(ownPlace); i++ {
				if sum < open[i].best && sum == floor {
					unsure--
				}
				open[i].best = min(open[i].best, sum)
			}
			if unsure == 0 {
				return
			}
		}
	}
}
