package cli

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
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

func nodeNames(g *graph.Graph, nodes []graph.NodeID) []string { return rows.Names(nodes, g.NodeName) }
func linkNames(g *graph.Graph, links []graph.LinkID) []string { return rows.Names(links, g.LinkName) }
