package graphio_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
)

func ExampleRead() {
	const sheet = "From;To;Metric\nOslo;Bergen;1,5\nBergen;Oslo;2\n"
	g, report, err := graphio.Read(strings.NewReader(sheet), graphio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	link := g.Link(0)
	fmt.Println(report.Format, g.LinkName(0), g.FormatCost(link.Cost), g.FormatCost(link.ReverseCost))
	fmt.Println(strings.Join(report.Notes, "\n"))
	// Output:
	// csv Bergen--Oslo 2 1.5
	// costs come from "Metric" (Options.Cost picks others)
	// joined opposite arcs into 1 link (Options.Records = "links" keeps each as a link of its own)
}

func ExampleWrite() {
	var b graph.Builder
	b.AddLink("Bergen", "Oslo", 10, 20)
	b.AddNode("Svalbard")
	g, err := b.Build()
	if err == nil {
		err = graphio.Write(os.Stdout, g, graphio.CSV)
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// source,target,cost,reverse_cost
	// Bergen,Oslo,10,20
	// Svalbard,,,
}
