package tables

import (
	"slices"
	"strings"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/text"
)

// A RouterRow is what a table of routers says of one.
type RouterRow struct {
	Name, Role string
	Announces  []string
}

// routersLayout has the column of routers for its source.
func routersLayout(head text.Head) (l layout, found bool) {
	for _, delimiter := range []byte(delimitersFor(draft.Settings{})) {
		for _, r := range sampleRows(head, delimiter) {
			if router := columnNamed(r.cells, "router"); router >= 0 && len(r.cells) > 1 && !r.comment {
				return layout{delimiter: delimiter, header: r.cells, headerLine: r.line, named: true, source: router, width: len(r.cells)}, true
			}
		}
	}
	return l, false
}

func columnNamed(header []string, name string) int {
	return slices.IndexFunc(header, func(heading string) bool { return draft.Fold(heading) == draft.Fold(name) })
}

// HoldsRouters reports whether a text is a table of routers.
func HoldsRouters(head text.Head) bool {
	_, found := routersLayout(head)
	return found
}

// ReadRouters reads a table of routers, and calls add for each row.
func ReadRouters(d *draft.Draft, add func(RouterRow) error) {
	l, found := routersLayout(d.In.Head)
	role, announces := columnNamed(l.header, draft.RoleAttribute), columnNamed(l.header, draft.AnnouncesAttribute)
	if !found || max(role, announces) < 0 {
		d.FailAt(1, "a table of routers needs a header, with the column router and one of %s and %s", draft.RoleAttribute, draft.AnnouncesAttribute)
		return
	}
	var unused []string
	for i, heading := range l.header {
		if i != l.source && i != role && i != announces && heading != "" {
			unused = append(unused, heading)
		}
	}
	if unused != nil {
		d.Note("did not use the columns %s", draft.ListSome(unused))
	}
	skipHeader(d, l)
	var row text.Row
	cell := func(i int) string { return strings.TrimSpace(string(unguarded(row.Cell(i)))) }
	for scanRow(d, &row, l.delimiter) {
		r := RouterRow{Name: text.Normal(cell(l.source)), Role: cell(role), Announces: draft.SplitTargets(cell(announces))}
		// In a file with blanks or semicolons between its cells, a list at the end of a row spills into further ones.
		for i := l.width; i < len(row.Cells); i++ {
			if announces != l.width-1 && cell(i) != "" {
				d.Fail("the row has %d cells, not %d; quote a cell that holds %q", len(row.Cells), l.width, l.delimiter)
			}
			r.Announces = append(r.Announces, draft.SplitTargets(cell(i))...)
		}
		if isMarkdownRule(d, l) {
			continue
		}
		if err := add(r); err != nil {
			d.Fail("%w", err)
		}
	}
}
