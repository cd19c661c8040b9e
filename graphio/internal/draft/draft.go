// Package draft holds a graph while it is being read. A format's reader tells a
// [Draft] of each node, record and attribute that it meets. The draft then does
// what is the same for all formats: it names the nodes, chooses the costs, and
// joins opposite arcs into links.
package draft

import (
	"bufio"

	"github.com/detour/detour/internal/english"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/text"
)

// A Draft is a graph while it is being read. A parser takes text from it and
// hands it nodes, records and attributes; Finish applies the rules that all
// formats share.
type Draft struct {
	*source
	nodeSet
	recordSet
	format Format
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
	Write      func(*bufio.Writer, *graph.Graph) error
	Extensions []string

	// HasNoEndMark says that a file which was cut short in its last line can still be valid.
	HasNoEndMark bool
	// MayListLinksOnce says that arcs with no opposite at all are how the format gives two-way links.
	MayListLinksOnce bool
}

// Finish returns the graph, or leaves an error in the draft.
func (d *Draft) Finish() *graph.Graph {
	var spec graph.Spec
	if d.Err == nil && d.In.Guessed() {
		d.Note("read the bytes that are not UTF-8 as Windows-1252 (Options.Encoding names another encoding)")
	}
	for _, step := range []func(*graph.Spec){namer{d}.finishNodes, costChooser{d}.finishCosts, func(spec *graph.Spec) { finishLinks(d, spec) }} {
		if d.Err == nil {
			step(&spec)
		}
	}
	if d.Err != nil {
		return nil
	}
	g, err := graph.New(spec)
	d.Err = err
	if err != nil {
		return nil
	}
	if d.SelfLoops > 0 {
		d.Note("dropped %s", english.Count(d.SelfLoops, "self-loop"))
	}
	if d.unended > 0 && d.format.HasNoEndMark {
		d.Note("line %d, the last, has no line ending; check that the file was not cut short", d.unended)
	}
	namer{d}.noteCase(g)
	namer{d}.noteLinkNames(g)
	return g
}
