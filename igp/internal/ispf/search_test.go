package ispf

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/branchless"
)

// slowLabels relaxes every arc until nothing changes, and then counts the parents.
func slowLabels(s *Search, seeds []graph.Cost) []label {
	labels := make([]label, len(seeds))
	for v, seed := range seeds {
		labels[v] = label{cost: seed, seed: seed}
	}
	eachArc := func(visit func(own *label, cost graph.Cost, links int32, id ArcID)) {
		for v := range Vertex(len(labels)) {
			for id, end := s.Span(v); id < end; id++ {
				if a := s.arcs[id]; a.Out != Down && labels[a.To].cost != Unreachable {
					visit(&labels[v], labels[a.To].cost+a.Out, labels[a.To].links+a.links, id)
				}
			}
		}
	}
	for range labels {
		eachArc(func(own *label, cost graph.Cost, links int32, _ ArcID) {
			if cost < own.cost || cost == own.cost && links < own.links {
				own.cost, own.links = cost, links
			}
		})
	}
	for v := range labels {
		if own := &labels[v]; own.cost == own.seed && own.cost != Unreachable {
			own.gain(seedBit)
		}
	}
	eachArc(func(own *label, cost graph.Cost, links int32, id ArcID) {
		if cost == own.cost && links == own.links {
			own.gain(bitOf(s.arcs[id].offset))
		}
	})
	return labels
}

func sameLabel(a, b label) bool {
	if a.cost == Unreachable {
		a.links = b.links
	}
	return a == b
}

// Any mix of dearer and cheaper arcs and seeds must give the labels of a search from nothing,
// report each vertex whose next hops change, and be undone exactly.
func TestUpdatesEqualASearchFromNothing(t *testing.T) {
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 0))
		n, hasFree := 2+random.IntN(12), seed%3 == 0
		costOr := func(none graph.Cost) graph.Cost {
			switch cost := graph.Cost(random.IntN(5)); {
			case cost == 4:
				return none
			case hasFree:
				return cost
			default:
				return 1 + cost/2
			}
		}
		var edges []Edge
		most := 2 * n
		if seed%50 == 0 {
			most = 2 * n * setArcs // so that some vertices have too many arcs for a set
		}
		for range 1 + random.IntN(most) {
			u := random.IntN(n)
			edges = append(edges, Edge{Vertex(u), Vertex((u + 1 + random.IntN(n-1)) % n), [2]graph.Cost{costOr(Down), costOr(Down)}, 1 + random.Int32N(2)})
		}
		topology, _ := NewTopology(n, edges, hasFree)
		s, tree, seedCosts := NewSearch(topology), new(Tree), slices.Repeat([]graph.Cost{Unreachable}, n)
		tree.Reset(topology)
		allHops := func() (all [][]ArcID) {
			for v := range Vertex(n) {
				all = append(all, s.AppendHops(nil, tree, v))
			}
			return all
		}
		for step := range 12 {
			before, hopsBefore, seedsBefore := slices.Clone(tree.labels), allHops(), slices.Clone(seedCosts)
			var changes []Change
			for _, a := range random.Perm(2 * len(edges))[:random.IntN(3)] {
				changes = append(changes, s.NewChange(ArcID(a), costOr(Down)))
				s.SetCost(ArcID(a), changes[len(changes)-1].New)
			}
			var seeds []Seed
			for _, v := range random.Perm(n)[:random.IntN(3)] {
				seedCosts[v] = costOr(Unreachable)
				seeds = append(seeds, Seed{Vertex(v), seedCosts[v]})
			}
			moves := s.Update(tree, changes, seeds)
			if want := slowLabels(s, seedCosts); !slices.EqualFunc(tree.labels, want, sameLabel) {
				t.Fatalf("seed %d, step %d: got %v, want %v", seed, step, tree.labels, want)
			}
			for v, hops := range allHops() {
				if !hasFree && len(hops) != int(tree.labels[v].parents)-branchless.OneIf(seedCosts[v] == tree.labels[v].cost && seedCosts[v] != Unreachable) {
					t.Fatalf("seed %d, step %d: %d has the hops %v", seed, step, v, hops)
				}
				isReported := slices.ContainsFunc(moves, func(m Move) bool { return m.Vertex == Vertex(v) && s.IsRerouted(tree, &m) })
				if !isReported && !slices.Equal(hops, hopsBefore[v]) {
					t.Fatalf("seed %d, step %d: the hops of %d changed unreported", seed, step, v)
				}
			}
			if random.IntN(2) == 0 {
				s.Keep()
				continue
			}
			s.Undo()
			seedCosts = seedsBefore
			for _, c := range changes {
				s.SetCost(c.Arc, c.Old)
			}
			if !slices.Equal(tree.labels, before) {
				t.Fatalf("seed %d, step %d: not undone", seed, step)
			}
		}
	}
}
