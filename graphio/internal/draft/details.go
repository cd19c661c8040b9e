package draft

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/rate"
	"github.com/detour/detour/graphio/internal/text"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/internal/prefix"
)

// A Detail is what a record says besides its ends and costs. Its interfaces are in
// the order of the record's ends, and name their neighbours by the draft's ids.
type Detail struct {
	igp.Link
	Areas []LinkInArea
}

// LinkInArea says that a link is in an area.
type LinkInArea struct {
	Area string
	// Costs, if not nil, holds the metrics that the link has there.
	Costs *[2]graph.Cost
}

// reversed returns the detail for the same link with its ends swapped.
func (d Detail) reversed() Detail {
	d.Ends[0], d.Ends[1] = d.Ends[1], d.Ends[0]
	d.Areas = slices.Clone(d.Areas)
	for i, a := range d.Areas {
		if a.Costs != nil {
			d.Areas[i].Costs = &[2]graph.Cost{a.Costs[1], a.Costs[0]}
		}
	}
	return d
}

// compare orders links that have the same ends and costs, so that their names do not
// depend on the order of the file. What written files keep comes first.
func (d Detail) compare(other Detail) int {
	return cmp.Or(
		cmp.Compare(d.Ends[0].Capacity, other.Ends[0].Capacity), cmp.Compare(d.Ends[1].Capacity, other.Ends[1].Capacity),
		slices.Compare(d.Groups, other.Groups),
		slices.CompareFunc(d.Areas, other.Areas, func(a, b LinkInArea) int { return strings.Compare(a.Area, b.Area) }),
		d.Ends[0].Address.Compare(other.Ends[0].Address), d.Ends[1].Address.Compare(other.Ends[1].Address))
}

type detailKind int

const (
	noDetail detailKind = iota
	capacity
	reverseCapacity
	capacityUnit
	groups
	area
)

// capacityNames are the folded names of a capacity, the best first. The last
// three are those of REPETITA, SNDlib and the Topology Zoo.
var capacityNames = []string{"capacity", "bandwidth", "bw", "preinstalledcapacity", "linkspeedraw"}

// maxDetailColumns is more than any real file has, and bounds the memory that one made of such names can take.
const maxDetailColumns = 16

// capacityKey folds a name such as capacity_gbps without its unit.
func capacityKey(name string) string {
	if cut := strings.LastIndexAny(name, "_ "); cut > 0 && !strings.ContainsAny(name, "([") && rate.InHeading(name) > 0 {
		name = name[:cut]
	}
	return Fold(name)
}

func detailOf(name string) detailKind {
	key := capacityKey(name)
	forward, isReverse := strings.CutPrefix(key, "reverse")
	switch {
	case slices.Contains(capacityNames, key):
		return capacity
	case isReverse && slices.Contains(capacityNames, forward):
		return reverseCapacity
	case IsUnitName(name, capacityNames):
		return capacityUnit
	case IsGroupName(name):
		return groups
	case key == "area" || key == "ospfarea":
		return area
	}
	return noDetail
}

// IsUnitName reports whether a column of that name holds the units of another, which has one of the given names.
func IsUnitName(name string, of []string) bool {
	subject, isUnit := strings.CutSuffix(strings.TrimSuffix(Fold(name), "s"), "unit")
	return isUnit && (subject == "" || slices.Contains(of, subject))
}

// IsGroupName reports whether an attribute of that name holds shared-risk groups.
func IsGroupName(name string) bool { return Fold(name) == "srlg" || Fold(name) == "srlgs" }

// setText keeps a detail of a record. GML gives a list as the same key again, so groups add up.
func (s *recordSet) setText(c *Column, record int, value []byte) {
	c.texts = Pad(c.texts, record+1, "")
	switch {
	case c.detail == groups && c.texts[record] != "":
		c.texts[record] += ";" + string(value)
	case record > 0 && c.texts[record-1] == string(value):
		c.texts[record] = c.texts[record-1] // which takes no more memory
	default:
		c.texts[record] = Clip(value)
	}
	if c.detail == groups && len(c.texts[record]) > MaxName {
		s.Fail("the link's %q is longer than the limit of %d bytes", c.Name, MaxName)
	}
}

// IsBlank reports whether a cell is how people and programs say that there is no value.
func IsBlank(cell string) bool {
	return slices.Contains([]string{"", "-", "n/a", "na", "nan", "none", "null"}, strings.ToLower(cell))
}

// SplitTargets returns the prefixes and names in a cell of what a router announces. Unlike groups, they may also be separated by commas.
func SplitTargets(cell string) []string { return SplitGroups(strings.ReplaceAll(cell, ",", ";")) }

// SplitGroups returns the shared-risk groups in a cell, in order and without repeats.
func SplitGroups(cell string) []string {
	if IsBlank(strings.TrimSpace(cell)) {
		return nil
	}
	names := strings.FieldsFunc(text.Normal(cell), func(r rune) bool { return r == ';' || unicode.IsSpace(r) })
	slices.Sort(names)
	return slices.Compact(names)
}

// JoinGroups returns the groups that are in either list, in order.
func JoinGroups(a, b []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// Detail returns the detail of a record, to be filled in.
func (s *recordSet) Detail(record int) *Detail {
	s.Details = Pad(s.Details, record+1, Detail{})
	return &s.Details[record]
}

// finishDetails turns the attributes that are details into [Detail]s. A column that
// makes no sense as one is left out with a note, since the graph itself is sound.
func (d *Draft) finishDetails(*graph.Spec) {
	d.finishCapacities()
	for _, c := range d.detailColumns {
		switch c.detail {
		case groups:
			d.finishGroups(c)
		case area:
			d.finishAreas(c)
		default:
		}
	}
	if d.Details != nil {
		d.Details = Pad(d.Details, len(d.Records), Detail{})
	}
}

// wordAndNumber matches such as "duct 7", which is more likely one name than two.
var wordAndNumber = regexp.MustCompile(`\pL\s+(\d+|\pL)(;|\s|$)`)

// NoteOddGroups warns if a cell of groups may not split as its writer meant, and reports whether it did.
func (s *source) NoteOddGroups(cell string, line int) bool {
	switch {
	case strings.Contains(cell, ","):
		s.Note("took the comma in line %d as part of a group's name; blanks or semicolons separate groups", line)
	case strings.ContainsAny(cell, " \t") && wordAndNumber.MatchString(cell):
		s.Caveat("took %.40q in line %d for several groups, as blanks separate them; join the words of one name with a hyphen", cell, line)
	default:
		return false
	}
	return true
}

func (d *Draft) finishGroups(c *Column) {
	noted := false
	for i, cell := range c.texts {
		if names := SplitGroups(cell); names != nil {
			d.Detail(i).Groups = JoinGroups(d.Detail(i).Groups, names)
		}
		noted = noted || d.NoteOddGroups(cell, int(c.lines[i]))
	}
}

// bestColumn returns the column of a kind of capacity that has the best name, or nil.
func (d *Draft) bestColumn(kind detailKind) (best *Column) {
	rank := func(c *Column) int {
		return slices.Index(capacityNames, strings.TrimPrefix(capacityKey(c.Name), "reverse"))
	}
	for _, c := range d.detailColumns {
		if c.detail == kind && len(c.texts) > 0 && (best == nil || rank(c) < rank(best)) {
			best = c
		}
	}
	return best
}

func (d *Draft) finishCapacities() {
	forward, back := d.bestColumn(capacity), d.bestColumn(reverseCapacity)
	if forward == nil && back == nil {
		return
	}
	var reader capacityReader
	there, home := reader.read(d, forward), reader.read(d, back)
	if reader.failed {
		return
	}
	if reader.withUnit != 0 {
		d.CapacityUnit = igp.BitsPerSecond
	}
	for i := range d.Records {
		if there[i] > 0 || home[i] > 0 {
			d.Detail(i).Ends[0].Capacity = there[i]
			d.Detail(i).Ends[1].Capacity = home[i]
			if back == nil || i >= len(back.texts) || IsBlank(back.texts[i]) {
				d.Detail(i).Ends[1].Capacity = there[i]
			}
		}
	}
}

// A capacityReader reads columns of capacities, which must all have units or all lack them.
type capacityReader struct {
	withUnit, withoutUnit int32 // a line of each kind, or 0
	failed                bool
}

// read returns a capacity for each record, or 0 where there is none. c may be nil.
func (r *capacityReader) read(d *Draft, c *Column) []float64 {
	values := make([]float64, len(d.Records))
	if c == nil {
		return values
	}
	heading, marks := d.RateScale(c.Name), d.rateMarks(slices.Values(c.texts))
	if Fold(c.Name) == "linkspeedraw" {
		heading = 1
	}
	units := d.bestColumn(capacityUnit)
	for i, cell := range c.texts {
		if IsBlank(cell) || r.failed {
			continue
		}
		if units != nil && i < len(units.texts) {
			cell = rate.WithUnit(cell, units.texts[i])
		}
		figure, ok := rate.Parse(cell, heading, marks)
		switch {
		case marks.IsAmbiguous(cell):
			d.Caveat("left out the capacities, as %.40q in line %d %s", cell, c.lines[i], ambiguity)
			r.failed = true
		case !ok:
			d.Caveat("left out the capacities, as %q is %.40q in line %d; a capacity is such as 100, 10G or 400 Mbps", c.Name, cell, c.lines[i])
			r.failed = true
		case figure.Value == 0:
		case figure.InBits:
			r.withUnit = max(c.lines[i], 1)
		default:
			r.withoutUnit = max(c.lines[i], 1)
		}
		if r.withUnit != 0 && r.withoutUnit != 0 {
			d.Caveat("left out the capacities, as %q has a unit in line %d and none in line %d (Options.Rates names the missing one)", c.Name, r.withUnit, r.withoutUnit)
			r.failed = true
		}
		values[i] = figure.Value
	}
	return values
}

// finishAreas takes a column for areas only if it can be nothing else, as "area" may also be a region or a size.
func (d *Draft) finishAreas(c *Column) {
	areas := make([][]LinkInArea, len(d.Records))
	names := make(map[string]bool)
	for i, cell := range Pad(c.texts, len(d.Records), "") {
		for _, word := range SplitGroups(strings.ToUpper(cell)) {
			if word != igp.Level1 && word != igp.Level2 {
				word = prefix.AreaID(word)
			}
			names[word] = true
			areas[i] = append(areas[i], LinkInArea{Area: word})
		}
		if areas[i] == nil {
			names[""] = true
		}
	}
	levels := 0
	for _, level := range []string{igp.Level1, igp.Level2} {
		if names[level] {
			levels++
		}
	}
	isOSPF := levels == 0 && (names[igp.Backbone] || len(names) == 1)
	if names[""] || !isOSPF && levels < len(names) {
		d.Caveat("ignored %q, as it does not put each of the %s in an IS-IS level or in an OSPF area, of which one is 0", c.Name, english.Count(len(areas), "link"))
		return
	}
	for i := range areas {
		d.Detail(i).Areas = areas[i]
	}
}
