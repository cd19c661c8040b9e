package cli

import (
	"encoding/json"
	"strings"

	"github.com/spf13/cobra"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/restore"
)

func routeCommand(a *app) *cobra.Command {
	var (
		state stateFlags
		ecmp  bool
	)
	cmd := &cobra.Command{
		Use:   "route GRAPH FROM TO",
		Short: "Show a route before and after any failures",
		Long: `Show the main table's route between two nodes, a shortest route once the given
links and nodes have failed, and the segments that steer traffic onto it.

With --ecmp, show what routers do today instead. Each takes its longest match, by the
rules of OSPF or IS-IS, and spreads the traffic over all paths of equal cost. It shows
where traffic is dropped, or loops. TO may then also be a prefix, an address, or a name
that routers announce. The segments are safe on every path, as TI-LFA's are.`,
		Example: `  detour route @ring4 A B --fail A--B
  detour route @backbone Lisbon Warsaw --fail Marseille--Milan --fail-node Paris
  detour route @carrier Seattle Miami --ecmp --set-cost Denver--Provo=30`,
		Args: arguments(3),
	}
	state.addTo(cmd)
	cmd.Flags().BoolVar(&ecmp, "ecmp", false, "follow all equal-cost paths, as routers do, and give each link's share of the traffic")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		n, _, err := a.loadNetwork(args[0])
		if err != nil {
			return err
		}
		if n, _, err = state.recost(a, n); err != nil {
			return err
		}
		g := n.Graph
		from, to, err := findEnds(n, args[1:], ecmp)
		if err != nil {
			return err
		}
		failed, err := state.find(n)
		if err != nil {
			return err
		}
		if ecmp {
			a.noteAssumedPolicy(n)
			spread, err := report.FindSpread(n, from, to, failed.Down(g))
			if err != nil {
				return err
			}
			return a.show(spreadSummary{spread, state.names()})
		}
		a.noteJoinedAreas(n)
		s, err := a.scheme(g)
		if err != nil {
			return err
		}
		before := restore.FindRoute(s, from, to.Router)
		after := restore.FindRoute(s, from, to.Router, failed.Down(g)...)
		return a.show(routeSummary{rows.RouteOf(g, before, after), g, before, after, state.names()})
	}
	return cmd
}

type routeSummary struct {
	rows.Route

	g             *graph.Graph
	before, after restore.Route
	failed        []string
}

func (s routeSummary) print(p *printer) {
	failed := strings.Join(s.failed, ", ")
	if failed == "" {
		p.line("route\t%s", s.describe(s.before))
	} else {
		p.line("old route\t%s", s.describe(s.before))
		p.line("failed\t%s", failed)
		p.line("new route\t%s", s.describe(s.after))
	}
	if len(s.after.Segments) > 0 {
		p.line("segments\t%s", rows.SegmentsText(s.g, s.after.Segments))
	}
}

// describe lists a route's nodes, and marks a link that is not the first of its parallels.
func (s routeSummary) describe(r restore.Route) string {
	if r.Cost == graph.Inf {
		return "no route"
	}
	names := nodeNames(s.g, r.Nodes)
	for i, l := range r.Links {
		if k := s.g.ParallelIndex(l); k > 0 {
			names[i+1] += " (by #" + english.Number(k+1) + ")"
		}
	}
	return "cost " + s.g.FormatCost(r.Cost) + ": " + strings.Join(names, " > ")
}

type spreadSummary struct {
	*report.Spread

	failed []string
}

func (s spreadSummary) print(p *printer) {
	describe := func(cost rows.Amount, paths json.Number) string {
		switch {
		case cost == rows.NoRoute:
			return "no route"
		case paths == "1":
			return "cost " + string(cost) + ", by 1 path"
		}
		return "cost " + string(cost) + ", over " + english.Grouped(string(paths)) + " paths"
	}
	if len(s.failed) == 0 {
		p.line("route\t%s", describe(s.Cost, s.Paths))
	} else {
		p.line("old route\t%s", describe(s.CostBefore, s.PathsBefore))
		p.line("failed\t%s", strings.Join(s.failed, ", "))
		p.line("new route\t%s", describe(s.Cost, s.Paths))
	}
	if s.Match != "" {
		p.line("matches\t%s, at the first router", s.Match)
	}
	switch {
	case s.SegmentsText != "":
		p.line("segments\t%s", s.SegmentsText)
	case s.Cost != rows.NoRoute && len(s.Shares) > 0 && !s.IsToPrefix:
		p.line("segments\tnone, as the route crosses areas; --area gives those to a border router")
	}
	for _, end := range s.Ends {
		switch {
		case end.Fate == igp.Delivered && s.IsToPrefix:
			p.line("arrives\t%s %s", share(end.Share), end.Where())
		case s.IsLossOnTheWay(end):
			p.line("lost\t%s %s", share(end.Share), end.Where())
		}
	}
	if len(s.Shares) > 0 {
		p.line("\nfrom\tto\tshare\tlink")
	}
	for _, part := range s.Shares {
		p.line("%s\t%s\t%s\t%s", part.From, part.To, share(part.Share), part.Link)
	}
}
