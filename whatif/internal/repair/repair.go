// Package repair is the method of whatif that fails all links of a source's tree
// at once, one in each lane of a vector.
package repair

import (
	"context"
	"sync"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/parallel"
	"github.com/detour/detour/internal/simd"
	"github.com/detour/detour/tiebreak"
	"github.com/detour/detour/whatif/internal/network"
	"github.com/detour/detour/whatif/internal/pairs"
)

// Method fails all links of a source's tree at once.
var Method = pairs.Method{
	Name: "repair", Costs: graph.PerDirection, ToAll: true, Run: runRepair, WinsOn: fullOfTies,
	Terms: func(s pairs.Shape) []pairs.Term {
		return []pairs.Term{
			{What: "nodes and links to arrange", Count: s.Size, Weight: 14},
			{What: "arcs of the sources' trees", Count: s.Sources * s.Tree, Weight: 8},
			{What: "vectors to sweep", Count: s.Sources * s.Nodes * (1 + s.Depth/simd.Width), Weight: 31},
			{What: "rows", Count: s.Pairs * s.Depth, Weight: 14},
		}
	},
}

// repair holds what all sources share.
//
// The textbook fails each link of a source's tree in turn, and searches the
// subtree below it. This method fails them all at once. A node is affected by
// each critical link above it, so it gets a lane for each: lane i holds its cost when the
// critical link at depth i+1 has failed. Two neighbours have the same critical links down to their
// common ancestor. In those lanes they pass labels to each other; in the deeper
// ones the neighbour is not affected, and is a way in from outside.
//
// A [sourceTree] holds a source's tree, a [sweeper] solves 16 lanes at a time with
// vector instructions, and a [rowMaker] turns lanes into rows.
type repair[L network.Length] struct {
	*pairs.Plan
	net *network.Costed[L]
	// The arcs into node v of net are those from firstArc[v] up to firstArc[v+1].
	firstArc []int32
	arcs     []simd.Arc
	// bridge is nil unless a cost can be too large for a lane. It then
	// tells a lane that has overflowed from one whose nodes are cut off.
	bridge []bool
	scheme func() *tiebreak.Scheme // for the few critical links that the lanes cannot solve

	// room is the number of vectors that one source may hold for its targets.
	room int
	// threadsPerSource is above 1 when there are too few sources to keep all threads busy.
	threadsPerSource int

	// These are for the sources that have several threads.
	sweepers  *parallel.Pool[*sweeper[L]]
	rowMakers *parallel.Pool[*rowMaker[L]]
}

func runRepair(ctx context.Context, p *pairs.Plan) error {
	if p.Graph.CostClass() == graph.Uniform {
		return newRepair[int32](p).run(ctx)
	}
	return newRepair[int64](p).run(ctx)
}

func newRepair[L network.Length](p *pairs.Plan) *repair[L] {
	g := p.Graph
	// A graph with under two links for each node tends to be deep, so that even one source takes many sweeps.
	locality := len(p.Sources) >= network.PassesToRepay || g.NumLinks() < 2*g.NumNodes()
	m := &repair[L]{Plan: p, net: network.NewCosted[L](g, p.Targets, locality)}
	m.listArcs()
	bytesPerVector := int64(4 * simd.Width)
	if m.net.Dearest >= simd.Infinite/graph.Cost(m.net.Size()) {
		m.bridge = network.BridgeSet(g)
		bytesPerVector += 8 * simd.Width
	}
	m.scheme = sync.OnceValue(func() *tiebreak.Scheme {
		s, _ := tiebreak.New(g, tiebreak.Options{}) // the default options cannot fail
		return s
	})

	threads := parallel.Threads(p.Settings.Threads, len(p.Targets))
	m.threadsPerSource = max(1, threads/len(p.Sources))
	held := min(2*threads, len(p.Sources)) // the most workspaces that parallel.Ordered makes
	// Each block takes a pass over the network, so however short memory is, it gets a vector for each node.
	m.room = max(int(min(p.MemoryForNodes()/int64(held)/bytesPerVector, maxRoom)), m.net.Size())
	m.sweepers = parallel.NewPool(func() *sweeper[L] { return newSweeper(m) })
	m.rowMakers = parallel.NewPool(func() *rowMaker[L] { return new(rowMaker[L]) })
	return m
}

// leastArcs is what a node's list of arcs is filled up to, with arcs that offer
// nothing. Most nodes of a sparse network have two links or three, and relaxing an idle arc
// costs less than mispredicting where the list ends.
const leastArcs = 3

func (m *repair[L]) listArcs() {
	n := m.net
	m.firstArc = make([]int32, n.Size()+1)
	for v := range int32(n.Size()) {
		m.firstArc[v+1] = m.firstArc[v] + max(n.Degree(v), leastArcs)
	}
	m.arcs = make([]simd.Arc, 0, m.firstArc[n.Size()])
	for v := range int32(n.Size()) {
		for a := n.First[v]; a < n.First[v+1]; a++ {
			m.arcs = append(m.arcs, simd.Arc{From: n.To[a], Cost: int32(min(network.CostOf(n.Arriving, a), simd.Infinite))})
		}
		for range leastArcs - n.Degree(v) {
			m.arcs = append(m.arcs, simd.Arc{From: v, Cost: simd.Infinite})
		}
	}
}

// maxRoom keeps the number of a lane, among all that a source holds, within 31 bits.
const maxRoom = 1 << 30 / simd.Width

// run takes the sources in parallel. Each does as much as it can before its turn
// comes to pass on rows: for most, that is everything.
func (m *repair[L]) run(ctx context.Context) error {
	m.Expect(0)
	type worker struct {
		*sourceTree[L]
		first rowMaker[L]
	}
	return parallel.Ordered(ctx, m.Settings.Threads, len(m.Sources),
		func() *worker { return &worker{sourceTree: newSourceTree(m)} },
		func(w *worker, task int) error {
			w.begin(m.Sources[task])
			if err := w.solveBlock(ctx, 0, m.threadsPerSource); err != nil {
				return err
			}
			w.first.fill(w.sourceTree, 0)
			return nil
		},
		func(w *worker, _ int) error {
			if err := m.pass(&w.first); err != nil {
				return err
			}
			if err := m.passBatches(ctx, w.sourceTree, 1); err != nil {
				return err
			}
			for w.end < len(w.targets) {
				if err := w.solveBlock(ctx, w.end, m.Settings.Threads); err != nil {
					return err
				}
				if err := m.passBatches(ctx, w.sourceTree, 0); err != nil {
					return err
				}
			}
			return nil
		})
}

// passBatches makes the rows of the block's batches from first on, on all threads, and passes them on.
func (m *repair[L]) passBatches(ctx context.Context, s *sourceTree[L], first int) error {
	if first == len(s.batches) {
		return nil
	}
	fill := func(r *rowMaker[L], task int) { r.fill(s, first+task) }
	return m.rowMakers.Ordered(ctx, m.Settings.Threads, len(s.batches)-first, fill, m.pass)
}

func (m *repair[L]) pass(r *rowMaker[L]) error {
	m.Advance(int64(r.pairs))
	return m.Emit(r.rows)
}
