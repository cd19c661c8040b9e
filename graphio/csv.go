package graphio

import (
	"bufio"
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/detour/detour/internal/english"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/text"
	"github.com/detour/detour/internal/sheet"
)

// codecCSV is a table with commas, semicolons or tabs.
var codecCSV = codec{
	name: "csv", detect: isCSV, read: readCSV,
	write: writeCSV, extensions: []string{".csv"},
	hasNoEndMark: true,
}

func isCSV(head text.Head) bool {
	l := findLayout(head, settings{})
	return !looksStructured(head) && (l.delimiter == ',' || l.delimiter == ';' || l.header != nil && l.delimiter != ' ')
}

// codeFence surrounds a table that was copied from Markdown.
var codeFence = []byte("```")

func readCSV(d *draft) {
	l := tableLayout(d, ',')
	columns := tableColumns(d, l)
	skipHeader(d, l)
	d.mayBeArcs = true
	if l.header == nil && d.opt.Header == "" {
		d.note("found no header, so the first two columns are the ends of each link (Options.Header = \"yes\" skips the first row)")
	}
	node := func(cell []byte) graph.NodeID {
		if cell[0] == '\'' {
			cell = []byte(sheet.Unguard(string(cell)))
		}
		return d.node(cell)
	}
	var row text.Row
	var comments, repeats, bare int
	for d.scan() {
		// Below a header, "#1,#2" is a link as it would be in a spreadsheet.
		if text.IsComment(bytes.TrimSpace(d.text), "#") && (l.header == nil || bytes.Count(d.text, []byte{l.delimiter}) < l.width-1) ||
			l.header == nil && text.IsComment(d.text, "%") {
			comments++
			continue
		}
		if bytes.HasPrefix(d.text, codeFence) || !d.splitRow(&row, d.text, l.delimiter) || row.Empty() {
			continue
		}
		source, target := row.Cell(l.source), row.Cell(l.target)
		filled := func(cell []byte) bool { return len(cell) > 0 }
		switch {
		case len(row.Cells) > l.width && slices.ContainsFunc(row.Cells[l.width:], filled):
			d.fail("the row has %d cells, not %d; quote any name or number that holds %q", len(row.Cells), l.width, l.delimiter)
		case len(row.Cells) <= max(l.source, l.target) && (!d.ended || l.header == nil):
			d.fail("the row is cut short: it has %d of %d cells", len(row.Cells), l.width)
		case len(source) == 0:
			d.fail("the row has no source")
		case d.line == l.headerLine+1 && l.delimiter == '|' && len(bytes.Trim(d.text, "|:- ")) == 0: // Markdown's rule under the header
		case l.named && slices.EqualFunc(row.Cells, l.header, equalText):
			repeats++
		case len(target) == 0:
			if slices.ContainsFunc(columns, func(c tableColumn) bool { return filled(row.Cell(c.cell)) }) {
				d.fail("the row has a cost but no target")
			}
			if node(source); len(row.Cells) == 1 && bare == 0 {
				bare = d.line // it might be a footnote
			}
		default:
			d.add(node(source), node(target), false)
			for _, c := range columns {
				d.set(c.values, row.Cell(c.cell))
			}
		}
	}
	if bare > 0 {
		d.note("took rows with only one cell, such as line %d, for nodes without links", bare)
	}
	if repeats > 0 {
		d.note("skipped %s of the header", english.Count(repeats, "repeat"))
	}
	if comments > 0 && l.header != nil {
		d.note("skipped %s starting with #", english.Count(comments, "line"))
	}
}

func equalText(a []byte, b string) bool { return string(a) == b }

func writeCSV(w *bufio.Writer, g *graph.Graph) error {
	costs := costFields(g)
	header := append([]string{"source", "target"}, costs...)
	for v := range graph.NodeID(g.NumNodes()) {
		name := g.NodeName(v)
		if strings.ContainsAny(name, "\r\x00") || strings.Contains(name, "\n\ufeff") {
			return fmt.Errorf("CSV cannot hold the name %q; JSON can", name)
		}
		if name == "source" && len(costs) == 0 { // or a link to "target" would look like a second header
			costs, header = []string{"cost"}, append(header, "cost")
		}
	}
	w.WriteString(strings.Join(header, ",") + "\n")
	var row []byte
	appendName := func(v graph.NodeID) {
		start := len(row)
		row = sheet.AppendField(row, g.NodeName(v))
		if field := row[start:]; field[0] != '"' && (field[0] == '#' || field[0] == '`' || bytes.ContainsAny(field, "\ufeff\u00a0")) {
			row = append(slices.Insert(row, start, '"'), '"')
		}
	}
	for id := range graph.LinkID(g.NumLinks()) {
		l := g.Link(id)
		row = row[:0]
		appendName(l.U)
		row = append(row, ',')
		appendName(l.V)
		for i := range costs {
			row = append(append(row, ','), costText(g, l, i)...)
		}
		row = append(row, '\n')
		w.Write(row)
	}
	for v := range graph.NodeID(g.NumNodes()) {
		if len(g.Arcs(v)) == 0 {
			row = row[:0]
			appendName(v)
			w.Write(row)
			w.WriteString(strings.Repeat(",", len(header)-1) + "\n")
		}
	}
	return nil
}
