package queue_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/queue"
)

// Random pushes, pops and resets, beside a plain list. The costs stay within the
// ring, run far past it, and fall behind it.
func TestEntriesComeOutInOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, dearest := range []graph.Cost{0, 3, 100, 4094, 4095, 5000, 1 << 20, 1 << 50} {
		for _, q := range []queue.Queue{{}, queue.New(dearest), queue.New(dearest / 64)} {
			var (
				waiting []queue.Entry
				now     graph.Cost
				byHops  bool
			)
			for step := range 6000 {
				switch {
				case step%1000 == 0:
					waiting, now, byHops = nil, graph.Cost(rng.IntN(9000)), step%2000 == 0
					q.Reset(now, byHops)
				case len(waiting) == 0 || rng.IntN(100) < 52:
					cost := now + graph.Cost(rng.Int64N(int64(dearest)+1))
					if rng.IntN(20) == 0 {
						cost /= 2
					}
					e := queue.NewEntry(cost, rng.Int32N(4), int32(step))
					q.Push(e)
					waiting = append(waiting, e)
				default:
					e := q.Pop()
					beaten := slices.ContainsFunc(waiting, func(f queue.Entry) bool { return f.Cost < e.Cost || byHops && f.Before(e) })
					if beaten || !slices.Contains(waiting, e) {
						t.Fatalf("dearest %d, step %d: %v came out of %v", dearest, step, e, waiting)
					}
					waiting, now = slices.DeleteFunc(waiting, func(f queue.Entry) bool { return f == e }), e.Cost
				}
				if q.Empty() != (len(waiting) == 0) {
					t.Fatalf("dearest %d, step %d: Empty is %v with %d entries", dearest, step, q.Empty(), len(waiting))
				}
			}
		}
	}
}

func TestEntriesGoByCostThenHopsThenNode(t *testing.T) {
	rising := []queue.Entry{queue.NewEntry(0, 9, 9), queue.NewEntry(1, 0, 9), queue.NewEntry(1, 1, 0), queue.NewEntry(1, 1, 1), queue.NewEntry(graph.Inf, 0, 0)}
	for i, e := range rising {
		for j, f := range rising {
			if e.Before(f) != (i < j) {
				t.Errorf("%v.Before(%v) is %v", e, f, e.Before(f))
			}
		}
	}
}
