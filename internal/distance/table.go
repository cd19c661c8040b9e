package distance

import (
	"context"
	"math"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/parallel"
	"github.com/detour/detour/internal/search"
)

// A Table holds the routes between all nodes of a graph's core: their costs, and
// their next hops under some of the rules. Ask it only about core nodes and those
// rules. Once built it is safe for concurrent use.
type Table struct {
	layout *search.Layout

	// Each slice has a row for each destination, with a cell for each node.
	// A cost is split into halves, and high is nil where no route can need it.
	low, high []uint32
	next      [rules][]arcNumber
}

// An arcNumber counts from a node's first arc.
type arcNumber uint16

// noRoute is the low half of [graph.Inf].
const noRoute = math.MaxUint32

// Bytes returns the size of a table with next hops under the given rules. It
// returns [math.MaxInt64] if a node has too many links for a table.
func Bytes(s *search.Scheme, held ...Rule) int64 {
	l := s.Layout()
	for v := range l.Core {
		if l.First[v+1]-l.First[v] > math.MaxUint16 {
			return math.MaxInt64
		}
	}
	cell := 4 + 2*int64(len(held))
	if needsHighHalf(s) {
		cell += 4
	}
	return int64(l.Core) * int64(l.Core) * cell
}

// needsHighHalf reports whether a route in the core might cost 32 bits or more.
// None costs more than leaving every node once by its dearest arc.
func needsHighHalf(s *search.Scheme) bool {
	l := s.Layout()
	var total graph.Cost
	for v := range l.Core {
		var dearest graph.Cost
		for arc := l.First[v]; arc < l.First[v+1]; arc++ {
			dearest = max(dearest, s.Cost(search.Leaving, arc))
		}
		total += dearest
	}
	return total >= noRoute
}

// NewTable builds a table with next hops under the given rules, by one search
// for each core node. After each it calls advance with 1.
func NewTable(ctx context.Context, s *search.Scheme, threads int, advance func(int64), held ...Rule) (*Table, error) {
	t := &Table{layout: s.Layout()}
	size := int(t.layout.Core)
	t.low = make([]uint32, size*size)
	if needsHighHalf(s) {
		t.high = make([]uint32, size*size)
	}
	for _, rule := range held {
		t.next[rule] = make([]arcNumber, size*size)
	}
	_, err := parallel.Each(ctx, threads, size, s.NewTree, func(tree *search.Tree, to int) error {
		t.fillRow(tree, search.Node(to))
		advance(1)
		return nil
	})
	return t, err
}

func (t *Table) fillRow(tree *search.Tree, to search.Node) {
	l := t.layout
	tree.To(search.Main, to)
	start := t.cell(0, to)
	end := start + int(l.Core)
	costs := tree.Costs()
	for v, cost := range costs[:l.Core] {
		t.low[start+v] = uint32(cost)
	}
	if t.high != nil {
		for v, cost := range costs[:l.Core] {
			t.high[start+v] = uint32(cost >> 32)
		}
	}

	// The rules differ only at tied nodes, so each row starts as a copy of the one before.
	var previous []arcNumber
	for _, rule := range [...]Rule{Main, Plain, Detour} {
		if t.next[rule] == nil {
			continue
		}
		if rule == Detour {
			tree.SwitchTable(search.Detour)
		}
		row := t.next[rule][start:end]
		copy(row, previous)
		for v := range l.Core {
			if previous != nil && !tree.Tied(v) || tree.Parent(v) == search.NoNode {
				continue
			}
			if rule == Plain {
				row[v] = arcNumber(tree.FirstChoice(v) - l.First[v])
			} else {
				row[v] = arcNumber(l.ArcAt(v, tree.ParentLink(v)) - l.First[v])
			}
		}
		previous = row
	}
}

func (t *Table) cell(from, to search.Node) int { return int(to)*int(t.layout.Core) + int(from) }

// Cost implements [Routes].
func (t *Table) Cost(from, to search.Node) graph.Cost {
	cell := t.cell(from, to)
	low := t.low[cell]
	switch {
	case t.high != nil:
		return graph.Cost(t.high[cell])<<32 | graph.Cost(low)
	case low == noRoute:
		return graph.Inf
	}
	return graph.Cost(low)
}

// CostsTo implements [Routes].
func (t *Table) CostsTo(to search.Node, buffer []graph.Cost) []graph.Cost {
	for v := range t.layout.Core {
		buffer[v] = t.Cost(v, to)
	}
	return buffer
}

func (t *Table) firstArc(rule Rule, from, to search.Node) search.Arc {
	return t.layout.First[from] + search.Arc(t.next[rule][t.cell(from, to)])
}

// FirstLink implements [Routes].
func (t *Table) FirstLink(rule Rule, from, to search.Node) graph.LinkID {
	return t.layout.Link[t.firstArc(rule, from, to)]
}

// Avoids implements [Routes].
func (t *Table) Avoids(table search.Table, from, to search.Node, failed []graph.LinkID) bool {
	for from != to {
		arc := t.firstArc(Rule(table), from, to)
		if slices.Contains(failed, t.layout.Link[arc]) {
			return false
		}
		from = t.layout.To[arc]
	}
	return true
}
