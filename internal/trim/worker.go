package trim

import (
	"cmp"
	"context"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/linkset"
	"github.com/detour/detour/internal/mix"
	"github.com/detour/detour/tiebreak"
)

// A worker walks failure sets. All the pairs that a set affects go together,
// so a tree is repaired once for the set and not once for each pair.
type worker struct {
	*Trimmer
	trees  []*source // by place in the list; nil until needed
	kept   *linkset.Set
	path   []graph.LinkID
	joiner joiner
}

// A branch is a link and the pairs whose current paths cross it.
type branch struct {
	link  graph.LinkID
	pairs []pair
}

// A source is a node's tree.
type source struct {
	*tiebreak.Tree
	// levels holds the nodes by their hops with no link failed, if repairs are joined.
	levels [][]graph.NodeID
}

func (w *worker) tree(i int32) *source {
	if w.trees[i] == nil {
		t := &source{Tree: w.s.NewTree()}
		if order := t.From(tiebreak.Detour, w.nodes[i]); w.join {
			t.levels = byHops(t.Tree, order)
		}
		w.trees[i] = t
	}
	return w.trees[i]
}

// byHops groups a tree's nodes by their hops, by a counting sort.
func byHops(t *tiebreak.Tree, order []graph.NodeID) [][]graph.NodeID {
	var sizes []int
	for _, v := range order {
		if t.Hops(v) == len(sizes) {
			sizes = append(sizes, 0)
		}
		sizes[t.Hops(v)]++
	}
	levels := make([][]graph.NodeID, len(sizes))
	room := make([]graph.NodeID, len(order))
	for hops, size := range sizes {
		levels[hops], room = room[:0], room[size:]
	}
	for _, v := range order {
		levels[t.Hops(v)] = append(levels[t.Hops(v)], v)
	}
	return levels
}

// ends returns the places whose trees the pairs need.
func (t *Trimmer) ends(pairs []pair) []int32 {
	var ends []int32
	for _, p := range pairs {
		ends = append(ends, p.from)
		if t.join {
			ends = append(ends, p.to)
		}
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}

func (w *worker) keepPath(tree *source, v graph.NodeID) {
	w.path = tree.AppendPath(w.path[:0], v)
	for _, l := range w.path {
		w.kept.Add(l)
	}
}

// keepPaths keeps each pair's current path, when left more links may fail, and
// returns the failures still to follow.
func (w *worker) keepPaths(pairs []pair, left int) []branch {
	var (
		branches []branch
		place    map[graph.LinkID]int
	)
	for _, p := range pairs {
		w.keepPath(w.tree(p.from), w.nodes[p.to])
		if left == 0 {
			continue
		}
		if left == 1 && w.join {
			w.keepRepairs(w.tree(p.from), w.tree(p.to))
			continue
		}
		if place == nil {
			place = make(map[graph.LinkID]int)
		}
		for _, l := range w.path {
			if w.bridges.Has(l) {
				continue
			}
			if _, ok := place[l]; !ok {
				place[l] = len(branches)
				branches = append(branches, branch{link: l})
			}
			b := &branches[place[l]]
			b.pairs = append(b.pairs, p)
		}
	}
	// The busiest links are found first. Scattering them lets early progress predict the rest.
	slices.SortFunc(branches, func(a, b branch) int {
		return cmp.Compare(mix.Number(uint64(a.link)), mix.Number(uint64(b.link)))
	})
	return branches
}

// fail follows one more failure, after which left more may come.
func (w *worker) fail(ctx context.Context, b branch, left int) error {
	if err := ctx.Err(); err != nil || w.kept.Full() {
		return err
	}
	for _, end := range w.ends(b.pairs) {
		tree := w.tree(end)
		tree.Fail(b.link)
		defer tree.Undo()
	}
	for _, next := range w.keepPaths(b.pairs, left) {
		if err := w.fail(ctx, next, left-1); err != nil {
			return err
		}
	}
	return nil
}
