package scene

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/embed"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
	"github.com/detour/detour/whatif"
)

// Harm is what each link's failure does to the pairs of a set of nodes.
type Harm struct {
	Pairs int64 `json:"pairs"`
	// Links holds the links that do harm, in the order of 'detour whatif'.
	Links []report.NamedHarm `json:"worst_links"`
	// Sampled is the number of nodes that stand for all, or 0.
	Sampled int      `json:"sampled"`
	Drawing *Drawing `json:"drawing"`
}

// A network of more than [MaxOverviewNodes] routers gets its harm from so many of them, and its coverage from so many destinations.
const sampledForHarm, sampledForCoverage = 1000, 300

// sampleIfLarge returns the routers that still stand or, in a large network, so many of them. sampled is then their number.
func sampleIfLarge(state State, most int) (routers []graph.NodeID, sampled int) {
	routers = state.working(state.Network.Graph.Routers())
	if len(routers) <= MaxOverviewNodes {
		return routers, 0
	}
	return spaced(routers, most), most
}

// FindHarm fails each link in turn, beyond what has failed already. The nodes must be in order, without
// repeats; none means all.
func FindHarm(ctx context.Context, state State, nodes []graph.NodeID, run report.Run) (*Harm, error) {
	n, err := state.Remaining()
	if err != nil {
		return nil, err
	}
	g, sampled := n.Graph, 0
	if len(nodes) == 0 {
		nodes, sampled = sampleIfLarge(state, sampledForHarm)
	}
	nodes = state.working(nodes)
	tally, err := report.WhatIf(ctx, g, nodes, whatif.Options{}, run)
	if err != nil {
		return nil, err
	}
	d := newDrawing("What each link's failure does to " + english.Count(tally.Pairs, "pair") + " of nodes")
	ranked := tally.Ranked()
	h := &Harm{Pairs: tally.Pairs, Links: report.NameHarms(g, ranked), Sampled: sampled, Drawing: d}
	var cutting []graph.LinkID
	for _, r := range ranked {
		if r.CutOff > 0 {
			cutting = append(cutting, r.Link)
		}
	}
	// A bridge's harm is of another kind, so it takes no part in the scale.
	detours := slices.DeleteFunc(ranked, func(r report.Harm) bool { return r.CutOff > 0 })
	drawScale(g, d, detours)
	drawBridges(g, d, cutting)
	if err := d.renumber(g, state.Network.Graph); err != nil {
		return nil, err
	}
	state.draw(d)
	if len(detours) > 0 {
		var worst []string
		for _, r := range detours[:min(3, len(detours))] {
			worst = append(worst, g.LinkName(r.Link)+" ("+english.Grouped(string(r.Total.Amount(g)))+")")
			d.Focus = append(d.Focus, g.Link(r.Link).U, g.Link(r.Link).V)
		}
		d.note("Most cost added: %s.", strings.Join(worst, ", "))
	}
	return h, nil
}

// scale gives, from the worst class down, the percentage of links that lie in
// that class or a worse one. Ranks keep a few outliers from fading the rest.
var scale = []int{4, 14, 32, 60, 100}

// drawScale paints ranked links by class. Links that tie share the worse class.
func drawScale(g *graph.Graph, d *Drawing, ranked []report.Harm) {
	first := 0
	for i, percent := range scale {
		end := (len(ranked)*percent + 99) / 100
		if end <= first {
			continue
		}
		for end < len(ranked) && ranked[end].Total == ranked[end-1].Total {
			end++
		}
		var links []graph.LinkID
		for _, r := range ranked[first:end] {
			links = append(links, r.Link)
		}
		text := "Adds " + english.Grouped(string(ranked[end-1].Total.Amount(g)))
		if ranked[first].Total != ranked[end-1].Total {
			text += " to " + english.Grouped(string(ranked[first].Total.Amount(g)))
		}
		d.stroke(Key{Text: text, Stroke: fmt.Sprint("harm-", len(scale)-i)}, links)
		first = end
	}
	slices.Reverse(d.Strokes) // the worst goes on top
}

// drawBridges paints the bridges, and the other links that cut pairs off. Those have only overloaded routers to go round them by.
func drawBridges(g *graph.Graph, d *Drawing, cutting []graph.LinkID) {
	links := cutting
	for _, b := range report.Bridges(g) {
		links = append(links, b.Link)
		d.Marks = append(d.Marks, Mark{"bars", bars, b.Side, b.Link, 22})
	}
	slices.Sort(links)
	links = slices.Compact(links)
	painted := len(links)
	for _, s := range d.Strokes {
		painted += len(s.Links)
	}
	if painted < g.NumLinks() {
		d.explain(Key{Text: "No harm", Stroke: "link"})
	}
	d.stroke(Key{"Bridge: the only way to some nodes", "bridge", "bars", bars}, links)
}

// renumber turns the link ids of a part of a graph into those of the whole.
func (d *Drawing) renumber(part, whole *graph.Graph) error {
	ids, err := embed.Find(part, whole)
	if err != nil {
		return err
	}
	for i, s := range d.Strokes {
		d.Strokes[i].Links = embed.Pick(ids.Links, s.Links)
	}
	for i, mark := range d.Marks {
		d.Marks[i].Link = ids.Links[mark.Link]
	}
	return nil
}

// Coverage counts the cases that each way of repairing handles.
type Coverage struct {
	*report.CoverageSummary
	// Sampled is the number of destinations that the counts cover, or 0 if they cover all.
	Sampled int `json:"sampled"`
}

// FindCoverage returns the coverage of one more failure of a link.
func FindCoverage(ctx context.Context, state State, ties tiebreak.Options, run report.Run) (*Coverage, error) {
	n, err := state.Remaining()
	if err != nil {
		return nil, err
	}
	s, err := tiebreak.New(n.Graph, ties)
	if err != nil {
		return nil, err
	}
	destinations, sampled := sampleIfLarge(state, sampledForCoverage)
	c, err := restore.Compare(ctx, s, restore.Options{Destinations: destinations, Threads: run.Threads, Progress: run.Progress})
	if err != nil {
		return nil, err
	}
	return &Coverage{report.SummariseCoverage(c), sampled}, nil
}

// Overview returns the drawing of the harm, with the coverage and the worst routers and groups among its notes.
func Overview(h *Harm, c *Coverage, r *Risks) *Drawing {
	d := *h.Drawing
	d.Notes = slices.Clone(d.Notes)
	worst := func(kind string, effects []report.NamedEffect) {
		var names []string
		for _, e := range effects[:min(3, len(effects))] {
			names = append(names, e.Failure)
		}
		if names != nil {
			d.note("Worst %s to lose: %s.", kind, strings.Join(names, ", "))
		}
	}
	worst("links", r.Links)
	worst("routers", r.Routers)
	worst("shared risks", r.Groups)
	d.note("detour repairs all %s; LFA covers %s, and with remote LFA %s.",
		english.Count(c.Repaired, "repairable case"), english.Number(c.LFA), english.Number(c.RemoteLFA))
	if h.Sampled > 0 {
		d.note("The figures are from samples of the routers.")
	}
	return &d
}
