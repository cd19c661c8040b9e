package igp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
)

// withTraffic returns n with random demands, some of them repeated, and capacities on most links.
func withTraffic(n *igp.Network, seed uint64) *igp.Network {
	random, routers := rand.New(rand.NewPCG(seed, 5)), n.Graph.Routers()
	n.Links = append(n.Links, make([]igp.Link, n.Graph.NumLinks()-len(n.Links))...)
	for l := range n.Links {
		n.Links[l].Ends = [2]igp.Interface{{Capacity: float64(random.IntN(9))}, {Capacity: float64(random.IntN(9))}}
	}
	for range 3 * len(routers) {
		n.Demands = append(n.Demands, igp.Demand{Source: routers[random.IntN(len(routers))], Target: routers[random.IntN(len(routers))], Traffic: 10 * random.Float64()})
	}
	return n
}

// A state is a network after a failure, found the slow way: pair by pair, and demand by demand.
type state struct {
	costs map[[2]graph.NodeID]graph.Cost // of the pairs that are connected
	whole map[[2]graph.NodeID]bool       // marks those of which all traffic arrives
	loads map[igp.Share]float64
	lost  float64
}

// A follower returns a pair's cost and flow.
type follower func(from, to graph.NodeID, failed []graph.LinkID) (graph.Cost, igp.Flow)

// byEqualCost uses Routes, which other tests hold against the oracle and against every path.
func byEqualCost(n *igp.Network) follower {
	routes, last := corpus.Must(igp.NewRoutes(n)), ""
	return func(from, to graph.NodeID, failed []graph.LinkID) (graph.Cost, igp.Flow) {
		if key := fmt.Sprint(to, failed); key != last {
			last = key
			_ = routes.Compute(to, failed...)
		}
		flow := routes.Flow(from)
		return flow.Cost, flow
	}
}

// byMainTable builds the table of the network that is left.
func byMainTable(n *igp.Network) follower {
	var column *restore.Column
	var left *graph.Graph
	last := ""
	return func(from, to graph.NodeID, failed []graph.LinkID) (graph.Cost, igp.Flow) {
		if key := fmt.Sprint(failed); key != last {
			last = key
			left = corpus.Must(n.Edit(igp.Changes{Remove: failed})).Graph
			column = restore.NewColumn(corpus.Scheme(left, tiebreak.Options{}))
		}
		if column.Destination() != to {
			column.Compute(to)
		}
		if column.Cost(from) == graph.Inf {
			return graph.Inf, igp.Flow{Lost: 1}
		}
		var flow igp.Flow
		for v := from; v != to; {
			l := column.Next(tiebreak.Main, v).Link
			flow.Shares = append(flow.Shares, igp.Share{Link: corpus.Must(n.Graph.FindLink(left.LinkName(l))), From: v, Share: 1})
			v = left.Link(l).Other(v)
		}
		return column.Cost(from), flow
	}
}

func bruteForce(n *igp.Network, follow follower, failed []graph.LinkID) state {
	s := state{costs: make(map[[2]graph.NodeID]graph.Cost), whole: make(map[[2]graph.NodeID]bool), loads: make(map[igp.Share]float64)}
	for _, to := range n.Graph.Routers() {
		for _, from := range n.Graph.Routers() {
			cost, flow := follow(from, to, failed)
			if cost != graph.Inf {
				s.costs[[2]graph.NodeID{from, to}] = cost
				s.whole[[2]graph.NodeID{from, to}] = flow.Lost == 0
			}
			for _, d := range n.Demands {
				if d.Source != from || d.Target != to {
					continue
				}
				s.lost += d.Traffic * flow.Lost
				for _, part := range flow.Shares {
					s.loads[igp.Share{Link: part.Link, From: part.From}] += d.Traffic * part.Share
				}
			}
		}
	}
	return s
}

func isNear(x, y float64) bool { return math.Abs(x-y) < 1e-8 }

func checkOutcome(n *igp.Network, o *igp.Outcome, before, after state) error {
	g, want := n.Graph, igp.Outcome{TrafficLost: after.lost}
	for pair, cost := range before.costs {
		switch now, connected := after.costs[pair]; {
		case slices.Contains(pair[:], o.Router):
		case !connected:
			want.PairsCutOff++
		case now > cost && (after.whole[pair] || !before.whole[pair]):
			want.PairsLengthened++
		}
	}
	busiest := 0.0
	for l := range graph.LinkID(g.NumLinks()) {
		for end, from := range []graph.NodeID{g.Link(l).U, g.Link(l).V} {
			load := after.loads[igp.Share{Link: l, From: from}]
			if got := o.Load(l, from); !isNear(got, load) || load == 0 && got != 0 {
				return fmt.Errorf("link %d from %d carries %v, want %v", l, from, got, load)
			}
			want.MaxLoad = max(want.MaxLoad, load)
			if capacity := n.Links[l].Ends[end].Capacity; capacity > 0 {
				want.MaxUtilisation = max(want.MaxUtilisation, load/capacity)
				if l == o.Busiest {
					busiest = max(busiest, load/capacity)
				}
			}
		}
	}
	if o.PairsCutOff != want.PairsCutOff || o.PairsLengthened != want.PairsLengthened || !isNear(o.TrafficLost, want.TrafficLost) ||
		!isNear(o.MaxLoad, want.MaxLoad) || !isNear(o.MaxUtilisation, want.MaxUtilisation) || !isNear(busiest, want.MaxUtilisation) {
		return fmt.Errorf("got %+v, want %+v", *o, want)
	}
	return nil
}

func checkImpact(t *testing.T, n *igp.Network, follow follower, opt igp.ImpactOptions) error {
	before, worst := bruteForce(n, follow, nil), make(map[igp.Share]float64)
	result, err := igp.Impact(t.Context(), n, func(o *igp.Outcome) error {
		after := bruteForce(n, follow, o.Links)
		for direction, load := range after.loads {
			worst[direction] = max(worst[direction], load)
		}
		if err := checkOutcome(n, o, before, after); err != nil {
			return fmt.Errorf("without %v %q: %w", o.Kind, o.Name, err)
		}
		return nil
	}, opt)
	if err != nil {
		return err
	}
	if routers := len(n.Graph.Routers()); result.UnconnectedPairs != int64(routers*routers-len(before.costs)) {
		return fmt.Errorf("%d pairs are said to be unconnected", result.UnconnectedPairs)
	}
	for _, l := range result.Loads {
		direction := igp.Share{Link: l.Link, From: l.From}
		if !isNear(l.Load, before.loads[direction]) || !isNear(l.WorstLoad, worst[direction]) || (l.WorstFailure == nil) != isNear(l.Load, l.WorstLoad) {
			return fmt.Errorf("%+v, want %v at worst", l, worst[direction])
		}
	}
	return nil
}

func TestImpactEqualsBruteForce(t *testing.T) {
	networks := testNetworks()
	for seed := range uint64(40) {
		networks = append(networks, randomAreas(seed))
	}
	for i, n := range networks {
		withTraffic(n, uint64(i))
	}
	const shares = 2
	for share := range shares {
		t.Run(fmt.Sprint(share), func(t *testing.T) {
			t.Parallel()
			for i := share; i < len(networks); i += shares {
				n, opt := networks[i], igp.ImpactOptions{Threads: 1 + i%3, Memory: int64(i%5) * 1000}
				if testing.Short() && i%5 != 0 || i%3 == 0 && len(n.Areas) == 0 {
					continue // the corpus has each shape many times over
				}
				err := checkImpact(t, n, byEqualCost(n), opt)
				if err == nil && n.Graph.NumWithRole(graph.LAN) == 0 {
					opt.Scheme = corpus.Scheme(n.Graph, tiebreak.Options{})
					err = checkImpact(t, n, byMainTable(n), opt)
				}
				if err != nil {
					t.Fatalf("network %d, %+v, tables %v: %v", i, n.Graph.Spec(), opt.Scheme != nil, err)
				}
			}
		})
	}
}

// With one source, what it sends is lost or arrives, and all that enters any other node leaves it or is for it.
func TestTrafficIsConserved(t *testing.T) {
	for i, n := range testNetworks() {
		g, routers := n.Graph, n.Graph.Routers()
		for _, target := range routers[min(1, len(routers)):] {
			n.Demands = append(n.Demands, igp.Demand{Source: routers[0], Target: target, Traffic: 1})
		}
		var opt igp.ImpactOptions
		if i/4%2 == 0 {
			opt.Scheme = corpus.Scheme(g, tiebreak.Options{})
		}
		_, err := igp.Impact(t.Context(), n, func(o *igp.Outcome) error {
			for v := range graph.NodeID(g.NumNodes()) {
				gain := 0.0
				for _, a := range g.Arcs(v) {
					gain += o.Load(a.Link, a.To) - o.Load(a.Link, v)
				}
				isBalanced := isNear(gain, 0) || isNear(gain, 1) && g.Role(v) != graph.LAN
				if len(routers) > 0 && v == routers[0] {
					isBalanced = isNear(o.TrafficLost-gain, float64(len(n.Demands)))
				}
				if !isBalanced {
					return fmt.Errorf("without %q, node %d gains %v", o.Name, v, gain)
				}
			}
			return nil
		}, opt)
		if err != nil {
			t.Fatalf("network %d: %v", i, err)
		}
	}
}

func TestImpactIsTheSameToTheBitHoweverItIsSplit(t *testing.T) {
	n := withTraffic(&igp.Network{Graph: corpus.Recost(corpus.Messy(90, 200, 1), graph.PerDirection, 1, 3, 1)}, 1)
	describe := func(opt igp.ImpactOptions) (lines []string) {
		corpus.Must(igp.Impact(t.Context(), n, func(o *igp.Outcome) error {
			lines = append(lines, fmt.Sprint(*o))
			return nil
		}, opt))
		return lines
	}
	want := describe(igp.ImpactOptions{Threads: 1})
	if !slices.Equal(describe(igp.ImpactOptions{Threads: 5, Memory: 100_000}), want) {
		t.Error("threads or memory change the outcomes")
	}
	if !slices.Equal(describe(igp.ImpactOptions{Failures: n.Failures()[100:]})[1:], want[101:]) {
		t.Error("other failures change the outcomes")
	}
}

func TestImpactRefusesWhatDoesNotFit(t *testing.T) {
	g := corpus.Messy(5, 9, 1)
	for name, c := range map[string]struct {
		demand igp.Demand
		opt    igp.ImpactOptions
	}{
		"a negative demand": {demand: igp.Demand{Traffic: -1}},
		"no number":         {demand: igp.Demand{Traffic: math.NaN()}},
		"an unknown node":   {demand: igp.Demand{Target: 5}},
		"an unknown link":   {opt: igp.ImpactOptions{Failures: []igp.Failure{{Links: []graph.LinkID{9}}}}},
		"half a router":     {opt: igp.ImpactOptions{Failures: []igp.Failure{{Kind: graph.NodeFailure, Router: g.Link(0).U, Links: []graph.LinkID{0}}}}},
		"another graph":     {opt: igp.ImpactOptions{Scheme: corpus.Scheme(corpus.Messy(5, 9, 2), tiebreak.Options{})}},
	} {
		if _, err := igp.Impact(t.Context(), &igp.Network{Graph: g, Demands: []igp.Demand{c.demand}}, nil, c.opt); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}
