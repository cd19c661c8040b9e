package label_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math/bits"
	"os"
	"slices"
	"testing"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/oracle"
	"github.com/detour/detour/label"
	"github.com/detour/detour/tiebreak"
)

func build(t *testing.T, g *graph.Graph, nodes []graph.NodeID, faults int, ties tiebreak.Options) (stored [][]byte, labels []*label.Label) {
	t.Helper()
	err := label.Build(t.Context(), corpus.Scheme(g, ties), nodes, faults, func(v graph.NodeID, data []byte) error {
		l, err := label.Parse(data)
		if err == nil && (v != nodes[len(labels)] || l.Node() != v) {
			err = fmt.Errorf("the label of %d is out of order", v)
		}
		stored, labels = append(stored, data), append(labels, l)
		return err
	}, label.Options{Threads: len(nodes) % 4})
	if err != nil {
		t.Fatal(err)
	}
	return stored, labels
}

func TestAgainstAllFailureSets(t *testing.T) {
	for i, c := range corpus.All() {
		g, nodes := c.Graph, corpus.Nodes(c.Graph)
		for faults := 0; faults <= 3 && g.CostClass() == graph.Uniform; faults++ {
			_, labels := build(t, g, nodes, faults, tiebreak.Options{Ties: tiebreak.Ties(i % 2)})
			for failed := range oracle.FailureSets(g, faults) {
				var named []label.Link
				for _, l := range failed {
					named = append(named, label.LinkOf(g, l))
				}
				for s := 0; s < len(nodes); s += max(1, faults) {
					for v, want := range oracle.Costs(g, nodes[s], failed...) {
						if got, err := label.Distance(labels[s], labels[v], named...); got != want || err != nil {
							t.Fatalf("%s from %d to %d without %v: got %d, %v; want %d", c.Name, s, v, failed, got, err, want)
						}
					}
				}
			}
		}
	}
}

func TestOneFailureSize(t *testing.T) {
	for _, n := range []int{3, 255, 256, 257, 5000} {
		stored, _ := build(t, corpus.Must(gen.Preferential(n, 2, 1)), []graph.NodeID{1}, 1, tiebreak.Options{})
		if limit := n*bits.Len(uint(n-1))/8 + 64; len(stored[0]) > limit {
			t.Errorf("%d nodes: %d bytes, want at most %d", n, len(stored[0]), limit)
		}
	}
}

// A label is the same whichever others are built, and from one release to the next.
// The files are of format version 1; never rewrite them.
func TestGolden(t *testing.T) {
	g := corpus.Messy(12, 30, 4)
	for faults := 1; faults <= 2; faults++ {
		all, _ := build(t, g, corpus.Nodes(g), faults, tiebreak.Options{})
		one, _ := build(t, g, []graph.NodeID{7}, faults, tiebreak.Options{})
		path := fmt.Sprintf("testdata/v1-faults%d.label", faults)
		if want, err := os.ReadFile(path); !bytes.Equal(one[0], want) || !bytes.Equal(all[7], want) {
			t.Errorf("%s: got %x and %x, want %x (%v)", path, one[0], all[7], want, err)
		}
	}
}

func TestDamage(t *testing.T) {
	for faults := 1; faults <= 2; faults++ {
		stored, _ := build(t, corpus.Messy(12, 30, 4), []graph.NodeID{0}, faults, tiebreak.Options{})
		for bit := range 8 * len(stored[0]) {
			flipped := slices.Clone(stored[0])
			flipped[bit/8] ^= 1 << (bit % 8)
			for _, data := range [][]byte{flipped, stored[0][:bit/8], append(slices.Clone(stored[0]), byte(bit))} {
				if _, err := label.Parse(data); !errors.Is(err, label.ErrDamaged) {
					t.Fatalf("%x: got %v", data, err)
				}
			}
			// Even with a checksum to match, nonsense must not panic.
			end := len(flipped) - 4
			binary.LittleEndian.PutUint32(flipped[end:], crc32.Checksum(flipped[:end], crc32.MakeTable(crc32.Castagnoli)))
			if l, err := label.Parse(flipped); err == nil {
				if cost, err := label.Distance(l, l); cost != 0 || err != nil {
					t.Fatalf("%x: got %d, %v", flipped, cost, err)
				}
			}
		}
	}
}

func TestRefusedQueries(t *testing.T) {
	first := func(g *graph.Graph, faults int, ties tiebreak.Options) *label.Label {
		_, labels := build(t, g, []graph.NodeID{0}, faults, ties)
		return labels[0]
	}
	g := corpus.Must(gen.GNM(9, 20, 1))
	a := first(g, 1, tiebreak.Options{})
	for i, b := range []*label.Label{
		first(g, 0, tiebreak.Options{}), first(g, 1, tiebreak.Options{Seed: 1}), first(g, 1, tiebreak.Options{Ties: tiebreak.Exact}),
		first(g, 1, tiebreak.Options{Weight: corpus.Narrow(g)}), first(corpus.Must(gen.GNM(9, 20, 2)), 1, tiebreak.Options{}),
	} {
		if _, err := label.Distance(a, b); !errors.Is(err, label.ErrDifferentBuilds) {
			t.Errorf("build %d: got %v", i, err)
		}
	}
	if _, err := label.Distance(a, a, label.Link{U: 0, V: 1}, label.Link{U: 0, V: 2}); !errors.Is(err, label.ErrTooManyFailures) {
		t.Errorf("two failures: got %v", err)
	}
	if _, err := label.Distance(a, a, label.Link{U: 0, V: 1}, label.Link{U: 1, V: 0}); err != nil {
		t.Errorf("one failure named twice: got %v", err)
	}
}

func Example() {
	g, _ := gen.Ring(8)
	scheme, _ := tiebreak.New(g, tiebreak.Options{})
	labels := map[graph.NodeID]*label.Label{}
	_ = label.Build(context.Background(), scheme, []graph.NodeID{0, 2}, 1, func(v graph.NodeID, data []byte) (err error) {
		labels[v], err = label.Parse(data)
		return err
	}, label.Options{})
	before, _ := label.Distance(labels[0], labels[2])
	after, _ := label.Distance(labels[0], labels[2], label.Link{U: 1, V: 2})
	fmt.Println(before, after)
	// Output: 2 6
}

func TestBytesKeptAfterTheCallbackStayGood(t *testing.T) {
	g := corpus.Must(gen.Grid(4, 4))
	for faults := 1; faults <= 2; faults++ {
		stored, _ := build(t, g, corpus.Nodes(g), faults, tiebreak.Options{})
		for v, data := range stored {
			if l, err := label.Parse(data); err != nil || int(l.Node()) != v {
				t.Fatalf("%d failures: the bytes kept for node %d have changed (%v)", faults, v, err)
			}
		}
	}
}
