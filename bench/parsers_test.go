package bench

import (
	"bytes"
	"encoding/json"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/graph/formats/dot"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/internal/testing/corpus"
)

// BenchmarkLibraryParsers sets the whole of graphio.Read beside a library that only parses the same text.
func BenchmarkLibraryParsers(b *testing.B) {
	g := corpus.Must(gen.Preferential(50_000, 4, 1))
	for format, parse := range map[graphio.Format]func([]byte) error{
		graphio.DOT: func(text []byte) error {
			_, err := dot.ParseBytes(text)
			return err
		},
		graphio.JSON: func(text []byte) error {
			// The attributes' names are not known beforehand, so a struct cannot stand for a node or a link.
			var file struct{ Nodes, Links, Edges []map[string]json.RawMessage }
			return json.Unmarshal(text, &file)
		},
	} {
		b.Run(string(format), func(b *testing.B) {
			var text bytes.Buffer
			check(b, graphio.Write(&text, g, format))
			own := func() {
				_, _, err := graphio.Read(bytes.NewReader(text.Bytes()), graphio.Options{})
				check(b, err)
			}
			library := func() { check(b, parse(text.Bytes())) }
			for b.Loop() {
				took := Race(3, own, library)
				b.ReportMetric(took[1]/took[0], "×time")
				b.ReportMetric(bytesAllocated(library)/bytesAllocated(own), "×memory")
			}
		})
	}
}

func bytesAllocated(run func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}
