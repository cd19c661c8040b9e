package repair

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/branchless"
	"github.com/detour/detour/internal/simd"
	"github.com/detour/detour/whatif/internal/network"
	"github.com/detour/detour/whatif/internal/pairs"
)

// A rowMaker turns the lanes of a batch of targets into rows.
//
// A target's lanes are in order of depth, and its rows must be in order of link.
// Sorting each target's would take longer than finding them did. Instead the critical links
// are taken in order of link, and each is dealt to the targets below it.
type rowMaker[L network.Length] struct {
	rows  []pairs.Row
	pairs int

	before []int32     // by a critical link's place: the targets whose own critical links come before it
	next   []int32     // for each target, in that order: where its next critical link goes in dealt
	dealt  []dealtLink // each target's critical links in turn
}

type dealtLink struct {
	id   graph.LinkID
	lane int32
}

// fill makes the rows of one of a source's batches.
func (r *rowMaker[L]) fill(s *sourceTree[L], batch int) {
	some := s.batches[batch]
	targets := s.targets[some.start:some.end]
	r.pairs = len(targets)
	r.deal(s, targets)

	rows, count := network.Resize(r.rows, len(r.dealt)), 0
	dealt, unit := r.dealt, pairs.UnitOf(s.method.Graph)
	for _, target := range targets {
		v := s.Index[target]
		critical := dealt[:s.depthOf(v)]
		dealt = dealt[len(critical):]
		cost, first := graph.Cost(s.tree.Dist[v])*unit, s.firstVector[v]
		made := writeRows(rows[count:], s.source, target, cost, critical, s.after[first:], unit)
		if s.wide != nil {
			made = widen(rows[count:count+made], critical, s.wide[first*simd.Width:])
		}
		count += made
	}
	r.rows = rows[:count]
}

// deal fills dealt.
func (r *rowMaker[L]) deal(s *sourceTree[L], targets []graph.NodeID) {
	critical, spans := s.Critical.All, s.Critical.Spans
	// A counting sort puts the targets in preorder, where those below a critical link are consecutive.
	before := network.Resize(r.before, len(critical)+2)
	clear(before)
	for _, target := range targets {
		before[s.nodes[s.Index[target]].Place+2]++
	}
	for place := range critical {
		before[place+2] += before[place+1]
	}
	next := network.Resize(r.next, len(targets))
	total := int32(0)
	for _, target := range targets {
		v := s.Index[target]
		position := &before[s.nodes[v].Place+1]
		next[*position] = total
		*position++
		total += s.depthOf(v)
	}

	dealt := network.Resize(r.dealt, int(total))
	for _, link := range s.byLink {
		below := next[before[spans[link].First]:before[spans[link].End()]]
		dealOne(dealt, dealtLink{critical[link].Link, critical[link].Depth - 1}, below)
	}
	r.before = before
	r.next = next
	r.dealt = dealt
}

// dealOne puts a critical link in each of the slots, and moves them on. It reads four
// before it writes any: some processors hold back a read until they know where
// all earlier writes go.
func dealOne(dealt []dealtLink, link dealtLink, slots []int32) {
	for ; len(slots) >= 4; slots = slots[4:] {
		a := slots[0]
		b := slots[1]
		c := slots[2]
		d := slots[3]
		dealt[a], dealt[b], dealt[c], dealt[d] = link, link, link, link
		slots[0], slots[1], slots[2], slots[3] = a+1, b+1, c+1, d+1
	}
	for i, slot := range slots {
		dealt[slot] = link
		slots[i]++
	}
}

// writeRows writes a row for each of a pair's critical links that raises its cost, and returns their number.
func writeRows(rows []pairs.Row, source, target graph.NodeID, cost graph.Cost, critical []dealtLink, lanes []simd.Vector, unit graph.Cost) (count int) {
	for _, link := range critical {
		label := lanes[uint32(link.lane)/simd.Width][uint32(link.lane)%simd.Width]
		after := graph.Cost(label) * unit
		if label == simd.Infinite {
			after = graph.Inf
		}
		r := &rows[count]
		r.Source = source
		r.Target = target
		r.Link = link.id
		r.Cost, r.CostAfter = cost, after
		count += branchless.OneIf(after > cost)
	}
	return count
}

// widen puts right the rows of a pair whose costs were too large for their lanes, and returns how many remain.
func widen(rows []pairs.Row, critical []dealtLink, wide []graph.Cost) (count int) {
	read := 0
	for _, link := range critical {
		if read == len(rows) || rows[read].Link != link.id {
			continue
		}
		r := rows[read]
		read++
		if wide[link.lane] != 0 {
			r.CostAfter = wide[link.lane]
		}
		if r.CostAfter > r.Cost {
			rows[count] = r
			count++
		}
	}
	return count
}
