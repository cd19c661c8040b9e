package rows

import (
	"context"
	"encoding/binary"
	"errors"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/parallel"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
)

// Packed rows are stored in part files, so this layout is fixed. Each cell is
// unsigned varints: a node or link is its id; a cost is 0 for no route and
// otherwise itself plus one; a repair is its length and then, for each segment,
// how it goes (0 main, 1 detour, 2 plus a link's id) and the node where it ends.

const firstLinkCode = 2

func packCost(dst []byte, c graph.Cost) []byte {
	if c == graph.Inf {
		return append(dst, 0)
	}
	return binary.AppendUvarint(dst, uint64(c)+1)
}

func packSegments(dst []byte, segments []restore.Segment) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(segments)))
	for _, s := range segments {
		how := uint64(s.Table)
		if s.Link != graph.NoLink {
			how = firstLinkCode + uint64(s.Link)
		}
		dst = binary.AppendUvarint(binary.AppendUvarint(dst, how), uint64(s.To))
	}
	return dst
}

// An Unpacker writes the rows that a Packed writer, with the same graph and
// columns, flushed. It gathers pieces, and formats them on several cores.
type Unpacker struct {
	w       *Writer
	threads int
	packed  []byte
	ends    []int // of the tasks in packed, each some whole pieces
}

// The bytes of packed rows in one task, and in all that are gathered at once.
const taskSize, gatherSize = 1 << 16, 1 << 24

// NewUnpacker returns an Unpacker that writes to w.
func (w *Writer) NewUnpacker(threads int) *Unpacker {
	return &Unpacker{w: w, threads: threads, ends: []int{0}}
}

// Add takes the next piece.
func (u *Unpacker) Add(ctx context.Context, piece []byte) error {
	u.packed = append(u.packed, piece...)
	if len(u.packed)-u.ends[len(u.ends)-1] >= taskSize {
		u.ends = append(u.ends, len(u.packed))
	}
	if len(u.packed) < gatherSize {
		return nil
	}
	return u.Flush(ctx)
}

// Flush writes the pieces gathered so far.
func (u *Unpacker) Flush(ctx context.Context) error {
	u.ends = append(u.ends, len(u.packed))
	err := parallel.Ordered(ctx, u.threads, len(u.ends)-1, u.w.NewBatch,
		func(b *Batch, task int) error { return b.unpack(u.packed[u.ends[task]:u.ends[task+1]]) },
		func(b *Batch, _ int) error { return b.Flush() })
	u.packed, u.ends = u.packed[:0], u.ends[:1]
	return err
}

func (b *Batch) unpack(packed []byte) error {
	nodes, links := uint64(b.w.g.NumNodes()), uint64(b.w.g.NumLinks())
	sound := true
	below := func(limit uint64) uint64 {
		value, used := binary.Uvarint(packed)
		if used <= 0 || value >= limit {
			sound = false
			return 0
		}
		packed = packed[used:]
		return value
	}
	var segments []restore.Segment
	for len(packed) > 0 || b.column > 0 {
		switch b.w.kinds[b.column] {
		case Node:
			if v := below(nodes); sound {
				b.Node(graph.NodeID(v))
			}
		case Link:
			if l := below(links); sound {
				b.Link(graph.LinkID(l))
			}
		case Cost:
			b.Cost(graph.Cost((below(uint64(graph.Inf)) - 1) & uint64(graph.Inf)))
		case Repair:
			segments = segments[:0]
			for range below(nodes) {
				s := restore.Segment{Link: graph.NoLink}
				if how := below(firstLinkCode + links); how < firstLinkCode {
					s.Table = tiebreak.Table(how)
				} else {
					s.Link = graph.LinkID(how - firstLinkCode)
				}
				s.To = graph.NodeID(below(nodes))
				segments = append(segments, s)
			}
			b.Repair(segments)
		}
		if !sound {
			return errors.New("a part's rows do not fit its graph")
		}
	}
	return nil
}
