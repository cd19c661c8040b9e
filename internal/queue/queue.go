// Package queue holds the priority queue of every search by cost.
//
// Link metrics are mostly small whole numbers, and Dijkstra's search only ever
// queues a node within one link's cost of the node that it has just taken out.
// So the queue keeps a ring of buckets, one for each cost in that window (Dial's
// method), and a binary heap for whatever falls outside it. The buckets only add
// speed: entries may be pushed in any order.
package queue

import (
	"math/bits"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/branchless"
)

// An Entry is a waiting node.
type Entry struct {
	Cost graph.Cost
	// hopsAndNode has the hops in its high half, so that one comparison orders by hops and then by node.
	hopsAndNode int64
}

// NewEntry returns the entry for a node that was reached at some cost by so many hops.
func NewEntry(cost graph.Cost, hops, node int32) Entry {
	return Entry{cost, int64(hops)<<32 | int64(node)}
}

// Node returns the entry's node.
func (e Entry) Node() int32 { return int32(e.hopsAndNode) }

// Hops returns the entry's hops.
func (e Entry) Hops() int32 { return int32(e.hopsAndNode >> 32) }

// Before orders entries by cost, then hops, then node.
func (e Entry) Before(f Entry) bool {
	return e.Cost < f.Cost || e.Cost == f.Cost && e.hopsAndNode < f.hopsAndNode
}

// before is Before as 1 or 0, without a branch. It subtracts as one does on
// paper: the low words lend a borrow to the high ones, and the sign is the answer.
// With costs 5 and 5, a borrow gives 5 − 5 − 1 = −1, so the result is 1.
func (e Entry) before(f Entry) int {
	borrow := uint64(e.hopsAndNode-f.hopsAndNode) >> 63
	return int((uint64(e.Cost-f.Cost) - borrow) >> 63)
}

// buckets is the size of the ring. It is the most that one word of 64 words of
// 64 bits can index, and its list heads take 16 KB, which fits a first-level cache.
const buckets = 64 * 64

// A Queue hands out entries, the cheapest first. Its zero value is empty, and has
// no buckets. It is for one goroutine at a time.
type Queue struct {
	heap Heap
	ring *ring
	// A bucket holds the costs that are equal after a right shift by coarseness.
	coarseness uint
	byHops     bool
}

type ring struct {
	// The ring holds the shifted costs from start up to start+buckets, each at its remainder.
	start uint64
	heads [buckets]int32 // each bucket's first cell, or 0
	// used has a bit for each bucket that is not empty, and usedWords one for each word of used that is not 0.
	used      [buckets / 64]uint64
	usedWords uint64

	cells []cell // cell 0 is not used
	free  int32  // the first of a list of unused cells, or 0
}

type cell struct {
	Entry
	next int32
}

// New returns a queue with buckets, for searches in which no link costs more than dearest.
func New(dearest graph.Cost) Queue {
	q := Queue{ring: &ring{cells: make([]cell, 1)}}
	for dearest>>q.coarseness >= buckets-1 {
		q.coarseness++
	}
	return q
}

// Reset empties the queue, for a search whose costs start at least. If byHops is
// set, entries of equal cost come out in the order of [Entry.Before]. Otherwise
// they come out in any order, which is faster.
func (q *Queue) Reset(least graph.Cost, byHops bool) {
	q.heap = q.heap[:0]
	q.byHops = byHops
	if r := q.ring; r != nil {
		r.clear()
		r.start = uint64(least) >> q.coarseness
	}
}

// Empty reports whether no entry waits.
func (q *Queue) Empty() bool { return len(q.heap) == 0 && (q.ring == nil || q.ring.usedWords == 0) }

// Push adds an entry.
func (q *Queue) Push(e Entry) {
	r, shifted := q.ring, uint64(e.Cost)>>(q.coarseness&63)
	if r == nil || shifted-r.start >= buckets {
		q.heap.Push(e)
		return
	}
	if r.free == 0 {
		r.free = int32(len(r.cells))
		r.cells = append(r.cells, cell{})
	}
	bucket, index := shifted%buckets, r.free
	c := &r.cells[index]
	r.free = c.next
	c.Entry, c.next = e, r.heads[bucket]
	r.heads[bucket] = index
	r.used[bucket/64] |= 1 << (bucket % 64)
	r.usedWords |= 1 << (bucket / 64)
}

// Pop removes the least entry and returns it. It panics if the queue is empty.
func (q *Queue) Pop() Entry {
	r := q.ring
	if r == nil {
		return q.heap.Pop()
	}
	if r.usedWords == 0 {
		e := q.heap.Pop()
		r.start = uint64(e.Cost) >> q.coarseness
		return e
	}
	bucket := r.firstUsed()
	shifted := r.start + (bucket-r.start)%buckets
	if len(q.heap) > 0 && uint64(q.heap[0].Cost)>>q.coarseness < shifted {
		return q.heap.Pop()
	}
	r.start = shifted
	e := r.take(bucket)
	if q.coarseness == 0 && !q.byHops || len(q.heap) == 0 && r.heads[bucket] == 0 {
		return e
	}
	// The order within the bucket matters, and the heap sorts it out.
	q.heap.Push(e)
	for r.heads[bucket] != 0 {
		q.heap.Push(r.take(bucket))
	}
	return q.heap.Pop()
}

// clear empties the buckets that are in use.
func (r *ring) clear() {
	for ; r.usedWords != 0; r.usedWords &= r.usedWords - 1 {
		word := bits.TrailingZeros64(r.usedWords)
		for ; r.used[word] != 0; r.used[word] &= r.used[word] - 1 {
			r.heads[word*64+bits.TrailingZeros64(r.used[word])] = 0
		}
	}
	r.cells, r.free = r.cells[:1], 0
}

// firstUsed returns the first bucket from start on that is not empty. There must be one.
func (r *ring) firstUsed() uint64 {
	word := r.start / 64 % 64
	ahead := r.used[word] >> (r.start % 64)
	if ahead != 0 {
		return (r.start + uint64(bits.TrailingZeros64(ahead))) % buckets
	}
	// Rotating puts the next word's bit lowest, and this word's last: its
	// buckets before start are a whole turn of the ring away.
	later := bits.RotateLeft64(r.usedWords, -int(word+1))
	word = (word + 1 + uint64(bits.TrailingZeros64(later))) % 64
	return word*64 + uint64(bits.TrailingZeros64(r.used[word]))%64
}

// take removes the first entry of a bucket and returns it.
func (r *ring) take(bucket uint64) Entry {
	bucket %= buckets // which it is below already; this lets the compiler drop the bounds checks
	index := r.heads[bucket]
	c := &r.cells[index]
	r.heads[bucket] = c.next
	// Whether the bucket is now empty is a toss-up, so its bits are cleared without a branch.
	r.used[bucket/64] ^= uint64(branchless.OneIf(c.next == 0)) << (bucket % 64)
	r.usedWords ^= uint64(branchless.OneIf(r.used[bucket/64] == 0)) << (bucket / 64)
	c.next, r.free = r.free, index
	return c.Entry
}
