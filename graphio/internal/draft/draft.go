// Package draft holds a graph while it is being read. A format's reader tells a
// [Draft] of each node, record and attribute that it meets. The draft then does
// what is the same for all formats: it names the nodes, chooses the costs, and
// joins opposite arcs into links.
package draft

import (
	"bufio"
	"io"

	"github.com/detour/detour/internal/english"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/text"
	"github.com/detour/detour/graphio/internal/unpack"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
)

// A Draft is a graph while it is being read. A parser takes text from it and
// hands it nodes, records and attributes; Finish applies the rules that all
// formats share.
type Draft struct {
	*source
	nodeSet
	recordSet
	format Format

	// CapacityUnit is that of the capacities in the details.
	CapacityUnit igp.Unit
	// Traffic holds the demands, which Finish leaves alone.
	Traffic Traffic
	// Database is nil unless the file is a router's database. It has the draft's numbers for nodes.
	Database *prefix.Database
	// Others holds the further files of a format that merges several.
	Others []Input
	opened *text.Reader // the one of those that is being read
	// nodeNames holds the names that Finish has given, by the draft's numbers.
	nodeNames []string
	comments  []comment
}

// An Input is a file that has not been opened as text yet.
type Input struct {
	Name   string
	Reader io.Reader
}

// NextInput goes on to the next of the other files, and reports whether there is one.
func (d *Draft) NextInput() bool {
	d.Close()
	if d.Err != nil || len(d.Others) == 0 {
		return false
	}
	next := d.Others[0]
	d.Others = d.Others[1:]
	d.Name = next.Name
	d.Line = 0
	in, err := text.Open(next.Reader, d.Settings.Encoding, unpack.Choice{})
	if err != nil {
		d.FailAt(0, "%w", err)
		return false
	}
	d.In, d.opened = in, in
	return true
}

// Close frees what NextInput has opened.
func (d *Draft) Close() {
	if d.opened != nil {
		d.opened.Close()
		d.opened = nil
	}
}

// New returns an empty draft, for text in the given format.
func New(in *text.Reader, format Format, opt Settings) *Draft {
	s := &source{In: in, Settings: opt}
	return &Draft{source: s, nodeSet: nodeSet{source: s}, recordSet: recordSet{source: s}, format: format}
}

// A Format is all that there is to know of one file format.
type Format struct {
	Name   string
	Detect func(text.Head) bool
	// Read fills the draft, and reports trouble with its Fail.
	Read func(*Draft)
	// Write, if there is one, must refuse before it writes anything.
	Write      func(*bufio.Writer, *igp.Network) error
	Extensions []string

	// HasNoEndMark says that a file which was cut short in its last line can still be valid.
	HasNoEndMark bool
	// MayListLinksOnce says that arcs with no opposite at all are how the format gives two-way links.
	MayListLinksOnce bool
	// OrdersNodes says that the format's files of demands name nodes by their order here.
	OrdersNodes bool
	// Merges says that Read goes through all the files, with NextInput.
	Merges bool
}

// Finish returns the network, or leaves an error in the draft.
func (d *Draft) Finish() *igp.Network {
	var spec graph.Spec
	if d.Err == nil && d.In.Guessed() {
		d.Note("read the bytes that are not UTF-8 as Windows-1252 (Options.Encoding names another encoding)")
	}
	for _, step := range []func(*graph.Spec){namer{d}.finishNodes, costChooser{d}.finishCosts, d.finishDetails, d.finishLinks} {
		if d.Err == nil {
			step(&spec)
		}
	}
	if d.Err != nil {
		return nil
	}
	d.nodeNames = spec.Names
	g, err := graph.New(spec)
	var n *igp.Network
	if err == nil {
		n, err = d.network(g, spec)
	}
	if err != nil {
		d.FailAt(0, "%w", err)
		return nil
	}
	d.noteComments(func(name string) bool { return HasNode(g, name) })
	if d.SelfLoops > 0 {
		d.Note("dropped %s", english.Count(d.SelfLoops, "self-loop"))
	}
	if d.format.HasNoEndMark {
		d.NoteLastLine()
	}
	namer{d}.noteCase(g)
	namer{d}.noteLinkNames(g)
	return n
}
