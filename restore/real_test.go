package restore_test

import (
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/oracle"
	"github.com/detour/detour/internal/testing/testenv"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
)

// All repairs of a real graph are walked through the tables: 42 million on an AS
// graph by hop count, and 15 million on a backbone with lopsided metrics. A walk of
// the right cost is a simple path, since that cost is the least and no link is free.
func TestEveryRepairOnRealGraphs(t *testing.T) {
	for _, file := range []string{"snap/as20000102.txt", "metrics/world-asym.csv.gz"} {
		t.Run(file, func(t *testing.T) {
			g, _, err := graphio.ReadFile(testenv.Data(t, file), graphio.Options{})
			if err != nil {
				t.Fatal(err)
			}
			checkEveryRepair(t, g)
		})
	}
}

func checkEveryRepair(t *testing.T, g *graph.Graph) {
	n, s := g.NumNodes(), corpus.Scheme(g, tiebreak.Options{})
	next := make([][2]int16, n*n) // links, by destination, node and table
	err := restore.Tables(t.Context(), s, func(c *restore.Column) error {
		for v := range graph.NodeID(n) {
			next[int(c.Destination())*n+int(v)] = [2]int16{int16(c.Next(tiebreak.Main, v).Link), int16(c.Next(tiebreak.Detour, v).Link)}
		}
		return nil
	}, restore.Options{})
	if err != nil {
		t.Fatal(err)
	}

	walked := make([]uint16, n*n) // costs, or 0 for no repair
	var segments []restore.Segment
	err = restore.Protect(t.Context(), s, func(r *restore.Repairs) error {
		to := r.Destination()
		for v := range graph.NodeID(n) {
			at, cost, failed := v, &walked[int(to)*n+int(v)], next[int(to)*n+int(v)][tiebreak.Main]
			segments = r.AppendSegments(segments[:0], v)
			for _, segment := range segments {
				for at != segment.To {
					l := next[int(segment.To)*n+int(at)][segment.Table]
					if segment.Link != graph.NoLink {
						l = int16(segment.Link)
					}
					*cost += uint16(g.Link(graph.LinkID(l)).CostFrom(at))
					if at = g.Link(graph.LinkID(l)).Other(at); l == failed {
						t.Errorf("the repair %d→%d crosses its failed link", v, to)
					}
				}
			}
			if len(segments) > mostSegments[g.CostClass()] || len(segments) > 0 && (at != to || graph.Cost(*cost) != r.CostAfter(v)) {
				t.Errorf("the repair %d→%d is %v", v, to, segments)
			}
		}
		return nil
	}, restore.Options{})
	if err != nil {
		t.Fatal(err)
	}

	checked := 0
	for v := range graph.NodeID(n) {
		destinations := make(map[graph.LinkID][]int)
		for to := range n {
			l := graph.LinkID(next[to*n+int(v)][tiebreak.Main])
			destinations[l] = append(destinations[l], to)
		}
		for _, a := range g.Arcs(v) {
			costs := oracle.CostsWithout(g, v, a.Link)
			for _, to := range destinations[a.Link] {
				got := graph.Cost(walked[to*n+int(v)])
				if got == 0 {
					got = graph.Inf
				}
				if checked++; got != costs[to] {
					t.Fatalf("the repair %d→%d costs %d, want %d", v, to, got, costs[to])
				}
			}
		}
	}
	if checked != n*(n-1) {
		t.Errorf("checked %d cases of %d", checked, n*(n-1))
	}
}
