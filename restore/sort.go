package restore

import (
	"math/bits"
	"slices"

	"github.com/detour/detour/internal/search"
)

// A candidate is a link that may serve as a crossing.
type candidate struct {
	key uint64
	at  search.Step // one of its ends, and its arc there
}

// A sorter puts candidates in order of their keys, and keeps equal ones in the
// order that they came in. It is a radix sort, least digit first.
type sorter struct {
	spare  []candidate
	starts []int32
}

// widestDigit keeps the counts of one pass, 2^11 of 4 bytes, within the first-level cache.
const widestDigit = 11

func (s *sorter) sort(list []candidate) {
	var used uint64
	for i := range list {
		used |= list[i].key
	}
	if used == 0 {
		return
	}
	low, high := bits.TrailingZeros64(used), bits.Len64(used)
	// A digit with many more values than there are candidates would spend its time on empty counts.
	widest := min(widestDigit, bits.Len(uint(len(list)))+1)
	passes := (high - low + widest - 1) / widest
	width := (high - low + passes - 1) / passes

	s.spare = slices.Grow(s.spare[:0], len(list))[:len(list)]
	from, to := list, s.spare
	for pass := range passes {
		s.pass(to, from, uint(low+pass*width), width)
		from, to = to, from
	}
	if passes%2 == 1 {
		copy(list, from)
	}
}

// pass is a counting sort by so many bits of the key, from bit shift up.
func (s *sorter) pass(to, from []candidate, shift uint, width int) {
	shift &= 63 // which spares the compiler's test for a shift of 64 or more
	mask := uint64(1)<<width - 1
	s.starts = append(s.starts[:0], make([]int32, mask+1)...)
	starts := s.starts
	for _, k := range from {
		starts[k.key>>shift&mask]++
	}
	var before int32
	for digit, count := range starts {
		starts[digit] = before
		before += count
	}
	for _, k := range from {
		next := &starts[k.key>>shift&mask]
		to[*next] = k
		*next++
	}
}
