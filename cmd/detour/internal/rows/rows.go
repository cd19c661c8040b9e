// Package rows writes tables of results as CSV or JSON Lines. Workers fill
// batches side by side, and one at a time hands its batch to the writer.
package rows

import (
	"encoding/binary"
	"io"
	"strconv"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/sheet"
	"github.com/detour/detour/restore"
)

// Format is an encoding of rows.
type Format int

// The formats.
const (
	CSV Format = iota
	JSONLines
	// Packed is the compact form in part files, which an [Unpacker] turns into either of the others.
	Packed
)

// Kind is what a column holds.
type Kind int

// The kinds, each with its methods of [Batch] that add a cell.
const (
	Node Kind = iota
	Link
	Cost
	Repair
	// Plain is text or a whole number. It has no packed form.
	Plain
)

// A Column is a name and a kind. In JSON Lines a Repair is always named "segments".
type Column struct {
	Name string
	Kind Kind
}

// A Writer writes the rows of one table about one graph.
type Writer struct {
	out    io.Writer
	g      *graph.Graph
	format Format
	kinds  []Kind

	before       []string // what precedes each column's cell
	end          string   // what ends a row
	nodes, links cells    // names, ready to copy
	bare         bool     // no name needs quoting in CSV
}

// NewWriter returns a writer, having written the header if the format has one.
func NewWriter(out io.Writer, g *graph.Graph, format Format, columns []Column) (*Writer, error) {
	w := &Writer{out: out, g: g, format: format}
	for _, c := range columns {
		w.kinds = append(w.kinds, c.Kind)
	}
	if format == Packed {
		return w, nil
	}
	w.end = "\n"
	encode := sheet.AppendField
	var header []byte
	for i, c := range columns {
		before := ","
		if i == 0 {
			before = ""
		}
		header = append(append(header, before...), c.Name...)
		if format == JSONLines {
			if i == 0 {
				before = "{"
			}
			if c.Kind == Repair {
				c.Name = "segments"
			}
			before += strconv.Quote(c.Name) + ":"
		}
		w.before = append(w.before, before)
	}
	if format == JSONLines {
		encode, w.end = appendJSONString, "}\n"
	}
	w.bare = w.nodes.fill(g.NumNodes(), func(v int) string { return g.NodeName(graph.NodeID(v)) }, encode)
	w.links.fill(g.NumLinks(), func(l int) string { return g.LinkName(graph.LinkID(l)) }, encode)
	if format != CSV {
		return w, nil
	}
	_, err := out.Write(append(header, '\n'))
	return w, err
}

// cells holds encoded names end to end.
type cells struct {
	text []byte
	ends []int
}

// fill encodes count names, and reports whether that left them all as they were.
func (c *cells) fill(count int, name func(int) string, encode func([]byte, string) []byte) (unchanged bool) {
	c.ends = make([]int, count+1)
	plain := 0
	for i := range count {
		text := name(i)
		c.text = encode(c.text, text)
		c.ends[i+1], plain = len(c.text), plain+len(text)
	}
	return plain == len(c.text)
}

func (c *cells) at(i int32) []byte { return c.text[c.ends[i]:c.ends[i+1]] }

// A Batch collects rows. Add each row's cells in the order of the columns.
type Batch struct {
	w      *Writer
	text   []byte
	column int
}

// NewBatch returns an empty batch, or nil if w is nil.
func (w *Writer) NewBatch() *Batch {
	if w == nil {
		return nil
	}
	return &Batch{w: w}
}

// Flush writes the batch and empties it. Only one batch of a writer may be
// flushed at a time. A nil batch is empty.
func (b *Batch) Flush() error {
	if b == nil {
		return nil
	}
	_, err := b.w.out.Write(b.text)
	b.text = b.text[:0]
	return err
}

// open returns the text, ready for the next cell.
func (b *Batch) open() []byte { return append(b.text, b.w.before[b.column]...) }

// close takes the text back with a cell added, and ends the row after the last.
func (b *Batch) close(text []byte) {
	b.column++
	if b.column == len(b.w.before) {
		b.column, text = 0, append(text, b.w.end...)
	}
	b.text = text
}

// Node adds a node's name.
func (b *Batch) Node(v graph.NodeID) { b.name(&b.w.nodes, int32(v)) }

// Link adds a link's name.
func (b *Batch) Link(l graph.LinkID) { b.name(&b.w.links, int32(l)) }

func (b *Batch) name(names *cells, id int32) {
	if b.w.format == Packed {
		b.text = binary.AppendUvarint(b.text, uint64(id))
		return
	}
	b.close(append(b.open(), names.at(id)...))
}

// Text adds any text to a Plain column.
func (b *Batch) Text(text string) {
	if b.w.format == JSONLines {
		b.close(appendJSONString(b.open(), text))
		return
	}
	b.close(sheet.AppendField(b.open(), text))
}

// Number adds a whole number to a Plain column.
func (b *Batch) Number(n int64) { b.close(strconv.AppendInt(b.open(), n, 10)) }

// Cost adds a cost in the units of the input.
func (b *Batch) Cost(c graph.Cost) {
	switch {
	case b.w.format == Packed:
		b.text = packCost(b.text, c)
	case c == graph.Inf && b.w.format == JSONLines:
		b.close(append(b.open(), "null"...))
	case c == graph.Inf || b.w.g.Decimals() > 0:
		b.close(append(b.open(), b.w.g.FormatCost(c)...))
	default:
		b.close(strconv.AppendInt(b.open(), int64(c), 10))
	}
}

// Repair adds a list of segments.
func (b *Batch) Repair(segments []restore.Segment) {
	w := b.w
	node := func(dst []byte, v graph.NodeID) []byte { return append(dst, w.nodes.at(int32(v))...) }
	link := func(dst []byte, l graph.LinkID) []byte { return append(dst, w.links.at(int32(l))...) }
	switch {
	case w.format == Packed:
		b.text = packSegments(b.text, segments)
	case w.format == JSONLines:
		b.close(appendSegmentsJSON(b.open(), segments, node, link))
	case w.bare:
		b.close(appendSegmentsText(b.open(), segments, node, link))
	default:
		b.close(sheet.AppendField(b.open(), SegmentsText(w.g, segments)))
	}
}
