package graphio_test

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/internal/testing/testenv"
)

var extensions = []string{".csv", ".txt", ".gml", ".graphml", ".json", ".dot"}

// roundTrip reports whether g can be written, and fails unless it then reads back the same.
func roundTrip(t *testing.T, g *graph.Graph, extension string) bool {
	t.Helper()
	format, _ := graphio.FormatForName("x" + extension)
	var file bytes.Buffer
	if err := graphio.Write(&file, g, format); err != nil {
		if file.Len() > 0 {
			t.Errorf("%s wrote before it refused: %v", format, err)
		}
		return false
	}
	back, report, err := graphio.Read(bytes.NewReader(file.Bytes()), options{})
	if err != nil {
		t.Fatalf("%v in\n%s", err, &file)
	}
	keepsPositions := format != graphio.CSV && format != graphio.EdgeList
	if report.Format != format || links(back) != links(g) || keepsPositions && positions(back) != positions(g) {
		t.Fatalf("wrote %q at %q, read %s %q at %q from\n%s", links(g), positions(g), report.Format, links(back), positions(back), &file)
	}
	return true
}

func TestWrittenFilesReadBack(t *testing.T) {
	names := []string{"a", "A", "p", "1", "2", "01", "source", "target", "=1+1", "'=x", "-", "#", "%", "%20", "New York", " pad ", "a,b", "a;b", "a|b",
		"a\tb", "x\ntopology:\n", "\r", `"`, `\`, `\\`, `\N`, "&amp;", "<b>", "{}", "node", "Hangö", "東京", "\ufeffx", "a~1", "```", "a\u00a0b", "a--b", "\x1a", `"type":"NetworkGraph"`}
	rng := rand.New(rand.NewPCG(3, 4))
	written := make(map[string]int)
	const rounds = 1000
	for range rounds {
		spec := graph.Spec{Decimals: rng.IntN(4), Geographic: rng.IntN(2) == 0}
		for _, i := range rng.Perm(len(names))[:rng.IntN(5)] {
			spec.Names = append(spec.Names, names[i])
			spec.Positions = append(spec.Positions, graph.Position{X: []float64{math.NaN(), 0, -1e-7, 12.5}[rng.IntN(4)], Y: rng.Float64()})
		}
		n, class, unit := len(spec.Names), rng.IntN(3), []graph.Cost{1, 1, 1234, 1e16 + 1}[rng.IntN(4)]
		for i := rng.IntN(6); i > 0 && n > 1; i-- {
			ends := rng.Perm(n)
			costs := []graph.Cost{1, graph.Cost(rng.IntN(3)), graph.Cost(rng.IntN(3))}
			spec.Links = append(spec.Links, graph.Link{U: graph.NodeID(ends[0]), V: graph.NodeID(ends[1]), Cost: unit * costs[min(class, 1)], ReverseCost: unit * costs[class]})
		}
		g, err := graph.New(spec)
		if err != nil {
			t.Fatal(err)
		}
		for _, extension := range extensions {
			if roundTrip(t, g, extension) {
				written[extension]++
			}
		}
	}
	for _, extension := range extensions {
		if n := written[extension]; n < rounds*3/4 || extension == ".json" && n < rounds {
			t.Errorf("only %d of %d graphs could be written as %s", n, rounds, extension)
		}
	}
}

func awkwardGraph(t *testing.T) *graph.Graph {
	t.Helper()
	g, err := graph.New(graph.Spec{
		Names:      []string{"=1+1", "Hangö", `New "York" & <co>`, "lone"},
		Links:      []graph.Link{{U: 0, V: 1, Cost: 15, ReverseCost: 20}, {U: 0, V: 1, Cost: 30, ReverseCost: 30}, {U: 1, V: 2, Cost: 10, ReverseCost: 10}},
		Positions:  []graph.Position{{X: -74, Y: 40.5}, {X: 23, Y: 59.8}, {X: math.NaN()}, {X: 0, Y: 0}},
		Geographic: true,
		Decimals:   1,
	})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestGoldenFiles(t *testing.T) {
	for _, extension := range extensions {
		path := filepath.Join("testdata", "golden"+extension)
		format, _ := graphio.FormatForName(path)
		var got bytes.Buffer
		if err := graphio.Write(&got, awkwardGraph(t), format); err != nil {
			t.Fatal(err)
		}
		if os.Getenv("DETOUR_UPDATE") != "" {
			if err := os.WriteFile(path, got.Bytes(), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if want, err := os.ReadFile(path); err != nil || !bytes.Equal(got.Bytes(), want) {
			t.Errorf("%s: %v, got\n%s", path, err, &got)
		}
		roundTrip(t, awkwardGraph(t), extension)
	}
}

// networkXScript opens the golden files, and writes one of them again in each of NetworkX's ways.
const networkXScript = `
import csv, inspect, json, sys, urllib.parse
import networkx as nx
base, out = "testdata/golden", sys.argv[1]
def summary(g): return [sorted(g), sorted(float(c) for _, _, c in g.edges(data="cost"))]
key = "edges" if "edges" in inspect.signature(nx.node_link_graph).parameters else "link"
rows = list(csv.DictReader(open(base + ".csv", encoding="utf-8")))
g = nx.read_graphml(base + ".graphml")
arcs = nx.read_edgelist(base + ".txt", create_using=nx.MultiDiGraph, data=[("cost", float)])
print(json.dumps({
    "graphml": summary(g),
    "gml": summary(nx.read_gml(base + ".gml")),
    "json": summary(nx.node_link_graph(json.load(open(base + ".json", encoding="utf-8")), **{key: "links"})),
    "txt": summary(nx.relabel_nodes(arcs, urllib.parse.unquote)),
    "csv": summary(nx.MultiGraph([(r["source"], r["target"], r) for r in rows if r["target"]])),
}, ensure_ascii=False, sort_keys=True))
nx.write_gml(g, out + "/g.gml")
nx.write_graphml(g, out + "/g.graphml")
json.dump(nx.node_link_data(g), open(out + "/g.json", "w"))
`

func TestNetworkX(t *testing.T) {
	python := testenv.Program(t, "/usr/bin/python3", "python3")
	if exec.Command(python, "-c", "import networkx").Run() != nil {
		testenv.Missing(t, "NetworkX")
	}
	dir := t.TempDir()
	cmd := exec.Command(python, "-X", "utf8", "-c", networkXScript, dir)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	var got map[string]json.RawMessage
	if err != nil || json.Unmarshal(out, &got) != nil {
		t.Fatalf("%v: %s", err, out)
	}
	const names = `"Hangö", "New \"York\" & <co>"`
	const whole = `[["=1+1", ` + names + `, "lone"], [1.0, 1.5, 3.0]]`
	for format, want := range map[string]string{"graphml": whole, "gml": whole, "json": whole,
		"csv": `[["'=1+1", ` + names + `], [1.0, 1.5, 3.0]]`,
		"txt": `[["=1+1", ` + names + `], [1.0, 1.0, 1.5, 2.0, 3.0, 3.0]]`,
	} {
		if string(got[format]) != want {
			t.Errorf("%s: NetworkX saw %s, want %s", format, got[format], want)
		}
	}
	for _, name := range []string{"g.gml", "g.graphml", "g.json"} {
		g, _, err := graphio.ReadFile(filepath.Join(dir, name), options{})
		if want := awkwardGraph(t); err != nil || links(g) != links(want) || positions(g) != positions(want) {
			t.Errorf("%s from NetworkX is another graph: %v", name, err)
		}
	}
}

// TestGraphviz has Graphviz rewrite each DOT file in its plainest form, which
// must be the same graph. That checks both our writing and our reading.
func TestGraphviz(t *testing.T) {
	dot := testenv.Program(t, "dot")
	golden, err := os.ReadFile("testdata/golden.dot")
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range append([]sample{{name: "golden", text: string(golden), want: links(awkwardGraph(t))}}, samples[graphio.DOT]...) {
		cmd := exec.Command(dot, "-Tcanon")
		cmd.Stdin = strings.NewReader(s.text)
		out, err := cmd.Output()
		if err != nil {
			t.Fatalf("%s: %v", s.name, err)
		}
		if g, _, err := graphio.Read(bytes.NewReader(out), options{}); err != nil || links(g) != s.want {
			t.Errorf("%s: %v, or another graph in\n%s", s.name, err, out)
		}
	}
}
