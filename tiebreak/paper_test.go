package tiebreak_test

import (
	"slices"
	"testing"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/oracle"
	"github.com/detour/detour/tiebreak"
)

// Each test here is one claim of the paper's sections 2 and 3, read straight off its definition.

// pi holds a table's paths under one set of failures, by start and end.
type pi [][][]graph.LinkID

func allPaths(s *tiebreak.Scheme, table tiebreak.Table, failed ...graph.LinkID) (paths pi) {
	tree := s.NewTree()
	for _, from := range corpus.Nodes(s.Graph()) {
		tree.From(table, from)
		tree.Fail(failed...)
		paths = append(paths, nil)
		for _, to := range corpus.Nodes(s.Graph()) {
			paths[from] = append(paths[from], tree.AppendPath(nil, to))
		}
	}
	return paths
}

func backwards(path []graph.LinkID) []graph.LinkID {
	path = slices.Clone(path)
	slices.Reverse(path)
	return path
}

// eachCase visits every scheme of every graph with uniform costs, under each set of up to f failures.
func eachCase(t *testing.T, f int, check func(s *tiebreak.Scheme, failed []graph.LinkID, paths pi) bool) {
	t.Helper()
	for _, c := range corpus.Uniform() {
		for ties, s := range corpus.Schemes(c.Graph) {
			for failed := range oracle.FailureSets(c.Graph, f) {
				if !check(s, failed, allPaths(s, tiebreak.Detour, failed...)) {
					t.Fatalf("fails on %s with %s ties, without %v", c.Name, ties, failed)
				}
			}
		}
	}
}

func (p pi) every(holds func(from, to graph.NodeID, path []graph.LinkID) bool) bool {
	for from := range p {
		for to, path := range p[from] {
			if !holds(graph.NodeID(from), graph.NodeID(to), path) {
				return false
			}
		}
	}
	return true
}

func TestTieWeightsAreAntisymmetricAndOnlyBreakTies(t *testing.T) {
	eachCase(t, 1, func(s *tiebreak.Scheme, failed []graph.LinkID, paths pi) bool {
		g := s.Graph()
		for _, l := range failed {
			if !s.Antisymmetric() || s.Weight(l, g.Link(l).U) != -s.Weight(l, g.Link(l).V) {
				return false
			}
		}
		return paths.every(func(from, to graph.NodeID, path []graph.LinkID) bool {
			end, cost, err := oracle.Walk(g, from, path, failed...)
			want := oracle.Costs(g, from, failed...)[to]
			return err == nil && (end == to && cost == want || path == nil && want == graph.Inf)
		})
	})
}

func TestConsistency(t *testing.T) {
	eachCase(t, 1, func(s *tiebreak.Scheme, _ []graph.LinkID, paths pi) bool {
		return paths.every(func(u, _ graph.NodeID, path []graph.LinkID) bool {
			for i := range path {
				for j, v := i, u; j < len(path); j++ {
					if v = s.Graph().Link(path[j]).Other(v); !slices.Equal(paths[u][v], path[i:j+1]) {
						return false
					}
				}
				u = s.Graph().Link(path[i]).Other(u)
			}
			return true
		})
	})
}

func TestConsistentPathsFormTreesAndFitARoutingTable(t *testing.T) {
	eachCase(t, 1, func(s *tiebreak.Scheme, _ []graph.LinkID, paths pi) bool {
		for _, row := range paths {
			links := slices.Compact(slices.Sorted(slices.Values(slices.Concat(row...))))
			if len(links) != len(slices.DeleteFunc(slices.Clone(row), func(p []graph.LinkID) bool { return p == nil })) {
				return false
			}
		}
		return paths.every(func(at, to graph.NodeID, path []graph.LinkID) bool {
			for _, l := range path {
				if paths[at][to][0] != l {
					return false
				}
				at = s.Graph().Link(l).Other(at)
			}
			return true
		})
	})
}

func TestStability(t *testing.T) {
	eachCase(t, 2, func(s *tiebreak.Scheme, failed []graph.LinkID, paths pi) bool {
		return len(failed) == 0 || allPaths(s, tiebreak.Detour, failed[1:]...).every(func(from, to graph.NodeID, before []graph.LinkID) bool {
			return slices.Contains(before, failed[0]) || slices.Equal(before, paths[from][to])
		})
	})
}

// The proof lets F′ be F less any one link; this takes the first.
func TestRestorability(t *testing.T) {
	eachCase(t, 2, func(s *tiebreak.Scheme, failed []graph.LinkID, paths pi) bool {
		if len(failed) == 0 {
			return true
		}
		before := allPaths(s, tiebreak.Detour, failed[1:]...)
		return paths.every(func(from, to graph.NodeID, shortest []graph.LinkID) bool {
			return shortest == nil || slices.ContainsFunc(corpus.Nodes(s.Graph()), func(x graph.NodeID) bool {
				head, tail := before[from][x], before[to][x]
				return len(head)+len(tail) == len(shortest) && (head != nil || x == from) && (tail != nil || x == to) &&
					!slices.Contains(head, failed[0]) && !slices.Contains(tail, failed[0])
			})
		})
	})
}

// The step of the main proof: if the path from s to y crosses (u, v), and the path
// to y's neighbour x does not, then neither does the path from v to x.
func TestTheMainInequality(t *testing.T) {
	eachCase(t, 0, func(s *tiebreak.Scheme, _ []graph.LinkID, paths pi) bool {
		return paths.every(func(source, y graph.NodeID, path []graph.LinkID) bool {
			v := source
			for _, e := range path {
				v = s.Graph().Link(e).Other(v)
				for _, a := range s.Graph().Arcs(y) {
					if a.Link != e && !slices.Contains(paths[source][a.To], e) && slices.Contains(paths[v][a.To], e) {
						return false
					}
				}
			}
			return true
		})
	})
}

func TestMainIsTheReverseOfDetour(t *testing.T) {
	eachCase(t, 1, func(s *tiebreak.Scheme, failed []graph.LinkID, paths pi) bool {
		return allPaths(s, tiebreak.Main, failed...).every(func(from, to graph.NodeID, path []graph.LinkID) bool {
			return slices.Equal(path, backwards(paths[to][from]))
		})
	})
}

// The isolation lemma: with weights from a range of W, a pair's best path is
// alone in its sum with probability at least 1 − m/W, however many paths tie in cost.
func TestRandomWeightsIsolateAPath(t *testing.T) {
	g := corpus.Must(gen.Hypercube(6))
	const trials = 300
	from, to := corpus.Nodes(g)[0], graph.NodeID(slices.Index(oracle.Costs(g, 0), 6))
	tiedTrials := func(drop uint) (tied int) {
		for seed := range uint64(trials) {
			random := corpus.Scheme(g, tiebreak.Options{Seed: seed})
			best := func(table tiebreak.Table, sign int32) []graph.LinkID {
				path, _ := corpus.Scheme(g, tiebreak.Options{Weight: func(l graph.LinkID, v graph.NodeID) int32 {
					return sign * random.Weight(l, v) / (1 << drop)
				}}).Path(table, from, to)
				return path
			}
			// These two differ only in which way the exact rule goes.
			if !slices.Equal(best(tiebreak.Detour, 1), best(tiebreak.Main, -1)) {
				tied++
			}
		}
		return tied
	}
	if wide, narrow := tiedTrials(0), tiedTrials(14); wide > 1+trials*g.NumLinks()>>16 || narrow < trials/10 {
		t.Errorf("of %d trials, %d tie with 16-bit weights and %d with 2-bit ones", trials, wide, narrow)
	}
}
