package cli

import (
	"github.com/spf13/cobra"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/english"
)

func infoCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "info GRAPH",
		Short:   "Count a graph's nodes, links, components and bridges",
		Example: "  detour info @backbone",
		Args:    arguments(1),
		RunE: func(_ *cobra.Command, args []string) error {
			g, report, err := a.readGraph(args[0], a.input.Options)
			if err != nil {
				return err
			}
			s := infoSummary{
				Nodes: g.NumNodes(), Links: g.NumLinks(), SelfLoops: report.SelfLoops,
				Bridges: len(g.Bridges()), Costs: g.CostClass().String(), Format: string(report.Format),
			}
			_, s.Components = g.Components()
			for l := range graph.LinkID(g.NumLinks()) {
				if g.ParallelIndex(l) > 0 {
					s.ParallelLinks++
				}
			}
			return a.show(s)
		},
	}
}

type infoSummary struct {
	Nodes         int    `json:"nodes"`
	Links         int    `json:"links"`
	ParallelLinks int    `json:"parallel_links"`
	SelfLoops     int    `json:"self_loops"`
	Components    int    `json:"components"`
	Bridges       int    `json:"bridges"`
	Costs         string `json:"costs"`
	Format        string `json:"format"`
}

func (s infoSummary) print(p *printer) {
	p.line("format\t%s", s.Format)
	p.line("nodes\t%s", english.Number(s.Nodes))
	p.line("links\t%s", english.Number(s.Links))
	p.line("parallel links\t%s", english.Number(s.ParallelLinks))
	p.line("self-loops dropped\t%s", english.Number(s.SelfLoops))
	p.line("components\t%s", english.Number(s.Components))
	p.line("bridges\t%s", english.Number(s.Bridges))
	p.line("costs\t%s", s.Costs)
}
