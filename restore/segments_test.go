package restore_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
)

// allRepairs returns every repair, by destination and node.
func allRepairs(t *testing.T, s *tiebreak.Scheme, opt restore.Options) (repairs [][][]restore.Segment) {
	t.Helper()
	err := restore.Protect(t.Context(), s, func(r *restore.Repairs) error {
		var column [][]restore.Segment
		for _, v := range corpus.Nodes(s.Graph()) {
			column = append(column, r.AppendSegments(nil, v))
		}
		repairs = append(repairs, column)
		return nil
	}, opt)
	if err != nil {
		t.Fatal(err)
	}
	return repairs
}

// greedySegments counts the segments of the main table's path under a failure,
// if each goes to the farthest node of it that either table reaches without the failed link.
func greedySegments(t *testing.T, s *tiebreak.Scheme, all tables, from, to graph.NodeID, failed graph.LinkID) (count int) {
	path, _ := s.Path(tiebreak.Main, from, to, failed)
	nodes := []graph.NodeID{from}
	for i, l := range path {
		nodes = append(nodes, s.Graph().Link(l).Other(nodes[i]))
	}
	for at := 0; at < len(path); count++ {
		reach := at + 1
		for i := at + 2; i < len(nodes); i++ {
			for _, table := range []tiebreak.Table{tiebreak.Main, tiebreak.Detour} {
				if !slices.Contains(all.forward(t, nodes[at], []restore.Segment{{Link: graph.NoLink, Table: table, To: nodes[i]}}), failed) {
					reach = i
				}
			}
		}
		at = reach
	}
	return count
}

// lopsided returns cases with per-direction costs, some so far apart that repairs take many segments.
func lopsided() (cases []corpus.Case) {
	for _, c := range withLargerGraphs(corpus.All(), 50) {
		if c.Graph.CostClass() == graph.PerDirection {
			cases = append(cases, c)
		}
	}
	for seed := range uint64(8) {
		g := corpus.Recost(corpus.Messy(30, 55, seed), graph.PerDirection, 1, 2<<(seed%4), seed)
		cases = append(cases, corpus.Case{Name: "dense", Graph: g})
	}
	return cases
}

func TestShortFormsTakeNoMoreSegmentsThanCuttingThePath(t *testing.T) {
	eachScheme(t, lopsided(), func(t *testing.T, g *graph.Graph, s *tiebreak.Scheme) {
		all, repairs := emitTables(t, s), allRepairs(t, s, restore.Options{})
		for _, to := range corpus.Nodes(g) {
			for _, v := range corpus.Nodes(g) {
				if most := greedySegments(t, s, all, v, to, all[to][tiebreak.Main][v].Link); len(repairs[to][v]) > most && all[to][tiebreak.Main][v].Link != graph.NoLink {
					t.Fatalf("%d→%d takes the segments %v, and %d would do", v, to, repairs[to][v], most)
				}
			}
		}
	})
}

func TestRepairsAreTheSameWithAndWithoutATable(t *testing.T) {
	eachScheme(t, lopsided(), func(t *testing.T, _ *graph.Graph, s *tiebreak.Scheme) {
		with, without := allRepairs(t, s, restore.Options{}), allRepairs(t, s, restore.Options{Memory: 1, Threads: 3})
		for to := range with {
			if !slices.EqualFunc(with[to], without[to], slices.Equal) {
				t.Fatalf("toward %d: %v with a table, and %v without", to, with[to], without[to])
			}
		}
	})
}

// Tie weights that are not opposite void the restoration lemmas, whatever the costs.
func TestRepairsUnderWeightsThatAreNotOpposite(t *testing.T) {
	for _, c := range corpus.All() {
		g := c.Graph
		s := corpus.Scheme(g, tiebreak.Options{Weight: func(l graph.LinkID, _ graph.NodeID) int32 { return int32(l % 3) }})
		all, repairs := emitTables(t, s), allRepairs(t, s, restore.Options{})
		for _, to := range corpus.Nodes(g) {
			for _, v := range corpus.Nodes(g) {
				if failed := all[to][tiebreak.Main][v].Link; failed != graph.NoLink {
					_, cost := s.Path(tiebreak.Main, v, to, failed)
					checkRoute(t, g, v, to, all.forward(t, v, repairs[to][v]), []graph.LinkID{failed}, cost)
				}
			}
		}
	}
}

// With symmetric costs, the detour table leads safely across any link that is no dearer than the failed one.
func TestOnlyADearerLinkTakesASegment(t *testing.T) {
	var cases []corpus.Case
	for seed, c := range corpus.Uniform() {
		cases = append(cases, corpus.Case{Name: c.Name, Graph: corpus.Recost(c.Graph, graph.Symmetric, 1, 2, uint64(seed))})
	}
	eachScheme(t, cases, func(t *testing.T, g *graph.Graph, s *tiebreak.Scheme) {
		all, repairs := emitTables(t, s), allRepairs(t, s, restore.Options{})
		for _, to := range corpus.Nodes(g) {
			for v, segments := range repairs[to] {
				failed := all[to][tiebreak.Main][v].Link
				if len(segments) > 3 {
					t.Fatalf("%d→%d takes the segments %v", v, to, segments)
				}
				for _, segment := range segments {
					if segment.Link != graph.NoLink && g.Link(segment.Link).Cost <= g.Link(failed).Cost {
						t.Fatalf("%d→%d takes the segments %v, and needs none for the link", v, to, segments)
					}
				}
			}
		}
	})
}

// Each segment but the last must go as far as any table could, also when the route ends in a hanging tree.
func TestSegmentsUnderSeveralFailuresGoAsFarAsTheyCan(t *testing.T) {
	for seed := range uint64(12) {
		g := corpus.Recost(corpus.Messy(24, 34, seed), graph.PerDirection, 1, 9, seed)
		s := corpus.Scheme(g, tiebreak.Options{})
		rng := rand.New(rand.NewPCG(seed, 2))
		for range 100 {
			from, to := graph.NodeID(rng.IntN(24)), graph.NodeID(rng.IntN(24))
			failed := randomFailures(rng, s, from, to, 2)
			if len(failed) < 2 {
				continue
			}
			route := restore.FindRoute(s, from, to, failed...)
			start := 0
			for _, segment := range route.Segments {
				end := slices.Index(route.Nodes, segment.To)
				for beyond := end + 1; beyond < len(route.Nodes); beyond++ {
					for _, table := range []tiebreak.Table{tiebreak.Main, tiebreak.Detour} {
						if path, _ := s.Path(table, route.Nodes[start], route.Nodes[beyond]); slices.Equal(path, route.Links[start:beyond]) {
							t.Fatalf("seed %d, %d→%d without %v: the segment %v could go on to %d", seed, from, to, failed, segment, route.Nodes[beyond])
						}
					}
				}
				start = end
			}
		}
	}
}
