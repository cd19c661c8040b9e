package whatif

import (
	"context"
	"errors"
	"slices"
	"sort"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/parallel"
)

// A solver adds the rows between one source and some targets to a batch. It stops
// early if the batch is full, and returns how many targets it has done. It
// belongs to one goroutine.
type solver interface {
	solve(ctx context.Context, source, targets slots, out *batch) (done int, err error)
}

// slots are consecutive nodes, and the number of the slot in which a method holds
// its data for the first of them.
type slots struct {
	nodes []graph.NodeID
	first int
}

func (s slots) slice(from, to int) slots { return slots{s.nodes[from:to], s.first + from} }

// A holder is a method that holds some data for each end of a pair.
type holder interface {
	bytesPerNode() int64
	// nodesPerLoad is how many nodes it prepares together.
	nodesPerLoad() int
	// reserve makes room for the slots; their memory is taken when first loaded.
	reserve(count int)
	// newLoader returns a function, for one goroutine, that prepares up to
	// nodesPerLoad nodes in place of whatever was in their slots.
	newLoader() func(slots)
	newSolver() solver
}

const (
	// chunk is the most targets in one task. Fewer would repeat a source's own set-up
	// too often, and more would leave threads idle on small jobs.
	chunk = 1024
	// pairsPerCheck is how many pairs a solver does between looks at its context, each of which takes a lock.
	pairsPerCheck = 32
	// loadWork is what preparing a node counts for in progress, in pairs. It only shapes the progress bar.
	loadWork = 64
	// rowShare is the part of the memory, one in so many, that goes to rows. With the default
	// budget and two threads that is room for a whole chunk, while routes have under 500 links.
	rowShare = 8
)

// runHeld solves the job with a method that holds data. If that does not all
// fit, it holds a block of sources and brings in each later block of targets in
// turn, and the rows wait in a spill file until their source is complete.
func (p *plan) runHeld(ctx context.Context, h holder) error {
	n, step := len(p.targets), h.nodesPerLoad()
	fit := (p.opt.Memory - p.opt.Memory/rowShare) / h.bytesPerNode()
	if int64(n) <= fit || n <= step {
		h.reserve(n)
		p.expect(loadWork * int64(n))
		all := slots{p.targets, 0}
		if err := p.load(ctx, h, all); err != nil {
			return err
		}
		return p.solveTile(ctx, h.newSolver, all, all, func(_ int, rows []row) error { return p.emit(rows) })
	}

	size := max(int(fit)/2/step, 1) * step
	h.reserve(2 * size)
	var starts []int
	var loads int64
	for _, s := range p.sources {
		if start := (p.firstTarget(s) - 1) / size * size; len(starts) == 0 || start > starts[len(starts)-1] {
			starts = append(starts, start)
			loads += int64(n - start)
		}
	}
	p.expect(loadWork * loads)
	waiting := &spill{dir: p.opt.TempDir}
	defer waiting.close()
	for _, start := range starts {
		block := func(at, slot int) slots { return slots{p.targets[at:min(at+size, n)], slot} }
		sources := block(start, 0)
		for at := start; at < n; at += size {
			targets := block(at, min(at-start, size))
			if err := p.load(ctx, h, targets); err != nil {
				return err
			}
			if err := p.solveTile(ctx, h.newSolver, sources, targets, waiting.add); err != nil {
				return err
			}
		}
		for i := range sources.nodes {
			if err := errors.Join(ctx.Err(), waiting.read(i, p.emit)); err != nil {
				return err
			}
		}
		waiting.reset()
	}
	return nil
}

func (p *plan) load(ctx context.Context, h holder, all slots) error {
	step := h.nodesPerLoad()
	_, err := parallel.Each(ctx, p.opt.Threads, (len(all.nodes)+step-1)/step, h.newLoader, func(load func(slots), task int) error {
		some := all.slice(task*step, min((task+1)*step, len(all.nodes)))
		load(some)
		p.advance(loadWork * int64(len(some.nodes)))
		return nil
	})
	return err
}

// solveTile solves the job's pairs between two runs of nodes, and passes each
// batch to emit in order, with its source's index in sources.
func (p *plan) solveTile(ctx context.Context, newSolver func() solver, sources, targets slots, emit func(source int, rows []row) error) error {
	// Source i has the tasks from before[i] to before[i+1], and the targets from skip[i] on.
	before, skip := make([]int, len(sources.nodes)+1), make([]int, len(sources.nodes))
	for i, s := range sources.nodes {
		if _, wanted := slices.BinarySearch(p.sources, s); !wanted {
			skip[i] = len(targets.nodes)
		} else if !p.bothOrders {
			skip[i], _ = slices.BinarySearch(targets.nodes, s+1)
		}
		before[i+1] = before[i] + (len(targets.nodes)-skip[i]+chunk-1)/chunk
	}
	type worker struct {
		batch
		source int
		left   slots // the task's targets that are not yet in the batch
		pairs  int   // those that are
	}
	tasks := before[len(skip)]
	// Each thread has two batches, and a growing batch may have twice the room that it uses.
	batchBytes := p.opt.Memory / rowShare / int64(4*parallel.Threads(p.opt.Threads, tasks))
	// Solvers are larger than batches and never wait their turn, so they are pooled apart.
	solvers := parallel.NewPool(newSolver)
	fill := func(w *worker) (err error) {
		s := solvers.Get()
		defer solvers.Put(s)
		w.rows = w.rows[:0]
		w.pairs, err = s.solve(ctx, sources.slice(w.source, w.source+1), w.left, &w.batch)
		w.left = w.left.slice(w.pairs, len(w.left.nodes))
		return err
	}
	return parallel.Ordered(ctx, p.opt.Threads, tasks,
		func() *worker { return &worker{batch: newBatch(p.g, batchBytes)} },
		func(w *worker, task int) error {
			w.source = sort.SearchInts(before, task+1) - 1
			from := skip[w.source] + (task-before[w.source])*chunk
			w.left = targets.slice(from, min(from+chunk, len(targets.nodes)))
			return fill(w)
		},
		func(w *worker, _ int) error {
			// What did not fit in the batch is done now that its turn has come.
			for {
				p.advance(int64(w.pairs))
				if err := emit(w.source, w.rows); err != nil || len(w.left.nodes) == 0 {
					return err
				}
				if err := fill(w); err != nil {
					return err
				}
			}
		})
}
