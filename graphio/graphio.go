// Package graphio reads and writes graph files.
//
// [Read] tells the format, the compression and the encoding from the content.
// It returns the whole graph or an error with the line and the cause, and
// reports each thing that it had to assume. A field of [Options] overrules
// each assumption, and the note or error says which.
package graphio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/text"
	"github.com/detour/detour/graphio/internal/written"
)

// Options overrule what [Read] would work out from the file. The zero value
// overrules nothing, and in each field "auto" means the same as "".
type Options struct {
	// Format is the format of the file.
	Format Format
	// Cost is "hops", "km" for great-circle distances, or the name of an
	// attribute or column. In a table it may be a column's number, from 1.
	// By default it is the format's own weight, or else whatever is called
	// cost, weight or metric, or else hops.
	Cost string
	// Records is "links" if each record in the file is a link, or "arcs" if
	// it is one direction of a link.
	Records string
	// Encoding names the character encoding, such as "windows-1250". A
	// byte-order mark takes precedence.
	Encoding string
	// Header is "yes" or "no": whether a CSV file or an edge list has a header.
	Header string
	// Delimiter is the character between the cells of a CSV file or an edge
	// list, or "tab", or "space" for any run of blanks.
	Delimiter string
	// Decimal is the decimal mark in costs: "." or ",".
	Decimal string
}

// A Report says how a file was read.
type Report struct {
	// Format is the format that was given or detected.
	Format Format
	// SelfLoops counts the records from a node to itself, which are dropped.
	SelfLoops int
	// Notes holds one short sentence for each assumption.
	Notes []string
}

// Read reads one graph, which may be compressed with gzip, bzip2 or zstd. The
// order of the nodes and links in the file has no effect on the result.
func Read(r io.Reader, opt Options) (*graph.Graph, Report, error) {
	if err := opt.check(); err != nil {
		return nil, Report{}, err
	}
	in, err := text.Open(r, opt.Encoding)
	if err != nil {
		return nil, Report{}, err
	}
	defer in.Close()
	if in.Head.Whole && len(bytes.TrimSpace(in.Head.Text)) == 0 {
		return nil, Report{}, errors.New("the file is empty")
	}
	c, err := choose(in.Head, opt)
	if err != nil {
		return nil, Report{}, err
	}
	d := draft.New(in, c, draft.Settings{
		Format: string(opt.Format), Cost: opt.Cost, Records: opt.Records, Encoding: opt.Encoding,
		Header: opt.Header, Delimiter: opt.Delimiter, Decimal: opt.Decimal,
	})
	c.Read(d)
	g := d.Finish()
	if d.Err != nil {
		return nil, Report{Format: Format(c.Name)}, d.Err
	}
	return g, Report{Format: Format(c.Name), SelfLoops: d.SelfLoops, Notes: d.Notes}, nil
}

// ReadFile is [Read] for the file at path, which its errors name.
func ReadFile(path string, opt Options) (*graph.Graph, Report, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, Report{}, err
	}
	defer func() { _ = f.Close() }()
	g, report, err := Read(f, opt)
	if err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return g, report, err
}

// Write writes g so that [Read] gives back the same names, links and costs,
// and the same positions unless f is [CSV] or [EdgeList]. If f cannot hold
// the graph, Write writes nothing and says why.
func Write(w io.Writer, g *graph.Graph, f Format) error {
	c, err := lookUp(f)
	if err != nil {
		return err
	}
	if c.Write == nil {
		return fmt.Errorf("%s can be read but not written; the formats to write are %s", f, formatNames(true))
	}
	if err := written.CheckNames(g); err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 64<<10)
	if err := c.Write(out, g); err != nil {
		return err
	}
	return out.Flush()
}

func badOption(field, value, takes string) error {
	return fmt.Errorf("%s is %q; it takes %s", "Options."+field, value, takes)
}

// check puts the options in their one spelling.
func (o *Options) check() error {
	for _, field := range []*string{(*string)(&o.Format), &o.Cost, &o.Records, &o.Encoding, &o.Header, &o.Delimiter, &o.Decimal} {
		if *field == "auto" {
			*field = ""
		}
	}
	if c, ok := map[string]string{"tab": "\t", `\t`: "\t", "space": " "}[o.Delimiter]; ok {
		o.Delimiter = c
	}
	if len(o.Delimiter) > 1 || strings.ContainsAny(o.Delimiter, "\"\r\n") {
		return badOption("Delimiter", o.Delimiter, "one ASCII character other than a quote, or tab, or space")
	}
	oneOf := func(field, value string, choices ...string) error {
		if value == "" || slices.Contains(choices, value) {
			return nil
		}
		return badOption(field, value, fmt.Sprintf("auto, %q or %q", choices[0], choices[1]))
	}
	return errors.Join(oneOf("Records", o.Records, "links", "arcs"), oneOf("Header", o.Header, "yes", "no"), oneOf("Decimal", o.Decimal, ".", ","))
}
