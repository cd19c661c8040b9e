package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestNextSmallSumInBothForms(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		a, b := make([]byte, Block*rng.IntN(12)), make([]byte, Block*12)
		limit, spread := byte(rng.IntN(256)), 1+rng.IntN(256)
		if rng.IntN(8) == 0 {
			limit = 255
		}
		for i := range a {
			a[i], b[i] = byte(255-rng.IntN(spread)), byte(rng.IntN(256))
		}
		from := Block * rng.IntN(len(a)/Block+1)
		wantOffset, wantHits := from, uint32(0)
		for ; wantOffset < len(a); wantOffset += Block {
			for i := range Block {
				if min(int(a[wantOffset+i])+int(b[wantOffset+i]), 255) <= int(limit) {
					wantHits |= 1 << i
				}
			}
			if wantHits != 0 {
				break
			}
		}
		for form, find := range map[string]func([]byte, []byte, int, byte) (int, uint32){"chosen": NextSmallSum, "portable": nextSmallSumGo} {
			if offset, hits := find(a, b, from, limit); offset != wantOffset || hits != wantHits {
				t.Fatalf("%s form, limit %d: block %d with %032b, want %d with %032b", form, limit, offset, hits, wantOffset, wantHits)
			}
		}
	}
}

// On a random tree with random arcs, both forms of a sweep must give what the definition does.
func TestSweepFollowsItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 200 {
		l, visits := randomLanes(rng, 1+trial%40)
		backward := trial%2 == 1
		want := slices.Clone(l.Labels)
		order := slices.Clone(visits)
		start, step := 0, 1
		if backward {
			slices.Reverse(order)
			start, step = len(visits)-1, -1
		}
		for _, visit := range order {
			sweepOne(l, want, visit)
		}
		portable := slices.Clone(l.Labels)
		portableQuiet := sweepGo(l.FirstArc, l.Arcs, l.Nodes, l.Subtrees, portable, visits, start, step)
		before := slices.Clone(l.Labels)
		quiet := l.Sweep(visits, backward)
		for _, visit := range visits {
			v := visit.Node
			for lane, size := range l.Subtrees[visit.Subtrees].Size {
				if size > 0 && (l.Labels[v][lane] != want[v][lane] || portable[v][lane] != want[v][lane]) {
					t.Fatalf("node %d, lane %d: %d and %d, want %d", v, lane, l.Labels[v][lane], portable[v][lane], want[v][lane])
				}
			}
		}
		quietIn := func(after []Vector) (count int) {
			for count < len(order) && after[order[len(order)-1-count].Node] == before[order[len(order)-1-count].Node] {
				count++
			}
			return count
		}
		if quiet != quietIn(l.Labels) || portableQuiet != quietIn(portable) {
			t.Fatalf("%d and %d quiet visits, want %d and %d", quiet, portableQuiet, quietIn(l.Labels), quietIn(portable))
		}
	}
}

// randomLanes returns a path of so many nodes, each below the one before, with random arcs and labels.
func randomLanes(rng *rand.Rand, n int) (*Lanes, []Visit) {
	l := &Lanes{FirstArc: []int32{0}, Labels: make([]Vector, n)}
	cost := func() int32 { return []int32{rng.Int32N(50), rng.Int32N(Infinite), Infinite}[rng.IntN(3)] }
	var (
		visits []Visit
		above  Subtrees
	)
	for v := range int32(n) {
		l.Nodes = append(l.Nodes, Node{v, cost()})
		for range rng.IntN(5) {
			l.Arcs = append(l.Arcs, Arc{rng.Int32N(int32(n)), cost()})
		}
		l.FirstArc = append(l.FirstArc, int32(len(l.Arcs)))
		if v < Width {
			above.First[v], above.Size[v] = v, int32(n)-v
		}
		l.Subtrees = append(l.Subtrees, above)
		for lane := range Width {
			l.Labels[v][lane] = cost()
		}
		visits = append(visits, Visit{v, v, l.FirstArc[v] + rng.Int32N(3) - 1})
	}
	return l, visits
}

func sweepOne(l *Lanes, labels []Vector, visit Visit) {
	within, own := l.Subtrees[visit.Subtrees], &labels[visit.Node]
	for a := l.FirstArc[visit.Node]; a < l.FirstArc[visit.Node+1]; a++ {
		arc := l.Arcs[a]
		from := l.Nodes[arc.From]
		for lane := range Width {
			switch {
			case from.Place >= within.First[lane] && from.Place < within.First[lane]+within.Size[lane]:
				own[lane] = min(own[lane], labels[arc.From][lane]+arc.Cost)
			case a != visit.FailedArc:
				own[lane] = min(own[lane], from.Cost+arc.Cost)
			}
		}
	}
}
