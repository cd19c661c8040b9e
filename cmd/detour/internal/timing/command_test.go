package timing

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/detour/detour/bench"
	"github.com/detour/detour/cmd/detour/internal/cli"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
)

// commandLine runs the command on one thread, on a graph saved as CSV, and
// throws away what it prints.
type commandLine struct {
	b          *testing.B
	dir, input string
}

func newCommandLine(b *testing.B, g *graph.Graph) commandLine {
	c := commandLine{b: b, dir: b.TempDir()}
	c.input = filepath.Join(c.dir, "graph.csv")
	var text bytes.Buffer
	check(b, graphio.Write(&text, g, graphio.CSV))
	check(b, os.WriteFile(c.input, text.Bytes(), 0o600))
	return c
}

// try returns what the command said if it failed, and otherwise "".
func (c commandLine) try(args ...[]string) string {
	var stderr bytes.Buffer
	if cli.Run(c.b.Context(), append(slices.Concat(args...), "--threads", "1"), nil, io.Discard, &stderr) != 0 {
		return "failed: " + stderr.String()
	}
	return ""
}

func (c commandLine) seconds(args ...[]string) float64 {
	return bench.Race(1, func() {
		if failure := c.try(args...); failure != "" {
			c.b.Fatal(failure)
		}
	})[0]
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
