package cli

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/english"
)

// A printer lays out a summary for people.
type printer struct{ w *tabwriter.Writer }

func newPrinter(w io.Writer) *printer {
	return &printer{tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)}
}

// line prints one line. Tabs in format make columns that line up with those of
// the neighbouring lines. Control characters in string arguments are escaped.
func (p *printer) line(format string, args ...any) {
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = strings.NewReplacer("\n", `\n`, "\t", `\t`).Replace(printable(text))
		}
	}
	fmt.Fprintf(p.w, format+"\n", args...)
}

// heading starts a table, after an empty line. Its tabs make the columns.
func (p *printer) heading(text string) { fmt.Fprintf(p.w, "\n%s\n", text) }

func (p *printer) flush() error { return p.w.Flush() }

// printable escapes the control characters with which a name could drive the
// terminal. It keeps tabs and line feeds.
func printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			fmt.Fprintf(&b, `\x%02x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// percent returns a share, and never rounds a part to nothing or to the whole.
func percent[N int | int64](part, whole N) string {
	switch {
	case whole == 0:
		return "-"
	case part == whole:
		return "100%"
	case part == 0:
		return "0%"
	}
	share := 100 * float64(part) / float64(whole)
	switch {
	case share < 0.1:
		return "<0.1%"
	case share < 100:
		share = min(share, 99.9)
	}
	return fmt.Sprintf("%.1f%%", share)
}

// share returns a fraction as a percentage of three or four digits.
func share(fraction float64) string {
	if fraction > 0 && fraction < 0.001 {
		return "<0.1%"
	}
	return strings.TrimSuffix(fmt.Sprintf("%.1f", 100*fraction), ".0") + "%"
}

func nodeNames(g *graph.Graph, nodes []graph.NodeID) []string { return rows.Names(nodes, g.NodeName) }
func linkNames(g *graph.Graph, links []graph.LinkID) []string { return rows.Names(links, g.LinkName) }

// describeGraph returns the line that a summary of a whole network starts with.
func describeGraph(g *graph.Graph) string {
	nodes := english.Count(g.NumNodes(), "node")
	lans, overloaded := g.NumWithRole(graph.LAN), g.NumWithRole(graph.Overloaded)
	if lans+overloaded > 0 {
		nodes = english.Count(g.NumNodes()-lans, "router")
	}
	if overloaded > 0 {
		nodes += " (" + english.Number(overloaded) + " overloaded or stub)"
	}
	if lans > 0 {
		nodes += ", " + english.Count(lans, "LAN")
	}
	return fmt.Sprintf("%s, %s, %v costs.", nodes, english.Count(g.NumLinks(), "link"), g.CostClass())
}
