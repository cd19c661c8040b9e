// Command sizes measures the constructions against the paper's bounds, and
// writes docs/sizes.md and its charts. Run it from the top of the checkout:
//
//	go run ./tools/sizes
package main

import (
	_ "embed"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"strings"
	"text/template"

	"github.com/detour/detour/internal/atomicfile"
	"github.com/detour/detour/tools/internal/plot"
)

//go:embed sizes.md.tmpl
var page string

func main() {
	log.SetFlags(0)
	if _, err := os.Stat(filepath.Join("docs", "img")); err != nil {
		log.Fatal("run this from the top of the checkout: ", err)
	}
	figures := template.FuncMap{}
	for name, measure := range map[string]func(int) plot.Chart{"preservers": preservers, "spanners": spanners, "lower": lowerBound} {
		figures[name] = func(faults int) (string, error) {
			file := fmt.Sprintf("sizes-%s-%d.svg", name, faults)
			log.Print(file)
			return figure(file, measure(faults))
		}
	}
	err := atomicfile.Write(filepath.Join("docs", "sizes.md"), func(w io.Writer) error {
		return template.Must(template.New("").Funcs(figures).Parse(page)).Execute(w, nil)
	})
	if err != nil {
		log.Fatal(err)
	}
}

// figure saves a chart, and returns Markdown that shows it above its numbers.
func figure(file string, c plot.Chart) (string, error) {
	var b strings.Builder
	fmt.Fprintf(&b, "![%s](img/%s)\n\n| n |", c.Title, file)
	for _, n := range c.Series[0].X {
		fmt.Fprintf(&b, " %.0f |", n)
	}
	fmt.Fprintf(&b, " slope |\n|---|%s\n", strings.Repeat("--:|", len(c.Series[0].X)+1))
	for _, s := range c.Series {
		fmt.Fprintf(&b, "| %s |", s.Name)
		for _, y := range s.Y {
			fmt.Fprintf(&b, " %.0f |", y)
		}
		fmt.Fprintf(&b, " %.2f |\n", s.Slope())
	}
	return strings.TrimSpace(b.String()), atomicfile.Write(filepath.Join("docs", "img", file), func(w io.Writer) error {
		_, err := w.Write(c.SVG())
		return err
	})
}
