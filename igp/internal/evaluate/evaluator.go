package evaluate

import (
	"context"

	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/igp/internal/rib"
	"github.com/detour/detour/internal/job"
)

// An Evaluator holds a state of the network, with the routes to as many destinations as fit in the job's memory.
type Evaluator struct {
	*Job
	// Current is the effect of that state.
	Current *Effect
	// held is by target. An entry has no routes if they did not fit; they are then found again for each trial.
	held []held
}

type held struct {
	routes   *rib.Routes
	reaching int
}

// NewEvaluator routes the network, after some scenarios that it starts with.
func (j *Job) NewEvaluator(ctx context.Context, start []rib.Scenario) (*Evaluator, error) {
	j.startWorkers()
	e := &Evaluator{Job: j, held: make([]held, len(j.targets))}
	room := j.Memory
	for i, t := range j.targets {
		if room -= j.Bytes(t.Destination); room >= 0 {
			e.held[i].routes = new(rib.Routes)
		}
	}
	for _, s := range start {
		e.commit(j.workers[0].state.Prepare(s))
	}
	return e, e.reroute(ctx)
}

func (e *Evaluator) commit(c *rib.Change) {
	for _, w := range e.workers {
		w.state.Commit(c)
	}
	part, routers := e.workers[0].findParts()
	e.component, e.components = part, len(routers)
}

// eachTarget returns the sum of what work adds to its worker's total.
func (e *Evaluator) eachTarget(ctx context.Context, before *Effect, work func(w *worker, t *target, h *held)) (*Effect, error) {
	advance := job.Counter(e.Progress, int64(len(e.targets)))
	return e.collect(before, func() error {
		return e.each(ctx, len(e.targets), func(w *worker, i int) {
			work(w, e.targets[i], &e.held[i])
			advance(1)
		})
	})
}

// reroute finds all routes from nothing.
func (e *Evaluator) reroute(ctx context.Context) (err error) {
	intact := new(trial)
	e.Current, err = e.eachTarget(ctx, nil, func(w *worker, t *target, h *held) {
		routes := h.routes
		if routes == nil {
			routes = &w.routes
		}
		h.reaching = w.route(routes, t, intact, &w.total)
	})
	return err
}

// Try returns the effect of a scenario on the current state.
func (e *Evaluator) Try(ctx context.Context, s rib.Scenario) (*Effect, error) {
	c := &trial{Change: e.workers[0].state.Prepare(s)}
	return e.eachTarget(ctx, e.Current, func(w *worker, t *target, h *held) {
		routes := h.routes
		if routes == nil {
			routes = &w.routes
			w.state.Route(routes, t.Destination, w.demandsOf(t))
			w.state.DropLoads()
		}
		if w.state.Affects(routes, c.Change) {
			w.state.Enter(c.Change)
			w.listLongest(t, w.try(routes, t, h.reaching, c, &w.total))
			w.state.Undo()
			w.state.AddLoads(w.total.loads)
			w.state.Leave()
		}
	})
}

func (w *worker) listLongest(t *target, moves []fib.Move) {
	if !t.countsPairs {
		return
	}
	for i := range moves {
		if m := &moves[i]; m.After.Cost > m.Before.Cost && m.Before.Arrives != fib.None && m.After.Arrives >= m.Before.Arrives {
			w.total.listPair(Pair{w.Node(m.Router), t.router, m.Before.Cost, m.After.Cost})
		}
	}
}

// Keep makes a scenario part of the current state. After an error the evaluator is of no more use.
func (e *Evaluator) Keep(ctx context.Context, s rib.Scenario) error {
	e.commit(e.workers[0].state.Prepare(s))
	return e.reroute(ctx)
}
