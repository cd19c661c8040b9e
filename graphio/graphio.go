// Package graphio reads and writes graph files, and reads the link-state databases of routers.
//
// [Read] tells the format, the compression and the encoding from the content.
// It returns the whole graph or an error with the line and the cause, and
// reports each thing that it had to assume. A field of [Options] overrules
// each assumption, and the note or error says which.
package graphio

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/rate"
	"github.com/detour/detour/graphio/internal/tables"
	"github.com/detour/detour/igp"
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
	// Instance names the process or the VRF to read, from a router's database that shows several.
	Instance string
	// Topology is "ipv4", the default, or "ipv6": whose links, metrics and prefixes to read from a database of IS-IS.
	Topology string
	// Ends names a table's two columns of nodes, such as "Device A,Device B", or gives their numbers from 1.
	Ends string
	// Member names the file to read from a zip or tar archive, and Sheet the sheet of an Excel workbook.
	Member, Sheet string
	// Rates is the unit of capacities and demands that name none, such as "Mbps".
	Rates string
}

// A Report says how a file was read.
type Report struct {
	// Format is the format that was given or detected.
	Format Format
	// SelfLoops counts the records from a node to itself, which are dropped.
	SelfLoops int
	// Notes holds one short sentence for each assumption.
	Notes []string
	// Caveats repeats those of the notes that may change an answer: guesses, what was left out, and ways in which real routers differ.
	Caveats []string
	// DemandNotes holds what was assumed about the demands, which most uses of a graph have no need of.
	DemandNotes []string
	// DemandsErr says why the file's demands were left out, if they were. The rest of it is sound.
	DemandsErr error
}

// Read reads one graph, which may be compressed, or in an archive or an Excel workbook. The
// order of the nodes and links in the file has no effect on the result.
// [ReadNetwork] also gives the areas, capacities and shared-risk groups.
func Read(r io.Reader, opt Options) (*graph.Graph, Report, error) {
	return readGraph(Input{Reader: r}, opt)
}

// ReadFile is [Read] for the file at path, which its errors name.
func ReadFile(path string, opt Options) (*graph.Graph, Report, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, Report{}, err
	}
	defer func() { _ = f.Close() }()
	return readGraph(Input{path, f}, opt)
}

func readGraph(in Input, opt Options) (*graph.Graph, Report, error) {
	n, report, err := ReadNetwork([]Input{in}, opt)
	if err != nil {
		return nil, report, err
	}
	if len(n.Areas) > 1 {
		const joined = "joined several areas or levels into one graph, though routers prefer routes within one; ReadNetwork keeps them apart"
		report.Notes = append(report.Notes, joined)
		report.Caveats = append(report.Caveats, joined)
	}
	return n.Graph, report, nil
}

// Write writes g so that [Read] gives back the same names, links and costs, the
// same roles unless f is [EdgeList], and the same positions unless f is that or
// [CSV]. If f cannot hold the graph, Write writes nothing and says why.
func Write(w io.Writer, g *graph.Graph, f Format) error {
	return WriteNetwork(w, &igp.Network{Graph: g}, f)
}

func badOption(field, value, takes string) error {
	return fmt.Errorf("%s is %q; it takes %s", "Options."+field, value, takes)
}

// check puts the options in their one spelling.
func (o *Options) check() error {
	for _, field := range []*string{(*string)(&o.Format), &o.Cost, &o.Records, &o.Encoding, &o.Header, &o.Delimiter, &o.Decimal, &o.Topology, &o.Rates, &o.Ends} {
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
	if _, ok := rate.Scale(o.Rates); !ok && o.Rates != "" {
		return badOption("Rates", o.Rates, "a unit such as bps, Mbps or Gbps")
	}
	if o.Ends != "" && len(tables.SplitEnds(o.Ends)) != 2 {
		return badOption("Ends", o.Ends, "two columns with a comma between, by name or by number")
	}
	oneOf := func(field, value string, choices ...string) error {
		if value == "" || slices.Contains(choices, value) {
			return nil
		}
		return badOption(field, value, fmt.Sprintf("auto, %q or %q", choices[0], choices[1]))
	}
	return errors.Join(oneOf("Records", o.Records, "links", "arcs"), oneOf("Header", o.Header, "yes", "no"), oneOf("Decimal", o.Decimal, ".", ","),
		oneOf("Topology", o.Topology, "ipv4", draft.IPv6))
}
