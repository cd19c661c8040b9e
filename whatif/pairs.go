package whatif

import (
	"context"
	"errors"
	"slices"
	"sort"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/parallel"
)

// A solver adds the rows between one source and some targets to a batch. It
// belongs to one goroutine.
type solver interface {
	solve(ctx context.Context, source, targets seats, out *batch) error
}

// seats are consecutive nodes, and the place of the first among those that a
// method holds data for.
type seats struct {
	nodes []graph.NodeID
	first int
}

func (s seats) slice(from, to int) seats { return seats{s.nodes[from:to], s.first + from} }

// A holder is a method that holds some data for each end of a pair.
type holder interface {
	bytesPerSeat() int64
	// seatsPerLoad is how many nodes it prepares together.
	seatsPerLoad() int
	// reserve makes room for the seats; their memory is taken when first loaded.
	reserve(count int)
	// newLoader returns a function, for one goroutine, that prepares up to
	// seatsPerLoad nodes in place of whatever was in their seats.
	newLoader() func(seats)
	newSolver() solver
}

const (
	// chunk is the most targets in one task, which bounds the rows in a batch.
	chunk = 1024
	// loadWork is what preparing a node counts for in progress, in pairs.
	loadWork = 64
)

// runHeld solves the job with a method that holds data. If that does not all
// fit, it holds a block of sources and brings in each later block of targets in
// turn, and the rows wait in a spill file until their source is complete.
func (p *plan) runHeld(ctx context.Context, h holder) error {
	n, step := len(p.targets), h.seatsPerLoad()
	fit := p.opt.Memory / h.bytesPerSeat()
	if int64(n) <= fit || n <= step {
		h.reserve(n)
		p.expect(loadWork * int64(n))
		all := seats{p.targets, 0}
		if err := p.load(ctx, h, all); err != nil {
			return err
		}
		return p.solveTile(ctx, h.newSolver, all, all, func(_ int, rows []Row) error { return p.emit(rows) })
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
		block := func(at, seat int) seats { return seats{p.targets[at:min(at+size, n)], seat} }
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

func (p *plan) load(ctx context.Context, h holder, all seats) error {
	step := h.seatsPerLoad()
	_, err := parallel.Each(ctx, p.opt.Threads, (len(all.nodes)+step-1)/step, h.newLoader, func(load func(seats), task int) error {
		some := all.slice(task*step, min((task+1)*step, len(all.nodes)))
		load(some)
		p.advance(loadWork * int64(len(some.nodes)))
		return nil
	})
	return err
}

// solveTile solves the job's pairs between two runs of nodes, and passes each
// batch to emit in order, with its source's index in sources.
func (p *plan) solveTile(ctx context.Context, newSolver func() solver, sources, targets seats, emit func(source int, rows []Row) error) error {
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
		source, pairs int
	}
	// Solvers are larger than batches and never wait their turn, so they are pooled apart.
	solvers := parallel.NewPool(newSolver)
	return parallel.Ordered(ctx, p.opt.Threads, before[len(skip)],
		func() *worker { return &worker{batch: batch{unit: unitOf(p.g)}} },
		func(w *worker, task int) error {
			s := solvers.Get()
			defer solvers.Put(s)
			i := sort.SearchInts(before, task+1) - 1
			from := skip[i] + (task-before[i])*chunk
			some := targets.slice(from, min(from+chunk, len(targets.nodes)))
			w.rows, w.source, w.pairs = w.rows[:0], i, len(some.nodes)
			return s.solve(ctx, sources.slice(i, i+1), some, &w.batch)
		},
		func(w *worker, _ int) error {
			p.advance(int64(w.pairs))
			return emit(w.source, w.rows)
		})
}
