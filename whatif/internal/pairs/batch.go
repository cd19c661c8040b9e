package pairs

import (
	"slices"
	"unsafe"

	"github.com/detour/detour/graph"
)

// A Row is a whatif.Row, which converts to it.
type Row struct {
	Source, Target  graph.NodeID
	Link            graph.LinkID
	Cost, CostAfter graph.Cost
}

// A Batch collects the rows of consecutive pairs.
type Batch struct {
	rows  []Row
	start int // where the current pair's rows begin
	pair  Row
	unit  graph.Cost // what the costs given to it are multiplied by
	limit int64
}

// leastRows is what any batch may hold, however short memory is: 128 KB of rows.
const leastRows = 4096

func newBatch(g *graph.Graph, bytes int64) Batch {
	return Batch{unit: UnitOf(g), limit: max(bytes/int64(unsafe.Sizeof(Row{})), leastRows)}
}

// Full reports whether no further pair should be begun.
func (b *Batch) Full() bool { return int64(len(b.rows)) >= b.limit }

// UnitOf returns the cost of one step of a search on g, which counts hops when costs are uniform.
func UnitOf(g *graph.Graph) graph.Cost {
	if g.CostClass() == graph.Uniform && g.NumLinks() > 0 {
		return g.Link(0).Cost
	}
	return 1
}

// Begin starts a pair.
func (b *Batch) Begin(source, target graph.NodeID, cost graph.Cost) {
	b.start, b.pair = len(b.rows), Row{Source: source, Target: target, Cost: cost * b.unit}
}

// Add records the cost without a link, if that is a rise.
func (b *Batch) Add(link graph.LinkID, after graph.Cost) {
	if after != graph.Inf {
		after *= b.unit
	}
	if after > b.pair.Cost {
		b.rows = append(b.rows, Row{Source: b.pair.Source, Target: b.pair.Target, Link: link, Cost: b.pair.Cost, CostAfter: after})
	}
}

// End puts the pair's rows in order.
func (b *Batch) End() { sortByLink(b.rows[b.start:]) }

func sortByLink(rows []Row) {
	// Most pairs have a few rows, for which an insertion sort in line beats the calls of a general one.
	const few = 16
	if len(rows) > few {
		slices.SortFunc(rows, func(a, b Row) int { return int(a.Link - b.Link) })
		return
	}
	for i := 1; i < len(rows); i++ {
		for k := i; k > 0 && rows[k].Link < rows[k-1].Link; k-- {
			rows[k], rows[k-1] = rows[k-1], rows[k]
		}
	}
}
