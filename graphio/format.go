package graphio

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/lex"
	"github.com/detour/detour/graphio/internal/linkstate"
	"github.com/detour/detour/graphio/internal/nested"
	"github.com/detour/detour/graphio/internal/numbered"
	"github.com/detour/detour/graphio/internal/tables"
	"github.com/detour/detour/graphio/internal/text"
)

// A Format names a file format. The empty Format asks [Read] to detect it.
type Format string

// The formats. All can be read, and the first six can be written.
const (
	CSV          Format = "csv"          // also with tabs or semicolons
	EdgeList     Format = "edgelist"     // SNAP, CAIDA, Rocketfuel, NetworkX
	GML          Format = "gml"          // Graph Modelling Language
	GraphML      Format = "graphml"      // also as yEd and Gephi write it
	JSON         Format = "json"         // node-link: NetworkX, TopoHub, D3
	DOT          Format = "dot"          // Graphviz
	NetJSON      Format = "netjson"      // NetworkGraph
	SNDlib       Format = "sndlib"       // the native format
	SNDlibXML    Format = "sndlib-xml"   // the XML format
	REPETITA     Format = "repetita"     // topologies
	DIMACS       Format = "dimacs"       // arcs and edges
	PACE         Format = "pace"         // "p tw" and its kin
	METIS        Format = "metis"        // also Chaco
	MatrixMarket Format = "mtx"          // square matrices
	Pajek        Format = "pajek"        // .net
	Containerlab Format = "containerlab" // .clab.yml
	FRRISIS      Format = "frr-isis"     // FRRouting's "show isis database detail"
	FRROSPF      Format = "frr-ospf"     // FRRouting's "show ip ospf database router json"
)

// known lists the formats in order of detection: those with a signature come before
// those that are told by their shape. A new format needs its own file, and a line here.
var known = []draft.Format{
	nested.GraphML,
	nested.SNDlibXML,
	linkstate.FRRISIS,
	linkstate.FRROSPF,
	nested.NetJSON,
	nested.JSON,
	nested.GML,
	nested.DOT,
	nested.SNDlib,
	tables.REPETITA,
	numbered.MatrixMarket,
	numbered.Pajek,
	numbered.PACE,
	numbered.DIMACS,
	nested.Containerlab,
	numbered.METIS,
	tables.CSV,
	tables.EdgeList,
}

// Formats returns the formats that [Read] takes, sorted by name.
func Formats() []Format {
	formats := make([]Format, len(known))
	for i, c := range known {
		formats[i] = Format(c.Name)
	}
	slices.Sort(formats)
	return formats
}

// FormatForName returns the format in which to write a file, going by its
// extension, and whether [Write] has one for it.
func FormatForName(path string) (Format, bool) {
	for _, c := range known {
		if slices.Contains(c.Extensions, strings.ToLower(filepath.Ext(path))) {
			return Format(c.Name), true
		}
	}
	return "", false
}

func lookUp(f Format) (draft.Format, error) {
	if f == "tsv" {
		f = CSV
	}
	for _, c := range known {
		if strings.EqualFold(c.Name, string(f)) {
			return c, nil
		}
	}
	return draft.Format{}, fmt.Errorf("unknown format %q; the formats are %s", f, formatNames(false))
}

func choose(head text.Head, opt Options) (draft.Format, error) {
	if opt.Format != "" {
		return lookUp(opt.Format)
	}
	if tables.IsOwnEdgeList(head) { // its first link may look like anything
		return lookUp(EdgeList)
	}
	for _, c := range known {
		if c.Detect(head) {
			return c, nil
		}
	}
	if opt.Delimiter != "" {
		return lookUp(CSV)
	}
	if root := lex.XMLRoot(head); root != "" {
		return draft.Format{}, fmt.Errorf("line 1: this is XML with the root <%.40s>, not GraphML or SNDlib", root)
	}
	return draft.Format{}, errors.New("line 1: this is not a graph in any known format; if it is one of " + formatNames(false) + ", say which with Options.Format")
}

func formatNames(writable bool) string {
	var names []string
	for _, c := range known {
		if !writable || c.Write != nil {
			names = append(names, c.Name)
		}
	}
	slices.Sort(names)
	return strings.Join(names, ", ")
}
