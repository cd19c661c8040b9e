package restore

import (
	"math/bits"
	"slices"

	"github.com/detour/detour/graph"
)

// A candidate is a link that may serve as a crossing.
type candidate struct {
	through graph.Cost // as in an [exit]
	hops    int32      // from both its ends to the root; 0 with uniform costs, where through says the same
	place   int32      // in the list of crossings
}

// A sorter puts candidates in order of cost and then hops, and keeps equal ones
// in the order that they came in. It is a radix sort, least digit first.
type sorter struct {
	spare  []candidate
	starts []int32
}

// widestDigit keeps the counts of one pass, 2^11 of 4 bytes, within the first-level cache.
const widestDigit = 11

// sort returns the sorted list, which is either list itself or the sorter's own memory.
func (s *sorter) sort(list []candidate) []candidate {
	var hopBits, costBits uint64
	for i := range list {
		hopBits |= uint64(list[i].hops)
		costBits |= uint64(list[i].through)
	}
	s.spare = slices.Grow(s.spare[:0], len(list))[:len(list)]
	from, to := list, s.spare
	for byCost, used := range [...]uint64{hopBits, costBits} {
		if used == 0 {
			continue
		}
		// A digit with more values than there are candidates would spend its time on empty counts.
		width, widest := bits.Len64(used), min(widestDigit, bits.Len(uint(len(list)))+1)
		passes := (width + widest - 1) / widest
		digit := (width + passes - 1) / passes
		for shift := 0; shift < width; shift += digit {
			s.pass(to, from, byCost == 1, uint(shift), digit)
			from, to = to, from
		}
	}
	return from
}

// pass is a counting sort by so many bits of the cost or of the hops, from bit shift up.
func (s *sorter) pass(to, from []candidate, byCost bool, shift uint, width int) {
	mask := uint64(1)<<width - 1
	digit := func(k *candidate) uint64 {
		key := uint64(k.hops)
		if byCost {
			key = uint64(k.through)
		}
		return key >> (shift & 63) & mask
	}
	starts := append(s.starts[:0], make([]int32, mask+1)...)
	s.starts = starts
	for i := range from {
		starts[digit(&from[i])]++
	}
	var before int32
	for d, count := range starts {
		starts[d] = before
		before += count
	}
	for i := range from {
		next := &starts[digit(&from[i])]
		to[*next] = from[i]
		*next++
	}
}
