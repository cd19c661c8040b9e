package cli

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/internal/english"
)

func convertCommand(a *app) *cobra.Command {
	var to string
	cmd := &cobra.Command{
		Use:   "convert GRAPH -o FILE",
		Short: "Write a graph in another format",
		Long: `convert writes a graph's names, links, costs and coordinates in the format that
the extension of FILE names: .csv, .txt (an edge list), .gml, .graphml, .json or .dot.`,
		Example: `  detour convert @backbone -o backbone.graphml
  detour convert @backbone --cost km --to dot -o -`,
		Args: arguments(1),
		RunE: func(_ *cobra.Command, args []string) error {
			format, err := convertFormat(a.output, to)
			if err != nil {
				return err
			}
			g, err := a.loadGraph(args[0])
			if err != nil {
				return err
			}
			if err := a.writeOutput(func(w io.Writer) error { return graphio.Write(w, g, format) }); err != nil {
				return err
			}
			if (format == graphio.CSV || format == graphio.EdgeList) && hasPositions(g) {
				a.note("left out the coordinates, which %s cannot hold", format)
			}
			return a.show(convertSummary{g.NumNodes(), g.NumLinks(), format})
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
