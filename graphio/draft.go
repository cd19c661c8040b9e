package graphio

import (
	"bufio"

	"github.com/detour/detour/internal/english"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/text"
)

// A draft is a graph while it is being read. A parser takes text from it and
// hands it nodes, records and attributes; Finish applies the rules that all
// formats share.
type draft struct {
	*source
	nodeSet
	recordSet
	format codec
}

// newDraft returns an empty draft, for text in the given format.
func newDraft(in *text.Reader, format codec, opt settings) *draft {
	s := &source{in: in, opt: opt}
	return &draft{source: s, nodeSet: nodeSet{source: s}, recordSet: recordSet{source: s}, format: format}
}

// A codec is all that there is to know of one file format.
type codec struct {
	name   string
	detect func(text.Head) bool
	// read fills the draft, and reports trouble with its Fail.
	read func(*draft)
	// write, if there is one, must refuse before it writes anything.
	write      func(*bufio.Writer, *graph.Graph) error
	extensions []string

	// hasNoEndMark says that a file which was cut short in its last line can still be valid.
	hasNoEndMark bool
	// mayListLinksOnce says that arcs with no opposite at all are how the format gives two-way links.
	mayListLinksOnce bool
}

// finish returns the graph, or leaves an error in the draft.
func (d *draft) finish() *graph.Graph {
	var spec graph.Spec
	if d.err == nil && d.in.Guessed() {
		d.note("read the bytes that are not UTF-8 as Windows-1252 (Options.Encoding names another encoding)")
	}
	for _, step := range []func(*graph.Spec){namer{d}.finishNodes, costChooser{d}.finishCosts, func(spec *graph.Spec) { finishLinks(d, spec) }} {
		if d.err == nil {
			step(&spec)
		}
	}
	if d.err != nil {
		return nil
	}
	g, err := graph.New(spec)
	if d.err = err; err != nil {
		return nil
	}
	if d.selfLoops > 0 {
		d.note("dropped %s", english.Count(d.selfLoops, "self-loop"))
	}
	if d.unended > 0 && d.format.hasNoEndMark {
		d.note("line %d, the last, has no line ending; check that the file was not cut short", d.unended)
	}
	namer{d}.noteCase(g)
	namer{d}.noteLinkNames(g)
	return g
}
