package tables

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/text"
	"github.com/detour/detour/graphio/internal/written"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/internal/sheet"
)

// CSV is a table with commas, semicolons or tabs.
var CSV = draft.Format{
	Name: "csv", Detect: isCSV, Read: readCSV,
	Write: written.With(writeCSV), Extensions: []string{".csv"},
	HasNoEndMark: true,
}

func isCSV(head text.Head) bool {
	l := findLayout(head, draft.Settings{})
	return !looksStructured(head) && (l.delimiter == ',' || l.delimiter == ';' || l.header != nil && l.delimiter != ' ')
}

// HasNamedEnds reports whether the text is a table whose header names the ends of its links.
func HasNamedEnds(head text.Head) bool {
	l := findLayout(head, draft.Settings{})
	return l.named && l.delimiter != ' ' && !looksStructured(head)
}

// HoldsLinks and the next two tell the sheets of a workbook apart, by their headers.
func HoldsLinks(head text.Head) bool { return HasNamedEnds(head) && !HoldsDemands(head) }

// HoldsDemands is for a list that calls its amounts traffic or demands.
func HoldsDemands(head text.Head) bool {
	isTraffic := func(name string) bool { return isTrafficName(name, "traffic") || isTrafficName(name, "demand") }
	header := findLayout(head, draft.Settings{}).header
	return slices.ContainsFunc(header, isTraffic) && !slices.ContainsFunc(header, draft.SoundsLikeCost)
}

// HoldsGroups is for a table of links and their shared risks.
func HoldsGroups(head text.Head) bool { return groupsLayout(head).header != nil }

// codeFence surrounds a table that was copied from Markdown.
var codeFence = []byte("```")

func readCSV(d *draft.Draft) {
	l := tableLayout(d, ',')
	columns := tableColumns(d, l)
	skipHeader(d, l)
	noteEnds(d, l)
	noteOddities(d, l)
	d.MayBeArcs = true
	if l.header == nil && d.Settings.Header == "" && d.Settings.Ends == "" && !l.isGuess {
		d.Note("found no header, so the first two columns are the ends of each link (Options.Header = \"yes\" skips the first row)")
	}
	node := func(cell []byte) graph.NodeID { return nodeIn(d, l, cell) }
	var row text.Row
	sourceColumns, targetColumns := nodeColumnsOf(l.header, "source"), nodeColumnsOf(l.header, "target")
	var comments, repeats, bare, blank int
	for d.Scan() {
		// Below a header, "#1,#2" is a link as it would be in a spreadsheet.
		if text.IsComment(bytes.TrimSpace(d.Text), "#") && (l.header == nil || bytes.Count(d.Text, []byte{l.delimiter}) < l.width-1) ||
			l.header == nil && text.IsComment(d.Text, "%") {
			comments++
			suspectComment(d, l, &row)
			continue
		}
		line, dict := d.Text, []byte(nil)
		if l.header == nil {
			line, dict = cutPython(line, l.delimiter)
		}
		if bytes.HasPrefix(line, codeFence) || !d.SplitRow(&row, line, l.delimiter) || row.Empty() {
			continue
		}
		source, target := row.Cell(l.source), row.Cell(l.target)
		switch {
		case len(row.Cells) > l.width && slices.ContainsFunc(row.Cells[l.width:], isFilled):
			d.Fail("the row has %d cells, not %d; quote any name or number that holds %q", len(row.Cells), l.width, l.delimiter)
		case len(row.Cells) <= max(l.source, l.target) && (!d.Ended || l.header == nil):
			d.Fail("the row is cut short: it has %d of %d cells", len(row.Cells), l.width)
		case len(source) == 0:
			d.Fail("the row has no source")
		case isMarkdownRule(d, l):
		case l.named && slices.EqualFunc(row.Cells, l.header, equalText):
			repeats++
		case len(target) == 0:
			if slices.ContainsFunc(columns, func(c tableColumn) bool { return c.values != nil && c.values.MayBeCost && isFilled(row.Cell(c.cell)) }) {
				d.Fail("the row has a cost but no target")
			}
			sourceColumns.describe(d, node(source), &row)
			blank = cmp.Or(blank, d.Line)
			if len(row.Cells) == 1 && bare == 0 {
				bare = d.Line // it might be a footnote
			}
		default:
			u, v := node(source), node(target)
			d.Add(u, v, false)
			for _, c := range columns {
				d.Set(c.values, unguarded(row.Cell(c.cell)))
			}
			if dict != nil {
				readDict(d, dict, len(row.Cells))
			}
			sourceColumns.describe(d, u, &row)
			targetColumns.describe(d, v, &row)
		}
	}
	if bare > 0 {
		d.Caveat("took rows with only one cell, such as line %d, for nodes without links", bare)
	}
	if blank > 0 && d.In.File.IsSheet {
		d.Caveat("took rows with no target, such as row %d, for nodes without links; a merged cell, or a formula with no saved value, is empty too", blank)
	}
	if repeats > 0 {
		d.Note("skipped %s of the header", english.Count(repeats, "repeat"))
	}
	if comments > 0 && l.header != nil {
		d.Note("skipped %s starting with #", english.Count(comments, "line"))
	}
}

// sheetErrors are what a formula gives when it fails. As a node, one would join all the links whose lookups failed.
var sheetErrors = []string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NULL!", "#NUM!"}

func nodeIn(d *draft.Draft, l layout, cell []byte) graph.NodeID {
	if l.hasFloatIDs {
		cell = bytes.TrimSuffix(cell, []byte(".0"))
	}
	if !bytes.HasPrefix(cell, []byte("#")) || !slices.Contains(sheetErrors, string(cell)) || d.Has(cell) {
		return d.Node(unguarded(cell))
	}
	if d.In.File.IsSheet {
		d.Fail("a node is %s, the error of a formula", cell)
	}
	d.Caveat("took %s in line %d for a node, though it looks like the error of a formula", cell, d.Line)
	return d.Node(cell)
}

func isFilled(cell []byte) bool { return len(cell) > 0 }

// isMarkdownRule reports whether the current line is the one that Markdown has under a header.
func isMarkdownRule(d *draft.Draft, l layout) bool {
	return d.Line == l.headerLine+1 && l.delimiter == '|' && len(bytes.Trim(d.Text, "|:- ")) == 0
}

// unguarded takes off the apostrophe that keeps a spreadsheet from running a cell.
func unguarded(cell []byte) []byte {
	if len(cell) > 0 && cell[0] == '\'' {
		return []byte(sheet.Unguard(string(cell)))
	}
	return cell
}

// nodeColumns are those that describe one end of each link, such as source_igp_role. Each is -1 if there is none.
type nodeColumns struct{ role, area, announces int }

func nodeColumnsOf(header []string, end string) nodeColumns {
	find := func(attribute string) int {
		return slices.IndexFunc(header, func(name string) bool { return draft.Fold(name) == draft.Fold(end+attribute) })
	}
	return nodeColumns{find(draft.RoleAttribute), find(draft.AreaAttribute), find(draft.AnnouncesAttribute)}
}

func (c nodeColumns) describe(d *draft.Draft, v graph.NodeID, row *text.Row) {
	if max(c.role, c.area, c.announces) >= 0 {
		d.Describe(v, draft.Place{Role: string(row.Cell(c.role)), Area: string(row.Cell(c.area)), Announces: string(unguarded(row.Cell(c.announces)))})
	}
}

func equalText(a []byte, b string) bool { return string(a) == b }

func writeCSV(w *bufio.Writer, n written.Network) error {
	g := n.Graph
	costs := written.CostFields(g)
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
	for _, f := range n.OfLinks {
		header = append(header, f.Name)
	}
	ofLinks := len(header)
	for _, f := range n.OfNodes {
		header = append(header, "source_"+f.Name, "target_"+f.Name)
	}
	w.WriteString(strings.Join(header, ",") + "\n")
	var row []byte
	appendCell := func(text string) {
		row = append(row, ',')
		if text != "" {
			row = sheet.AppendField(row, text)
		}
	}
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
			row = append(append(row, ','), written.CostText(g, l, i)...)
		}
		for _, f := range n.OfLinks {
			appendCell(f.Values[id])
		}
		for _, f := range n.OfNodes {
			appendCell(f.Values[l.U])
			appendCell(f.Values[l.V])
		}
		row = append(row, '\n')
		w.Write(row)
	}
	for v := range graph.NodeID(g.NumNodes()) {
		if len(g.Arcs(v)) == 0 {
			row = row[:0]
			appendName(v)
			row = append(row, strings.Repeat(",", ofLinks-1)...)
			for _, f := range n.OfNodes {
				appendCell(f.Values[v])
				appendCell("")
			}
			w.Write(append(row, '\n'))
		}
	}
	return nil
}
