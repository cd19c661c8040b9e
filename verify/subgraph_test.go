package verify_test

import (
	"slices"
	"testing"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/oracle"
	"github.com/detour/detour/verify"
)

func allBut(g *graph.Graph, dropped ...graph.LinkID) (kept []graph.LinkID) {
	for l := range graph.LinkID(g.NumLinks()) {
		if !slices.Contains(dropped, l) {
			kept = append(kept, l)
		}
	}
	return kept
}

// Each checker must object to the loss of a link exactly when brute force does, and give true costs.
func TestSubgraphsWithOneLinkRemoved(t *testing.T) {
	verdicts := map[bool]int{}
	for i, c := range corpus.All() {
		g, all := c.Graph, corpus.Nodes(c.Graph)
		nodes := []graph.NodeID{all[i%len(all)], all[len(all)/2]}
		for l := i % 3; l < g.NumLinks(); l += 3 {
			faults := (i + l) % 4
			if g.NumLinks() > 16 {
				faults %= 3
			}
			gone := []graph.LinkID{graph.LinkID(l)}
			kept := allBut(g, gone...)
			compare := func(sources, targets []graph.NodeID, slack graph.Cost) func(verify.Result, error) {
				return func(result verify.Result, err error) {
					want, x := oracle.Stretched(g, kept, sources, targets, faults, slack), result.Counterexample
					if verdicts[x == nil]++; err != nil || !result.Exhaustive || (want == nil) != (x == nil) {
						t.Fatalf("%s without link %d, %d failures: got %+v, %v; want %v", c.Name, l, faults, result, err, want)
					}
					if x != nil && (len(x.Failed) > faults || x.Want != oracle.Costs(g, x.From, x.Failed...)[x.To] ||
						x.Got != oracle.Costs(g, x.From, slices.Concat(x.Failed, gone)...)[x.To] || x.Got <= x.Want+slack) {
						t.Fatalf("%s without link %d: %+v is no counterexample", c.Name, l, x)
					}
				}
			}
			compare(nodes, nodes, 0)(verify.Preserver(t.Context(), g, kept, nodes, faults, verify.Options{}))
			compare(nodes[:1], all, 0)(verify.PreserverToAll(t.Context(), g, kept, nodes[:1], faults, verify.Options{}))
			if g.CostClass() == graph.Uniform {
				compare(all, all, 4*g.Link(0).Cost)(verify.Spanner(t.Context(), g, kept, faults, verify.Options{}))
			}
		}
	}
	if min(verdicts[true], verdicts[false]) < 100 {
		t.Errorf("the verdicts are one-sided: %v", verdicts)
	}
}

func TestLargeChecksAreSampled(t *testing.T) {
	g := corpus.Must(gen.Torus(30, 30))
	kept := allBut(g, 0)
	var results [2]verify.Result
	for i := range results {
		var err error
		if results[i], err = verify.PreserverToAll(t.Context(), g, kept, corpus.Nodes(g), 4, verify.Options{Threads: 1 + 2*i}); err != nil {
			t.Fatal(err)
		}
	}
	if r := results[0]; r.Exhaustive || r.Counterexample == nil || r.Checked != results[1].Checked {
		t.Errorf("got %+v", results)
	}
}
