package evaluate

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/detour/detour/igp/internal/rib"
	"github.com/detour/detour/internal/hugepage"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/load"
)

// Intact is the index under which a sweep visits the network with no scenario.
const Intact = -1

// A chunk is some scenarios with their effects so far. One thread at a time adds to it.
type chunk struct {
	sync.Mutex
	trials  []trial
	effects []Effect
}

// chunksPerThread is enough for threads to seldom want the same chunk at once.
const chunksPerThread = 8

// Sweep calls visit for the intact network, and then for each scenario in order. An effect is valid only during the call.
//
// The loads of all scenarios are held at once, in half of the job's memory. More scenarios than that go in blocks.
func (j *Job) Sweep(ctx context.Context, scenarios []rib.Scenario, visit func(i int, e *Effect) error) error {
	const amountBytes = 16
	j.startWorkers()
	blockSize := int(max(1, min(j.Memory/2/(amountBytes*int64(1+j.Directions)), int64(len(scenarios)))))
	advance := job.Counter(j.Progress, int64(len(j.targets))*int64(max(1, len(scenarios))))
	table := hugepage.Make[load.Amount](blockSize * j.Directions)
	buffer := make([]float64, j.Directions)
	for first := 0; first == 0 || first < len(scenarios); first += blockSize {
		block := scenarios[first:min(first+blockSize, len(scenarios))]
		if first > 0 {
			clear(table)
		}
		effects := make([]Effect, len(block))
		for i := range effects {
			effects[i].loads = table[i*j.Directions:][:j.Directions]
		}
		intact, err := j.sweepBlock(ctx, block, effects, advance)
		if err == nil && first == 0 {
			err = visit(Intact, intact)
		}
		for i := 0; i < len(block) && err == nil; i++ {
			if err = ctx.Err(); err == nil {
				effects[i].finish(j.Scale, intact, buffer)
				err = visit(first+i, &effects[i])
			}
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// sweepBlock adds to each effect the changes that its scenario makes, and returns the effect of the intact network.
func (j *Job) sweepBlock(ctx context.Context, block []rib.Scenario, effects []Effect, advance func(int64)) (*Effect, error) {
	trials := make([]trial, len(block))
	if err := j.each(ctx, len(block), func(w *worker, i int) { trials[i].Change = w.state.Prepare(block[i]) }); err != nil {
		return nil, err
	}
	chunks := make([]chunk, chunksPerThread*len(j.workers))
	for i := range chunks {
		first, end := i*len(block)/len(chunks), (i+1)*len(block)/len(chunks)
		chunks[i].trials, chunks[i].effects = trials[first:end], effects[first:end]
	}
	intact, batches := new(trial), slices.Collect(slices.Chunk(j.targets, j.batchSize()))
	return j.collect(nil, func() error {
		return j.each(ctx, len(batches), func(w *worker, i int) {
			w.routeBatch(batches[i], intact)
			if len(block) == 0 {
				advance(int64(len(batches[i])))
			}
			w.eachChunk(chunks, func(c *chunk) {
				for k := 0; k < len(c.trials) && ctx.Err() == nil; k++ {
					w.tryBatch(batches[i], &c.trials[k], &c.effects[k])
				}
				advance(int64(len(batches[i]) * len(c.trials)))
			})
		})
	})
}

// mostInBatch is how many destinations a thread holds at once. Destinations that are near each other change the loads
// of the same links, so a batch fetches those from memory only once. A larger one would push its own routes out of the cache.
const mostInBatch = 10

// batchSize returns how many destinations a thread holds at once. They get half of the job's memory.
func (j *Job) batchSize() int {
	if j.Scheme != nil {
		return 1 // a worker has one tree of the main table
	}
	largest := int64(1)
	for _, t := range j.targets {
		largest = max(largest, j.Bytes(t.Destination))
	}
	return int(max(1, min(mostInBatch, j.Memory/2/int64(len(j.workers))/largest)))
}

func (w *worker) routeBatch(batch []*target, intact *trial) {
	for i, t := range batch {
		if i == len(w.batch) {
			w.batch = append(w.batch, held{routes: new(rib.Routes)})
		}
		w.batch[i].reaching = w.route(w.batch[i].routes, t, intact, &w.total)
	}
}

func (w *worker) tryBatch(batch []*target, c *trial, e *Effect) {
	w.state.Enter(c.Change)
	defer w.state.Leave()
	for i, t := range batch {
		if h := &w.batch[i]; w.router.Affects(h.routes, c.Change) {
			w.try(h.routes, t, h.reaching, c, e)
			w.state.Undo()
		}
	}
	w.state.AddLoads(e.loads)
}

// eachChunk calls work for every chunk while it holds its lock. It puts off those that another thread is at.
func (w *worker) eachChunk(chunks []chunk, work func(*chunk)) {
	locked := func(c *chunk) {
		defer c.Unlock()
		work(c)
	}
	var putOff []*chunk
	for i := range chunks {
		if c := &chunks[i]; c.TryLock() {
			locked(c)
		} else {
			putOff = append(putOff, c)
		}
	}
	for _, c := range putOff {
		c.Lock()
		locked(c)
	}
}
