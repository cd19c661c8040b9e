package congest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/detour/detour/congest/internal/engine"
	"github.com/detour/detour/congest/internal/protocol"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/job"
)

// A Method says how the protocols for two and three failures find their paths.
type Method string

const (
	// Auto is Search in a component whose trees are shallow enough for that to
	// stay within the paper's bound on rounds, and Sample elsewhere. The empty
	// Method means the same.
	Auto Method = "auto"
	// Sample searches only near each failure, and leaves long detours to the trees
	// of sampled nodes. Its result holds with high probability.
	Sample Method = "sample"
	// Search follows every failure to every node that it affects, and draws no
	// sample. It takes Õ(|S|·D^(faults−1)) rounds.
	Search Method = "search"
)

// A Schedule says when a node announces each of its paths, where many trees grow at once. It has no
// effect on the trees. The searches round failures always use random delays.
type Schedule string

const (
	// Fixed takes O(D + |S|) rounds, and announces each path once. The empty Schedule means the same.
	Fixed Schedule = "fixed"
	// RandomDelays is the paper's, and takes O(D log n + |S|) rounds with high probability.
	RandomDelays Schedule = "random"
)

// A Result is what the nodes built, and what that cost.
type Result struct {
	Stats
	// Kept holds the links of the subgraph in rising order. Both ends of each know it.
	Kept []graph.LinkID
	// Sources holds the sources, or a spanner's centres, in order.
	Sources []graph.NodeID
	// Parents is filled by [Trees] alone. Parents[i][v] is the last link of the
	// path from Sources[i] to v, or graph.NoLink if there is none.
	Parents [][]graph.LinkID

	// SampleRate is the highest rate at which a component sampled, and Sampled the
	// number of nodes drawn. At 0 no sample was needed. At 1 it would have been
	// every node, and that component kept all its links without searching.
	// In between, the result holds only with high probability.
	SampleRate float64
	Sampled    int
	// Ties counts the paths that the random weights left tied with another.
	// Unless it is 0, the guarantee under failures is not proved for this run.
	Ties int64
	// Corrections counts the paths that were announced again because a better
	// offer was held up. They cost messages, and do not affect the result.
	Corrections int64

	// Depth is the greatest depth of a leader's tree. The diameter D of the
	// components that took part lies between it and twice it.
	Depth int
	// RoundBound and SizeBound are the paper's bounds on the rounds and the links
	// kept, with Depth for D, and with constants and logarithms taken as 1.
	RoundBound, SizeBound float64

	g       *graph.Graph
	weights []int32 // from U to V
}

// Weight returns the tie weight that the ends of a link agreed on for crossing it
// from one of them, or 0 where no one took part. It fits tiebreak.Options.Weight,
// whose Detour table then has the same paths, on graphs of under 16,384 nodes.
func (r *Result) Weight(l graph.LinkID, from graph.NodeID) int32 {
	if from == r.g.Link(l).U {
		return r.weights[l]
	}
	return -r.weights[l]
}

// Trees builds the tiebroken shortest-path tree of each source. One tree takes
// O(D) rounds and O(1) messages on each link. Several run at once, in
// O(D + |S|) rounds. Costs must be uniform. A nil list of sources is empty.
func Trees(ctx context.Context, g *graph.Graph, sources []graph.NodeID, opt Options) (*Result, error) {
	r, nodes, err := build(ctx, g, sources, 1, false, opt)
	if err != nil {
		return nil, err
	}
	for _, s := range r.Sources {
		tree, _ := nodes[s].Source()
		parents := make([]graph.LinkID, len(nodes))
		for v := range parents {
			parents[v] = graph.NoLink
			if nodes[v].Leader() == nodes[s].Leader() && graph.NodeID(v) != s {
				parents[v] = g.Arcs(graph.NodeID(v))[nodes[v].Parent(tree)].Link
			}
		}
		r.Parents = append(r.Parents, parents)
	}
	return r, nil
}

// Preserver builds a subgraph that keeps the distance between any two sources
// exact under 1, 2 or 3 failures; 0 gives the same as 1. The subgraph also keeps
// the distances from the sources to all nodes under one failure fewer. Costs must
// be uniform. A nil list of sources is empty.
//
// The rounds are O(D + |S|), Õ(D + √(|S|n)) and Õ(D + n^(7/8)|S|^(1/8) + |S|^(5/4)n^(3/4)).
// For the last two the paper calls on protocols of Parter's; these are
// reconstructions, which docs/congest.md sets out.
func Preserver(ctx context.Context, g *graph.Graph, sources []graph.NodeID, faults int, opt Options) (*Result, error) {
	r, _, err := build(ctx, g, sources, faults, false, opt)
	return r, err
}

// Spanner builds a subgraph in which no route is more than four links longer than
// in g, under 1, 2 or 3 failures; 0 gives the same as 1. Nodes become centres at
// random, the others cluster round them, and the centres build a [Preserver].
// Only the size depends on which are drawn. Costs must be uniform.
func Spanner(ctx context.Context, g *graph.Graph, faults int, opt Options) (*Result, error) {
	r, _, err := build(ctx, g, nil, faults, true, opt)
	return r, err
}

// exponents holds, by levels, the powers of n in the paper's number of centres,
// and in its bounds on a spanner's rounds and size. A preserver's size is
// n·|S|^sources·n^(1−sources).
var exponents = [3]struct{ centres, rounds, size, sources float64 }{
	{1. / 2, 1. / 2, 3. / 2, 1},
	{1. / 3, 5. / 6, 5. / 3, 1. / 2},
	{1. / 9, 8. / 9, 17. / 9, 1. / 8},
}

func configure(g *graph.Graph, faults int, spanner bool, opt Options) (c protocol.Config, err error) {
	method, known := map[Method]protocol.Method{"": protocol.Auto, Auto: protocol.Auto, Sample: protocol.Sample, Search: protocol.Search}[opt.Method]
	switch {
	case faults > 3:
		return c, fmt.Errorf("the distributed constructions survive at most 3 failures, not %d", faults)
	case !known:
		return c, fmt.Errorf("there is no method %q", opt.Method)
	case opt.Schedule != "" && opt.Schedule != Fixed && opt.Schedule != RandomDelays:
		return c, fmt.Errorf("there is no schedule %q", opt.Schedule)
	case !(opt.Sampling >= 0) || math.IsInf(opt.Sampling, 0):
		return c, fmt.Errorf("the sampling constant cannot be %g", opt.Sampling)
	case opt.Reach < 0 || opt.Centres < 0 || opt.Memory < 0:
		return c, errors.New("the reach, the number of centres and the memory limit cannot be negative")
	}
	c = protocol.Config{Levels: max(faults, 1) - 1, Method: method, Sampling: cmp.Or(opt.Sampling, 3), Reach: opt.Reach}
	c.RandomDelays = opt.Schedule == RandomDelays
	if opt.Sampling > 0 || opt.Reach > 0 {
		if opt.Method == Search {
			return c, errors.New("the search method draws no sample, so it takes no sampling constant or reach")
		}
		c.Method = protocol.Sample
	}
	if n := float64(g.NumNodes()); spanner {
		c.Cluster = c.Levels + 2
		c.Centres = min(n, cmp.Or(float64(opt.Centres), float64(c.Cluster)*math.Pow(n, exponents[c.Levels].centres)))
	}
	return c, job.NeedUniform(g, "the CONGEST model")
}

func build(ctx context.Context, g *graph.Graph, sources []graph.NodeID, faults int, spanner bool, opt Options) (*Result, []protocol.Program, error) {
	sources, err := job.Nodes(g, sources, faults)
	if err != nil {
		return nil, nil, err
	}
	config, err := configure(g, faults, spanner, opt)
	if err != nil {
		return nil, nil, err
	}
	if err := admit(g, sources, config, opt); err != nil {
		return nil, nil, err
	}
	nodes := make([]protocol.Program, 0, g.NumNodes())
	stats, err := simulate(ctx, g, sources, func() engine.Program {
		nodes = append(nodes, protocol.New(config))
		return &nodes[len(nodes)-1]
	}, opt)
	if err != nil {
		return nil, nil, err
	}
	r := gather(g, nodes)
	r.Stats = stats
	n, e := float64(g.NumNodes()), exponents[config.Levels]
	if spanner {
		r.RoundBound, r.SizeBound = math.Pow(n, e.rounds), math.Pow(n, e.size)
	} else {
		r.RoundBound = protocol.Congestion(g.NumNodes(), len(sources), config.Levels)
		r.SizeBound = math.Pow(n, 2-e.sources) * math.Pow(float64(len(sources)), e.sources)
	}
	r.RoundBound += float64(r.Depth)
	return r, nodes, nil
}

// gather reads the nodes' outputs. It asks only the lower end of each link.
func gather(g *graph.Graph, nodes []protocol.Program) *Result {
	r := &Result{g: g, weights: make([]int32, g.NumLinks())}
	for v := range graph.NodeID(len(nodes)) {
		node := &nodes[v]
		for port, a := range g.Arcs(v) {
			if v < a.To {
				r.weights[a.Link] = node.Weight(port)
				if node.Kept(port) != 0 {
					r.Kept = append(r.Kept, a.Link)
				}
			}
		}
		if _, ok := node.Source(); ok {
			r.Sources = append(r.Sources, v)
		}
		if node.Sampled() {
			r.Sampled++
		}
		rates := node.Plan().Rate
		r.SampleRate = max(r.SampleRate, rates[0], rates[1])
		r.Depth = max(r.Depth, node.Depth())
		r.Ties += node.Ties()
		r.Corrections += node.Corrections()
	}
	return r
}
