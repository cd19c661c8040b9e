// Package gen makes families of graphs for tests and experiments. Every link
// costs 1, and the same arguments always give the same graph. A graph that
// is past the limits of package graph, or sure not to fit in memory, is an error.
package gen

import (
	"fmt"
	"strconv"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/memory"
)

// A draft is a graph under construction, with nodes known by index.
type draft struct{ graph.Spec }

// newDraft checks a family's size before anything is allocated for it. The
// sizes are floats so that a caller's arithmetic cannot overflow. extra is the
// bytes that the caller needs for itself.
func newDraft(nodes, links, extra float64) (*draft, error) {
	if nodes > graph.MaxNodes || links > graph.MaxLinks {
		return nil, fmt.Errorf("%.4g nodes and %.4g links are past the limits of %d and %d", nodes, links, graph.MaxNodes, graph.MaxLinks)
	}
	// The draft and the graph each have a copy of every link and every name's header,
	// and the graph adds two arcs for each link. Sorting the names takes the rest.
	const linkBytes, nodeBytes = 2*24 + 2*8, 100
	if err := memory.Check(links*linkBytes+nodes*nodeBytes+extra, fmt.Sprintf("a graph of %.0f nodes and %.0f links", nodes, links)); err != nil {
		return nil, err
	}
	return &draft{graph.Spec{Names: make([]string, 0, int(nodes)), Links: make([]graph.Link, 0, int(links))}}, nil
}

// nodes adds count nodes named prefix0, prefix1, … and returns the index of the first.
func (d *draft) nodes(prefix string, count int) int {
	first := len(d.Names)
	for i := range count {
		d.Names = append(d.Names, prefix+strconv.Itoa(i))
	}
	return first
}

func (d *draft) link(u, v int) {
	d.Links = append(d.Links, graph.Link{U: graph.NodeID(u), V: graph.NodeID(v), Cost: 1, ReverseCost: 1})
}

func (d *draft) build() (*graph.Graph, error) { return graph.New(d.Spec) }
