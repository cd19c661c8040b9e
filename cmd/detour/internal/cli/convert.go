package cli

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
)

func convertCommand(a *app) *cobra.Command {
	var to string
	cmd := &cobra.Command{
		Use:   "convert GRAPH -o FILE",
		Short: "Write a graph in another format",
		Long: `convert writes a graph's names, links and costs in the format that the extension
of FILE names: .csv, .txt (an edge list), .gml, .graphml, .json or .dot. All but the
edge list keep capacities, shared-risk groups, areas, LANs and overload, and all but
that and CSV keep coordinates. A note says what was left out.`,
		Example: `  detour convert @backbone -o backbone.graphml
  detour convert @backbone --cost km --to dot -o -`,
		Args: arguments(1),
		RunE: func(_ *cobra.Command, args []string) error {
			format, err := convertFormat(a.output, to)
			if err != nil {
				return err
			}
			n, _, err := a.loadNetwork(args[0])
			if err != nil {
				return err
			}
			if err := a.writeOutput(func(w io.Writer) error { return graphio.WriteNetwork(w, n, format) }); err != nil {
				return err
			}
			a.noteLeftOut(n, format)
			return a.show(convertSummary{n.Graph.NumNodes(), n.Graph.NumLinks(), format})
		},
	}
	a.addOutput(cmd, graphUsage)
	cmd.Flags().Var(choice(&to, "auto", "csv", "edgelist", "gml", "graphml", "json", "dot"), "to", "the format to write, whatever the extension")
	return cmd
}

// convertFormat refuses an extension that it does not know, since CSV under a
// name such as net.xlsx or net.gml.gz is not what anyone asked for.
func convertFormat(output, to string) (graphio.Format, error) {
	format, known := graphio.FormatForName(output)
	switch {
	case output == "":
		return "", errors.New("convert needs -o FILE, or -o - for standard output")
	case to != "auto":
		return graphio.Format(to), nil
	case known:
		return format, nil
	case filepath.Ext(output) == "":
		return graphio.CSV, nil
	}
	return "", fmt.Errorf("cannot write %s files; use .csv, .txt, .gml, .graphml, .json or .dot, or name the format with --to", filepath.Ext(output))
}

// noteLeftOut says what the network has that a file of the format has not.
func (a *app) noteLeftOut(n *igp.Network, format graphio.Format) {
	g, bare := n.Graph, format == graphio.EdgeList
	anyEnd := func(has func(igp.Interface) bool) bool {
		return slices.ContainsFunc(n.Links, func(l igp.Link) bool { return has(l.Ends[0]) || has(l.Ends[1]) })
	}
	hasSegmentIDs := anyEnd(func(end igp.Interface) bool { return len(end.AdjacencySIDs) > 0 }) || report.HasSegmentIDs(n)
	var lost []string
	for _, detail := range []struct {
		name   string
		isLost bool
	}{
		{"coordinates", (bare || format == graphio.CSV) && hasPositions(g)},
		{"capacities", bare && anyEnd(func(end igp.Interface) bool { return end.Capacity > 0 })},
		{"shared-risk groups", bare && len(n.Groups()) > 0},
		{"areas", bare && len(n.Areas) > 1},
		{"marks on LANs and overloaded routers", bare && g.NumWithRole(graph.Router) < g.NumNodes()},
		{"prefixes and border routers' policy", report.Prefixes(n).IsFromDatabase && len(report.Prefixes(n).Entries) > 0},
		{"names that routers announce", bare && len(report.Prefixes(n).Claims()) > 0},
		{"addresses", anyEnd(func(end igp.Interface) bool { return end.Address.IsValid() })},
		{"segment ids", hasSegmentIDs},
		{"demands", len(n.Demands) > 0},
	} {
		if detail.isLost {
			lost = append(lost, detail.name)
		}
	}
	if len(lost) > 0 {
		a.assume("left out the %s, which %s cannot hold", strings.Join(lost, ", "), format)
	}
	if hasLevels(n) && len(n.Areas) > 1 {
		a.assume("gave a link that is in both levels one pair of metrics; --area writes one level exactly")
	}
}

func hasPositions(g *graph.Graph) bool {
	for v := range graph.NodeID(g.NumNodes()) {
		if _, ok := g.Position(v); ok {
			return true
		}
	}
	return false
}

type convertSummary struct {
	Nodes  int            `json:"nodes"`
	Links  int            `json:"links"`
	Format graphio.Format `json:"format"`
}

func (s convertSummary) print(p *printer) {
	p.line("written as\t%s", s.Format)
	p.line("nodes\t%s", english.Number(s.Nodes))
	p.line("links\t%s", english.Number(s.Links))
}
