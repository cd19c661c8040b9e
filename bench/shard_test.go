package bench

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/internal/cli"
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
	return Race(1, func() {
		if failure := c.try(args...); failure != "" {
			c.b.Fatal(failure)
		}
	})[0]
}

// shard returns the time and the file of one part.
func (c commandLine) shard(job []string, index, count int) (seconds float64, path string) {
	path = filepath.Join(c.dir, fmt.Sprint("part-", index))
	return c.seconds(job, []string{"--shard", fmt.Sprint(index, "/", count), "-o", path}), path
}

// BenchmarkSharding sets a single run that prints CSV beside eight parts and their merge.
func BenchmarkSharding(b *testing.B) {
	for _, job := range []struct {
		network string
		words   []string
	}{{"as20000102", []string{"protect"}}, {"as-rel", []string{"whatif", "--sample", "4096"}}} {
		onNetworks(b, []string{job.network}, func(b *testing.B, g *graph.Graph) {
			c, toCSV := newCommandLine(b, g), []string{"-o", "-"}
			words := append(slices.Clone(job.words), c.input)
			for b.Loop() {
				merge, sum, slowest := []string{"merge"}, 0.0, 0.0
				for i := range 8 {
					took, path := c.shard(words, i, 8)
					merge, sum, slowest = append(merge, path), sum+took, max(slowest, took)
				}
				b.ReportMetric(c.seconds(words, toCSV), "s/single-"+job.words[0])
				b.ReportMetric(sum, "s/all-parts")
				b.ReportMetric(slowest, "s/slowest-part")
				b.ReportMetric(c.seconds(merge, toCSV), "s/merge")
			}
		})
	}
}

// BenchmarkOneShardInAHundred runs the middle one of 100 parts of an all-pairs job.
func BenchmarkOneShardInAHundred(b *testing.B) {
	for _, command := range []string{"protect", "whatif"} {
		b.Run(command, func(b *testing.B) {
			onNetworks(b, []string{"as-rel"}, func(b *testing.B, g *graph.Graph) {
				c := newCommandLine(b, g)
				for b.Loop() {
					took, path := c.shard([]string{command, c.input}, 50, 100)
					info, err := os.Stat(path)
					check(b, err)
					b.ReportMetric(took, "s/part")
					b.ReportMetric(float64(info.Size())/1e6, "MB/part")
				}
			})
		})
	}
}
