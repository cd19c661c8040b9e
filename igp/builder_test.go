package igp_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/testing/corpus"
)

func builderOf(links ...igp.NamedLink) *igp.Builder {
	b := new(igp.Builder)
	for _, l := range links {
		b.AddLink(l)
	}
	return b
}

func triangle() *igp.Builder {
	return builderOf(
		igp.NamedLink{From: "z", To: "y", Cost: 1, ReverseCost: 2, Capacity: 10, ReverseCapacity: 20, Groups: []string{"duct"}},
		igp.NamedLink{From: "y", To: "x", Cost: 3, Capacity: 30},
		igp.NamedLink{From: "x", To: "z", Cost: 9, Capacity: 90, Groups: []string{"duct"}},
	)
}

// outcomes returns copies of all that Impact visits. Their loads are not kept.
func outcomes(t *testing.T, n *igp.Network, failures ...igp.Failure) (all []igp.Outcome) {
	t.Helper()
	_, err := igp.Impact(t.Context(), n, func(o *igp.Outcome) error { all = append(all, *o); return nil }, igp.ImpactOptions{Failures: failures})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestABuilderKeepsDetailsWithTheirLinks(t *testing.T) {
	n := corpus.Must(triangle().Build())
	g := n.Graph
	l, y, z := corpus.Must(g.FindLink("y--z")), corpus.Must(g.FindNode("y")), corpus.Must(g.FindNode("z"))
	if link, ends := g.Link(l), n.Links[l].Ends; link.CostFrom(z) != 1 || link.CostFrom(y) != 2 || link.U != y || ends[0].Capacity != 20 || ends[1].Capacity != 10 {
		t.Errorf("y--z is %+v, with %+v", link, ends)
	}
	if groups := n.Groups(); len(groups) != 1 || !slices.Equal(groups[0].Links, []graph.LinkID{corpus.Must(g.FindLink("x--z")), l}) {
		t.Errorf("the groups are %v", groups)
	}
}

func TestABuilderRefusesWhatCannotBe(t *testing.T) {
	for want, add := range map[string]func(b *igp.Builder){
		"cannot be NaN":     func(b *igp.Builder) { b.AddLink(igp.NamedLink{From: "a", To: "b", Capacity: math.NaN()}) },
		"cannot be -1":      func(b *igp.Builder) { b.AddLink(igp.NamedLink{From: "a", To: "b", Capacity: -1}) },
		"is in an area":     func(b *igp.Builder) { b.AddLink(igp.NamedLink{From: "a", To: "b", Areas: []string{"0"}}) },
		"w cannot announce": func(b *igp.Builder) { b.Announce("w", "internet") },
		"x cannot announce": func(b *igp.Builder) { b.Announce("x", "y") },
		"a comma":           func(b *igp.Builder) { b.Announce("x", "a,b") },
		"nowhere":           func(b *igp.Builder) { b.AddDemand("x", "nowhere", 1) },
	} {
		b := triangle()
		add(b)
		if _, err := b.Build(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestLinksInTheOrderOfAddingAreRefused(t *testing.T) {
	n := corpus.Must(triangle().Build())
	n.Links = []igp.Link{{Name: "y--z"}, {Name: "x--y"}, {Name: "x--z"}}
	if _, err := igp.NewRoutes(n); err == nil || !strings.Contains(err.Error(), "igp.Builder") {
		t.Error(err)
	}
}

func TestAnAreaNamedZeroIsTheBackbone(t *testing.T) {
	n := corpus.Must(builderOf(
		igp.NamedLink{From: "a", To: "b", Cost: 1, Areas: []string{"1"}},
		igp.NamedLink{From: "b", To: "c", Cost: 1, Areas: []string{"0"}},
	).Build())
	n.Areas[0].Name, n.Areas[1].Name = "0", "1" // as a program that fills them in itself would name them
	routes := corpus.Must(igp.NewRoutes(n))
	if err := routes.Compute(corpus.Must(n.Graph.FindNode("c"))); err != nil || routes.Cost(corpus.Must(n.Graph.FindNode("a"))) != 2 {
		t.Errorf("a does not reach c at a cost of 2 (%v)", err)
	}
}

func TestAFailureWithOnlyLinksIsNotTheIntactNetwork(t *testing.T) {
	all := outcomes(t, corpus.Must(triangle().Build()), igp.Failure{Links: []graph.LinkID{0}}, igp.Failure{Links: []graph.LinkID{0, 1}})
	if all[1].Kind != graph.LinkFailure || all[1].Name != "x--y" || all[2].Kind != graph.GroupFailure || all[2].Router != graph.NoNode || all[2].PairsCutOff != 4 {
		t.Errorf("%+v", all)
	}
}

func TestAFailureOfARouterNeedsItsKind(t *testing.T) {
	n := corpus.Must(triangle().Build())
	if all := outcomes(t, n, igp.Failure{Kind: graph.NodeFailure, Router: 1}); all[1].Name != "y" || len(all[1].Links) != 2 || all[1].PairsLengthened != 2 {
		t.Errorf("%+v", all[1])
	}
	if _, err := igp.Impact(t.Context(), n, nil, igp.ImpactOptions{Failures: []igp.Failure{{Router: 1}}}); err == nil {
		t.Error("a failure of nothing was taken")
	}
}

func TestWhatOthersNeedIsMissedWhenItsOriginsFail(t *testing.T) {
	b := triangle()
	for _, target := range []string{"internet", "0.0.0.0/0", "192.0.2.1/32", "198.51.100.0/24", "203.0.113.0/24"} {
		b.Announce("x", target)
	}
	b.Announce("y", "192.0.2.1/32")
	b.AddDemand("z", "198.51.100.7", 1)
	evaluator := corpus.Must(igp.NewEvaluator(t.Context(), corpus.Must(b.Build()), igp.EvaluatorOptions{}))
	for routers, want := range map[int]string{1: "0.0.0.0/0 198.51.100.0/24 internet", 2: "0.0.0.0/0 192.0.2.1/32 198.51.100.0/24 internet"} {
		o := corpus.Must(evaluator.Try(t.Context(), igp.Scenario{Routers: []graph.NodeID{0, 1}[:routers]}))
		if got := strings.Join(o.PrefixesCutOff, " "); got != want {
			t.Errorf("%d routers down cut off %s", routers, got)
		}
	}
}

func TestImpactStopsVisitingOnceItIsCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	visits := 0
	_, err := igp.Impact(ctx, corpus.Must(triangle().Build()), func(*igp.Outcome) error {
		if visits++; visits == 2 {
			cancel()
		}
		return nil
	}, igp.ImpactOptions{})
	if !errors.Is(err, context.Canceled) || visits != 2 {
		t.Errorf("%v after %d visits", err, visits)
	}
}

func TestTILFATakesNoVisit(t *testing.T) {
	if err := igp.TILFA(t.Context(), corpus.Must(triangle().Build()), nil, igp.RepairOptions{}); err != nil {
		t.Error(err)
	}
}

func TestAnEditKeepsTheFileOrder(t *testing.T) {
	n := corpus.Must(triangle().Build())
	n.FileOrder = []graph.NodeID{2, 0, 1}
	if got := corpus.Must(n.Edit(igp.Changes{Remove: []graph.LinkID{0}})).FileOrder; !slices.Equal(got, n.FileOrder) {
		t.Error(got)
	}
}

func TestASmallLoadSurvivesBesideAHugeOne(t *testing.T) {
	b := triangle()
	b.AddDemand("x", "z", 4e11)
	b.AddDemand("y", "z", 1)
	n := corpus.Must(b.Build())
	xy, yz := corpus.Must(n.Graph.FindLink("x--y")), corpus.Must(n.Graph.FindLink("y--z"))
	evaluator := corpus.Must(igp.NewEvaluator(t.Context(), n, igp.EvaluatorOptions{}))
	o := corpus.Must(evaluator.Try(t.Context(), igp.Scenario{Links: []graph.LinkID{xy}}))
	y := n.Graph.Link(yz).U
	if before, after := evaluator.Current().Load(yz, y), o.Load(yz, y); before != 4e11+1 || after != 1 {
		t.Errorf("y--z carries %v, and then %v", before, after)
	}
}
