package graphio

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/decimal"
)

// costNames are what is taken for costs unasked, the best first.
var costNames = []string{"cost", "weight", "metric"}

// thirdColumn is the name of a table's third column when there is no header.
const thirdColumn = "column 3"

// A recordSet holds the links and arcs of a draft, with those of their
// attributes that may turn out to be the costs.
type recordSet struct {
	*source

	records   []graph.Link // without costs until Finish
	isArc     []bool       // parallel to records
	selfLoops int          // the records that were dropped
	dropped   bool         // the last record was one of those
	// mayBeArcs says that links are really arcs if each has an opposite.
	mayBeArcs bool
	// mutual says that an arc without an opposite is an error.
	mutual bool

	// columns has an entry for each attribute name, nil if it is of no interest.
	columns map[string]*column
	byKey   map[string]*column
	// own is the name of the format's own weight, where that is not in costNames.
	own string
	// weightIsOne says that a link without a weight has weight 1.
	weightIsOne bool
	// wholeLinks says that records have reverse costs, whether or not those are used.
	wholeLinks bool
	// commaLocale says that a comma in a number is likely a decimal mark.
	commaLocale bool
}

// A column holds one attribute of the records, as far as the last that has it.
type column struct {
	name     string
	values   []decimal.Number
	lines    []int32 // parallel to values
	numbers  int
	badLine  int // the first value that is no number
	badValue string
}

// expect makes room for the records that a header declares, as far as a false
// header can do no harm.
func (s *recordSet) expect(records int) {
	room := min(records, 2*len(s.in.Head.Text))
	s.records, s.isArc = slices.Grow(s.records, room), slices.Grow(s.isArc, room)
}

// add records a link, or one direction of a link if arc is set. Attributes
// that are set next belong to it.
func (s *recordSet) add(u, v graph.NodeID, arc bool) {
	if s.dropped = u == v || s.err != nil; s.dropped {
		s.selfLoops++
		return
	}
	if len(s.records) == 2*graph.MaxLinks {
		s.fail("there are more links than the limit of %d", graph.MaxLinks)
	}
	s.records, s.isArc = push(s.records, graph.Link{U: u, V: v}), push(s.isArc, arc)
}

// fold reduces a name to its lower-case letters and digits, without a unit in
// brackets, so that "Reverse Cost (ms)" is "reversecost".
func fold(name string) string {
	if i := strings.IndexAny(name, "(["); i > 0 {
		name = name[:i]
	}
	return strings.Map(func(r rune) rune {
		if r < 0x80 && (r < 'a' || r > 'z') && (r < '0' || r > '9') || r == '\u00a0' {
			return -1
		}
		return r
	}, strings.ToLower(norm.NFC.String(name)))
}

// costKeys returns the folded names that the costs may have, the best first.
func (s *recordSet) costKeys() []string {
	switch s.opt.Cost {
	case "hops":
		return nil
	case "":
		if s.own != "" {
			return append([]string{fold(s.own)}, costNames...)
		}
		return costNames
	}
	return []string{fold(s.opt.Cost)}
}

// reverseOf returns the column of reverse costs that goes with a key, if any.
// The usual names for a cost all mean the same, so they mix.
func (s *recordSet) reverseOf(key string) *column {
	back := s.byKey["reverse"+key]
	if slices.Contains(costNames, key) || key == fold(s.own) {
		for _, name := range costNames {
			back = cmp.Or(back, s.byKey["reverse"+name])
		}
	}
	return back
}

// soundsLikeCost reports whether a name is such as "cost" or "IGP metric".
func soundsLikeCost(name string) bool {
	return slices.ContainsFunc(costNames, func(word string) bool { return strings.Contains(fold(name), word) })
}

// column returns where to store the attribute, or nil if it cannot be the cost.
func (s *recordSet) column(name string) *column {
	c, seen := s.columns[name]
	if seen {
		return c
	}
	if s.columns == nil {
		s.columns, s.byKey = make(map[string]*column), make(map[string]*column)
	}
	key := fold(name)
	forward, isReverse := strings.CutPrefix(key, "reverse")
	reverseCost := isReverse && slices.Contains(costNames, forward)
	s.wholeLinks = s.wholeLinks || reverseCost
	if keys := s.costKeys(); slices.Contains(keys, key) || slices.Contains(keys, forward) || reverseCost && len(keys) > 0 {
		c = cmp.Or(s.byKey[key], &column{name: name})
		s.byKey[key] = c
	}
	if c != nil || len(s.columns) < 1000 {
		s.columns[name] = c
	}
	return c
}

// attribute sets an attribute of the last record.
func (s *recordSet) attribute(name string, value []byte) { s.set(s.column(name), value) }

// set is attribute for a parser that knows its columns in advance.
func (s *recordSet) set(c *column, value []byte) {
	if c == nil || s.dropped {
		return
	}
	last := len(s.records) - 1
	c.values, c.lines = pad(c.values, last+1, decimal.Number{}), pad(c.lines, last+1, 0)
	c.lines[last] = int32(s.line)
	if value = bytes.TrimSpace(value); len(value) == 0 {
		return
	}
	var mark byte
	if s.opt.Decimal != "" {
		mark = s.opt.Decimal[0]
	}
	var n decimal.Number
	if len(value) <= maxName { // a default or an alias may be read once for each link
		n = decimal.Parse(bytes.TrimPrefix(value, []byte("'")), mark)
	}
	if !n.Valid {
		if c.badValue == "" {
			c.badLine, c.badValue = s.line, string(value)
		}
		return
	}
	if old := c.values[last]; !old.Valid {
		c.numbers++
	} else if old.Digits != n.Digits || old.Exp != n.Exp {
		s.fail("this link has two different values for %q", c.name)
	}
	c.values[last] = n
}

// A pending attribute was read before its record could be added.
type pending struct {
	column *column
	value  string
	line   int
}

// clip copies just enough of a value for it to be too long if it was.
func clip(value []byte) string { return string(value[:min(len(value), maxName+1)]) }

// hold adds an attribute to list if it may be the cost.
func (s *recordSet) hold(list []pending, name string, value []byte) []pending {
	if c := s.column(name); c != nil {
		list = append(list, pending{c, clip(value), s.line})
	}
	return list
}

// addWith adds a record with the attributes that were held for it.
func (s *recordSet) addWith(u, v graph.NodeID, arc bool, attributes []pending) {
	s.add(u, v, arc)
	line := s.line
	for _, a := range attributes {
		s.line = a.line
		s.set(a.column, []byte(a.value))
	}
	s.line = line
}

func hasColumn(list []pending, c *column) bool {
	return slices.ContainsFunc(list, func(a pending) bool { return a.column == c })
}
