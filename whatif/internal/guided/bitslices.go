package guided

import (
	"math/bits"

	"github.com/detour/detour/internal/branchless"
	"github.com/detour/detour/whatif/internal/network"
)

// bitSlices hold what breadth-first searches from 64 nodes found. They are
// bit-sliced: a word holds one bit of one fact about a node, for all 64 searches.
type bitSlices struct {
	cells []cell
	// high holds the bits of the distance above the two in a cell, lowest first.
	high    [][]uint64
	reached []uint64
}

// A cell is all that a guided search reads about a node. Neighbours' distances
// differ by at most one, so two bits of them tell nearer, level and farther apart.
type cell struct {
	low0, low1 uint64
	several    uint64 // more than one link leads nearer
	level      uint64 // some neighbour is equally far
}

// distance returns the hops from search number lane to v, or -1.
func (p *bitSlices) distance(lane uint, v int32) int32 {
	if p.reached[v]>>lane&1 == 0 {
		return -1
	}
	// A distance of 6, or 110 in binary, has the lane's bit set in low1 and in high[0].
	bitOf := func(word uint64) uint64 { return word >> lane & 1 }
	d := bitOf(p.cells[v].low0) | bitOf(p.cells[v].low1)<<1
	for i, slice := range p.high {
		d |= bitOf(slice[v]) << (i + 2)
	}
	return int32(d)
}

// A multiSourceSearch runs 64 breadth-first searches at once, level by level. Where the frontier is thin
// it pushes from there, so it never does more work than separate searches;
// where it is thick, each unfinished node pulls from its neighbours instead.
type multiSourceSearch struct {
	net            *network.Network
	front, next    []uint64 // by node: the searches that arrived at the last level, and at this one
	fronts, nexts  []int32  // the nodes where those are not zero
	once, twice    []uint64 // by node, when pushing: searches offered at least that often
	offered, alive []int32
}

func newMultiSourceSearch(net *network.Network) *multiSourceSearch {
	n := net.Size()
	words := func() []uint64 { return make([]uint64, n) }
	list := func() []int32 { return make([]int32, 0, n+1) }
	return &multiSourceSearch{net, words(), words(), list(), list(), words(), words(), list(), list()}
}

func (f *multiSourceSearch) run(p *bitSlices, roots []int32) {
	n := f.net.Size()
	if p.cells == nil {
		p.cells, p.reached = make([]cell, n), make([]uint64, n)
	} else {
		clear(p.cells)
		clear(p.reached)
		p.high = nil
	}
	f.alive = f.alive[:n]
	for v := range f.alive {
		f.alive[v] = int32(v)
	}
	f.fronts = append(f.fronts[:0], roots...)
	for lane, v := range roots {
		f.front[v], p.reached[v] = 1<<lane, 1<<lane
	}
	all := ^uint64(0) >> (64 - len(roots)) // a bit for each search: 111 for three
	aliveArcs := len(f.net.To)
	for level := uint(1); len(f.fronts) > 0; level++ {
		frontArcs := 0
		for _, v := range f.fronts {
			frontArcs += int(f.net.Degree(v))
		}
		f.nexts = f.nexts[:0]
		// An arc that pushes writes to memory, and costs about three times one that pulls.
		if 3*frontArcs > aliveArcs {
			aliveArcs = f.pull(p, all)
		} else {
			f.push(p)
		}
		for _, v := range f.fronts {
			f.front[v] = 0
		}
		f.record(p, level)
		f.front, f.next = f.next, f.front
		f.fronts, f.nexts = f.nexts, f.fronts
	}
}

// pull returns the arcs of the nodes that some search has yet to finish with.
func (f *multiSourceSearch) pull(p *bitSlices, all uint64) (aliveArcs int) {
	first := f.net.First
	to := f.net.To
	front := f.front
	alive := f.alive[:0]
	for _, v := range f.alive {
		var once, twice uint64
		arcs := to[first[v]:first[v+1]]
		for _, u := range arcs {
			// A search that is in once already, and is offered again, goes into twice.
			twice |= once & front[u]
			once |= front[u]
		}
		if p.reached[v] != all {
			alive, aliveArcs = append(alive, v), aliveArcs+len(arcs)
		}
		f.settle(p, v, once, twice)
	}
	f.alive = alive
	return aliveArcs
}

func (f *multiSourceSearch) push(p *bitSlices) {
	first := f.net.First
	to := f.net.To
	once := f.once
	twice := f.twice
	offered, count := f.offered[:cap(f.offered)], 0
	for _, u := range f.fronts {
		arrivals := f.front[u]
		for _, v := range to[first[u]:first[u+1]] {
			old := once[v]
			offered[count] = v
			count += branchless.OneIf(old == 0)
			twice[v] |= old & arrivals
			once[v] = old | arrivals
		}
	}
	for _, v := range offered[:count] {
		f.settle(p, v, once[v], twice[v])
		once[v], twice[v] = 0, 0
	}
}

// settle takes in the searches that v's neighbours offer at least once, and at least twice.
func (f *multiSourceSearch) settle(p *bitSlices, v int32, once, twice uint64) {
	c, fresh := &p.cells[v], once&^p.reached[v]
	c.level |= once & f.front[v]
	c.several |= twice & fresh
	p.reached[v] |= fresh
	f.next[v] = fresh
	// v is always appended, and cut off again if nothing is fresh: a branch on that would be mispredicted.
	f.nexts = append(f.nexts, v)[:len(f.nexts)+branchless.OneIf(fresh != 0)]
}

// record writes the level as the distance of the nodes just reached.
func (f *multiSourceSearch) record(p *bitSlices, level uint) {
	// Negating a bit gives a word of all ones or all zeros, to mask the searches with.
	low0, low1 := -uint64(level&1), -uint64(level>>1&1)
	for _, v := range f.nexts {
		p.cells[v].low0 |= f.next[v] & low0
		p.cells[v].low1 |= f.next[v] & low1
	}
	// Each turn takes the lowest bit that is set, and high &= high − 1 clears it.
	for high := level >> 2; high != 0 && len(f.nexts) > 0; high &= high - 1 {
		i := bits.TrailingZeros(high)
		for len(p.high) <= i {
			p.high = append(p.high, make([]uint64, len(p.cells)))
		}
		for _, v := range f.nexts {
			p.high[i][v] |= f.next[v]
		}
	}
}
