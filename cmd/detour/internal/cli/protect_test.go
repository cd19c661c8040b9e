package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/oracle"
	"github.com/detour/detour/internal/testing/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readGraph(t *testing.T, path string) *graph.Graph {
	t.Helper()
	g, _, err := graphio.ReadFile(path, graphio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// checkEmittedRepairs forwards every repair in protect's CSV through the
// CSV of tables, as routers would, and compares it with the oracle.
func checkEmittedRepairs(t *testing.T, path string, flags ...string) {
	t.Helper()
	g := readGraph(t, path)
	type entry struct{ table, node, destination string }
	next := make(map[entry]graph.LinkID)
	tables := runCSV(t, append([]string{"tables", path}, flags...)...)
	for _, row := range tables {
		next[entry{"main", row[0], row[1]}] = must(g.FindLink(row[4]))
		next[entry{"detour", row[0], row[1]}] = must(g.FindLink(row[6]))
	}
	repairs := runCSV(t, append([]string{"protect", path}, flags...)...)
	if len(repairs) != len(tables) {
		t.Fatalf("%d repairs for %d table entries", len(repairs), len(tables))
	}
	type failure struct {
		node graph.NodeID
		link graph.LinkID
	}
	truth := make(map[failure][]graph.Cost)
	for _, row := range repairs {
		from, to, failed := must(g.FindNode(row[0])), must(g.FindNode(row[1])), must(g.FindLink(row[2]))
		if truth[failure{from, failed}] == nil {
			truth[failure{from, failed}] = oracle.Costs(g, from, failed)
		}
		want := truth[failure{from, failed}][to]
		if failed != next[entry{"main", row[0], row[1]}] || row[4] != g.FormatCost(want) || (row[5] == "") != (want == graph.Inf) {
			t.Fatalf("row %q: want the main link and cost %s", row, g.FormatCost(want))
		}
		if want == graph.Inf {
			continue
		}
		var links []graph.LinkID
		at := from
		cross := func(l graph.LinkID) { links, at = append(links, l), g.Link(l).Other(at) }
		for segment := range strings.SplitSeq(row[5], " > ") {
			kind, name, _ := strings.Cut(segment, ":")
			if kind == "link" {
				cross(must(g.FindLink(name)))
			}
			for kind != "link" && g.NodeName(at) != name {
				cross(next[entry{kind, g.NodeName(at), name}])
			}
		}
		if end, cost, err := oracle.Walk(g, from, links, failed); err != nil || end != to || cost != want {
			t.Fatalf("row %q ends at %s for %d: %v", row, g.NodeName(end), cost, err)
		}
	}
}

func TestEmittedRepairsFollowEmittedTables(t *testing.T) {
	shape := corpus.Messy(30, 50, 1)
	for _, g := range []*graph.Graph{shape, corpus.Recost(shape, graph.Symmetric, 0, 3, 1), corpus.Recost(shape, graph.PerDirection, 0, 3, 1)} {
		path := writeGraph(t, g)
		checkEmittedRepairs(t, path)
		checkEmittedRepairs(t, path, "--ties", "exact")
	}
}

func TestEveryRepairOnKdl(t *testing.T) {
	checkEmittedRepairs(t, testenv.Data(t, "zoo/Kdl.gml"))
}

func TestBothFormatsOfANetworkGiveTheSameTables(t *testing.T) {
	for _, name := range []string{"Abilene", "Geant2012", "Cogentco", "Kdl"} {
		if run(t, "tables", testenv.Data(t, "zoo/"+name+".gml"), "-o", "-", "--threads", "1") !=
			run(t, "tables", testenv.Data(t, "zoo/"+name+".graphml"), "-o", "-", "--threads", "3") {
			t.Errorf("%s: the tables differ", name)
		}
	}
}

func TestTheAlternativesCoverLessOfTheZoo(t *testing.T) {
	type coverage struct {
		Repaired, LFA int64
		RemoteLFA     int64 `json:"remote_lfa"`
		PlainTable    int64 `json:"plain_table"`
	}
	for _, path := range must(filepath.Glob(filepath.Join(testenv.Data(t, "zoo"), "*"))) {
		c := runJSON[coverage](t, "protect", path, "--compare")
		if c.LFA <= 0 || c.LFA > c.RemoteLFA || c.RemoteLFA > c.Repaired || c.PlainTable > c.Repaired {
			t.Errorf("%s: %+v", path, c)
		}
	}
}
