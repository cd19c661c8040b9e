// Command rounds runs the distributed constructions beside the paper's bounds,
// and writes docs/rounds.md and its charts. Run it from the top of the checkout:
//
//	go run ./tools/rounds
package main

import (
	_ "embed"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"
	"strings"
	"text/template"

	"github.com/detour/detour/internal/atomicfile"
	"github.com/detour/detour/tools/internal/plot"
)

//go:embed rounds.md.tmpl
var text string

func main() {
	log.SetFlags(0)
	page := template.Must(template.New("").Funcs(template.FuncMap{"figure": figure}).Parse(text))
	if _, err := os.Stat(filepath.Join("docs", "img")); err != nil {
		log.Fatal("run this from the top of the checkout: ", err)
	}
	if err := atomicfile.Write(filepath.Join("docs", "rounds.md"), func(w io.Writer) error { return page.Execute(w, nil) }); err != nil {
		log.Fatal(err)
	}
}

// figure runs an experiment, saves its chart, and returns the Markdown for it.
func figure(name string) (string, error) {
	file := "rounds-" + name + ".svg"
	log.Print(file)
	c, err := experiments[name].chart()
	if err != nil {
		return "", err
	}
	save := func(w io.Writer) error {
		_, err := w.Write(c.SVG())
		return err
	}
	return fmt.Sprintf("![%s](img/%s)\n\n%s", c.Title, file, table(c)), atomicfile.Write(filepath.Join("docs", "img", file), save)
}

func table(c plot.Chart) string {
	row := func(head string, values []float64, last string) string {
		cells := []string{head}
		for _, v := range values {
			if math.IsNaN(v) {
				cells = append(cells, "–")
			} else {
				cells = append(cells, fmt.Sprintf("%.0f", v))
			}
		}
		return "| " + strings.Join(append(cells, last), " | ") + " |"
	}
	xs := c.Series[0].X
	rows := []string{row(c.XLabel, xs, "slope"), "|---|" + strings.Repeat("--:|", len(xs)+1)}
	for _, s := range c.Series {
		rows = append(rows, row(s.Name, s.Y, fmt.Sprintf("%.2f", s.Slope())))
	}
	return strings.Join(rows, "\n")
}
