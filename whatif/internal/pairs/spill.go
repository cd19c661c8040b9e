package pairs

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/atomicfile"
)

// A spill keeps pieces of rows in a temporary file, in numbered buckets. The
// file is made on first use.
type spill struct {
	dir     string
	file    *os.File
	remove  func()
	size    int64
	buckets [][]piece
	bytes   []byte
	rows    []Row
}

type piece struct {
	offset int64
	size   int
}

func (s *spill) add(bucket int, rows []Row) error {
	if len(rows) == 0 {
		return nil
	}
	if s.file == nil {
		if err := s.open(); err != nil {
			return fmt.Errorf("making a temporary file for rows: %w", err)
		}
	}
	b := s.bytes[:0]
	for _, r := range rows {
		rise := r.CostAfter - r.Cost
		if r.CostAfter == graph.Inf {
			rise = 0
		}
		for _, field := range [...]int64{int64(r.Source), int64(r.Target), int64(r.Link), int64(r.Cost), int64(rise)} {
			b = binary.AppendUvarint(b, uint64(field))
		}
	}
	s.bytes = b
	if _, err := s.file.WriteAt(b, s.size); err != nil {
		return fmt.Errorf("spilling rows: %w", err)
	}
	for len(s.buckets) <= bucket {
		s.buckets = append(s.buckets, nil)
	}
	s.buckets[bucket] = append(s.buckets[bucket], piece{s.size, len(b)})
	s.size += int64(len(b))
	return nil
}

func (s *spill) open() (err error) {
	if s.dir == "" {
		s.dir = os.TempDir()
	}
	var dir string
	if dir, s.remove, err = atomicfile.TempDir(s.dir); err != nil {
		return err
	}
	s.file, err = os.OpenFile(filepath.Join(dir, "rows"), os.O_RDWR|os.O_CREATE, 0o600)
	return err
}

// read passes a bucket's pieces to visit, in the order that they were added.
func (s *spill) read(bucket int, visit func([]Row) error) error {
	if bucket >= len(s.buckets) {
		return nil
	}
	for _, p := range s.buckets[bucket] {
		s.bytes = slices.Grow(s.bytes[:0], p.size)[:p.size]
		if _, err := s.file.ReadAt(s.bytes, p.offset); err != nil {
			return fmt.Errorf("reading spilled rows: %w", err)
		}
		s.rows = s.rows[:0]
		for b := s.bytes; len(b) > 0; {
			var f [5]uint64
			for i := range f {
				var used int
				f[i], used = binary.Uvarint(b)
				b = b[used:]
			}
			r := Row{graph.NodeID(f[0]), graph.NodeID(f[1]), graph.LinkID(f[2]), graph.Cost(f[3]), graph.Cost(f[3] + f[4])}
			if f[4] == 0 {
				r.CostAfter = graph.Inf
			}
			s.rows = append(s.rows, r)
		}
		if err := visit(s.rows); err != nil {
			return err
		}
	}
	return nil
}

// reset empties the buckets, and keeps the file for more.
func (s *spill) reset() { s.size, s.buckets = 0, nil }

func (s *spill) close() {
	if s.file != nil {
		_ = s.file.Close() // what it held has been read, or is no longer wanted
	}
	if s.remove != nil {
		s.remove()
	}
}
