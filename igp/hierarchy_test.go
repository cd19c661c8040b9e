package igp_test

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"os"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/routers"
)

// hierarchySeeds returns the first so many, and some later ones that have shown a fault. DETOUR_SEEDS asks for more.
func hierarchySeeds(count uint64) (seeds []uint64) {
	if testing.Short() {
		count /= 8
	}
	more, _ := strconv.ParseUint(os.Getenv("DETOUR_SEEDS"), 10, 64)
	for seed := range max(count, more) {
		seeds = append(seeds, seed)
	}
	// 206 has a loop in the intact network. 293 and 439 keep a scenario that splits the network.
	return append(seeds, 206, 293, 439)
}

func someLinks(g *graph.Graph, random *rand.Rand, count int) (links []graph.LinkID) {
	for _, l := range random.Perm(g.NumLinks())[:count] {
		links = append(links, graph.LinkID(l))
	}
	return links
}

func TestRoutesToPrefixesAreThoseOfRoutersThatConverge(t *testing.T) {
	t.Parallel()
	fates := make(map[igp.Fate]int)
	for _, seed := range hierarchySeeds(300) {
		n, random := routers.Random(seed), rand.New(rand.NewPCG(seed, 1))
		g, routes := n.Graph, corpus.Must(igp.NewRoutes(n))
		for faults := range 3 {
			failed := someLinks(g, random, faults)
			lab := routers.New(n, failed...)
			for _, name := range n.Prefixes.Names() {
				if err := routes.ComputePrefix(name, failed...); err != nil {
					t.Fatal(err)
				}
				entries := lab.Forwarding(netip.MustParsePrefix(name))
				for _, v := range g.Routers() {
					ends := routes.Flow(v).Ends
					delivers := slices.Contains(ends, igp.End{Router: v, Fate: igp.Delivered, Share: 1})
					if want := entries[v]; !slices.Equal(routes.NextHops(v), want.Hops) || delivers != want.Delivers {
						t.Fatalf("seed %d, without %v: %s sends %s by %v to %v, want %+v", seed, failed, g.NodeName(v), name, routes.NextHops(v), ends, want)
					}
					for _, end := range ends {
						fates[end.Fate]++
					}
				}
			}
		}
	}
	if len(fates) != 4 {
		t.Errorf("the networks show only %v", fates)
	}
}

// withPrefixTraffic adds demands to routers and to all prefixes.
func withPrefixTraffic(n *igp.Network, seed uint64) *igp.Network {
	random, sources := rand.New(rand.NewPCG(seed, 2)), n.Graph.Routers()
	for _, name := range n.Prefixes.Names() {
		n.Demands = append(n.Demands, igp.Demand{Source: sources[random.IntN(len(sources))], Prefix: name, Traffic: 10 * random.Float64()})
	}
	return withTraffic(n, seed)
}

// A snapshot is a network that has been routed from nothing, with every flow followed by itself.
type snapshot struct {
	toRouters  map[[2]graph.NodeID]igp.Flow
	toPrefixes map[string]map[graph.NodeID]igp.Flow
	loads      map[igp.Share]float64
	lost       float64
}

func takeSnapshot(n *igp.Network, s igp.Scenario) snapshot {
	failed := slices.Clone(s.Links)
	for _, v := range s.Routers {
		for _, a := range n.Graph.Arcs(v) {
			failed = append(failed, a.Link)
		}
	}
	routes := corpus.Must(igp.NewRoutes(corpus.Must(n.Edit(igp.Changes{Costs: s.Costs}))))
	shot := snapshot{make(map[[2]graph.NodeID]igp.Flow), make(map[string]map[graph.NodeID]igp.Flow), make(map[igp.Share]float64), 0}
	for _, to := range n.Graph.Routers() {
		_ = routes.Compute(to, failed...)
		for _, from := range n.Graph.Routers() {
			shot.toRouters[[2]graph.NodeID{from, to}] = routes.Flow(from)
		}
	}
	for _, name := range n.Prefixes.Names() {
		_ = routes.ComputePrefix(name, failed...)
		shot.toPrefixes[name] = make(map[graph.NodeID]igp.Flow)
		for _, from := range n.Graph.Routers() {
			if shot.toPrefixes[name][from] = routes.Flow(from); slices.Contains(s.Routers, from) {
				shot.toPrefixes[name][from] = igp.Flow{Lost: 1}
			}
		}
	}
	for _, d := range n.Demands {
		flow := shot.toRouters[[2]graph.NodeID{d.Source, d.Target}]
		if d.Prefix != "" {
			flow = shot.toPrefixes[d.Prefix][d.Source]
		}
		shot.lost += d.Traffic * flow.Lost
		for _, part := range flow.Shares {
			shot.loads[igp.Share{Link: part.Link, From: part.From}] += d.Traffic * part.Share
		}
	}
	return shot
}

// arriving is 0, 1 or 2 as none, some or all of a flow arrives.
func arriving(f igp.Flow) int {
	switch {
	case f.Lost == 0:
		return 2
	case f.Paths != nil && f.Paths.Sign() > 0:
		return 1
	}
	return 0
}

func compareOutcome(n *igp.Network, o *igp.Outcome, failed []graph.NodeID, before, after snapshot) error {
	var want [4]int64
	for pair, old := range before.toRouters {
		switch now := after.toRouters[pair]; {
		case slices.Contains(failed, pair[0]) || slices.Contains(failed, pair[1]) || arriving(old) == 0:
		case arriving(now) < arriving(old):
			want[arriving(now)]++
		case now.Cost > old.Cost:
			want[2]++
		case now.Cost < old.Cost:
			want[3]++
		}
	}
	if got := [4]int64{o.PairsCutOff, o.PairsPartlyCutOff, o.PairsLengthened, o.PairsShortened}; got != want || !isNear(o.TrafficLost, after.lost) {
		return fmt.Errorf("the pairs are %v and %v is lost, want %v and %v", got, o.TrafficLost, want, after.lost)
	}
	for l := range graph.LinkID(n.Graph.NumLinks()) {
		for _, from := range []graph.NodeID{n.Graph.Link(l).U, n.Graph.Link(l).V} {
			if want := after.loads[igp.Share{Link: l, From: from}]; !isNear(o.Load(l, from), want) {
				return fmt.Errorf("link %d from %d carries %v, want %v", l, from, o.Load(l, from), want)
			}
		}
	}
	return comparePrefixes(n, o, failed, before, after)
}

// comparePrefixes wants none listed that nobody has lost, and all listed that a router has lost while no pair is cut off.
func comparePrefixes(n *igp.Network, o *igp.Outcome, failed []graph.NodeID, before, after snapshot) error {
	for _, e := range prefix.Sealed(n.Prefixes).Open().Entries {
		name, isLost := e.String(), false
		for from, old := range before.toPrefixes[name] {
			isLost = isLost || arriving(after.toPrefixes[name][from]) < arriving(old) && !slices.Contains(failed, from)
		}
		hasOrigin := slices.ContainsFunc(e.Origins, func(o prefix.Origin) bool { return o.Delivers() }) // all have demands, so all count
		mayBeListed, isListed := isLost && hasOrigin && !e.IsLinkSubnet(), slices.Contains(o.PrefixesCutOff, name)
		if isListed && !mayBeListed || mayBeListed && !isListed && o.PairsCutOff == 0 {
			return fmt.Errorf("%s is listed: %v, and lost: %v", name, isListed, isLost)
		}
	}
	return nil
}

func TestImpactOnHierarchiesEqualsRoutingAfresh(t *testing.T) {
	t.Parallel()
	for _, seed := range hierarchySeeds(50) {
		n := withPrefixTraffic(routers.Random(seed), seed)
		before := takeSnapshot(n, igp.Scenario{})
		_, err := igp.Impact(t.Context(), n, func(o *igp.Outcome) error {
			s := igp.Scenario{Links: o.Links}
			if o.Kind == graph.NodeFailure {
				s.Routers = []graph.NodeID{o.Router}
			}
			if err := compareOutcome(n, o, s.Routers, before, takeSnapshot(n, s)); err != nil {
				return fmt.Errorf("without %q: %w", o.Name, err)
			}
			return nil
		}, igp.ImpactOptions{Threads: 1 + int(seed%3), Memory: int64(seed%2) * 20_000})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func randomScenario(g *graph.Graph, random *rand.Rand, allowsFreeHops bool) igp.Scenario {
	s := igp.Scenario{Links: someLinks(g, random, random.IntN(2)), Costs: make(map[graph.LinkID][2]graph.Cost)}
	for _, i := range random.Perm(len(g.Routers()))[:max(0, random.IntN(5)-2)] {
		s.Routers = append(s.Routers, g.Routers()[i])
	}
	least := 1
	if allowsFreeHops {
		least = 0
	}
	for _, l := range someLinks(g, random, random.IntN(4)) {
		s.Costs[l] = [2]graph.Cost{graph.Cost(least + random.IntN(5)), graph.Cost(least + random.IntN(5))}
	}
	return s
}

func joined(first, second igp.Scenario) igp.Scenario {
	both := igp.Scenario{Links: slices.Concat(first.Links, second.Links), Routers: slices.Concat(first.Routers, second.Routers), Costs: make(map[graph.LinkID][2]graph.Cost)}
	for _, s := range []igp.Scenario{first, second} {
		for l, costs := range s.Costs {
			both.Costs[l] = costs
		}
	}
	return both
}

// Scenarios mix failures of several routers with costs that go up and down. One is kept, and others are tried on top.
func TestScenariosEqualRoutingAfresh(t *testing.T) {
	t.Parallel()
	for _, seed := range hierarchySeeds(150) {
		n, random := routers.Random(seed), rand.New(rand.NewPCG(seed, 3))
		if seed%4 == 0 {
			n = &igp.Network{Graph: n.Graph}
		}
		n = withPrefixTraffic(n, seed)
		evaluator := corpus.Must(igp.NewEvaluator(t.Context(), n, igp.EvaluatorOptions{Threads: 1 + int(seed%2), Memory: int64(seed%3) * 20_000}))
		var kept igp.Scenario
		before := takeSnapshot(n, kept)
		for step := range 8 {
			s := randomScenario(n.Graph, random, seed%5 == 0)
			o, both := corpus.Must(evaluator.Try(t.Context(), s)), joined(kept, s)
			after := takeSnapshot(n, both)
			if err := compareOutcome(n, o, both.Routers, before, after); err != nil {
				t.Fatalf("seed %d, %+v after %+v: %v", seed, s, kept, err)
			}
			if step != 4 {
				continue
			}
			if err := evaluator.Keep(t.Context(), s); err != nil {
				t.Fatal(err)
			}
			kept, before = both, after
			if !reflect.DeepEqual(loadsOf(n.Graph, evaluator.Current()), loadsOf(n.Graph, o)) {
				t.Fatalf("seed %d: the loads of a scenario differ in their last bits once it is kept", seed)
			}
		}
	}
}

func loadsOf(g *graph.Graph, o *igp.Outcome) (loads []float64) {
	for l := range graph.LinkID(g.NumLinks()) {
		loads = append(loads, o.Load(l, g.Link(l).U), o.Load(l, g.Link(l).V))
	}
	return append(loads, o.TrafficLost)
}

// What a failure does in a sweep is what it does to a network that starts without those links.
func TestEditGivesTheRoutesOfAFailure(t *testing.T) {
	t.Parallel()
	for _, seed := range hierarchySeeds(150) {
		n := routers.Random(seed)
		failed := someLinks(n.Graph, rand.New(rand.NewPCG(seed, 4)), 2)
		edited := corpus.Must(n.Edit(igp.Changes{Remove: failed, Decimals: 1}))
		routes, editedRoutes := corpus.Must(igp.NewRoutes(n)), corpus.Must(igp.NewRoutes(edited))
		for _, name := range n.Prefixes.Names() {
			_, _ = routes.ComputePrefix(name, failed...), editedRoutes.ComputePrefix(name)
			for _, v := range n.Graph.Routers() {
				want, got := routes.Flow(v), editedRoutes.Flow(v)
				if !isNear(got.Lost, want.Lost) || want.Cost != graph.Inf && got.Cost != 10*want.Cost || got.Paths.Cmp(want.Paths) != 0 {
					t.Fatalf("seed %d, from %d to %s: %+v, want %+v", seed, v, name, got, want)
				}
			}
		}
	}
}
