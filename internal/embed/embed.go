// Package embed finds the nodes and links of one graph in another that holds them under the same names.
package embed

import (
	"fmt"
	"slices"

	"github.com/detour/detour/graph"
)

// An Embedding gives, by a part's ids, those of the whole. Both lists rise.
type Embedding struct {
	Nodes []graph.NodeID
	Links []graph.LinkID
}

// Find returns the embedding of part in whole, or an error if whole lacks some of it.
func Find(part, whole *graph.Graph) (Embedding, error) {
	e := Embedding{make([]graph.NodeID, part.NumNodes()), make([]graph.LinkID, part.NumLinks())}
	for v := range graph.NodeID(part.NumNodes()) {
		var err error
		if e.Nodes[v], err = whole.FindNode(part.NodeName(v)); err != nil {
			return e, err
		}
	}
	// Both graphs order their links by the names of the ends and then by parallel index.
	next := graph.LinkID(0)
	for l := range graph.LinkID(part.NumLinks()) {
		u, v := e.Nodes[part.Link(l).U], e.Nodes[part.Link(l).V]
		for ; ; next++ {
			if int(next) == whole.NumLinks() {
				return e, fmt.Errorf("no link is named %q", part.LinkName(l))
			}
			if link := whole.Link(next); link.U == u && link.V == v && whole.ParallelIndex(next) == part.ParallelIndex(l) {
				break
			}
		}
		e.Links[l] = next
	}
	return e, nil
}

// Node returns the part's id for a node of the whole, or [graph.NoNode].
func (e Embedding) Node(v graph.NodeID) graph.NodeID {
	if i, found := slices.BinarySearch(e.Nodes, v); found {
		return graph.NodeID(i)
	}
	return graph.NoNode
}

// Link returns the part's id for a link of the whole, or [graph.NoLink].
func (e Embedding) Link(l graph.LinkID) graph.LinkID {
	if i, found := slices.BinarySearch(e.Links, l); found {
		return graph.LinkID(i)
	}
	return graph.NoLink
}

// Pick returns the entries of a list that is by the whole's ids, by the part's. It keeps nil as nil.
func Pick[T any, ID graph.NodeID | graph.LinkID](list []T, ids []ID) []T {
	if list == nil {
		return nil
	}
	picked := make([]T, len(ids))
	for i, id := range ids {
		picked[i] = list[id]
	}
	return picked
}
