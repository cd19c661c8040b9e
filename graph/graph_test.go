package graph_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/oracle"
)

func TestTheOrderOfListingChangesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, c := range corpus.All() {
		g := c.Graph
		var b graph.Builder
		for _, v := range rng.Perm(g.NumNodes()) {
			b.AddNode(g.NodeName(graph.NodeID(v)))
		}
		for _, l := range rng.Perm(g.NumLinks()) {
			link := g.Link(graph.LinkID(l))
			from := [2]graph.NodeID{link.U, link.V}[rng.IntN(2)]
			to := link.Other(from)
			b.AddLink(g.NodeName(from), g.NodeName(to), link.CostFrom(from), link.CostFrom(to))
		}
		again := corpus.Must(b.Build())
		for l := range graph.LinkID(g.NumLinks()) {
			if found, err := again.FindLink(g.LinkName(l)); err != nil || found != l || again.Link(l) != g.Link(l) {
				t.Fatalf("%s: link %s is now %d (%v), was %d", c.Name, g.LinkName(l), found, err, l)
			}
		}
	}
}

func reached(g *graph.Graph, from graph.NodeID, failed ...graph.LinkID) int {
	return len(slices.DeleteFunc(oracle.Costs(g, from, failed...), func(c graph.Cost) bool { return c == graph.Inf }))
}

func TestBridgesAndComponentsAgreeWithTheOracle(t *testing.T) {
	for seed := range uint64(200) {
		g := corpus.Messy(15, 5+int(seed%20), seed)
		bridges := g.Bridges()
		for l := range graph.LinkID(g.NumLinks()) {
			u, v := g.Link(l).U, g.Link(l).V
			if reached(g, u, l) == reached(g, u) {
				continue
			}
			if len(bridges) == 0 || bridges[0].Link != l || bridges[0].CutOff != min(reached(g, u, l), reached(g, v, l)) ||
				bridges[0].CutOff != reached(g, bridges[0].Side, l) {
				t.Fatalf("seed %d: link %d is a bridge, but the next ones listed are %v", seed, l, bridges)
			}
			bridges = bridges[1:]
		}
		if len(bridges) > 0 {
			t.Fatalf("seed %d: %v are not bridges", seed, bridges)
		}
		component, count := g.Components()
		for _, u := range corpus.Nodes(g) {
			for v, cost := range oracle.Costs(g, u) {
				if (cost != graph.Inf) != (component[u] == component[v]) || count != int(slices.Max(component))+1 {
					t.Fatalf("seed %d: %d components %v", seed, count, component)
				}
			}
		}
	}
}

func TestLinkNames(t *testing.T) {
	var b graph.Builder
	b.AddLink("b", "a", 1, 9) // dearest from a
	b.AddLink("a", "b", 2, 5)
	b.AddLink("a", "b", 2, 3)
	b.AddLink("x--y", "z#2", 1, 1)
	b.AddLink("p", "q--r", 1, 1)
	b.AddLink("p--q", "r", 1, 1)
	g := corpus.Must(b.Build())
	for name, want := range map[string]graph.Cost{"a--b": 3, "b--a#1": 3, "b--a#2": 5, "a--b#3": 1, "z#2--x--y": 1, "x--y--z#2": 1, "r--p--q": 1} {
		if l, err := g.FindLink(name); err != nil || g.Link(l).ReverseCost != want {
			t.Errorf("%s: link %d, %v", name, l, err)
		}
	}
	for name, want := range map[string]string{"a--b#4": `nearest: "a--b#2"`, "a--b#0": "no link", "": "no link", "p--q--r": "more than one"} {
		if _, err := g.FindLink(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", name, err, want)
		}
	}
}

func TestCostsPrintInTheUnitsOfTheInput(t *testing.T) {
	g := corpus.Must(graph.New(graph.Spec{Decimals: 3}))
	var got []string
	for _, c := range []graph.Cost{0, 5, 120, 1000, 12345, graph.Inf} {
		got = append(got, g.FormatCost(c))
	}
	if want := []string{"0", "0.005", "0.12", "1", "12.345", "inf"}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestBadSpecsAreRefused(t *testing.T) {
	names := []string{"a", "b"}
	for want, spec := range map[string]graph.Spec{
		"two nodes are named": {Names: []string{"b", "a", "b"}},
		"no name":             {Names: []string{""}},
		"to itself":           {Names: names, Links: []graph.Link{{U: 1, V: 1}}},
		"there are 2 nodes":   {Names: names, Links: []graph.Link{{V: 2}}},
		"negative":            {Names: names, Links: []graph.Link{{V: 1, ReverseCost: -1}}},
		"overflow":            {Names: names, Links: []graph.Link{{V: 1, Cost: 1}, {V: 1, Cost: math.MaxInt64}}},
		"decimal places":      {Decimals: 19},
		"positions":           {Names: names, Positions: []graph.Position{{}}},
	} {
		if _, err := graph.New(spec); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}
