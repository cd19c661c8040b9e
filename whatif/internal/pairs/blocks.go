package pairs

import (
	"context"
	"errors"
	"slices"
	"sort"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/parallel"
)

// A Solver adds the rows between one source and some targets to a batch. It stops
// early if the batch is full, and returns how many targets it has done. It
// belongs to one goroutine.
type Solver interface {
	Solve(ctx context.Context, source, targets Slots, out *Batch) (done int, err error)
}

// Slots are consecutive nodes, and the number of the slot in which a method holds
// its data for the first of them.
type Slots struct {
	Nodes []graph.NodeID
	First int
}

func (s Slots) slice(from, to int) Slots { return Slots{s.Nodes[from:to], s.First + from} }

// A Holder is a method that holds some data for each end of a pair.
type Holder interface {
	BytesPerNode() int64
	// NodesPerLoad is how many nodes it prepares together.
	NodesPerLoad() int
	// Reserve makes room for the slots; their memory is taken when first loaded.
	Reserve(count int)
	// NewLoader returns a function, for one goroutine, that prepares up to
	// NodesPerLoad nodes in place of whatever was in their slots.
	NewLoader() func(Slots)
	NewSolver() Solver
}

const (
	// chunk is the most targets in one task. Fewer would repeat a source's own set-up
	// too often, and more would leave threads idle on small jobs.
	chunk = 1024
	// PairsPerCheck is how many pairs a solver does between looks at its context, each of which takes a lock.
	PairsPerCheck = 32
	// loadWork is what preparing a node counts for in progress, in pairs. It only shapes the progress bar.
	loadWork = 64
	// rowShare is the part of the memory, one in so many, that goes to rows. With the default
	// budget and two threads that is room for a whole chunk, while routes have under 500 links.
	rowShare = 8
)

// MemoryForNodes returns the bytes that a method may hold for sources and targets. The rest is for rows.
func (p *Plan) MemoryForNodes() int64 { return p.Settings.Memory - p.Settings.Memory/rowShare }

// RunHeld solves the job with a method that holds data. If that does not all
// fit, it holds a block of sources and brings in each later block of targets in
// turn, and the rows wait in a spill file until their source is complete.
func (p *Plan) RunHeld(ctx context.Context, h Holder) error {
	n, step := len(p.Targets), h.NodesPerLoad()
	fit := p.MemoryForNodes() / h.BytesPerNode()
	if int64(n) <= fit || n <= step {
		h.Reserve(n)
		p.Expect(loadWork * int64(n))
		all := Slots{p.Targets, 0}
		if err := p.load(ctx, h, all); err != nil {
			return err
		}
		return p.SolveTile(ctx, h.NewSolver, all, all, func(_ int, rows []Row) error { return p.Emit(rows) })
	}

	size := max(int(fit)/2/step, 1) * step
	h.Reserve(2 * size)
	var starts []int
	var loads int64
	for _, s := range p.Sources {
		if start := (p.FirstTarget(s) - 1) / size * size; len(starts) == 0 || start > starts[len(starts)-1] {
			starts = append(starts, start)
			loads += int64(n - start)
		}
	}
	p.Expect(loadWork * loads)
	waiting := &spill{dir: p.Settings.TempDir}
	defer waiting.close()
	for _, start := range starts {
		block := func(at, slot int) Slots { return Slots{p.Targets[at:min(at+size, n)], slot} }
		sources := block(start, 0)
		for at := start; at < n; at += size {
			targets := block(at, min(at-start, size))
			if err := p.load(ctx, h, targets); err != nil {
				return err
			}
			if err := p.SolveTile(ctx, h.NewSolver, sources, targets, waiting.add); err != nil {
				return err
			}
		}
		for i := range sources.Nodes {
			if err := errors.Join(ctx.Err(), waiting.read(i, p.Emit)); err != nil {
				return err
			}
		}
		waiting.reset()
	}
	return nil
}

func (p *Plan) load(ctx context.Context, h Holder, all Slots) error {
	step := h.NodesPerLoad()
	_, err := parallel.Each(ctx, p.Settings.Threads, (len(all.Nodes)+step-1)/step, h.NewLoader, func(load func(Slots), task int) error {
		some := all.slice(task*step, min((task+1)*step, len(all.Nodes)))
		load(some)
		p.Advance(loadWork * int64(len(some.Nodes)))
		return nil
	})
	return err
}

// SolveTile solves the job's pairs between two runs of nodes, and passes each
// batch to emit in order, with its source's index in sources.
func (p *Plan) SolveTile(ctx context.Context, newSolver func() Solver, sources, targets Slots, emit func(source int, rows []Row) error) error {
	// Source i has the tasks from before[i] to before[i+1], and the targets from skip[i] on.
	before := make([]int, len(sources.Nodes)+1)
	skip := make([]int, len(sources.Nodes))
	for i, s := range sources.Nodes {
		if _, wanted := slices.BinarySearch(p.Sources, s); !wanted {
			skip[i] = len(targets.Nodes)
		} else if !p.bothOrders {
			skip[i], _ = slices.BinarySearch(targets.Nodes, s+1)
		}
		before[i+1] = before[i] + (len(targets.Nodes)-skip[i]+chunk-1)/chunk
	}
	type worker struct {
		Batch
		source int
		left   Slots // the task's targets that are not yet in the batch
		pairs  int   // those that are
	}
	tasks := before[len(skip)]
	// Each thread has two batches, and a growing batch may have twice the room that it uses.
	batchBytes := p.Settings.Memory / rowShare / int64(4*parallel.Threads(p.Settings.Threads, tasks))
	// Solvers are larger than batches and never wait their turn, so they are pooled apart.
	solvers := parallel.NewPool(newSolver)
	fill := func(w *worker) (err error) {
		s := solvers.Get()
		defer solvers.Put(s)
		w.rows = w.rows[:0]
		w.pairs, err = s.Solve(ctx, sources.slice(w.source, w.source+1), w.left, &w.Batch)
		w.left = w.left.slice(w.pairs, len(w.left.Nodes))
		return err
	}
	return parallel.Ordered(ctx, p.Settings.Threads, tasks,
		func() *worker { return &worker{Batch: newBatch(p.Graph, batchBytes)} },
		func(w *worker, task int) error {
			w.source = sort.SearchInts(before, task+1) - 1
			from := skip[w.source] + (task-before[w.source])*chunk
			w.left = targets.slice(from, min(from+chunk, len(targets.Nodes)))
			return fill(w)
		},
		func(w *worker, _ int) error {
			// What did not fit in the batch is done now that its turn has come.
			for {
				p.Advance(int64(w.pairs))
				if err := emit(w.source, w.rows); err != nil || len(w.left.Nodes) == 0 {
					return err
				}
				if err := fill(w); err != nil {
					return err
				}
			}
		})
}
