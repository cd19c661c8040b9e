package graphio

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/detour/detour/internal/english"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/text"
)

// codecREPETITA is the format of REPETITA's topologies.
var codecREPETITA = codec{
	name: "repetita", detect: isREPETITA, read: readREPETITA,
	hasNoEndMark: true,
}

var repetitaStart = regexp.MustCompile(`^NODES\s+\d+$`)

func isREPETITA(head text.Head) bool { return repetitaStart.Match(head.First("#")) }

// readREPETITA reads two tables, each under a count and a header: NODES with
// "label x y", and EDGES with "label src dest weight bw delay", where src and
// dest count the nodes from 0.
func readREPETITA(d *draft) {
	d.maybeGlobe = true
	nodes, _ := repetitaTable(d, "NODES", graph.MaxNodes)
	d.numbered, d.headerLine = nodes, d.line
	for v := range graph.NodeID(nodes) {
		if !d.scanFields("#") || string(d.fields[0]) == "EDGES" {
			d.checkCount("nodes", nodes, int(v))
			return
		}
		last := len(d.fields) - 1
		if last < 2 {
			d.fail("a node is a label and two coordinates")
			return
		}
		at := place{label: string(bytes.Join(d.fields[:last-1], []byte(" "))), x: string(d.fields[last-1]), y: string(d.fields[last])}
		if p, _ := parsePosition(at.x, at.y); p == (graph.Position{}) { // stands for "unknown"
			at.x = ""
		}
		d.describe(v, at)
	}
	arcs, header := repetitaTable(d, "EDGES", 2*graph.MaxLinks)
	source, target := slices.Index(header, "src"), slices.Index(header, "dest")
	if arcs > 0 && (source < 0 || target < 0) {
		d.fail("the header of EDGES lacks src or dest")
	}
	columns := tableColumns(d, layout{header: header, source: source, target: target, width: len(header)})
	found := 0
	for ; d.scanFields("#"); found++ {
		if len(d.fields) != len(header) || source < 0 || target < 0 {
			d.fail("%s where the header has %d", english.Count(len(d.fields), "field"), len(header))
			return
		}
		d.add(d.nth(d.fields[source]), d.nth(d.fields[target]), true)
		for _, c := range columns {
			d.set(c.values, d.fields[c.cell])
		}
	}
	d.checkCount("arcs", arcs, found)
}

// repetitaTable reads the two lines that start a table.
func repetitaTable(d *draft, name string, limit int64) (rows int, header []string) {
	if !d.scanFields("#") || len(d.fields) != 2 || string(d.fields[0]) != name {
		d.fail("expected %s and a count", name)
		return 0, nil
	}
	rows = d.count(d.fields[1], name, limit)
	if d.scanFields("#") {
		for _, field := range d.fields {
			header = append(header, string(field))
		}
	}
	return rows, header
}
