package timing

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/networks"
)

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
		networks.On(b, []string{job.network}, func(b *testing.B, g *graph.Graph) {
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
			networks.On(b, []string{"as-rel"}, func(b *testing.B, g *graph.Graph) {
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
