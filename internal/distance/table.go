package distance

import (
	"context"
	"math"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/hugepage"
	"github.com/detour/detour/internal/parallel"
	"github.com/detour/detour/internal/search"
)

// A Table holds the routes between all nodes of a graph's core: their costs, and
// their next hops under some of the rules. Ask it only about core nodes and those
// rules. Once built it is safe for concurrent use.
type Table struct {
	layout *search.Layout

	// There is a row for each destination, with a cell for each node.
	// A cost is split into halves, and high is nil where no route can need it.
	low, high []uint32
	// A cell's next hops lie side by side, so that one read from memory fetches them all.
	next  []arcNumber
	held  []Rule
	place [rules]int // each held rule's place within a cell

	// Each row of order lists the other nodes that reach the destination, each after
	// its next hop, and reached says how many those are.
	order   []uint16
	reached []int32
}

// An arcNumber counts from a node's first arc.
type arcNumber uint16

// noRoute is the low half of [graph.Inf].
const noRoute = math.MaxUint32

// Bytes returns the size of a table with next hops under the given rules. It
// returns [math.MaxInt64] if the core has more nodes, or one of them more links, than 16 bits can count.
func Bytes(s *search.Scheme, held ...Rule) int64 {
	l := s.Layout()
	for v := range l.Core {
		if v > math.MaxUint16 || l.First[v+1]-l.First[v] > math.MaxUint16 {
			return math.MaxInt64
		}
	}
	cell := 4 + 2 + 2*int64(len(held)) // the cost, the order and the next hops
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

// NewTable builds a table with next hops under the given rules, of which [Main] must
// be one. It takes a search for each core node, and after each calls advance with 1.
func NewTable(ctx context.Context, s *search.Scheme, threads int, advance func(int64), held ...Rule) (*Table, error) {
	t := &Table{layout: s.Layout(), held: held}
	size := int(t.layout.Core)
	t.low = hugepage.Make[uint32](size * size)
	if needsHighHalf(s) {
		t.high = hugepage.Make[uint32](size * size)
	}
	t.next = hugepage.Make[arcNumber](size * size * len(held))
	for i, rule := range held {
		t.place[rule] = i
	}
	t.order = hugepage.Make[uint16](size * size)
	t.reached = make([]int32, size)
	_, err := parallel.Each(ctx, threads, size, func() *Column { return NewColumn(s, held...) }, func(c *Column, to int) error {
		c.search(search.Node(to))
		t.store(c)
		advance(1)
		return nil
	})
	return t, err
}

// store copies a column into its destination's row.
func (t *Table) store(c *Column) {
	l, to := t.layout, c.Tree.Root()
	start := t.cell(0, to)
	costs := c.Tree.Costs()[:l.Core]
	for v, cost := range costs {
		t.low[start+v] = uint32(cost)
	}
	if t.high != nil {
		for v, cost := range costs {
			t.high[start+v] = uint32(cost >> 32)
		}
	}
	width := len(t.held)
	for place, rule := range t.held {
		row := t.next[start*width+place:]
		for v, arc := range c.next[rule] {
			row[v*width] = arcNumber(arc - l.First[v])
		}
	}
	others := c.Tree.Core()[1:]
	for i, v := range others {
		t.order[start+i] = uint16(v)
	}
	t.reached[to] = int32(len(others))
}

// Fill implements [Routes]. The root may be outside the core, and the column must have the table's rules.
func (t *Table) Fill(c *Column, root search.Node) {
	l := t.layout
	anchor := l.Anchor(root)
	start, width := t.cell(0, anchor), len(t.held)
	for place, rule := range t.held {
		row, next := t.next[start*width+place:], c.next[rule]
		for v := range next {
			next[v] = l.First[v] + search.Arc(row[v*width])
		}
	}
	steps, main := c.steps[:0], c.next[Main]
	for _, v := range t.order[start:][:t.reached[anchor]] {
		steps = append(steps, search.NewStep(search.Node(v), main[v]))
	}
	c.steps = steps
	c.Tree.Replay(search.Main, root, steps)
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
	return t.layout.First[from] + search.Arc(t.next[t.cell(from, to)*len(t.held)+t.place[rule]])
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
