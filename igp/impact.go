package igp

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/evaluate"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/igp/internal/rib"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/load"
	"github.com/detour/detour/tiebreak"
)

// ImpactOptions tune [Impact].
type ImpactOptions struct {
	// Failures lists those to try. nil means all of [Network.Failures], and an empty list that is not nil means none.
	Failures []Failure
	// Uniform sends one unit from each router to each other, in place of the network's demands.
	Uniform bool
	// Scheme, if not nil, routes by its main table and not over all equal-cost paths. It must be a scheme of the network's graph.
	// That table leads only to routers, and takes all areas as one.
	Scheme *tiebreak.Scheme
	// Threads is the number of cores to use; 0 means all. It has no effect on results.
	Threads int
	// Memory bounds the bytes for the work under way. Half is for loads, at 32 for each failure and link.
	// A larger job goes in blocks. It has no effect on results. 0 means 1 GiB.
	Memory int64
	// Progress, if not nil, is told how much of the work is done, by one goroutine at a time.
	Progress func(done, total int64)
}

// An ImpactResult holds what [Impact] finds over all failures.
type ImpactResult struct {
	// UnconnectedPairs counts the ordered pairs of routers whose traffic does not arrive with nothing failed.
	UnconnectedPairs int64
	// PartlyConnectedPairs counts those of which only some equal-cost branches do.
	PartlyConnectedPairs int64
	// UnreachablePrefixes lists the prefixes and names that some router cannot reach even then, as [Outcome.PrefixesCutOff] would.
	UnreachablePrefixes []string
	// Loads has two entries for each link, from its U and then from its V.
	Loads []LinkLoad
}

// A LinkLoad is the traffic on one direction of a link.
type LinkLoad struct {
	Link graph.LinkID
	From graph.NodeID
	// Capacity is 0 if it is unknown. Load is the one with nothing failed.
	Capacity, Load, WorstLoad float64
	// WorstFailure is the first that causes WorstLoad, or nil if none raises the load.
	WorstFailure *Failure
}

// Impact routes the network's demands as [Routes] does, with each router's traffic split evenly over
// its next hops. It passes to visit the outcome of no failure, and then that of each failure: in order,
// one at a time, and valid only during the call. It stops at visit's first error, or when ctx ends.
// visit may be nil. Without demands, the outcomes still count pairs and prefixes.
func Impact(ctx context.Context, n *Network, visit func(*Outcome) error, opt ImpactOptions) (*ImpactResult, error) {
	j, err := n.impactJob(opt)
	if err != nil {
		return nil, err
	}
	failures := slices.Clone(opt.Failures)
	if opt.Failures == nil {
		failures = n.Failures()
	}
	scenarios := make([]rib.Scenario, len(failures))
	for i := range failures {
		if err := failures[i].check(n.Graph); err != nil {
			return nil, err
		}
		failures[i] = failures[i].completed(n.Graph)
		scenarios[i] = failures[i].scenario()
	}
	maker, result := newOutcomeMaker(n, j), new(ImpactResult)
	err = j.Sweep(ctx, scenarios, func(i int, e *evaluate.Effect) error {
		var o *Outcome
		if i == evaluate.Intact {
			o = maker.ofIntact(e)
			result.begin(maker, e, o)
		} else {
			o = maker.ofChange(e)
			o.Failure = failures[i]
			result.noteWorst(o, &failures[i])
		}
		if visit == nil {
			return nil
		}
		return visit(o)
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

func (n *Network) impactJob(opt ImpactOptions) (*evaluate.Job, error) {
	settings := evaluate.Options{Uniform: opt.Uniform, Scheme: opt.Scheme, Threads: opt.Threads, Memory: job.Memory(opt.Memory), Progress: opt.Progress}
	if opt.Scheme == nil {
		return n.job(settings, false)
	}
	if opt.Scheme.Graph() != n.Graph {
		return nil, errors.New("ImpactOptions.Scheme is of another graph than the network's")
	}
	if i := slices.IndexFunc(n.Demands, func(d Demand) bool { return d.Prefix != "" }); i >= 0 && !opt.Uniform {
		return nil, fmt.Errorf("the main table leads only to routers, and a demand is for %s", n.Demands[i].Prefix)
	}
	flat := *n
	flat.Areas, flat.Prefixes = nil, Prefixes{}
	return flat.job(settings, false)
}

// job adds the network and its demands to some settings.
func (n *Network) job(settings evaluate.Options, allowsFreeHops bool) (*evaluate.Job, error) {
	model, err := n.model(allowsFreeHops)
	if err != nil {
		return nil, err
	}
	settings.Demands = make([]evaluate.Demand, len(n.Demands))
	for i, d := range n.Demands {
		settings.Demands[i] = evaluate.Demand(d)
	}
	j, err := evaluate.NewJob(model, settings)
	if err != nil {
		return nil, fmt.Errorf("in a demand: %w", err)
	}
	return j, nil
}

func (r *ImpactResult) begin(m *outcomeMaker, intact *evaluate.Effect, o *Outcome) {
	r.UnconnectedPairs = intact.CutOff
	r.PartlyConnectedPairs = intact.PartlyCutOff
	r.UnreachablePrefixes = m.prefixNames(intact.Prefixes)
	r.Loads = make([]LinkLoad, len(m.capacities))
	for i := range r.Loads {
		d := fib.Direction(i)
		traffic := o.Load(d.Link(), d.From(m.Graph))
		r.Loads[d] = LinkLoad{Link: d.Link(), From: d.From(m.Graph), Capacity: m.capacities[d], Load: traffic, WorstLoad: traffic}
	}
}

// noteWorst keeps the loads that are the worst so far.
func (r *ImpactResult) noteWorst(o *Outcome, cause *Failure) {
	for d, traffic := range o.loads {
		if entry := &r.Loads[d]; load.Exceeds(traffic, entry.WorstLoad) {
			entry.WorstLoad, entry.WorstFailure = traffic, cause
		}
	}
}
