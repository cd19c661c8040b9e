// Package trim builds the trimmed S×S preserver. The set can grow between
// calls, so that the spanner's search for its size pays for each pair once.
//
// What is kept for a pair depends on that pair alone. Blocks, threads and the
// steps by which the set grew therefore have no effect on the result.
package trim

import (
	"context"
	"sync/atomic"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/linkset"
	"github.com/detour/detour/internal/parallel"
	"github.com/detour/detour/tiebreak"
)

const (
	treeMemory = 1 << 30 // bytes of trees to hold at once, over all threads
	maxBlock   = 256     // nodes in a block, which bounds the lists of pairs
)

// A Trimmer holds the preserver of the first few of a list of nodes.
type Trimmer struct {
	s       *tiebreak.Scheme
	nodes   []graph.NodeID
	faults  int
	bridges *linkset.Set
	done    int // the nodes covered so far
	block   int
	workers []*worker

	// join says that the last failure is repaired by joining two trees' paths,
	// which uniform costs allow, and not by repairing a tree.
	join bool
}

// A pair holds two places in the list of nodes.
type pair struct{ from, to int32 }

// New returns a Trimmer that covers none of the nodes yet. They must be distinct.
func New(s *tiebreak.Scheme, nodes []graph.NodeID, faults, threads int) *Trimmer {
	g := s.Graph()
	t := &Trimmer{s: s, nodes: nodes, faults: faults, bridges: linkset.Bridges(g), join: faults > 0 && g.CostClass() == graph.Uniform && s.Antisymmetric()}
	t.workers = make([]*worker, parallel.Threads(threads, len(nodes)*4))
	copies := len(t.workers)
	if t.readOnly() {
		copies = 1
	}
	t.block = min(max(treeMemory/(2*copies)/(28*g.NumNodes()+g.NumLinks()+1), 1), maxBlock)
	for i := range t.workers {
		w := &worker{Trimmer: t, kept: linkset.New(g)}
		if i < copies {
			w.trees = make([]*source, len(nodes))
		} else {
			w.trees = t.workers[0].trees
		}
		t.workers[i] = w
	}
	return t
}

// readOnly reports whether no tree is ever repaired, so that threads can share them.
func (t *Trimmer) readOnly() bool { return t.faults == 0 || t.faults == 1 && t.join }

// Kept returns a copy of the preserver so far.
func (t *Trimmer) Kept() *linkset.Set {
	kept := t.workers[0].kept.Clone()
	for _, w := range t.workers[1:] {
		kept.AddAll(w.kept)
	}
	return kept
}

// pairWork is the unit of progress for one pair, fine enough to share among its links.
const pairWork = 1 << 10

// Work returns the units of progress that covering k nodes takes.
func Work(k int) int64 { return int64(k) * int64(k-1) / 2 * pairWork }

// Extend covers the first k nodes. progress, if not nil, counts up to [Work](k).
func (t *Trimmer) Extend(ctx context.Context, k int, progress func(done, total int64)) error {
	advance := job.Counter(progress, Work(k))
	advance(Work(t.done))
	for late := t.done; late < k; late += t.block {
		lateEnd := min(late+t.block, k)
		for early := 0; early < lateEnd-1; early += t.block {
			var pairs []pair
			for i := early; i < min(early+t.block, lateEnd); i++ {
				for j := max(late, i+1); j < lateEnd; j++ {
					pairs = append(pairs, pair{int32(i), int32(j)})
				}
			}
			work := int64(len(pairs)) * pairWork
			if t.s.Graph().CostClass() == graph.PerDirection {
				for _, p := range pairs {
					pairs = append(pairs, pair{p.to, p.from})
				}
			}
			if err := t.cover(ctx, pairs, work, advance); err != nil {
				return err
			}
		}
	}
	t.done = k
	return ctx.Err()
}

// cover keeps what the pairs of two blocks need.
func (t *Trimmer) cover(ctx context.Context, pairs []pair, work int64, advance func(int64)) error {
	ends := t.ends(pairs)
	t.evict(ends)
	first := t.workers[0]
	_, err := parallel.Each(ctx, len(t.workers), len(ends), func() *worker { return first }, func(w *worker, task int) error {
		w.tree(ends[task])
		return nil
	})
	if err != nil {
		return err
	}
	tasks, run := len(pairs), func(w *worker, task int) error {
		w.keepPaths(pairs[task:task+1], t.faults)
		return ctx.Err()
	}
	if !t.readOnly() {
		branches := first.keepPaths(pairs, t.faults)
		tasks, run = len(branches), func(w *worker, task int) error { return w.fail(ctx, branches[task], t.faults-1) }
	}
	if tasks == 0 {
		advance(work)
	}
	var hired atomic.Int32
	hire := func() *worker { return t.workers[hired.Add(1)-1] }
	_, err = parallel.Each(ctx, len(t.workers), tasks, hire, func(w *worker, task int) error {
		if err := run(w, task); err != nil {
			return err
		}
		advance(work*int64(task+1)/int64(tasks) - work*int64(task)/int64(tasks))
		return nil
	})
	return err
}

// evict drops the trees that are not needed now, if there is no room for them.
func (t *Trimmer) evict(needed []int32) {
	for _, w := range t.workers {
		held := 0
		for _, tree := range w.trees {
			if tree != nil {
				held++
			}
		}
		saved := make([]*source, len(needed))
		for i, end := range needed {
			saved[i] = w.trees[end]
			if saved[i] == nil {
				held++
			}
		}
		if held > 2*t.block {
			clear(w.trees)
			for i, end := range needed {
				w.trees[end] = saved[i]
			}
		}
	}
}
