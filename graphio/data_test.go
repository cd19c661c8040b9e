package graphio_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/internal/testing/testenv"
)

// links spells a graph as "a-b:1 b-c:2/3 lone".
func links(g *graph.Graph) string {
	var parts []string
	for id := range graph.LinkID(g.NumLinks()) {
		l := g.Link(id)
		part := g.NodeName(l.U) + "-" + g.NodeName(l.V) + ":" + g.FormatCost(l.Cost)
		if l.Cost != l.ReverseCost {
			part += "/" + g.FormatCost(l.ReverseCost)
		}
		parts = append(parts, part)
	}
	for v := range graph.NodeID(g.NumNodes()) {
		if len(g.Arcs(v)) == 0 {
			parts = append(parts, g.NodeName(v))
		}
	}
	return strings.Join(parts, " ")
}

func positions(g *graph.Graph) string {
	var parts []string
	for v := range graph.NodeID(g.NumNodes()) {
		if p, ok := g.Position(v); ok {
			parts = append(parts, fmt.Sprintf("%s@%v,%v", g.NodeName(v), p.X, p.Y))
		}
	}
	if g.Geographic() {
		parts = append(parts, "globe")
	}
	return strings.Join(parts, " ")
}

func load(t *testing.T, name string) (*graph.Graph, graphio.Report) {
	t.Helper()
	g, report, err := graphio.ReadFile(testenv.Data(t, name), graphio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g, report
}

func TestRealFilesGiveTheirCounts(t *testing.T) {
	table, err := os.ReadFile(testenv.Data(t, "counts.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		name, want, _ := strings.Cut(row, "\t")
		if name == "sndlib/janos-us.txt" { // the table counts each direction as a link
			want = "26\t42\t0\t0\t1"
		}
		t.Run(name, func(t *testing.T) {
			g, report := load(t, name)
			parallel := 0
			for l := range graph.LinkID(g.NumLinks()) {
				parallel += min(1, g.ParallelIndex(l))
			}
			_, components := g.Components()
			if got := fmt.Sprintf("%d\t%d\t%d\t%d\t%d", g.NumNodes(), g.NumLinks(), parallel, report.SelfLoops, components); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
			t.Log(report.Format, g.CostClass(), report.Notes)
		})
	}
}

func TestBothFormatsOfOneNetworkAgree(t *testing.T) {
	for _, pair := range [][2]string{
		{"zoo/Abilene.gml", ".graphml"}, {"zoo/Geant2012.gml", ".graphml"}, {"zoo/Cogentco.gml", ".graphml"}, {"zoo/Kdl.gml", ".graphml"},
		{"sndlib/germany50.txt", ".xml"}, {"sndlib/nobel-eu.txt", ".xml"},
	} {
		t.Run(pair[0], func(t *testing.T) {
			a, _ := load(t, pair[0])
			b, _ := load(t, strings.TrimSuffix(pair[0], filepath.Ext(pair[0]))+pair[1])
			if links(a) != links(b) || positions(a) != positions(b) || !a.Geographic() {
				t.Error("the graphs differ, or lack coordinates")
			}
		})
	}
}
