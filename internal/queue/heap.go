package queue

// A Heap is a binary heap, with the least entry at index 0. It is the part of a
// [Queue] that needs no setting up, and suits by itself a search that is over in microseconds.
type Heap []Entry

// Push adds an entry.
func (h *Heap) Push(e Entry) {
	*h = append(*h, e)
	h.lift(len(*h)-1, e)
}

// lift puts e at index i, or as far above it as e belongs.
func (h *Heap) lift(i int, e Entry) {
	entries := *h
	for i > 0 {
		parent := (i - 1) / 2
		if !e.Before(entries[parent]) {
			break
		}
		entries[i] = entries[parent]
		i = parent
	}
	entries[i] = e
}

// Pop removes the least entry and returns it. It panics if there is none.
//
// It moves the gap that the top leaves down to a leaf, and lifts the last entry
// from there. That entry nearly always belongs near the bottom, so this takes
// half the comparisons of sinking it from the top.
func (h *Heap) Pop() Entry {
	entries := *h
	top, last := entries[0], len(entries)-1
	gap := 0
	for child := 1; child < last; child = 2*gap + 1 {
		// Either child is as likely to be the lesser, so a branch would be mispredicted half the time.
		child += entries[child+1].before(entries[child])
		entries[gap] = entries[child]
		gap = child
	}
	h.lift(gap, entries[last])
	*h = entries[:last]
	return top
}
