package cli

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/detour/detour/cmd/detour/internal/examples"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
)

// inputFlags say how to read a graph.
type inputFlags struct {
	graphio.Options
	also                   []string
	area, srlg, routerData string
	demands, demandsSheet  string // on the commands that have --demands
}

func (f *inputFlags) addTo(flags *pflag.FlagSet) {
	var formats []string
	for _, format := range graphio.Formats() {
		formats = append(formats, string(format))
	}
	flags.StringVar((*string)(&f.Format), "format", "", "the input's format: "+strings.Join(formats, ", ")+" (default: detected)")
	flags.StringVar(&f.Cost, "cost", "auto", "link costs: auto, hops, km, or the name of an attribute or column")
	flags.Var(choice(&f.Records, "auto", "links", "arcs"), "records", "whether a record of the input is a link, or one direction of a link")
	flags.StringVar(&f.Encoding, "encoding", "", "the input's character encoding, such as windows-1250 (default: detected)")
	flags.Var(choice(&f.Header, "auto", "yes", "no"), "header", "whether a CSV file or an edge list has a header")
	flags.StringVar(&f.Delimiter, "delimiter", "", "what separates the input's cells: a character, tab or space (default: detected)")
	flags.StringVar(&f.Decimal, "decimal", "", "the decimal mark in the input's costs: . or , (default: detected)")
	flags.StringVar(&f.Ends, "ends", "", "a table's two columns of nodes, as `COLUMN,COLUMN`: by name, or by number from 1 (default: detected)")
	flags.StringVar(&f.Sheet, "sheet", "", "read the sheet `NAME` of an Excel workbook")
	flags.StringVar(&f.Member, "member", "", "read the file `NAME` of a zip or tar archive")
	flags.StringArrayVar(&f.also, "also", nil, "also read `FILE`, another router's dump of the same network; repeat for more")
	flags.StringVar(&f.area, "area", "", "keep only the OSPF area `ID`, or the IS-IS level L1 or L2")
	flags.StringVar(&f.Instance, "instance", "", "read the routing process or VRF `NAME`, from a dump that shows several")
	flags.Var(choice(&f.Topology, "auto", "ipv4", "ipv6"), "topology", "which links and prefixes to read from a dump of IS-IS; auto is IPv4, if it has any")
	flags.StringVar(&f.Rates, "rates", "", "the `UNIT` of capacities and demands that name none, such as Mbps")
	flags.StringVar(&f.routerData, "router-data", "", "read `FILE`, a table of routers with the igp_role of each, and the prefixes or names that it announces")
	flags.StringVar(&f.srlg, "srlg", "", "read shared-risk groups from `FILE`, a table of link,srlg")
}

// loadGraph reads a GRAPH argument for a command that knows no areas.
func (a *app) loadGraph(name string) (*graph.Graph, error) {
	n, _, err := a.loadNetwork(name)
	if err != nil {
		return nil, err
	}
	a.noteJoinedAreas(n)
	return n.Graph, nil
}

// loadNetwork reads a GRAPH argument as all the input flags say, and takes down the reader's notes.
func (a *app) loadNetwork(name string) (*igp.Network, graphio.Report, error) {
	n, report, err := a.readNetwork(name)
	if err != nil {
		return nil, report, err
	}
	for _, note := range report.Notes {
		if slices.Contains(report.Caveats, note) {
			a.caution("%s", withFlags(note))
		} else {
			a.assume("%s", withFlags(note))
		}
	}
	n, err = a.readSideFile(n, a.input.srlg, graphio.ReadGroups)
	if err == nil {
		n, err = a.readSideFile(n, a.input.routerData, graphio.ReadRouterData)
	}
	if err == nil {
		n, err = a.readDemands(n)
	}
	if err == nil && a.input.area != "" {
		n, err = a.pickArea(n)
	}
	return n, report, err
}

// A sideReader adds what a table says to a network.
type sideReader func(graphio.Input, *igp.Network, graphio.Options) (*igp.Network, []string, error)

// readSideFile returns n with what the named file says, or as it is if the name is "".
func (a *app) readSideFile(n *igp.Network, name string, read sideReader) (*igp.Network, error) {
	if name == "" {
		return n, nil
	}
	err := a.withInputs([]string{name}, func(inputs []graphio.Input) (err error) {
		var notes []string
		n, notes, err = read(inputs[0], n, graphio.Options{Encoding: a.input.Encoding})
		for _, note := range notes {
			a.caution("%s: %s", inputs[0].Name, note)
		}
		return err
	})
	return n, err
}

func (a *app) pickArea(n *igp.Network) (*igp.Network, error) {
	area, err := n.InArea(a.input.area)
	if err != nil {
		return nil, fmt.Errorf("--area: %w", err)
	}
	if outside := len(n.Demands) - len(area.Demands); outside > 0 {
		a.caution("left out %s with an end outside the area", english.Count(outside, "demand"))
	}
	return area, nil
}

func (a *app) readNetwork(name string) (n *igp.Network, report graphio.Report, err error) {
	if strings.HasPrefix(name, "@") {
		return a.readExample(name)
	}
	err = a.withInputs(append([]string{name}, a.input.also...), func(inputs []graphio.Input) error {
		n, report, err = graphio.ReadNetwork(inputs, a.input.Options)
		return err
	})
	if errors.Is(err, os.ErrNotExist) {
		if _, exampleErr := examples.Load("@" + name); exampleErr == nil {
			err = fmt.Errorf("%w; for the example, write @%s", err, name)
		}
	}
	return n, report, err
}

// withInputs opens some files, of which "-" is standard input, for as long as read runs.
func (a *app) withInputs(names []string, read func([]graphio.Input) error) error {
	var inputs []graphio.Input
	for _, name := range names {
		if name == "-" {
			if a.stdinTaken {
				return errors.New("only one input can be standard input")
			}
			a.stdinTaken = true
			inputs = append(inputs, graphio.Input{Name: "standard input", Reader: a.stdin})
			continue
		}
		if err := a.guardInput(name); err != nil {
			return err
		}
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		defer file.Close() //nolint:errcheck // it is only read
		inputs = append(inputs, graphio.Input{Name: name, Reader: file})
	}
	return read(inputs)
}

// exampleFormat is the format that a built-in network is said to have.
const exampleFormat graphio.Format = "example"

func (a *app) readExample(name string) (*igp.Network, graphio.Report, error) {
	report := graphio.Report{Format: exampleFormat}
	if len(a.input.also) > 0 {
		return nil, report, fmt.Errorf("--also merges routers' databases, and %s is not one", name)
	}
	if a.input.Topology == "ipv6" {
		return nil, report, fmt.Errorf("--topology picks a topology of IS-IS, and %s is not a router's database", name)
	}
	n, err := examples.Load(name)
	if err != nil || a.input.Cost == "auto" || a.input.Cost == "hops" && n.Graph.CostClass() == graph.Uniform {
		return n, report, err
	}
	// It gets other costs by passing through the reader.
	var text bytes.Buffer
	if err := graphio.WriteNetwork(&text, n, graphio.GraphML); err != nil {
		return nil, report, err
	}
	recosted, report, err := graphio.ReadNetwork([]graphio.Input{{Reader: &text}}, graphio.Options{Cost: a.input.Cost})
	if err != nil {
		return nil, report, err
	}
	recosted.Demands = n.Demands
	recosted.TrafficUnit = n.TrafficUnit
	report.Format = exampleFormat
	return recosted, report, nil
}
