package igp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/evaluate"
	"github.com/detour/detour/igp/internal/rib"
	"github.com/detour/detour/internal/job"
)

// A Scenario is any set of failures and new costs, all at once. Its zero value changes nothing.
type Scenario struct {
	// Links lists links that fail, and Routers routers that fail with all their links.
	Links   []graph.LinkID
	Routers []graph.NodeID
	// Costs gives links new costs, from U to V and back, in every area that they are in.
	Costs map[graph.LinkID][2]graph.Cost
}

// EvaluatorOptions tune [NewEvaluator].
type EvaluatorOptions struct {
	// Uniform sends one unit from each router to each other, in place of the network's demands.
	Uniform bool
	// Destinations, unless it is nil, lists the only routers toward which pairs are counted.
	// Prefixes are then not checked. Loads are still those of all traffic.
	Destinations []graph.NodeID
	// Threads is the number of cores to use; 0 means all. It has no effect on results.
	Threads int
	// Memory bounds the bytes for routes, which take 110 or more for each router and destination. Those
	// that do not fit are found again for each scenario. It has no effect on results. 0 means 1 GiB.
	Memory int64
	// Progress, if not nil, is told how much of each call's work is done, by one goroutine at a time.
	Progress func(done, total int64)
}

// An Evaluator holds a network that has converged, and tries scenarios on it. It
// redoes only the routes that a scenario changes. It is for one goroutine at a time.
type Evaluator struct {
	n        *Network
	settings evaluate.Options
	// kept lists the scenarios that the current state is made of.
	kept []rib.Scenario
	// dearest holds the higher of each link's two present costs, whose sum must not overflow.
	dearest []graph.Cost

	// engine is nil after a call has been interrupted.
	engine  *evaluate.Evaluator
	maker   *outcomeMaker
	current *Outcome
}

// NewEvaluator routes a network. It returns early, with an error, if ctx ends.
func NewEvaluator(ctx context.Context, n *Network, opt EvaluatorOptions) (*Evaluator, error) {
	if err := n.check(); err != nil {
		return nil, err
	}
	for _, v := range opt.Destinations {
		if err := checkRouter(n.Graph, v); err != nil {
			return nil, fmt.Errorf("EvaluatorOptions.Destinations: %w", err)
		}
	}
	e := &Evaluator{n: n, settings: evaluate.Options{
		Uniform: opt.Uniform, Destinations: opt.Destinations, Threads: opt.Threads, Memory: job.Memory(opt.Memory), Progress: opt.Progress,
	}}
	for l := range graph.LinkID(n.Graph.NumLinks()) {
		e.dearest = append(e.dearest, max(n.Graph.Link(l).Cost, n.Graph.Link(l).ReverseCost))
	}
	if err := e.start(ctx, false); err != nil {
		return nil, err
	}
	return e, nil
}

// start routes the current state from nothing.
func (e *Evaluator) start(ctx context.Context, allowsFreeHops bool) error {
	e.engine = nil
	j, err := e.n.job(e.settings, allowsFreeHops || slices.ContainsFunc(e.kept, e.hasFreeHops))
	if err != nil {
		return err
	}
	engine, err := j.NewEvaluator(ctx, e.kept)
	if err != nil {
		return err
	}
	e.engine, e.maker = engine, newOutcomeMaker(e.n, j)
	e.current = e.maker.ofIntact(engine.Current)
	return nil
}

// Current returns the traffic in the current state. Nothing is cut off or lengthened there, since it is what scenarios are set beside.
func (e *Evaluator) Current() *Outcome { return e.current }

// Try returns the outcome of a scenario on top of the current state, and leaves that as it was. It returns early, with an error, if ctx ends.
func (e *Evaluator) Try(ctx context.Context, s Scenario) (*Outcome, error) {
	if err := e.prepare(ctx, s); err != nil {
		return nil, err
	}
	effect, err := e.engine.Try(ctx, rib.Scenario(s))
	if err != nil {
		return nil, err
	}
	return e.maker.ofChange(effect), nil
}

// Keep makes a scenario part of the current state. What has failed stays down. After an error the state is as it was.
func (e *Evaluator) Keep(ctx context.Context, s Scenario) error {
	if err := e.prepare(ctx, s); err != nil {
		return err
	}
	if err := e.engine.Keep(ctx, rib.Scenario(s)); err != nil {
		e.engine = nil
		return err
	}
	e.kept = append(e.kept, rib.Scenario{Links: slices.Clone(s.Links), Routers: slices.Clone(s.Routers), Costs: maps.Clone(s.Costs)})
	for l, costs := range s.Costs {
		e.dearest[l] = max(costs[0], costs[1])
	}
	e.current = e.maker.ofIntact(e.engine.Current)
	return nil
}

// prepare checks a scenario, and makes sure of an engine that can take it.
func (e *Evaluator) prepare(ctx context.Context, s Scenario) error {
	if err := e.check(s); err != nil {
		return fmt.Errorf("in the scenario: %w", err)
	}
	needsFreeHops := e.hasFreeHops(rib.Scenario(s))
	if e.engine == nil || needsFreeHops && !e.engine.HasFreeHops {
		return e.start(ctx, needsFreeHops)
	}
	return nil
}

// hasFreeHops reports whether a scenario lets a router leave by some link at no cost.
func (e *Evaluator) hasFreeHops(s rib.Scenario) bool {
	g := e.n.Graph
	for l, costs := range s.Costs {
		if costs[0] == 0 && g.Role(g.Link(l).U) != graph.LAN || costs[1] == 0 && g.Role(g.Link(l).V) != graph.LAN {
			return true
		}
	}
	return false
}

func (e *Evaluator) check(s Scenario) error {
	g := e.n.Graph
	err := cmp.Or(checkLinks(g, s.Links), checkLinks(g, slices.Collect(maps.Keys(s.Costs))))
	for _, v := range s.Routers {
		err = cmp.Or(err, checkRouter(g, v))
	}
	if err != nil || len(s.Costs) == 0 {
		return err
	}
	room := graph.MaxTotalCost
	for _, cost := range e.dearest {
		room -= cost
	}
	for l := range s.Costs {
		room += e.dearest[l]
	}
	for l, costs := range s.Costs {
		if min(costs[0], costs[1]) < 0 {
			return fmt.Errorf("%s has a negative cost", g.LinkName(l))
		}
		if room -= max(costs[0], costs[1]); room < 0 {
			return errors.New("costs overflow: their sum must stay below 2^60 units of the last decimal place")
		}
	}
	return nil
}
