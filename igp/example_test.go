package igp_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/igp"
)

const square = `source,target,metric,capacity,srlg
ash,birch,10,10G,canal
birch,dogwood,10,10G,
ash,cedar,10,10G,canal
cedar,dogwood,10,10G,
ash,dogwood,50,1G,
`

func readSquare() *igp.Network {
	n, _, err := graphio.ReadNetwork([]graphio.Input{{Reader: strings.NewReader(square)}}, graphio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return n
}

func ExampleRoutes() {
	n := readSquare()
	ash, _ := n.Graph.FindNode("ash")
	dogwood, _ := n.Graph.FindNode("dogwood")
	routes, err := igp.NewRoutes(n)
	if err == nil {
		err = routes.Compute(dogwood)
	}
	if err != nil {
		log.Fatal(err)
	}
	for _, hop := range routes.NextHops(ash) {
		fmt.Println("cost", routes.Cost(ash), "by", n.Graph.LinkName(hop.Link))
	}
	// Output:
	// cost 20 by ash--birch
	// cost 20 by ash--cedar
}

func ExampleTILFA() {
	n := readSquare()
	g := n.Graph
	ash, _ := g.FindNode("ash")
	err := igp.TILFA(context.Background(), n, func(r *igp.Repairs) error {
		for _, repair := range r.All() {
			first := r.AppendSegments(nil, &repair)[0]
			fmt.Printf("to %s without %s: cost %d by %s\n",
				g.NodeName(repair.Destination), g.LinkName(repair.Link), repair.CostAfter, g.LinkName(first.Link))
		}
		return nil
	}, igp.RepairOptions{Routers: []graph.NodeID{ash}, Against: graph.GroupFailure})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// to birch without ash--birch: cost 60 by ash--dogwood
	// to cedar without ash--cedar: cost 60 by ash--dogwood
	// to dogwood without ash--birch: cost 50 by ash--dogwood
	// to dogwood without ash--cedar: cost 50 by ash--dogwood
}

func ExampleImpact() {
	n := readSquare()
	ash, _ := n.Graph.FindNode("ash")
	dogwood, _ := n.Graph.FindNode("dogwood")
	n.Demands = []igp.Demand{{Source: ash, Target: dogwood, Traffic: 4e9}}
	_, err := igp.Impact(context.Background(), n, func(o *igp.Outcome) error {
		if o.MaxUtilisation > 1 {
			fmt.Printf("without %s, %s is at %.0f%%\n", o.Name, n.Graph.LinkName(o.Busiest), 100*o.MaxUtilisation)
		}
		return nil
	}, igp.ImpactOptions{})
	if err != nil {
		log.Fatal(err)
	}
	// Output: without canal, ash--dogwood is at 400%
}

// newExits returns an office with a near and a far way to the Internet.
func newExits() *igp.Network {
	var b igp.Builder
	b.AddLink(igp.NamedLink{From: "office", To: "north", Cost: 10, Capacity: 10e9})
	b.AddLink(igp.NamedLink{From: "office", To: "hub", Cost: 10, Capacity: 4e9})
	b.AddLink(igp.NamedLink{From: "hub", To: "south", Cost: 10, Capacity: 10e9})
	b.Announce("north", "internet")
	b.Announce("south", "internet")
	b.AddDemand("office", "internet", 5e9)
	n, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	return n
}

func ExampleBuilder() {
	var b igp.Builder
	b.AddLink(igp.NamedLink{From: "west", To: "east", Cost: 10, Capacity: 100e9, Groups: []string{"canal"}, Areas: []string{"0"}})
	b.AddLink(igp.NamedLink{From: "west", To: "branch", Cost: 10, Capacity: 10e9, Areas: []string{"1"}})
	b.AddLink(igp.NamedLink{From: "east", To: "branch", Cost: 30, Capacity: 1e9, Groups: []string{"canal"}, Areas: []string{"1"}})
	b.AddDemand("branch", "east", 2e9)
	n, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	_, err = igp.Impact(context.Background(), n, func(o *igp.Outcome) error {
		if o.Kind == graph.NoFailure {
			fmt.Printf("intact: %s is at %.0f%%\n", n.Graph.LinkName(o.Busiest), 100*o.MaxUtilisation)
		} else {
			fmt.Printf("without %s: %d pairs are cut off\n", o.Name, o.PairsCutOff)
		}
		return nil
	}, igp.ImpactOptions{Failures: n.Failures(graph.GroupFailure)})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// intact: branch--west is at 20%
	// without canal: 4 pairs are cut off
}

// A scenario can hold several routers. When one origin of "internet" fails, its traffic moves to the next.
func ExampleScenario() {
	n, ctx := newExits(), context.Background()
	north, _ := n.Graph.FindNode("north")
	hub, _ := n.Graph.FindNode("hub")
	evaluator, err := igp.NewEvaluator(ctx, n, igp.EvaluatorOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, routers := range [][]graph.NodeID{{north}, {north, hub}} {
		o, err := evaluator.Try(ctx, igp.Scenario{Routers: routers})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%d down: the busiest link is at %.0f%%, and %.0f Gbps are lost\n", len(routers), 100*o.MaxUtilisation, o.TrafficLost/1e9)
	}
	// Output:
	// 1 down: the busiest link is at 125%, and 0 Gbps are lost
	// 2 down: the busiest link is at 0%, and 5 Gbps are lost
}
