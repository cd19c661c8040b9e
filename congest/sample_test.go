package congest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/detour/detour/congest/internal/protocol"
	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/oracle"
	"github.com/detour/detour/tiebreak"
	"github.com/detour/detour/verify"
)

// necklace returns a ring of beads, each a row of layers in which every node is
// linked to all of the next, with a thread of single links from bead to bead. A
// failure in a bead has a short way round, and one on the thread a very long one.
func necklace(beads, layers, width, thread int) *graph.Graph {
	var widths []int
	for range beads {
		widths = slices.Concat(widths, slices.Repeat([]int{1}, thread), slices.Repeat([]int{width}, layers))
	}
	var b graph.Builder
	for i, w := range widths {
		next := (i + 1) % len(widths)
		for x := range w {
			for y := range widths[next] {
				b.AddLink(fmt.Sprintf("%03d.%d", i, x), fmt.Sprintf("%03d.%d", next, y), 1, 1)
			}
		}
	}
	return corpus.Must(b.Build())
}

// keptWithout returns the links that would be kept with parts of the protocol taken away.
func keptWithout(g *graph.Graph, nodes []protocol.Program, parts protocol.Reason) (kept []graph.LinkID) {
	for v := range nodes {
		for port, a := range g.Arcs(graph.NodeID(v)) {
			if nodes[v].Kept(port)&^(parts|protocol.Neighbour) != 0 {
				kept = append(kept, a.Link)
			}
		}
	}
	slices.Sort(kept)
	return slices.Compact(kept)
}

func TestSampleAndSearchesAreBothNeeded(t *testing.T) {
	for _, c := range []struct {
		g      *graph.Graph
		faults int
		opt    Options
		needed []protocol.Reason
	}{
		{necklace(8, 3, 12, 8), 2, Options{Sampling: 0.4}, []protocol.Reason{protocol.SampleTree, protocol.SourceSearch | protocol.SampleSearch}},
		{necklace(3, 3, 9, 24), 3, Options{Seed: 1, Sampling: 0.15, Reach: 16}, []protocol.Reason{protocol.SampleSearch, protocol.SourceDoubleSearch}},
	} {
		t.Run(fmt.Sprint(c.faults), func(t *testing.T) {
			g, sources := c.g, []graph.NodeID{0, 3}
			r, nodes := run(t, g, sources, c.faults, false, c.opt)
			t.Logf("rate %.2f drew %d of %d nodes and kept %d of %d links", r.SampleRate, r.Sampled, g.NumNodes(), len(r.Kept), g.NumLinks())
			if r.Sampled == 0 || r.Sampled > g.NumNodes()/3 || len(r.Kept) > g.NumLinks()*9/10 {
				t.Fatal("that is too much to prove anything")
			}
			for _, l := range overlay(t, g, r, c.faults) {
				if !slices.Contains(r.Kept, l) {
					t.Fatalf("%s of the central overlay is missing", g.LinkName(l))
				}
			}
			result, err := verify.Preserver(t.Context(), g, r.Kept, sources, c.faults, verify.Options{Exhaustive: true})
			if err != nil || result.Counterexample != nil {
				t.Fatal(result.Counterexample, err)
			}
			for _, parts := range append(c.needed, 0) {
				result, err := verify.PreserverToAll(t.Context(), g, keptWithout(g, nodes, parts), sources, c.faults-1, verify.Options{Exhaustive: true})
				if err != nil || (result.Counterexample == nil) != (parts == 0) {
					t.Errorf("without parts %05b the counterexample is %+v; %v", parts, result.Counterexample, err)
				}
			}
		})
	}
}

// Whatever the sample, a path's last link must be kept if the path ends near its
// failures, or if roots lie where the argument needs them. So this checks the
// argument itself, with no luck involved.
func TestEveryPathThatTheArgumentCoversIsKept(t *testing.T) {
	var near, hit, dropped int
	for seed := range uint64(36) {
		g := []*graph.Graph{corpus.Messy(30, 50, seed), necklace(3, 2, 3, 2), corpus.Must(gen.Grid(3, 9))}[seed%3]
		reach, failures := 1+int(seed/3%3), 1+int(seed/9%2)
		r, nodes := run(t, g, some(g, 1), failures+1, false, Options{Seed: seed, Reach: reach, Sampling: 0.03*float64(reach*int(seed/18)) + 1e-9})
		dropped += g.NumLinks() - len(r.Kept)
		s, tree := r.Sources[0], corpus.Scheme(g, tiebreak.Options{Weight: r.Weight}).NewTree()
		before := oracle.Costs(g, s)
		for failed := range oracle.FailureSets(g, failures) {
			toFailure := graph.Cost(g.NumNodes())
			for _, l := range failed {
				toFailure = min(toFailure, before[g.Link(l).U], before[g.Link(l).V])
			}
			tree.From(tiebreak.Detour, s)
			tree.Fail(failed...)
			for v := range graph.NodeID(g.NumNodes()) {
				last := tree.ParentLink(v)
				switch {
				case last == graph.NoLink:
					continue
				case tree.Cost(v) <= toFailure+graph.Cost(2*reach):
					near++
				case len(failed) <= 1 && rootBefore(tree, nodes, v, reach):
					hit++
				default:
					continue
				}
				if _, ok := slices.BinarySearch(r.Kept, last); !ok {
					t.Fatalf("seed %d: the path from %d to %d without %v ends in link %d, which is not kept", seed, s, v, failed, last)
				}
			}
		}
	}
	if near == 0 || hit == 0 || dropped == 0 {
		t.Errorf("%d near, %d hit, %d dropped", near, hit, dropped)
	}
}

func rootBefore(tree *tiebreak.Tree, nodes []protocol.Program, v graph.NodeID, reach int) bool {
	for range reach {
		if v = tree.Parent(v); v == tree.Root() || nodes[v].Sampled() {
			return true
		}
	}
	return false
}
