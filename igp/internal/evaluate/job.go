// Package evaluate finds what scenarios do to all destinations together: to the pairs of routers, the prefixes, and the load on every link.
//
// An [Evaluator] holds the routes to all destinations, and tries one scenario at a time. A sweep ([Job.Sweep]) holds the effects
// of many scenarios, and routes one destination at a time. Both count with the same code (effect.go). Amounts of traffic add
// up exactly, so no result depends on which of the two is used, or on how threads share the work.
package evaluate

import (
	"context"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/igp/internal/rib"
	"github.com/detour/detour/internal/load"
	"github.com/detour/detour/internal/parallel"
	"github.com/detour/detour/internal/prefix"
	"github.com/detour/detour/tiebreak"
)

// A Demand is the traffic from a router to another or, if Prefix is not "", to that.
type Demand struct {
	Source, Target graph.NodeID
	Traffic        float64
	Prefix         string
}

// Options say what to evaluate, and with what means.
type Options struct {
	Demands []Demand
	// Uniform sends one unit from each router to each other, in place of the demands.
	Uniform bool
	// Destinations, unless it is nil, lists the only routers toward which pairs are counted. Prefixes are then not checked.
	Destinations []graph.NodeID
	// Scheme, if not nil, routes by its main table. Only a sweep can do that.
	Scheme   *tiebreak.Scheme
	Threads  int
	Memory   int64
	Progress func(done, total int64)
}

// A Job is a network with its destinations and their traffic. It is for one goroutine, and starts others itself.
type Job struct {
	*rib.Model
	Options
	// Scale is that of all amounts.
	Scale load.Scale
	// Directions is the length of a list of loads. It is 0 if there is no traffic.
	Directions int

	targets []*target
	routers []graph.NodeID
	// component numbers the connected parts of the current state, by node.
	component  []int32
	components int
	workers    []*worker
}

// A target is a destination, with all that is asked about it.
type target struct {
	*rib.Destination
	// router is the one that it stands for, or graph.NoNode.
	router      graph.NodeID
	countsPairs bool
	// entries lists the network's prefixes and names that it stands for.
	entries []int32
	// services is the part of those that are missed even when their origins have failed.
	services []int32
	demands  []rib.Demand
}

// NewJob finds the destinations. The demands' routers must be those of the model.
func NewJob(m *rib.Model, opt Options) (*Job, error) {
	j := &Job{Model: m, Options: opt, routers: m.Graph.Routers()}
	j.component, j.components = m.Graph.Components()
	catalogue, known := m.NewCatalogue(false), make(map[*rib.Destination]*target)
	find := func(d *rib.Destination) *target {
		if known[d] == nil {
			known[d] = &target{Destination: d, router: graph.NoNode}
			j.targets = append(j.targets, known[d])
		}
		return known[d]
	}
	ofRouter := make([]*target, m.Graph.NumNodes())
	for _, v := range j.routers {
		ofRouter[v] = find(catalogue.Router(v))
		ofRouter[v].router = v
		ofRouter[v].countsPairs = opt.Destinations == nil
	}
	for _, v := range opt.Destinations {
		ofRouter[v].countsPairs = true
	}
	isDemanded := j.demandedEntries()
	for i := range m.Prefixes.Entries {
		if e := &m.Prefixes.Entries[i]; opt.Destinations == nil && isWorthChecking(e) {
			t := find(catalogue.Entry(i))
			t.entries = append(t.entries, int32(i))
			// A router's own network is bound to go with it. A way out, or what others stand in for or send traffic to, is not.
			if e.Name != "" || e.Prefix.Bits() == 0 || len(t.Origins) > 1 || isDemanded[i] {
				t.services = append(t.services, int32(i))
			}
		}
	}
	j.chooseScale()
	ofPrefix := make(map[string]*target)
	for _, d := range j.Demands {
		if d.Prefix != "" && ofPrefix[d.Prefix] == nil {
			destination, err := catalogue.Target(d.Prefix)
			if err != nil {
				return nil, err
			}
			ofPrefix[d.Prefix] = find(destination)
		}
		t := ofPrefix[d.Prefix]
		if t == nil {
			t = ofRouter[d.Target]
		}
		if d.Prefix != "" || d.Source != d.Target {
			t.demands = append(t.demands, rib.Demand{Source: d.Source, Traffic: j.Scale.Amount(d.Traffic)})
		}
	}
	j.targets = slices.DeleteFunc(j.targets, func(t *target) bool { return !t.countsPairs && t.entries == nil && t.demands == nil && !opt.Uniform })
	j.orderTargets()
	return j, nil
}

// demandedEntries returns the prefixes that are the longest match of some demand.
func (j *Job) demandedEntries() map[int]bool {
	matcher, isDemanded := prefix.NewMatcher(j.Prefixes), make(map[int]bool)
	for _, d := range j.Demands {
		if p, isPrefix := prefix.Parse(d.Prefix); isPrefix && !j.Uniform {
			if covering := matcher.Covering(p); len(covering) > 0 {
				isDemanded[covering[0]] = true
			}
		}
	}
	return isDemanded
}

// orderTargets puts destinations that are near each other together.
func (j *Job) orderTargets() {
	place := func(t *target) int {
		if len(t.Origins) == 0 {
			return 0
		}
		return int(j.ID(t.Origins[0]))
	}
	slices.SortStableFunc(j.targets, func(a, b *target) int { return place(a) - place(b) })
}

// isWorthChecking reports whether a prefix leads anywhere. A link's own subnet does not count, since it is bound to go with its link.
func isWorthChecking(e *prefix.Entry) bool {
	return !e.IsLinkSubnet() && slices.ContainsFunc(e.Origins, func(o prefix.Origin) bool { return o.Delivers() })
}

func (j *Job) chooseScale() {
	largest, count := 0.0, int64(len(j.Demands))
	for _, d := range j.Demands {
		largest = max(largest, d.Traffic)
	}
	if j.Uniform {
		j.Demands = nil
		largest, count = 1, int64(len(j.routers))*int64(len(j.routers))
	}
	j.Scale = load.NewScale(largest, count)
	if j.Uniform || count > 0 {
		j.Directions = 2 * j.Graph.NumLinks()
	}
}

// A router finds and changes the routes to one destination: a [rib.Worker] or a [rib.MainTable].
type router interface {
	Route(r *rib.Routes, d *rib.Destination, demands []rib.Demand) (lost load.Amount)
	Affects(r *rib.Routes, c *rib.Change) bool
	Try(r *rib.Routes) (moves []fib.Move, lost load.Amount)
}

// A worker is one thread's workspace.
type worker struct {
	*Job
	state  *rib.Worker
	router router
	// batch holds the routes that a sweep is at. routes are for a destination that an evaluator does not hold, and demands for uniform traffic.
	batch   []held
	routes  rib.Routes
	demands []rib.Demand
	// total collects the thread's share of one effect.
	total Effect
}

func (j *Job) newWorker() *worker {
	w := &worker{Job: j}
	if j.Scheme != nil {
		table := j.NewMainTable(j.Scheme)
		w.state, w.router = table.Worker, table
	} else {
		w.state = j.NewWorker()
		w.router = w.state
	}
	return w
}

// startWorkers makes one for each thread.
func (j *Job) startWorkers() {
	for len(j.workers) < parallel.Threads(j.Threads, len(j.targets)) {
		j.workers = append(j.workers, j.newWorker())
	}
}

// each shares out some tasks among the workers.
func (j *Job) each(ctx context.Context, tasks int, work func(w *worker, task int)) error {
	idle := make(chan *worker, len(j.workers))
	for _, w := range j.workers {
		idle <- w
	}
	_, err := parallel.Each(ctx, len(j.workers), tasks, func() *worker { return <-idle }, func(w *worker, task int) error {
		work(w, task)
		return nil
	})
	if err != nil {
		return err
	}
	return ctx.Err() // work may have stopped short
}

// demandsOf returns the traffic toward a target.
func (w *worker) demandsOf(t *target) []rib.Demand {
	if !w.Uniform || t.router == graph.NoNode {
		return t.demands
	}
	w.demands = w.demands[:0]
	one := w.Scale.Amount(1)
	for _, v := range w.routers {
		if v != t.router {
			w.demands = append(w.demands, rib.Demand{Source: v, Traffic: one})
		}
	}
	return w.demands
}
