package scene

import (
	"fmt"
	"slices"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/internal/prefix"
)

// A Spread has the keys of 'detour route --ecmp --json', and what the page needs besides.
type Spread struct {
	*report.Spread

	// Steps spells out the segments, if a failure calls for any.
	Steps       []string `json:"steps"`
	Verdict     string   `json:"verdict"`
	Explanation string   `json:"explanation"`
	Drawing     *Drawing `json:"drawing"`
}

const segmentsExplained = "A segment sends the packet over one link, or by all shortest paths to one router. " +
	"TI-LFA stacks them to steer round a failure that other routers have not yet heard of."

// FindSpread returns the route as today's routers take it, before and after the failures.
func FindSpread(state State, from graph.NodeID, to prefix.Target) (*Spread, error) {
	g, f := state.Network.Graph, state.Failures
	spread, err := report.FindSpread(state.Network, from, to, f.Down(g))
	if err != nil {
		return nil, err
	}
	d := newDrawing(g.NodeName(from) + " to " + to.Name(g))
	s := &Spread{Spread: spread, Steps: []string{}, Verdict: spreadVerdict(spread, f), Explanation: segmentsExplained, Drawing: d}
	if !f.isEmpty() {
		d.Title += " without " + f.describe(g)
	}
	if spread.Cost != rows.NoRoute {
		d.note("Cost %s. %s", spread.Cost, s.Verdict)
	} else {
		d.note("%s", s.Verdict)
	}
	before, after := linksOf(spread.Before), linksOf(spread.After)
	hasMoved := !slices.Equal(before, after)
	if hasMoved {
		d.stroke(Key{Text: "Old paths", Stroke: "old"}, before)
	}
	d.stroke(Key{Text: "Equal-cost paths", Stroke: "main"}, after)
	var nodes []graph.NodeID
	for _, part := range spread.After.Shares {
		next := g.Link(part.Link).Other(part.From)
		nodes = append(nodes, next)
		if part.Share < wholeShare {
			d.Tags = append(d.Tags, Tag{part.Link, percent(part.Share), "amount"})
		} else {
			d.Marks = append(d.Marks, Mark{"arrow on-main", arrow, next, part.Link, arrowRoom})
		}
	}
	d.mark(startKey, from)
	drawEnds(d, spread, to)
	if hasMoved {
		s.drawSegments(g, to.Router)
	}
	state.drawAround(d, nodes)
	return s, nil
}

// drawEnds marks where the traffic is meant to end, and where it is lost on the way.
func drawEnds(d *Drawing, s *report.Spread, to prefix.Target) {
	if to.Prefix == "" {
		d.mark(endKey, to.Router)
	}
	for _, end := range s.After.Ends {
		switch {
		case end.Fate == igp.Delivered && to.Prefix != "":
			d.mark(endKey, end.Router)
		case end.Fate != igp.Delivered && len(s.Shares) > 0:
			d.mark(Key{Text: "Traffic is lost here", Mark: "cut-off", Shape: ring}, end.Router)
		}
	}
}

// wholeShare is all of the traffic, less the error of adding up its parts.
const wholeShare = 1 - 1e-9

func percent(fraction float64) string {
	if fraction > 0 && fraction < 0.01 {
		return "<1%"
	}
	return fmt.Sprintf("%.0f%%", 100*fraction)
}

func linksOf(flow igp.Flow) (links []graph.LinkID) {
	for _, part := range flow.Shares {
		links = append(links, part.Link)
	}
	slices.Sort(links)
	return links
}

func (s *Spread) drawSegments(g *graph.Graph, to graph.NodeID) {
	for _, segment := range s.Steering {
		if segment.Link == graph.NoLink {
			s.Steps = append(s.Steps, "By shortest paths to "+g.NodeName(segment.To))
		} else {
			s.Steps = append(s.Steps, "Over the link "+g.LinkName(segment.Link))
		}
		if segment.To != to && g.Role(segment.To) != graph.LAN {
			s.Drawing.mark(Key{Text: "End of a TI-LFA segment", Mark: "midpoint", Shape: diamond}, segment.To)
		}
	}
	if s.SegmentsText != "" {
		s.Drawing.note("TI-LFA segments: %s. %s", s.SegmentsText, segmentsExplained)
	}
}

func spreadVerdict(s *report.Spread, f Failures) string {
	verdict := "Routers spread the traffic over " + english.Grouped(string(s.Paths)) + " paths of equal cost."
	losses := ""
	for _, end := range s.Ends {
		if s.IsLossOnTheWay(end) {
			losses += " " + percent(end.Share) + " of it is lost " + end.Where() + "."
		}
	}
	switch {
	case s.Cost == rows.NoRoute && losses != "":
		return "The traffic does not arrive." + losses
	case s.Cost == rows.NoRoute && s.CostBefore != rows.NoRoute:
		return "There is no route: the failures cut the two nodes apart."
	case s.Cost == rows.NoRoute:
		return "There is no route."
	case s.Paths == "1":
		verdict = "Routers send the traffic by one path."
	}
	if !f.isEmpty() && s.Paths != s.PathsBefore {
		verdict += " They had " + english.Grouped(string(s.PathsBefore)) + "."
	}
	return verdict + losses
}
