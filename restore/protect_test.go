package restore_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/oracle"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
)

// tables holds the emitted next hops: by destination, table and node.
type tables [][2][]graph.Arc

func emitTables(t *testing.T, s *tiebreak.Scheme) tables {
	t.Helper()
	var all tables
	err := restore.Tables(t.Context(), s, func(c *restore.Column) error {
		var column [2][]graph.Arc
		for _, v := range corpus.Nodes(s.Graph()) {
			for table := range column {
				column[table] = append(column[table], c.Next(tiebreak.Table(table), v))
			}
		}
		all = append(all, column)
		return nil
	}, restore.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// forward returns the links that a packet with these segments crosses, hop by hop.
func (all tables) forward(t *testing.T, at graph.NodeID, segments []restore.Segment) []graph.LinkID {
	t.Helper()
	var links []graph.LinkID
	for _, s := range segments {
		if s.To == at {
			t.Fatalf("empty segment in %v", segments)
		}
		if s.Link != graph.NoLink {
			links, at = append(links, s.Link), s.To
		}
		for at != s.To {
			next := all[s.To][s.Table][at]
			links, at = append(links, next.Link), next.To
		}
	}
	return links
}

// checkRoute fails the test unless links are a simple path that avoids the
// failed ones and costs what the oracle says, as claimed.
func checkRoute(t *testing.T, g *graph.Graph, from, to graph.NodeID, links, failed []graph.LinkID, claimed graph.Cost) {
	t.Helper()
	want := oracle.Costs(g, from, failed...)[to]
	if claimed != want {
		t.Fatalf("%d→%d without %v: cost %d, want %d", from, to, failed, claimed, want)
	}
	if want == graph.Inf {
		to, want = from, 0
	}
	if end, cost, err := oracle.Walk(g, from, links, failed...); err != nil || end != to || cost != want {
		t.Fatalf("%d→%d without %v: %v ends at %d for %d (%v), want cost %d", from, to, failed, links, end, cost, err, want)
	}
}

func eachScheme(t *testing.T, cases []corpus.Case, test func(*testing.T, *graph.Graph, *tiebreak.Scheme)) {
	for _, c := range cases {
		for ties, s := range corpus.Schemes(c.Graph) {
			t.Run(c.Name+"/"+ties, func(t *testing.T) { test(t, c.Graph, s) })
		}
	}
}

// withLargerGraphs adds graphs of so many nodes: uniform, with small costs of both
// kinds, and with costs that need more than 32 bits.
func withLargerGraphs(cases []corpus.Case, nodes int) []corpus.Case {
	for seed := range uint64(6) {
		g := corpus.Messy(nodes, nodes*(12+3*int(seed))/10, seed)
		class := []graph.CostClass{graph.Symmetric, graph.PerDirection}[seed%2]
		cases = append(cases, corpus.Case{Name: "larger", Graph: g},
			corpus.Case{Name: "larger/dense", Graph: withClique(g)},
			corpus.Case{Name: "larger/costs", Graph: corpus.Recost(g, class, 0, 4, seed)},
			corpus.Case{Name: "larger/wide", Graph: corpus.Recost(g, class, 1, 1<<40, seed)},
			corpus.Case{Name: "larger/widest", Graph: withOneDearLink(corpus.Recost(g, class, 1, 3, seed))})
	}
	return cases
}

// withClique returns g with half of its nodes all linked to each other, so that it is dense but has sparse parts.
func withClique(g *graph.Graph) *graph.Graph {
	var b graph.Builder
	for l := range graph.LinkID(g.NumLinks()) {
		b.AddLink(g.NodeName(g.Link(l).U), g.NodeName(g.Link(l).V), 1, 1)
	}
	for u := range graph.NodeID(g.NumNodes() / 2) {
		for v := range u {
			b.AddLink(g.NodeName(u), g.NodeName(v), 1, 1)
		}
	}
	return corpus.Must(b.Build())
}

// withOneDearLink returns g with a leaf added, whose link costs nearly as much as any may.
func withOneDearLink(g *graph.Graph) *graph.Graph {
	var b graph.Builder
	for l := range graph.LinkID(g.NumLinks()) {
		link := g.Link(l)
		b.AddLink(g.NodeName(link.U), g.NodeName(link.V), link.Cost, link.ReverseCost)
	}
	b.AddLink(g.NodeName(g.Link(0).U), "far", graph.MaxTotalCost-1000, graph.MaxTotalCost-1000)
	return corpus.Must(b.Build())
}

var mostSegments = map[graph.CostClass]int{graph.Uniform: 2, graph.Symmetric: 3, graph.PerDirection: graph.MaxNodes}

func TestEveryRepairIsAShortestSimplePathThroughTheTables(t *testing.T) {
	eachScheme(t, withLargerGraphs(corpus.All(), 50), func(t *testing.T, g *graph.Graph, s *tiebreak.Scheme) {
		all := emitTables(t, s)
		var repairs [][][]restore.Segment
		var costs [][]graph.Cost
		err := restore.Protect(t.Context(), s, func(r *restore.Repairs) error {
			to := r.Destination()
			repairs, costs = append(repairs, nil), append(costs, nil)
			for _, v := range corpus.Nodes(g) {
				if r.Link(v) != all[to][tiebreak.Main][v].Link {
					t.Errorf("%d→%d protects link %d, which is not its main link", v, to, r.Link(v))
				}
				repairs[to], costs[to] = append(repairs[to], r.AppendSegments(nil, v)), append(costs[to], r.CostAfter(v))
			}
			return nil
		}, restore.Options{})
		if err != nil || len(repairs) != g.NumNodes() {
			t.Fatalf("%d destinations, error %v", len(repairs), err)
		}
		for _, to := range corpus.Nodes(g) {
			for _, v := range corpus.Nodes(g) {
				failed, segments := all[to][tiebreak.Main][v].Link, repairs[to][v]
				if failed == graph.NoLink {
					if len(segments) > 0 || costs[to][v] != graph.Inf {
						t.Fatalf("%d→%d has no link but a repair", v, to)
					}
					continue
				}
				if len(segments) > mostSegments[g.CostClass()] {
					t.Fatalf("%d→%d takes %d segments", v, to, len(segments))
				}
				if g.NumNodes() < 20 && !slices.Equal(restore.FindRoute(s, v, to, failed).Segments, segments) {
					t.Fatalf("%d→%d: FindRoute differs from the repair %v", v, to, segments)
				}
				checkRoute(t, g, v, to, all.forward(t, v, segments), []graph.LinkID{failed}, costs[to][v])
			}
		}
	})
}

func randomFailures(rng *rand.Rand, s *tiebreak.Scheme, from, to graph.NodeID, count int) []graph.LinkID {
	var failed []graph.LinkID
	for range count {
		if path, _ := s.Path(tiebreak.Table(rng.IntN(2)), from, to, failed...); len(path) > 0 {
			failed = append(failed, path[rng.IntN(len(path))])
		}
	}
	return failed
}

func TestRoutesUnderManyFailuresFollowTheirSegments(t *testing.T) {
	eachScheme(t, corpus.All(), func(t *testing.T, g *graph.Graph, s *tiebreak.Scheme) {
		all, rng := emitTables(t, s), rand.New(rand.NewPCG(3, 4))
		for trial := range 60 {
			from, to := graph.NodeID(rng.IntN(g.NumNodes())), graph.NodeID(rng.IntN(g.NumNodes()))
			failed := randomFailures(rng, s, from, to, trial%4)
			route := restore.FindRoute(s, from, to, failed...)
			checkRoute(t, g, from, to, route.Links, failed, route.Cost)
			if !slices.Equal(all.forward(t, from, route.Segments), route.Links) {
				t.Fatalf("segments %v do not give the links %v", route.Segments, route.Links)
			}
			if len(failed) <= 1 && len(route.Segments) > mostSegments[g.CostClass()] {
				t.Fatalf("%d→%d without %v takes %d segments", from, to, failed, len(route.Segments))
			}
			for i, segment := range route.Segments {
				early := segment.Link == graph.NoLink && segment.Table == tiebreak.Main && i < len(route.Segments)-1
				if len(failed) <= 1 && g.CostClass() != graph.PerDirection && (early || segment.Table == tiebreak.Detour && i > 0) {
					t.Fatalf("%v is not of the form detour, link, main", route.Segments)
				}
			}
			if route.Cost != graph.Inf && (len(route.Nodes) != len(route.Links)+1 || route.Nodes[len(route.Links)] != to) {
				t.Fatalf("nodes %v do not match links %v", route.Nodes, route.Links)
			}
		}
	})
}

// This is the paper's main theorem for uniform costs, and the weighted
// restoration lemma for symmetric ones.
func TestJoinsAreShortestRoutesFromOneFailureFewer(t *testing.T) {
	type form = func(*tiebreak.Scheme, graph.NodeID, graph.NodeID, ...graph.LinkID) (restore.Join, error)
	eachScheme(t, corpus.All(), func(t *testing.T, g *graph.Graph, s *tiebreak.Scheme) {
		rng := rand.New(rand.NewPCG(5, 6))
		for trial := range 60 {
			from, to := graph.NodeID(rng.IntN(g.NumNodes())), graph.NodeID(rng.IntN(g.NumNodes()))
			failed := randomFailures(rng, s, from, to, 1+trial%3)
			for widest, find := range []form{graph.Uniform: restore.Midpoint, graph.Symmetric: restore.PathLinkPath} {
				j, err := find(s, from, to, failed...)
				if refuse := len(failed) == 0 || int(g.CostClass()) > widest; refuse != (err != nil) {
					t.Fatalf("%v costs, failed %v: error %v", g.CostClass(), failed, err)
				}
				if err != nil {
					continue
				}
				var links []graph.LinkID
				if j.Cost != graph.Inf {
					links, _ = s.Path(tiebreak.Detour, from, j.Exit, j.Known...)
					if j.Link != graph.NoLink {
						links = append(links, j.Link)
					}
					rest, _ := s.Path(tiebreak.Main, j.Entry, to, j.Known...)
					links = append(links, rest...)
				}
				checkRoute(t, g, from, to, links, failed, j.Cost)
				if len(j.Known) != len(failed)-1 || g.CostClass() == graph.Uniform && j.Link != graph.NoLink {
					t.Fatalf("join %+v for failures %v", j, failed)
				}
			}
		}
	})
}

func TestProtectKeepsToItsDestinationsAndStopsWhenCancelled(t *testing.T) {
	s := corpus.Scheme(corpus.Must(gen.Grid(9, 9)), tiebreak.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen []graph.NodeID
	err := restore.Protect(ctx, s, func(r *restore.Repairs) error {
		if seen = append(seen, r.Destination()); len(seen) == 2 {
			cancel()
		}
		return nil
	}, restore.Options{Destinations: []graph.NodeID{7, 3, 9, 1}, Threads: 1})
	if !errors.Is(err, context.Canceled) || !slices.Equal(seen, []graph.NodeID{7, 3}) {
		t.Errorf("visited %v, error %v", seen, err)
	}
}
