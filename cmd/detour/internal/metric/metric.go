// Package metric applies the changes of cost that users type, such as A--B=20 or A--B=20/35.
package metric

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
)

// changePattern matches a link's name, a cost, and perhaps a reverse cost.
var changePattern = regexp.MustCompile(`(?s)^(.+)=\s*(\d+(?:\.\d+)?)(?:/(\d+(?:\.\d+)?))?\s*$`)

// Set returns n with other costs, and those costs. The first cost of a change is for the direction in which
// its ends are written. One cost alone is for both directions, except the one that leaves a LAN.
func Set(n *igp.Network, changes []string) (*igp.Network, igp.Changes, error) {
	edit, err := parse(n.Graph, changes)
	if err == nil {
		n, err = n.Edit(edit)
	}
	return n, edit, err
}

func parse(g *graph.Graph, changes []string) (igp.Changes, error) {
	edit := igp.Changes{Costs: make(map[graph.LinkID][2]graph.Cost), Decimals: g.Decimals()}
	parsed := make([][]string, len(changes))
	for i, change := range changes {
		if parsed[i] = changePattern.FindStringSubmatch(norm.NFC.String(change)); parsed[i] == nil {
			return edit, fmt.Errorf("%q is not LINK=COST or LINK=COST/REVERSE, with costs such as 20 or 2.5", change)
		}
		edit.Decimals = max(edit.Decimals, len(fraction(parsed[i][2])), len(fraction(parsed[i][3])))
	}
	for _, parts := range parsed {
		name := parts[1]
		l, err := g.FindLink(name)
		if err != nil {
			return edit, err
		}
		if _, seen := edit.Costs[l]; seen {
			return edit, fmt.Errorf("%s is given twice; for each direction write LINK=COST/REVERSE", g.LinkName(l))
		}
		var costs [2]graph.Cost
		for end, text := range costsFromEnds(g, l, name, parts[2], parts[3]) {
			if costs[end], err = scaled(text, edit.Decimals); err != nil {
				return edit, err
			}
		}
		edit.Costs[l] = costs
	}
	return edit, nil
}

// costsFromEnds returns the costs of leaving a link's U and its V. The reverse cost may be "".
func costsFromEnds(g *graph.Graph, l graph.LinkID, name, cost, reverse string) [2]string {
	link := g.Link(l)
	switch {
	case reverse == "" && g.Role(link.U) == graph.LAN:
		return [2]string{g.FormatCost(link.Cost), cost}
	case reverse == "" && g.Role(link.V) == graph.LAN:
		return [2]string{cost, g.FormatCost(link.ReverseCost)}
	case reverse == "":
		return [2]string{cost, cost}
	}
	forward := g.NodeName(link.U) + "--" + g.NodeName(link.V)
	if name == forward || strings.HasPrefix(name, forward+"#") {
		return [2]string{cost, reverse}
	}
	return [2]string{reverse, cost}
}

// fraction returns the decimal places of a number that count.
func fraction(number string) string {
	_, places, _ := strings.Cut(number, ".")
	return strings.TrimRight(places, "0")
}

// scaled returns a number in units of so many decimal places.
func scaled(number string, decimals int) (graph.Cost, error) {
	whole, _, _ := strings.Cut(number, ".")
	places := fraction(number)
	cost, err := strconv.ParseInt(whole+places+strings.Repeat("0", decimals-len(places)), 10, 64)
	if err != nil || graph.Cost(cost) > graph.MaxTotalCost {
		return 0, fmt.Errorf("the cost %s is too large, or has too many decimal places", number)
	}
	return graph.Cost(cost), nil
}

var unitPattern = regexp.MustCompile(`^\d*\.?\d+$`)

// Unit reads a cost above 0. It returns that, and g with enough decimal places to hold it.
func Unit(g *graph.Graph, text string) (*graph.Graph, graph.Cost, error) {
	if !unitPattern.MatchString(text) || strings.Trim(text, "0.") == "" {
		return nil, 0, fmt.Errorf("%q is not a cost above 0, such as 10 or 0.5", text)
	}
	decimals := max(g.Decimals(), len(fraction(text)))
	unit, err := scaled(text, decimals)
	if err != nil {
		return nil, 0, err
	}
	n, err := (&igp.Network{Graph: g}).Edit(igp.Changes{Decimals: decimals})
	if err != nil {
		return nil, 0, err
	}
	return n.Graph, unit, nil
}
