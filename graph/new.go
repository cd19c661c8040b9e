package graph

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// The limits on a graph.
const (
	MaxNodes = 1 << 26 // about 67 million
	MaxLinks = 1 << 29 // about 537 million

	// MaxTotalCost bounds the sum over all links of the dearer direction. It
	// leaves room to add several path costs without overflow.
	MaxTotalCost Cost = 1 << 60

	// MaxDecimals bounds the decimal places of a cost.
	MaxDecimals = 18
)

// A Spec lists a graph in any order. It suits large graphs whose nodes are
// already numbered; a [Builder] is easier where they have only names.
type Spec struct {
	// Names holds a distinct, non-empty name for each node.
	Names []string
	// Links holds the links, whose U and V are indexes into Names.
	Links []Link
	// Positions is nil, or parallel to Names with NaN for a node that has none.
	Positions []Position
	// Geographic says that positions are longitudes and latitudes.
	Geographic bool
	// Decimals is the number of decimal places in the costs: with 2, a cost
	// of 150 means 1.5.
	Decimals int
}

// New checks spec and returns its graph, in O(n log n + m log m) time. Nodes
// and links are renumbered into canonical order; find them again with
// [Graph.FindNode]. The graph shares no slice with spec.
func New(spec Spec) (*Graph, error) {
	if err := spec.check(); err != nil {
		return nil, err
	}
	g := &Graph{decimals: spec.Decimals, names: spec.Names}
	var id ranking
	if firstOutOfOrder(g.names) >= 0 {
		id = rankNames(spec.Names)
		g.names = make([]string, len(spec.Names))
		for i, name := range spec.Names {
			g.names[id[i]] = name
		}
		if v := firstOutOfOrder(g.names); v >= 0 && g.names[0] != "" {
			return nil, fmt.Errorf("two nodes are named %q", g.names[v])
		}
	}
	if len(g.names) > 0 && g.names[0] == "" {
		return nil, errors.New("a node has no name")
	}
	g.place(spec, id)
	g.links = sortLinks(spec.Links, len(g.names), id)
	g.index()
	if id == nil {
		// Copying pointers is slow during a garbage collection, and the large
		// allocations above tend to start one, so this comes last.
		g.names = slices.Clone(g.names)
	}
	return g, nil
}

func (s Spec) check() error {
	switch {
	case len(s.Names) > MaxNodes:
		return fmt.Errorf("%d nodes are more than the limit of %d", len(s.Names), MaxNodes)
	case len(s.Links) > MaxLinks:
		return fmt.Errorf("%d links are more than the limit of %d", len(s.Links), MaxLinks)
	case s.Decimals < 0 || s.Decimals > MaxDecimals:
		return fmt.Errorf("costs have %d decimal places; the range is 0 to %d", s.Decimals, MaxDecimals)
	case s.Positions != nil && len(s.Positions) != len(s.Names):
		return fmt.Errorf("%d positions for %d nodes", len(s.Positions), len(s.Names))
	}
	room := MaxTotalCost
	for i, l := range s.Links {
		dearer := max(l.Cost, l.ReverseCost)
		switch {
		case min(l.U, l.V) < 0 || int(max(l.U, l.V)) >= len(s.Names):
			return fmt.Errorf("link %d joins nodes %d and %d, but there are %d nodes", i, l.U, l.V, len(s.Names))
		case l.U == l.V:
			return fmt.Errorf("a link joins %q to itself", s.Names[l.U])
		case min(l.Cost, l.ReverseCost) < 0:
			return fmt.Errorf("the link between %q and %q has a negative cost", s.Names[l.U], s.Names[l.V])
		case dearer > room:
			return fmt.Errorf("costs overflow at the link between %q and %q: their sum must stay below 2^60 units of the last decimal place",
				s.Names[l.U], s.Names[l.V])
		}
		room -= dearer
	}
	return nil
}

// place copies the positions that are finite. A graph with none has no positions at all.
func (g *Graph) place(spec Spec, id ranking) {
	for i, p := range spec.Positions {
		if sum := p.X + p.Y; math.IsNaN(sum) || math.IsInf(sum, 0) {
			continue
		}
		if g.positions == nil {
			g.positions = slices.Repeat([]Position{nowhere}, len(g.names))
			g.geographic = spec.Geographic
		}
		g.positions[id.of(NodeID(i))] = p
	}
}

var nowhere = Position{math.NaN(), math.NaN()}

// firstOutOfOrder returns the first name that is not after the one before it, or -1.
func firstOutOfOrder(names []string) int {
	for i := 1; i < len(names); i++ {
		if names[i] <= names[i-1] {
			return i
		}
	}
	return -1
}

// A ranking holds each name's place in byte order. It is nil if they are in
// that order already, which spares a cache miss for each end of each link.
type ranking []NodeID

func (r ranking) of(v NodeID) NodeID {
	if r == nil {
		return v
	}
	return r[v]
}

func rankNames(names []string) ranking {
	rank := make(ranking, len(names))
	// Sorting on the first eight bytes spares most comparisons a cache miss.
	type entry struct {
		prefix uint64
		index  int32
	}
	entries := make([]entry, len(names))
	for i, name := range names {
		var head [8]byte
		copy(head[:], name)
		entries[i] = entry{binary.BigEndian.Uint64(head[:]), int32(i)}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return strings.Compare(names[a.index], names[b.index])
	})
	for place, e := range entries {
		rank[e.index] = NodeID(place)
	}
	return rank
}

// sortLinks renumbers the ends of the links by id and puts them in canonical order.
func sortLinks(links []Link, nodes int, id ranking) []Link {
	next := make([]int32, nodes+1)
	for _, l := range links {
		next[min(id.of(l.U), id.of(l.V))+1]++
	}
	for v := range nodes {
		next[v+1] += next[v]
	}
	sorted := make([]Link, len(links))
	for _, l := range links {
		l.U, l.V = id.of(l.U), id.of(l.V)
		if l.U > l.V {
			l = Link{l.V, l.U, l.ReverseCost, l.Cost}
		}
		sorted[next[l.U]] = l
		next[l.U]++
	}
	start := int32(0)
	for _, end := range next[:nodes] {
		if end-start > 1 {
			slices.SortFunc(sorted[start:end], compareLinks)
		}
		start = end
	}
	return sorted
}

// compareLinks orders links that have the same U.
func compareLinks(a, b Link) int {
	if a.V != b.V {
		return int(a.V - b.V)
	}
	return cmp.Or(cmp.Compare(a.Cost, b.Cost), cmp.Compare(a.ReverseCost, b.ReverseCost))
}
