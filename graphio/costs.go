package graphio

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/detour/detour/internal/english"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/decimal"
)

// A costChooser picks the attribute that is the cost, once all records are in.
type costChooser struct{ *draft }

// finishCosts gives each record its costs.
func (d costChooser) finishCosts(spec *graph.Spec) {
	var forward, back *column
	// Without coordinates, "km" can still be the name of a column.
	if d.opt.Cost == "km" && (spec.Geographic || d.byKey["km"] == nil) {
		forward = distances(d.draft, spec)
	} else {
		forward, back = d.chooseCosts()
	}
	if back != nil || d.wholeLinks {
		// A record with both costs is a whole link, whatever the format says.
		d.mayBeArcs = false
		clear(d.isArc)
	}
	if forward == nil {
		for i := range d.records {
			d.records[i].Cost, d.records[i].ReverseCost = 1, 1
		}
		return
	}
	d.fillGaps(forward, spec.Names)
	if back != nil {
		if d.opt.Records == "arcs" {
			d.failAt(0, "the records cannot be arcs, since they have a %q", back.name)
		}
		back.values, back.lines = pad(back.values, len(d.records), decimal.Number{}), pad(back.lines, len(d.records), 0)
		for i, n := range back.values {
			if !n.Valid {
				back.values[i], back.lines[i] = forward.values[i], forward.lines[i]
			}
		}
	}
	if d.err == nil {
		spec.Decimals = d.scale(forward, cmp.Or(back, forward))
	}
}

// chooseCosts returns the column of costs, nil for hops, and that of reverse costs if any.
func (d costChooser) chooseCosts() (forward, back *column) {
	if d.opt.Cost == "hops" || len(d.records) == 0 {
		return nil, nil
	}
	asked, passedOver := d.opt.Cost != "", ""
	for _, key := range d.costKeys() {
		forward, back = d.byKey[key], d.reverseOf(key)
		if forward == nil || forward.numbers == 0 && forward.badValue == "" {
			continue
		}
		if why := forward.notCosts(back != nil); !asked && why != "" {
			passedOver = cmp.Or(passedOver, fmt.Sprintf("%q %s", forward.name, why))
			continue
		}
		d.checkNumbers(forward)
		if back != nil {
			d.checkNumbers(back)
		}
		if !asked && (key != "cost" || passedOver != "") {
			d.note("costs come from %q (Options.Cost picks others)", forward.name)
		}
		return forward, back
	}
	others := slices.DeleteFunc(slices.Collect(maps.Keys(d.columns)), func(name string) bool { return d.columns[name] != nil })
	likely := slices.DeleteFunc(slices.Collect(maps.Keys(d.columns)), func(name string) bool { return !soundsLikeCost(name) })
	switch {
	case asked && len(others) == 0:
		d.failAt(0, "no link has a value for %q; Options.Cost also takes auto, hops or km", d.opt.Cost)
	case asked:
		d.failAt(0, "no link has a value for %q; Options.Cost takes auto, hops, km or one of %s", d.opt.Cost, some(others))
	case passedOver != "":
		d.note("counting hops, as %s (Options.Cost picks the costs)", passedOver)
	case len(likely) > 0:
		d.note("counting hops, as nothing is called cost, weight or metric (Options.Cost can pick %s)", some(likely))
	case len(others) > 0 || len(d.byKey) > 0:
		d.note("counting hops, as nothing is called cost, weight or metric (Options.Cost picks km or an attribute)")
	}
	return nil, nil
}

// notCosts says why the column plainly holds something else, or returns "".
func (c *column) notCosts(hasReverse bool) string {
	switch {
	case c.numbers == 0 && (c.badValue[0]-'0' > 9 || c.name == thirdColumn): // "10 ms" is meant as a cost
		return "holds no numbers"
	case hasReverse || c.badValue != "":
		return ""
	case slices.ContainsFunc(c.values, func(n decimal.Number) bool { return n.Digits < 0 }):
		return "has negative values"
	case !slices.ContainsFunc(c.values, func(n decimal.Number) bool { return n.Digits > 0 }):
		return "is all zeros"
	case c.name == thirdColumn && !slices.ContainsFunc(c.values, func(n decimal.Number) bool { return !isUnixTime(n) }):
		return "looks like Unix times"
	}
	return ""
}

// isUnixTime reports whether n is a whole second from about 1990 to 2040, as
// in the third column of SNAP's temporal networks.
func isUnixTime(n decimal.Number) bool {
	seconds, _ := n.Scale(0)
	return n.Places() == 0 && seconds > 630e6 && seconds < 2200e6
}

// checkNumbers refuses what cannot be a cost, and settles numbers such as
// 1,234 by the decimal mark that the rest of the column shows.
func (d costChooser) checkNumbers(c *column) {
	if c.badValue != "" {
		d.failAt(c.badLine, "%q is %.40q, which is not a number (Options.Cost = \"hops\" ignores it)", c.name, c.badValue)
	}
	var shown [256]bool
	for i, n := range c.values {
		if n.Digits < 0 {
			d.failAt(int(c.lines[i]), "%q is negative, which a cost cannot be", c.name)
			return
		}
		shown[n.Mark] = shown[n.Mark] || !n.Doubtful
	}
	assumed := false
	for i, n := range c.values {
		switch own, other := shown[n.Mark], shown[n.Mark^'.'^',']; {
		case !n.Doubtful, own && !other:
		case other && !own:
			c.values[i].Exp += 3
		case !own && d.commaLocale && n.Mark == ',':
			assumed = true
		case own || d.commaLocale || n.Mark == ',':
			thousandths, _ := n.Scale(3)
			d.failAt(int(c.lines[i]), `"%d%c%03d" may be a fraction or the whole number %d; give the decimal mark with Options.Decimal = "." or Options.Decimal = ","`,
				thousandths/1000, n.Mark, thousandths%1000, thousandths)
			return
		}
	}
	if assumed {
		d.note("read the commas in %q as decimal marks (Options.Decimal = \".\" makes them set off thousands)", c.name)
	}
}

// fillGaps deals with the records that have no cost.
func (d costChooser) fillGaps(c *column, names []string) {
	c.values, c.lines = pad(c.values, len(d.records), decimal.Number{}), pad(c.lines, len(d.records), 0)
	if c.numbers == len(d.records) {
		return
	}
	for i, r := range d.records {
		if c.values[i].Valid {
			continue
		}
		if i == len(d.records)-1 && c.numbers == i && d.unended > 0 {
			d.failAt(d.unended, "the file is cut short: its last line lacks the %q that all others have, and a line ending", c.name)
			return
		}
		if !d.weightIsOne || fold(c.name) != "weight" {
			d.failAt(int(c.lines[i]), "the link from %.60q to %.60q has no %q (missing on %d of %d); fill it in, or use Options.Cost = \"hops\"",
				names[r.U], names[r.V], c.name, len(d.records)-c.numbers, len(d.records))
			return
		}
		c.values[i] = decimal.New(1, 0)
	}
	d.note("took %q to be 1 on %s without it", c.name, english.Count(len(d.records)-c.numbers, "link"))
}

// floatDigits is how many digits the largest cost keeps when costs are
// rounded. It is few enough to remove the noise from sums of floats.
const floatDigits = 12

// scale sets the records' costs and returns their decimal places: the fewest
// that hold them exactly. Only printed floats that do not fit are rounded.
func (d costChooser) scale(forward, back *column) int {
	places, magnitude := 0, math.MinInt
	var floats, inexact bool
	finest := int32(0)
	for _, c := range slices.Compact([]*column{forward, back}) {
		for i, n := range c.values {
			if n.Places() > places {
				places, finest = n.Places(), c.lines[i]
			}
			floats, inexact = floats || n.Float(), inexact || n.Inexact
			if n.Digits != 0 {
				magnitude = max(magnitude, n.Magnitude())
			}
		}
	}
	line, fits := finest, false
	if places <= graph.MaxDecimals && !inexact {
		if line, fits = d.scaleTo(places, forward, back); fits {
			return places
		}
	}
	if floats && magnitude > floatDigits/2-graph.MaxDecimals {
		for places = max(0, min(floatDigits-magnitude, graph.MaxDecimals)); places >= 0; places-- {
			if line, fits = d.scaleTo(places, forward, back); fits {
				d.note("rounded costs to %s, as they have too many digits to add up exactly", english.Count(places, "decimal place"))
				return places
			}
		}
	}
	if places > graph.MaxDecimals {
		d.failAt(int(line), "a cost has %d decimal places, and the limit is %d", places, graph.MaxDecimals)
	}
	d.failAt(int(line), "costs overflow: their sum must stay within 2^60 units of the last decimal place")
	return 0
}

// scaleTo sets the costs, or returns the line at which their sum overflows.
func (d costChooser) scaleTo(places int, forward, back *column) (line int32, fits bool) {
	room := graph.MaxTotalCost
	for i := range d.records {
		there, ok1 := forward.values[i].Scale(places)
		home, ok2 := back.values[i].Scale(places)
		dearer := graph.Cost(max(there, home))
		if !ok1 || !ok2 || dearer > room {
			return forward.lines[i], false
		}
		room -= dearer
		d.records[i].Cost, d.records[i].ReverseCost = graph.Cost(there), graph.Cost(home)
	}
	return 0, true
}
