package verify

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/linkset"
)

// Preserver checks that the kept links of g leave the distance between any two
// of the nodes [Preserved] under every set of up to faults failed links. A nil
// list of nodes is empty, and passes.
//
// It fails only links on the subgraph's current shortest paths. That misses
// nothing: any other failure leaves the subgraph's distance as it is, and cannot
// shorten the graph's.
func Preserver(ctx context.Context, g *graph.Graph, kept []graph.LinkID, nodes []graph.NodeID, faults int, opt Options) (Result, error) {
	return claim{g: g, property: Preserved, sources: nodes, faults: faults}.check(ctx, kept, opt)
}

// PreserverToAll is like [Preserver] for the distances from the sources to every
// node. A nil list of sources is empty, and passes.
func PreserverToAll(ctx context.Context, g *graph.Graph, kept []graph.LinkID, sources []graph.NodeID, faults int, opt Options) (Result, error) {
	return claim{g: g, property: Preserved, sources: sources, toAll: true, faults: faults}.check(ctx, kept, opt)
}

// Spanner is like [Preserver], and checks that every distance stays
// [WithinFour]. The costs of g must be uniform.
func Spanner(ctx context.Context, g *graph.Graph, kept []graph.LinkID, faults int, opt Options) (Result, error) {
	if err := job.NeedUniform(g, "a spanner"); err != nil {
		return Result{}, err
	}
	c := claim{g: g, property: WithinFour, sources: allNodes(g), faults: faults}
	if g.NumLinks() > 0 {
		const extraLinks = 4 // the spanner's guarantee
		c.slack = extraLinks * g.Link(0).Cost
	}
	return c.check(ctx, kept, opt)
}

func allNodes(g *graph.Graph) []graph.NodeID {
	nodes := make([]graph.NodeID, g.NumNodes())
	for v := range nodes {
		nodes[v] = graph.NodeID(v)
	}
	return nodes
}

// A claim says which distances a subgraph keeps, and how closely.
type claim struct {
	g        *graph.Graph
	property Property
	slack    graph.Cost
	sources  []graph.NodeID
	toAll    bool // whether the targets are all nodes, and not just the sources
	faults   int

	targets []graph.NodeID
	bridges *linkset.Set
}

const (
	// subgraphBudget is the estimated work, in arcs looked at, up to which a
	// check is exhaustive: some tens of seconds.
	subgraphBudget = 4e9
	// probes is how many random descents estimate that work: enough to tell its order of magnitude.
	probes = 24
)

func (c claim) check(ctx context.Context, kept []graph.LinkID, opt Options) (Result, error) {
	var err error
	if c.sources, err = job.Nodes(c.g, c.sources, c.faults); err != nil {
		return Result{}, err
	}
	set := linkset.New(c.g)
	for _, l := range kept {
		if l < 0 || int(l) >= c.g.NumLinks() {
			return Result{}, fmt.Errorf("there is no link %d in a graph of %d links", l, c.g.NumLinks())
		}
		set.Add(l)
	}
	if len(c.sources) == 0 {
		return Result{Exhaustive: true}, nil
	}
	c.bridges, c.targets = linkset.Bridges(c.g), c.sources
	if c.toAll {
		c.targets = allNodes(c.g)
	}
	if set.Full() {
		c.faults = 0 // no failure can tell a graph from itself
	}
	ids := set.Links()
	sub := c.g.Subgraph(ids)
	newChecker := func() *subgraphChecker {
		return &subgraphChecker{claim: &c, whole: newDistances(c.g, nil), sub: newDistances(sub, ids),
			down: make([]bool, c.g.NumLinks()), spared: make([]int32, c.g.NumLinks()), place: make([]int32, c.g.NumNodes())}
	}

	samples := opt.Trials
	if samples <= 0 && !opt.Exhaustive {
		if samples, err = newChecker().plan(ctx); err != nil {
			return Result{}, err
		}
	}
	if samples > 0 && !opt.Exhaustive {
		order := rand.New(rand.NewPCG(opt.Seed, 0)).Perm(len(c.sources))
		return run(ctx, opt, false, samples, newChecker, func(k *subgraphChecker, task int) (outcome, error) {
			result, _ := k.sample(ctx, c.sources[order[task%len(order)]], rand.New(rand.NewPCG(opt.Seed, uint64(task)+1)))
			return result, ctx.Err()
		})
	}
	parts := 1 // of a source's first failures
	if c.faults > 0 {
		parts = max(1, 256/len(c.sources))
	}
	return run(ctx, opt, true, parts*len(c.sources), newChecker, func(k *subgraphChecker, task int) (outcome, error) {
		return k.exhaust(ctx, k.start(c.sources[task/parts], true), task%parts, parts)
	})
}

// plan returns how many samples to take, or 0 if every case can be covered. It
// sizes the search by Knuth's estimate from a few random descents.
func (k *subgraphChecker) plan(ctx context.Context) (int, error) {
	rng := rand.New(rand.NewPCG(0, 0))
	var total float64
	for range probes {
		_, work := k.sample(ctx, k.sources[rng.IntN(len(k.sources))], rng)
		total += work * float64(len(k.sources)) / probes
		if err := ctx.Err(); err != nil {
			return 0, err
		}
	}
	if total <= subgraphBudget {
		return 0, nil
	}
	each := float64(k.whole.work+k.sub.work) / probes
	return int(min(max(subgraphBudget/4/each, 100), 100000)), nil
}

// A target is a node to check, with a lower bound on its distance in the whole
// graph: the distance under some of the current failures.
type target struct {
	node  graph.NodeID
	least graph.Cost
}

// A subgraphChecker follows one source through sets of failures.
type subgraphChecker struct {
	*claim
	whole, sub *distances
	source     graph.NodeID
	failed     []graph.LinkID
	down       []bool
	spared     []int32 // above 0 for links whose failure another branch covers
	place      []int32 // scratch for paths: one more than a node's index
}

// start returns the targets of a source. With once, a pair that is the same in
// both directions is left to its first node.
func (k *subgraphChecker) start(source graph.NodeID, once bool) []target {
	k.source = source
	once = once && !k.toAll && k.g.CostClass() != graph.PerDirection
	var targets []target
	for _, v := range k.targets {
		if v > source || v < source && !once {
			targets = append(targets, target{node: v})
		}
	}
	return targets
}

// compare checks the targets under the current failures, and raises their
// bounds. It searches the whole graph only if the bounds are not proof enough.
func (k *subgraphChecker) compare(targets []target) *Counterexample {
	k.sub.run(k.source, k.down, targets)
	tooFar := func(t target) bool { return t.least != graph.Inf && k.sub.cost[t.node] > t.least+k.slack }
	if !slices.ContainsFunc(targets, tooFar) {
		return nil
	}
	k.whole.run(k.source, k.down, targets)
	for i := range targets {
		t := &targets[i]
		t.least = k.whole.cost[t.node]
		if tooFar(*t) {
			return &Counterexample{k.property, k.source, t.node, slices.Sorted(slices.Values(k.failed)), t.least, k.sub.cost[t.node]}
		}
	}
	return nil
}

// A fork is a link on the subgraph's current paths, and the targets beyond it.
type fork struct {
	link    graph.LinkID
	above   *fork
	targets []target
}

// forks returns the links worth failing next, after a call of compare.
func (k *subgraphChecker) forks(targets []target) []*fork {
	if len(k.failed) == k.faults {
		return nil
	}
	var (
		forks []*fork
		nodes []graph.NodeID
	)
	for _, t := range targets {
		var below *fork
		for v := t.node; v != k.source && k.sub.cost[v] != graph.Inf; v = k.sub.up[v].To {
			if k.place[v] == 0 {
				forks = append(forks, &fork{link: k.sub.up[v].Link})
				nodes = append(nodes, v)
				k.place[v] = int32(len(forks))
			}
			f := forks[k.place[v]-1]
			f.targets = append(f.targets, t)
			if below != nil {
				below.above = f
			}
			below = f
			k.sub.work += 2 // a step up the tree, and an append
		}
	}
	for _, v := range nodes {
		k.place[v] = 0
	}
	return slices.DeleteFunc(forks, func(f *fork) bool { return k.bridges.Has(f.link) || k.spared[f.link] > 0 })
}

// fail takes a fork's link down and returns how to undo that. Sets that also
// hold a link nearer the source on the same path belong to that link's fork.
func (k *subgraphChecker) fail(f *fork) (undo func()) {
	spare := func(change int32) {
		for up := f.above; up != nil; up = up.above {
			k.spared[up.link] += change
		}
	}
	k.failed, k.down[f.link] = append(k.failed, f.link), true
	spare(1)
	return func() {
		k.failed, k.down[f.link] = k.failed[:len(k.failed)-1], false
		spare(-1)
	}
}

// exhaust checks the current failures, and one part of the ways to add more.
func (k *subgraphChecker) exhaust(ctx context.Context, targets []target, part, parts int) (sum outcome, err error) {
	sum.counterexample = k.compare(targets)
	if sum.counterexample != nil {
		return sum, nil
	}
	if part == 0 {
		sum.checked++
	}
	forks := k.forks(targets)
	for i := part; i < len(forks) && sum.counterexample == nil; i += parts {
		undo := k.fail(forks[i])
		more, err := k.exhaust(ctx, forks[i].targets, 0, 1)
		undo()
		if err != nil {
			return sum, err
		}
		sum = outcome{sum.checked + more.checked, more.counterexample}
	}
	return sum, ctx.Err()
}

// sample checks one random chain of failures, and estimates the work of checking all.
func (k *subgraphChecker) sample(ctx context.Context, source graph.NodeID, rng *rand.Rand) (result outcome, work float64) {
	targets := k.start(source, false)
	for width := 1.0; ctx.Err() == nil; {
		before := k.whole.work + k.sub.work
		result.counterexample = k.compare(targets)
		if result.counterexample != nil {
			break
		}
		result.checked++
		forks := k.forks(targets)
		work += width * float64(k.whole.work+k.sub.work-before+1)
		if len(forks) == 0 {
			break
		}
		f := forks[rng.IntN(len(forks))]
		defer k.fail(f)()
		targets, width = f.targets, width*float64(len(forks))
	}
	return result, work
}
