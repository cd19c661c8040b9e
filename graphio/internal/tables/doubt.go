package tables

import (
	"bytes"
	"slices"

	"github.com/detour/detour/graphio/internal/text"
)

// doubt looks at a table whose header, if any, does not name the ends of its
// links. It says why taking the first two columns would give nonsense, or returns "".
func doubt(head text.Head, l layout, rows []sampleRow) string {
	switch {
	case bytes.HasPrefix(head.Text, []byte("version https://git-lfs")):
		return "this is a Git LFS pointer, not the file itself; fetch that with git lfs pull"
	case isMatrix(rows):
		return "this looks like an adjacency matrix; list the links one a row, or save it as Matrix Market"
	case isTGF(head, rows):
		return "this looks like Trivial Graph Format, with nodes above a line of # and links below; keep only the links"
	case l.width < 3 || l.target != 1 || slices.ContainsFunc(rows, func(r sampleRow) bool { return isNumber(r.cell(2)) }):
		return ""
	case overlap(rows, 0, 1):
		return ""
	case overlap(rows, 0, 2):
		return `the nodes seem to be in columns 1 and 3; add a header that calls their columns "source" and "target"`
	case overlap(rows, 1, 2):
		return `the nodes seem to be in columns 2 and 3; add a header that calls their columns "source" and "target"`
	}
	return ""
}

// overlap reports whether some value is in both columns, as a node with two links tends to be.
func overlap(rows []sampleRow, a, b int) bool {
	seen := make(map[string]bool)
	for _, r := range rows {
		seen[r.cell(a)] = true
	}
	return slices.ContainsFunc(rows, func(r sampleRow) bool { return r.cell(b) != "" && seen[r.cell(b)] })
}

// isMatrix reports whether the first row names the rows below it, or else the
// rows are a square of numbers, too wide for links, with zeros down the diagonal.
func isMatrix(rows []sampleRow) bool {
	if len(rows) < 4 {
		return false
	}
	labelled, square := true, true
	for i, r := range rows {
		labelled = labelled && (i == 0 || r.cell(0) == rows[0].cell(i) && len(r.cells) >= len(rows))
		square = square && len(r.cells) >= len(rows) && (r.cell(i) == "0" || r.cell(i) == "0.0")
	}
	return labelled || square
}

// isTGF reports whether a bare "#" parts a list of distinct ids from links among them.
func isTGF(head text.Head, rows []sampleRow) bool {
	above, _, found := bytes.Cut(head.Text, []byte("\n#\n"))
	if !found {
		return false
	}
	ids := make(map[string]bool)
	links := 0
	mark := bytes.Count(above, []byte("\n")) + 2
	for _, r := range rows {
		switch {
		case r.line < mark && !ids[r.cell(0)]:
			ids[r.cell(0)] = true
		case r.line > mark && ids[r.cell(0)] && ids[r.cell(1)]:
			links++
		default:
			return false
		}
	}
	return links > 0 && !overlap(rows[:len(ids)], 0, 1)
}
