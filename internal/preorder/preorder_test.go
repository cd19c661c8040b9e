package preorder_test

import (
	"math/rand/v2"
	"testing"

	"github.com/detour/detour/internal/preorder"
)

func TestASpanHoldsExactlyTheNodesBelow(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 40; n++ {
		names, parent := rng.Perm(n), make([]int32, n)
		tree := []preorder.Branch[int32]{{Node: int32(names[0]), Parent: -1}}
		parent[names[0]] = -1
		for i := 1; i < n; i++ {
			parent[names[i]] = int32(names[rng.IntN(i)])
			tree = append(tree, preorder.Branch[int32]{Node: int32(names[i]), Parent: parent[names[i]]})
		}
		spans := make([]preorder.Span, n)
		preorder.Number(spans, tree)
		for top := range int32(n) {
			for v := range int32(n) {
				above := v
				for above >= 0 && above != top {
					above = parent[above]
				}
				if spans[top].Holds(spans[v].First) != (above == top) {
					t.Fatalf("in %v, node %d has the span %v and node %d has %v", tree, top, spans[top], v, spans[v])
				}
			}
		}
	}
}
