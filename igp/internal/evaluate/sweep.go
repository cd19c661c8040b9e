package evaluate

import (
	"cmp"
	"context"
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

// Sweep calls visit for the intact network, and then for each scenario in order. An effect has the
// whole loads and the whole traffic lost, not their changes. It is valid only during the call.
//
// The loads of all scenarios are held at once, in half of the job's memory. More scenarios than that go in blocks.
func (j *Job) Sweep(ctx context.Context, scenarios []rib.Scenario, visit func(i int, e *Effect) error) error {
	const amountBytes = 16
	j.startWorkers()
	blockSize := int(max(1, min(j.Memory/2/(amountBytes*int64(1+j.Directions)), int64(len(scenarios)))))
	advance := job.Counter(j.Progress, int64(len(j.targets))*int64(max(1, len(scenarios))))
	table := hugepage.Make[load.Amount](blockSize * j.Directions)
	for first := 0; first == 0 || first < len(scenarios); first += blockSize {
		block := scenarios[first:min(first+blockSize, len(scenarios))]
		effects := make([]Effect, len(block))
		for i := range effects {
			effects[i].Loads = table[i*j.Directions:][:j.Directions]
		}
		intact, err := j.sweepBlock(ctx, block, effects, advance)
		if err == nil && first == 0 {
			err = visit(Intact, intact)
		}
		for i := 0; i < len(block) && err == nil; i++ {
			if err = ctx.Err(); err == nil {
				effects[i].addTraffic(intact)
				effects[i].sort()
				err = visit(first+i, &effects[i])
				clear(effects[i].Loads)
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
	intact := new(trial)
	return j.collect(func() error {
		return j.each(ctx, len(j.targets), func(w *worker, i int) {
			t := j.targets[i]
			reaching := w.route(&w.routes, t, intact, &w.total)
			w.eachChunk(chunks, func(c *chunk) {
				if ctx.Err() == nil {
					w.tryAll(t, reaching, c)
				}
			})
			advance(int64(max(1, len(block))))
		})
	})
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

func (w *worker) tryAll(t *target, reaching int, c *chunk) {
	for i := range c.trials {
		if trial := &c.trials[i]; w.router.Affects(&w.routes, trial.Change) {
			w.try(&w.routes, t, reaching, trial, &c.effects[i])
			w.state.Undo()
		}
	}
}
