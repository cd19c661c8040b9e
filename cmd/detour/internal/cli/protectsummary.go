package cli

import (
	"slices"
	"strings"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/internal/linkset"
)

type protectSummary struct {
	g *graph.Graph
	report.CoverageSummary
	BySegments []segmentCount  `json:"by_segments"`
	Bridges    []bridgeSummary `json:"bridge_links"`
	Longest    []detourSummary `json:"longest_detours"`
	// Blocked names the links that are no bridges, but have only overloaded routers to go round them by.
	Blocked []string `json:"blocked_by_overload,omitempty"`
	*widerSummary
	*comparisonSummary
}

type comparisonSummary struct {
	ByLabels        []labelCount `json:"tilfa_by_labels"`
	LongerLFA       int64        `json:"lfa_longer"`
	LongerRemoteLFA int64        `json:"remote_lfa_longer"`
}

type segmentCount struct {
	Segments int   `json:"segments"`
	Cases    int64 `json:"cases"`
}

type bridgeSummary struct {
	Link    string   `json:"link"`
	CutsOff int      `json:"cuts_off"`
	Nearest []string `json:"including"`
}

type detourSummary struct {
	Node        string      `json:"node"`
	Destination string      `json:"destination"`
	Link        string      `json:"failed_link"`
	Cost        rows.Amount `json:"cost"`
	CostAfter   rows.Amount `json:"cost_after"`
}

func summariseProtect(g *graph.Graph, opt options, t *report.ProtectTally) summary {
	s := protectSummary{g: g, BySegments: []segmentCount{}, Bridges: []bridgeSummary{}, Longest: []detourSummary{}}
	for segments, cases := range t.BySegments {
		s.Cases += cases
		if segments > 0 && cases > 0 {
			s.Repaired += cases
			s.BySegments = append(s.BySegments, segmentCount{segments, cases})
		}
	}
	s.Unrepairable = s.Cases - s.Repaired
	if c := t.Coverage; c != nil {
		s.Alternatives = report.SummariseCoverage(*c).Alternatives
	}
	if r := t.Comparison; r != nil {
		s.comparisonSummary = &comparisonSummary{labelCounts(r.ByLabels), r.LongerLFA, r.LongerRemoteLFA}
	}
	s.widerSummary = summariseWider(g, opt, t.LinkOnly, t.Cutting)
	if len(t.Unrepaired) > 0 {
		s.Blocked = linkNames(g, slices.DeleteFunc(slices.Clone(t.Unrepaired), linkset.Bridges(g).Has))
	}
	bridges := report.Bridges(g)
	slices.SortStableFunc(bridges, func(a, b graph.Bridge) int { return b.CutOff - a.CutOff })
	for _, b := range bridges {
		s.Bridges = append(s.Bridges, bridgeSummary{g.LinkName(b.Link), b.CutOff, nodeNames(g, behind(g, b, 4))})
	}
	for _, d := range t.Longest {
		s.Longest = append(s.Longest, detourSummary{
			g.NodeName(d.Node), g.NodeName(d.Destination), g.LinkName(d.Link), rows.AmountOf(g, d.Cost), rows.AmountOf(g, d.CostAfter),
		})
	}
	return s
}

// behind returns up to limit of the routers that a bridge cuts off, nearest first.
func behind(g *graph.Graph, b graph.Bridge, limit int) (routers []graph.NodeID) {
	nodes := []graph.NodeID{b.Side}
	meet := func(v graph.NodeID) {
		if g.Role(v) != graph.LAN {
			routers = append(routers, v)
		}
	}
	meet(b.Side)
	for i := 0; i < len(nodes); i++ {
		for _, a := range g.Arcs(nodes[i]) {
			if len(routers) == limit {
				return routers
			}
			if a.Link != b.Link && !slices.Contains(nodes, a.To) {
				nodes = append(nodes, a.To)
				meet(a.To)
			}
		}
	}
	return routers
}

func (s protectSummary) print(p *printer) {
	p.line("%s", describeGraph(s.g))
	p.line("%s: a router, a destination, and the failure of the next %s.", english.Count(s.Cases, "case"), s.failure())
	p.line("  repaired by a shortest route\t%s\t%s", english.Number(s.Repaired), percent(s.Repaired, s.Cases))
	for _, c := range s.BySegments {
		p.line("    with %s\t%s\t%s", english.Count(c.Segments, "segment"), english.Number(c.Cases), percent(c.Cases, s.Cases))
	}
	cause := "a bridge"
	if len(s.Blocked) > 0 {
		cause = "a bridge or by overload"
	}
	p.line("  cut off by %s\t%s\t%s", cause, english.Number(s.Unrepairable), percent(s.Unrepairable, s.Cases))
	s.widerSummary.print(p)
	if s.Alternatives != nil {
		s.printComparison(p)
	}

	if len(s.Bridges) == 0 {
		p.line("\nNo link is a bridge.")
	} else {
		p.line("\n%s:", english.Count(len(s.Bridges), "bridge"))
	}
	for _, b := range s.Bridges[:min(len(s.Bridges), namesShown)] {
		names := strings.Join(b.Nearest, ", ")
		if more := b.CutsOff - len(b.Nearest); more > 0 {
			names += " and " + english.Number(more) + " more"
		}
		p.line("  %s\tcuts off %s", b.Link, names)
	}
	if more := len(s.Bridges) - namesShown; more > 0 {
		p.line("  and %s more, which --json lists", english.Number(more))
	}

	if len(s.Blocked) > 0 {
		p.line("\nOnly an overloaded router leads round %s.", firstFew(s.Blocked, namesShown))
	}

	if len(s.Longest) > 0 {
		p.line("\nLongest detours:")
	}
	for _, d := range s.Longest {
		p.line("  %s to %s\twithout %s\tcosts %s, up from %s", d.Node, d.Destination, d.Link, d.CostAfter, d.Cost)
	}
}

func (s protectSummary) printComparison(p *printer) {
	p.line("\nCoverage of the %s that can be repaired, for the loss of the link:", english.Count(s.Repaired, "case"))
	row := func(name string, cases int64, quality string) {
		p.line("  %s\t%s\t%s\t%s", name, english.Number(cases), percent(cases, s.Repaired), quality)
	}
	row("detour's two tables", s.Repaired, "shortest")
	// Parts of an older format have no more than the coverage.
	lfa, remote := "any length", "any length"
	if r := s.comparisonSummary; r != nil {
		row("TI-LFA (RFC 9855)", s.Repaired, "shortest")
		for _, c := range r.ByLabels {
			row("  with "+english.Count(c.Labels, "label"), c.Cases, "shortest")
		}
		lfa = english.Number(r.LongerLFA) + " longer than the shortest"
		remote = english.Number(r.LongerRemoteLFA) + " longer than the shortest"
	}
	row("loop-free alternates (RFC 5286)", s.LFA, lfa)
	row("with remote LFA (RFC 7490)", s.RemoteLFA, remote)
	row("two paths of one ordinary table", s.PlainTable, "shortest")
}
