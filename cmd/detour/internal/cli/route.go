package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/cmd/detour/internal/web/scene"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/restore"
)

func routeCommand(a *app) *cobra.Command {
	var failures failureFlags
	cmd := &cobra.Command{
		Use:   "route GRAPH FROM TO",
		Short: "Show a route before and after any failures",
		Long: `Show the main table's route between two nodes, a shortest route once the given
links and nodes have failed, and the segments that steer traffic onto it.`,
		Example: `  detour route @ring4 A B --fail A--B
  detour route @backbone Lisbon Warsaw --fail Marseille--Milan --fail-node Paris`,
		Args: arguments(3),
		RunE: func(_ *cobra.Command, args []string) error {
			s, err := a.loadScheme(args[0])
			if err != nil {
				return err
			}
			g := s.Graph()
			from, err := findNode(g, args[1])
			if err != nil {
				return err
			}
			to, err := findNode(g, args[2])
			if err != nil {
				return err
			}
			failed, err := failures.find(g)
			if err != nil {
				return err
			}
			before := restore.FindRoute(s, from, to)
			after := restore.FindRoute(s, from, to, failed.Down(g)...)
			return a.show(routeSummary{rows.RouteOf(g, before, after), g, before, after, failures})
		},
	}
	failures.addTo(cmd)
	return cmd
}

// failureFlags name the links and nodes that have failed.
type failureFlags struct{ linkNames, nodeNames []string }

func (f *failureFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.linkNames, "fail", nil, "fail a `LINK`, such as A--B or A--B#2; repeat for more")
	cmd.Flags().StringArrayVar(&f.nodeNames, "fail-node", nil, "fail every link of a `NODE`; repeat for more")
}

func (f *failureFlags) find(g *graph.Graph) (failed scene.Failures, err error) {
	if failed.Links, err = findLinks(g, f.linkNames); err == nil {
		failed.Nodes, err = findNodes(g, f.nodeNames)
	}
	return failed, err
}

type routeSummary struct {
	rows.Route

	g             *graph.Graph
	before, after restore.Route
	failures      failureFlags
}

func (s routeSummary) print(p *printer) {
	failed := strings.Join(append(s.failures.linkNames, s.failures.nodeNames...), ", ")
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
