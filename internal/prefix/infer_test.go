package prefix_test

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/embed"
	"github.com/detour/detour/internal/prefix"
	"github.com/detour/detour/internal/testing/corpus"
)

// infer returns the network that some lines describe. Each starts with an area, and goes on as one of:
//
//	link A B COST
//	virtual A B        a virtual link through the area
//	own A PREFIX METRIC
//	summary A PREFIX METRIC        in IS-IS, with the down bit
//	attached A
func infer(t *testing.T, text string) *igp.Network {
	t.Helper()
	var (
		lines [][]string
		b     graph.Builder
	)
	for line := range strings.Lines(strings.TrimSpace(text)) {
		f := strings.Fields(line)
		lines = append(lines, f)
		if f[1] == "link" {
			cost := graph.Cost(corpus.Must(strconv.Atoi(f[4])))
			b.AddLink(f[2], f[3], cost, cost)
		}
	}
	g := corpus.Must(b.Build())
	db, parts := new(prefix.Database), make(map[string]*embed.Part)
	for _, f := range lines {
		area, v := prefix.AreaName(f[0]), corpus.Must(g.FindNode(f[2]))
		if parts[area] == nil {
			parts[area] = embed.NewPart(g)
		}
		switch f[1] {
		case "link":
			parts[area].AddLink(corpus.Must(g.FindLink(f[2]+"--"+f[3])), nil)
		case "virtual":
			ends := [2]graph.NodeID{v, corpus.Must(g.FindNode(f[3]))}
			db.VirtualLinks = append(db.VirtualLinks, prefix.VirtualLink{Ends: ends, Transit: area})
			parts[prefix.Backbone].AddNode(ends[1], graph.Router)
		case "attached":
			db.Attached = append(db.Attached, v)
		default:
			kind := map[string]prefix.AdvertKind{"own": prefix.Reachable, "summary": prefix.Summary}[f[1]]
			metric := graph.Cost(corpus.Must(strconv.Atoi(f[4])))
			db.Adverts = append(db.Adverts, prefix.Advert{Kind: kind, Prefix: netip.MustParsePrefix(f[3]), Router: v, Area: area, Metric: metric})
		}
	}
	n, areas := &igp.Network{Graph: g}, make(map[string]*graph.Graph)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		areas[name] = corpus.Must(parts[name].Build())
		n.Areas = append(n.Areas, igp.Area{Name: name, Graph: areas[name]})
	}
	table, _, err := prefix.Infer(db, prefix.Topology{Graph: g, Areas: areas, Address: func(graph.LinkID, graph.NodeID) netip.Addr { return netip.Addr{} }})
	if err != nil {
		t.Fatal(err)
	}
	n.Prefixes = igp.Prefixes(prefix.Seal(table))
	return n
}

// trace takes a router, a target and failed links. It returns the routers that the traffic leaves, and how it ends.
func trace(n *igp.Network, question string) string {
	f, g := strings.Fields(question), n.Graph
	var failed []graph.LinkID
	for _, name := range f[2:] {
		failed = append(failed, corpus.Must(g.FindLink(name)))
	}
	routes := corpus.Must(igp.NewRoutes(n))
	if err := routes.ComputePrefix(f[1], failed...); err != nil {
		return err.Error()
	}
	flow := routes.Flow(corpus.Must(g.FindNode(f[0])))
	var words []string
	for _, s := range flow.Shares {
		words = append(words, g.NodeName(s.From))
	}
	for _, end := range flow.Ends {
		words = append(words, fmt.Sprint(g.NodeName(end.Router), ": ", end.Fate))
	}
	return strings.Join(words, " ")
}

// In levels, acc is in level 1 with the exits b1 and b2. far is in level 2 only, and much nearer to b2.
const levels = `
	L1 link acc b1 10
	L1 link acc b2 20
	L2 link b1 b2 100
	L2 link b2 far 10
	L1 attached b1
	L1 attached b2
	L1 own acc 10.1.0.1/32 0
	L2 own far 10.2.0.1/32 0
`

// In areas, area 1 has the border routers b1 and b2, and core is in the backbone, nearer to b1.
const areas = `
	0 link core b1 10
	0 link core b2 20
	1 link b1 x 10
	1 link x y 10
	1 link y b2 10
	0 own core 10.0.0.1/32 0
	1 own x 10.1.0.1/32 0
	1 own y 10.1.0.2/32 0
`

const bothPassCoreDown = `
	1 summary b1 10.0.0.1/32 10
	1 summary b2 10.0.0.1/32 20
`

func TestPolicyIsReadFromTheDatabase(t *testing.T) {
	for name, c := range map[string]struct {
		lines   []string
		answers map[string]string
	}{
		"nothing is passed between levels": {[]string{levels}, map[string]string{
			"acc 10.2.0.1":         "acc b1 b2 far: delivered",
			"acc 10.2.0.1 b1--b2":  "acc b2 far: delivered", // b1 clears its ATT bit
			"acc 10.2.0.1 b2--far": "acc: no route",         // neither exit reaches another area
			"far 10.1.0.1":         "far: no route",
		}},
		"one exit passes level 1 up": {[]string{levels, "L2 own b1 10.1.0.1/32 10"}, map[string]string{
			"far 10.1.0.1":         "far b2 acc: delivered",
			"far 10.1.0.1 acc--b2": "far b2 b1 acc: delivered",
			"far 10.1.0.1 acc--b1": "far: no route",
			"far 10.1.0.1 b1--b2":  "far: no route",
		}},
		"one exit leaks down": {[]string{levels, "L1 summary b2 10.2.0.1/32 10"}, map[string]string{
			"acc 10.2.0.1":         "acc b2 far: delivered",
			"acc 10.2.0.1 acc--b2": "acc b1 b2 far: delivered",
			"acc 10.2.0.1 b2--far": "acc: no route", // neither exit reaches another area
		}},
		"an exit summarises level 1": {[]string{levels, "L2 own b2 10.1.0.0/16 20"}, map[string]string{
			"far 10.1.0.1":         "far b2 acc: delivered",
			"far 10.1.9.9":         "far b2: discarded",
			"far 10.1.0.1 acc--b2": "far: no route",
		}},
		"no summaries in the dump": {[]string{areas}, map[string]string{
			"core 10.1.0.1":       "core b1 x: delivered",
			"core 10.1.0.1 b1--x": "core b2 y x: delivered",
		}},
		"one border router filters": {[]string{areas, bothPassCoreDown, "0 summary b1 10.1.0.1/32 10", "0 summary b1 10.1.0.2/32 20", "0 summary b2 10.1.0.2/32 10"}, map[string]string{
			"core 10.1.0.1 b1--x": "core: no route",
			"core 10.1.0.2 b1--x": "core b2 y: delivered",
		}},
		"a range outlasts a split": {[]string{areas, bothPassCoreDown, "0 summary b1 10.1.0.0/16 20", "0 summary b2 10.1.0.0/16 20"}, map[string]string{
			"core 10.1.0.2":       "core b1 x y: delivered",
			"core 10.1.0.2 x--y":  "core b1: discarded",
			"core 10.1.0.2 b1--x": "core b2 y: delivered",
		}},
		"totally stubby": {[]string{areas, "1 summary b1 0.0.0.0/0 50", "1 summary b2 0.0.0.0/0 1"}, map[string]string{
			"x 10.0.0.1":          "x y b2 core: delivered",
			"x 10.0.0.1 b2--core": "x b1 core: delivered",
		}},
		"a summary that nothing explains": {[]string{areas, bothPassCoreDown, "1 summary b1 10.9.0.0/24 5"}, map[string]string{
			"y 10.9.0.1": "y x b1: delivered",
		}},
		"an area that the dump lacks, beyond a virtual link": {[]string{areas, bothPassCoreDown, "1 virtual b2 y", "0 summary y 10.4.0.1/32 5", "1 summary y 10.4.0.1/32 5"}, map[string]string{
			"x 10.4.0.1":       "x y: delivered",
			"x 10.4.0.1 b2--y": "x: no route", // y is no border router without the backbone
			"y 10.4.0.1 b2--y": "y: delivered",
		}},
	} {
		var lines []string
		for _, part := range c.lines {
			lines = append(lines, strings.TrimSpace(part))
		}
		n := infer(t, strings.Join(lines, "\n"))
		for question, want := range c.answers {
			if got := trace(n, question); got != want {
				t.Errorf("%s: %s gives %q, want %q", name, question, got, want)
			}
		}
	}
}
