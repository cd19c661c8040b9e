package cli_test

import (
	"path/filepath"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
)

func TestEverySubgraphThatWeWriteVerifies(t *testing.T) {
	messy := writeGraph(t, corpus.Recost(corpus.Messy(9, 40, 1), graph.PerDirection, 0, 2, 1))
	for _, input := range [][]string{
		{"@backbone", "auto"}, {"@backbone", "hops"}, {"@backbone", "km"}, {messy, "auto"}, {messy, "hops"}, {messy, "reverse_cost"},
	} {
		for _, extension := range []string{"csv", "txt", "gml", "graphml", "json", "dot"} {
			if extension == "txt" && input[0] == messy {
				continue // an edge list cannot hold parallel links with per-direction costs
			}
			for _, size := range []string{"1", "3"} {
				sub := filepath.Join(t.TempDir(), "sub."+extension)
				run(t, "preserve", input[0], "--cost", input[1], "--sample", size, "-o", sub)
				run(t, "verify", "preserver", input[0], sub, "--cost", input[1], "--sample", size)
			}
		}
	}
}
