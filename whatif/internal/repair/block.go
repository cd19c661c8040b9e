package repair

import (
	"context"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/hugepage"
	"github.com/detour/detour/internal/parallel"
	"github.com/detour/detour/internal/simd"
	"github.com/detour/detour/whatif/internal/network"
)

// A block holds the lanes of some of a source's targets: all of them, unless memory is short.
type block struct {
	targetRange
	batches []targetRange

	after       []simd.Vector // each target's lanes in turn, filled up to whole vectors
	wide        []graph.Cost  // by lane of after: the cost where that is Infinite, or 0 for no route
	firstVector []int32       // by node: where its lanes begin, or −1 if it is not a target of the block

	bands  []int32 // the critical links at which a band of 16 lanes starts, if a target of the block is below them
	wanted []bool  // by critical link: it has a target of the block below
}

// A targetRange is some consecutive targets of a source.
type targetRange struct{ start, end int }

// solveBlock finds the lanes of as many targets, from start on, as there is room for.
func (s *sourceTree[L]) solveBlock(ctx context.Context, start, threads int) error {
	s.chooseBlock(start)
	s.listBands()
	if threads == 1 {
		if s.sweeper == nil {
			s.sweeper = newSweeper(s.method)
		}
		return parallel.Do(ctx, 1, len(s.bands), func(task int) error {
			s.sweeper.solve(s, s.bands[task])
			return nil
		})
	}
	sweepers, err := parallel.Each(ctx, threads, len(s.bands), s.method.sweepers.Get, func(w *sweeper[L], task int) error {
		w.solve(s, s.bands[task])
		return nil
	})
	for _, w := range sweepers {
		s.method.sweepers.Put(w)
	}
	return err
}

// leastBatch is the number of rows that a batch may always have: 1 MB of them.
const leastBatch = 1 << 15

// chooseBlock gives each target of the block its vectors, and splits the block into batches.
func (s *sourceTree[L]) chooseBlock(start int) {
	s.firstVector = network.Resize(s.firstVector, s.Size())
	for v := range s.firstVector {
		s.firstVector[v] = -1
	}
	// Each batch passes over all critical links, so it needs a few rows for each to be worth it.
	batchRows := max(leastBatch, 4*len(s.byLink))
	s.batches = s.batches[:0]
	batch := targetRange{start, start}
	vectors := 0
	rows := 0
	for _, target := range s.targets[start:] {
		v := s.Index[target]
		lanes := int(s.depthOf(v))
		needed := (lanes + simd.Width - 1) / simd.Width
		if vectors > 0 && vectors+needed > s.method.room {
			break
		}
		if rows > 0 && rows+lanes > batchRows {
			s.batches = append(s.batches, batch)
			batch.start, rows = batch.end, 0
		}
		s.firstVector[v] = int32(vectors)
		vectors += needed
		rows += lanes
		batch.end++
	}
	s.batches = append(s.batches, batch)
	s.targetRange = targetRange{start, batch.end}
	if len(s.after) < vectors {
		// The next source or block may need a little more.
		size := max(vectors, min(vectors+vectors/4, s.method.room))
		s.after = hugepage.Make[simd.Vector](size)
		if s.method.bridge != nil {
			s.wide = make([]graph.Cost, size*simd.Width)
		}
	}
	clear(s.wide)
}

func (s *sourceTree[L]) listBands() {
	all := s.Critical.All
	whole := s.end-s.start == len(s.targets) // every critical link is above some target
	if !whole {
		s.wanted = network.Resize(s.wanted, len(all))
		clear(s.wanted)
		for _, target := range s.targets[s.start:s.end] {
			for c := s.Region[s.Index[target]]; c > network.CriticalRoot && !s.wanted[c]; c = all[c].Parent {
				s.wanted[c] = true
			}
		}
	}
	s.bands = s.bands[:0]
	for c := range all {
		if all[c].Depth%simd.Width == 1 && (whole || s.wanted[c]) {
			s.bands = append(s.bands, int32(c))
		}
	}
}
