package cli

import (
	"github.com/spf13/cobra"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
)

func infoCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "info GRAPH",
		Short:   "Count a network's routers and links, and its single points of failure",
		Example: "  detour info @carrier",
		Args:    arguments(1),
		RunE: func(_ *cobra.Command, args []string) error {
			n, read, err := a.loadNetwork(args[0])
			if err != nil {
				return err
			}
			a.noteJoinedAreas(n)
			if read.DemandsErr != nil {
				a.assume("left out the demands: %s", explain(read.DemandsErr))
			}
			return a.show(summariseInfo(n, read))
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
	Routers       int    `json:"routers"`
	LANs          int    `json:"lans"`
	CutNodes      int    `json:"cut_nodes"`
	Groups        int    `json:"srlgs"`
	Demands       int    `json:"demands"`

	CutNodeNames []string `json:"cut_node_names"`
	GroupNames   []string `json:"srlg_names"`
	Overloaded   []string `json:"overloaded"`
	Areas        []string `json:"areas"`
	Prefixes     int      `json:"prefixes"`
}

func summariseInfo(n *igp.Network, read graphio.Report) infoSummary {
	g := n.Graph
	s := infoSummary{
		Nodes: g.NumNodes(), Links: g.NumLinks(), SelfLoops: read.SelfLoops,
		Bridges: len(report.Bridges(g)), Costs: g.CostClass().String(), Format: string(read.Format),
		LANs: g.NumWithRole(graph.LAN), Demands: len(n.Demands), Prefixes: len(report.Prefixes(n).Entries),
		CutNodeNames: nodeNames(g, g.CutNodes()), GroupNames: []string{}, Overloaded: []string{}, Areas: areaNames(n),
	}
	_, s.Components = g.Components()
	for l := range graph.LinkID(g.NumLinks()) {
		if g.ParallelIndex(l) > 0 {
			s.ParallelLinks++
		}
	}
	for v := range graph.NodeID(g.NumNodes()) {
		if g.Role(v) == graph.Overloaded {
			s.Overloaded = append(s.Overloaded, g.NodeName(v))
		}
	}
	for _, group := range n.Groups() {
		s.GroupNames = append(s.GroupNames, group.Name)
	}
	s.Routers = s.Nodes - s.LANs
	s.CutNodes = len(s.CutNodeNames)
	s.Groups = len(s.GroupNames)
	return s
}

func (s infoSummary) print(p *printer) {
	named := func(title string, names []string) {
		if len(names) > 0 {
			p.line("%s\t%s: %s", title, english.Number(len(names)), firstFew(names, 5))
		}
	}
	p.line("format\t%s", s.Format)
	p.line("nodes\t%s", english.Number(s.Nodes))
	if s.LANs > 0 {
		p.line("  routers\t%s", english.Number(s.Routers))
		p.line("  LANs\t%s", english.Number(s.LANs))
	}
	named("  overloaded", s.Overloaded)
	p.line("links\t%s", english.Number(s.Links))
	p.line("parallel links\t%s", english.Number(s.ParallelLinks))
	p.line("self-loops dropped\t%s", english.Number(s.SelfLoops))
	p.line("components\t%s", english.Number(s.Components))
	p.line("bridges\t%s", english.Number(s.Bridges))
	if s.CutNodes == 0 {
		p.line("cut nodes\t0")
	}
	named("cut nodes", s.CutNodeNames)
	p.line("costs\t%s", s.Costs)
	named("areas", s.Areas)
	if s.Prefixes > 0 {
		p.line("prefixes\t%s", english.Number(s.Prefixes))
	}
	named("shared-risk groups", s.GroupNames)
	if s.Demands > 0 {
		p.line("demands\t%s", english.Number(s.Demands))
	}
}
