package whatif_test

import (
	"runtime"
	"slices"
	"testing"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/whatif"
)

// Some methods keep distances in a byte or two, and judge from one node how many
// they need. That node may be in the middle of a path or at its end.
func TestPathsLongerThanAByteCounts(t *testing.T) {
	for _, links := range []int{254, 255, 256, 400} {
		ring := corpus.Must(gen.Ring(links + 1))
		for _, gap := range []graph.LinkID{0, graph.LinkID(links / 2)} {
			var kept []graph.LinkID
			for l := range graph.LinkID(ring.NumLinks()) {
				if l != gap {
					kept = append(kept, l)
				}
			}
			path := ring.Subgraph(kept)
			nodes := slices.Compact([]graph.NodeID{0, ring.Link(gap).U, ring.Link(gap).V})
			want := oracleRows(path, nodes, false)
			for _, method := range methodsFor(path) {
				opt := whatif.Options{Method: method}
				same(t, "a path", opt, collect(t, path, nodes, opt), want)
			}
		}
	}
}

func liveHeap() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// On a ring a pair has thousands of rows, so that even a few targets' rows would pass the limit.
func TestRowsKeepToTheMemoryLimit(t *testing.T) {
	const limit = 32 << 20
	g := corpus.Must(gen.Ring(4000))
	nodes := subset(g, 1000, 1)
	for _, method := range []whatif.Method{whatif.Repair, whatif.Crossing} {
		before := liveHeap()
		var rows, most int64
		_, err := whatif.Run(t.Context(), g, nodes, func(batch []whatif.Row) error {
			const rowsPerLook = 500_000
			if rows%rowsPerLook < int64(len(batch)) {
				most = max(most, liveHeap()-before)
			}
			rows += int64(len(batch))
			return nil
		}, whatif.Options{Method: method, Sources: nodes[:2], Memory: limit, Threads: 2, TempDir: t.TempDir()})
		if err != nil || rows < 1e6 || most > limit {
			t.Errorf("%s: %d rows with %d MB live, error %v", method, rows, most>>20, err)
		}
	}
}
