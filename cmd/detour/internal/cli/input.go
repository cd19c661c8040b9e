package cli

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/detour/detour/cmd/detour/internal/examples"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
)

// inputFlags say how to read a graph.
type inputFlags struct{ graphio.Options }

func (f *inputFlags) addTo(flags *pflag.FlagSet) {
	var formats []string
	for _, format := range graphio.Formats() {
		formats = append(formats, string(format))
	}
	flags.StringVar((*string)(&f.Format), "format", "", "the input's format: "+strings.Join(formats, ", ")+" (default: detected)")
	flags.StringVar(&f.Cost, "cost", "auto", "link costs: auto, hops, km, or the name of an attribute or column")
	flags.Var(choice(&f.Records, "auto", "links", "arcs"), "records", "whether a record of the input is a link, or one direction of a link")
	flags.StringVar(&f.Encoding, "encoding", "", "the input's character encoding, such as windows-1250 (default: detected)")
	flags.Var(choice(&f.Header, "auto", "yes", "no"), "header", "whether a CSV file or an edge list has a header")
	flags.StringVar(&f.Delimiter, "delimiter", "", "what separates the input's cells: a character, tab or space (default: detected)")
	flags.StringVar(&f.Decimal, "decimal", "", "the decimal mark in the input's costs: . or , (default: detected)")
}

// loadGraph reads a GRAPH argument and prints the reader's notes.
func (a *app) loadGraph(name string) (*graph.Graph, error) {
	g, _, err := a.readGraph(name, a.input.Options)
	return g, err
}

func (a *app) readGraph(name string, opt graphio.Options) (g *graph.Graph, report graphio.Report, err error) {
	switch {
	case strings.HasPrefix(name, "@"):
		g, err = examples.Load(name)
		report.Format = "example"
		if err == nil && opt.Cost != "auto" && opt.Cost != "hops" {
			g, report, err = recost(g, opt.Cost)
		}
	case name == "-":
		if g, report, err = graphio.Read(a.stdin, opt); err != nil {
			err = fmt.Errorf("standard input: %w", err)
		}
	default:
		if err = a.guardInput(name); err == nil {
			g, report, err = graphio.ReadFile(name, opt)
		}
	}
	for _, note := range report.Notes {
		a.note("%s", withFlags(note))
	}
	return g, report, err
}

// recost gives an example other costs by passing it through the reader.
func recost(g *graph.Graph, cost string) (*graph.Graph, graphio.Report, error) {
	var text bytes.Buffer
	if err := graphio.Write(&text, g, graphio.GraphML); err != nil {
		return nil, graphio.Report{}, err
	}
	return graphio.Read(&text, graphio.Options{Cost: cost})
}
