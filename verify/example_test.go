package verify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/tiebreak"
	"github.com/detour/detour/verify"
)

func Example() {
	g, err := gen.Ring(6)
	if err != nil {
		log.Fatal(err)
	}
	s, err := tiebreak.New(g, tiebreak.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := verify.Scheme(context.Background(), s, 2, verify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("holds:", result.Counterexample == nil, "exhaustive:", result.Exhaustive)
	// Output: holds: true exhaustive: true
}

func ExamplePreserver() {
	g, err := gen.Ring(6)
	if err != nil {
		log.Fatal(err)
	}
	direct, err := g.FindLink("0--1")
	if err != nil {
		log.Fatal(err)
	}
	result, err := verify.Preserver(context.Background(), g, []graph.LinkID{direct}, []graph.NodeID{0, 1}, 1, verify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	c := result.Counterexample
	fmt.Println("without", g.LinkName(c.Failed[0]), "the cost is", g.FormatCost(c.Got), "and should be", c.Want)
	// Output: without 0--1 the cost is inf and should be 5
}
