package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/preserver"
	"github.com/detour/detour/tiebreak"
)

// A family is a kind of graph that whole numbers pick from.
type family struct {
	use, short, example string
	build               func(n []int, seed uint64) (*graph.Graph, error)
}

var families = []family{
	{"ring NODES", "A cycle", "12", func(n []int, _ uint64) (*graph.Graph, error) { return gen.Ring(n[0]) }},
	{"grid ROWS COLUMNS", "A mesh", "4 6", func(n []int, _ uint64) (*graph.Graph, error) { return gen.Grid(n[0], n[1]) }},
	{"torus ROWS COLUMNS", "A mesh that wraps round", "4 6", func(n []int, _ uint64) (*graph.Graph, error) { return gen.Torus(n[0], n[1]) }},
	{"hypercube DIMENSIONS", "A hypercube", "5", func(n []int, _ uint64) (*graph.Graph, error) { return gen.Hypercube(n[0]) }},
	{"fat-tree PORTS", "The switches of a three-layer fat tree", "8", func(n []int, _ uint64) (*graph.Graph, error) { return gen.FatTree(n[0]) }},
	{"gnm NODES LINKS", "A uniformly random graph, picked by --seed", "100 400",
		func(n []int, seed uint64) (*graph.Graph, error) { return gen.GNM(n[0], n[1], seed) }},
	{"preferential NODES DEGREE", "A graph grown by preferential attachment, picked by --seed", "1000 3",
		func(n []int, seed uint64) (*graph.Graph, error) { return gen.Preferential(n[0], n[1], seed) }},
}

func genCommands(a *app) []*cobra.Command {
	commands := []*cobra.Command{lowerBoundCommand(a)}
	for _, f := range families {
		commands = append(commands, f.command(a))
	}
	return commands
}

func (f family) command(a *app) *cobra.Command {
	words := strings.Fields(f.use)
	cmd := &cobra.Command{
		Use: f.use, Short: f.short, Args: arguments(len(words) - 1),
		Example: fmt.Sprintf("  detour gen %s %s -o graph.csv", words[0], f.example),
		RunE: func(cmd *cobra.Command, args []string) error {
			numbers, err := wholeNumbers(cmd, args)
			if err != nil {
				return err
			}
			g, err := f.build(numbers, a.seed)
			if err != nil {
				return err
			}
			return a.showGenerated(g, genSummary{})
		},
	}
	a.addOutput(cmd, graphUsage)
	return cmd
}

func wholeNumbers(cmd *cobra.Command, args []string) ([]int, error) {
	numbers := make([]int, len(args))
	for i, arg := range args {
		n, err := strconv.ParseInt(arg, 10, 32)
		if err != nil {
			return nil, fmt.Errorf("%s must be a whole number below 2^31, not %q", strings.Fields(cmd.Use)[i+1], arg)
		}
		numbers[i] = int(n)
	}
	return numbers, nil
}

func lowerBoundCommand(a *app) *cobra.Command {
	var (
		faults, sources int
		overlay         bool
	)
	cmd := &cobra.Command{
		Use:   "lower-bound NODES",
		Short: "The paper's graph on which bad ties make the overlay large",
		Long: `The graph of the paper's lower bound. Its sources are s0, s1, …, its leaves z0,
z1, … and the set X is x0, x1, …. A file does not hold the bad tie weights; to see
what they do, add --overlay.`,
		Example: "  detour gen lower-bound 400 --faults 2 --overlay",
		Args:    arguments(1),
	}
	addFaults(cmd, &faults)
	cmd.Flags().IntVar(&sources, "sources", 1, "the number of sources")
	cmd.Flags().BoolVar(&overlay, "overlay", false, "count the leaf-to-X links in the overlay, under the bad ties and under --ties")
	a.addOutput(cmd, graphUsage)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		numbers, err := wholeNumbers(cmd, args)
		if err != nil {
			return err
		}
		h, err := gen.LowerBound(numbers[0], faults, sources)
		if err != nil {
			return err
		}
		summary := genSummary{Sources: nodeNames(h.Graph, h.Sources), LeafLinks: len(h.Forced)}
		count := func(name string, ties tiebreak.Options) error {
			s, err := tiebreak.New(h.Graph, ties)
			if err != nil {
				return err
			}
			progress, stop := a.forecast(name+" ties", "lower --faults or NODES to shorten it")
			kept, err := preserver.ToAll(cmd.Context(), s, h.Sources, faults, preserver.Options{Threads: a.threads, Progress: progress})
			stop()
			o := overlayCount{Ties: name, Kept: len(kept)}
			for _, l := range h.Forced {
				if _, ok := slices.BinarySearch(kept, l); ok {
					o.LeafLinks++
				}
			}
			summary.Overlays = append(summary.Overlays, o)
			return err
		}
		if overlay {
			if err := count("bad", tiebreak.Options{Weight: h.Weight}); err != nil {
				return err
			}
			if err := count(a.ties, a.tiebreaking()); err != nil {
				return err
			}
		}
		return a.showGenerated(h.Graph, summary)
	}
	return cmd
}

func (a *app) showGenerated(g *graph.Graph, s genSummary) error {
	if err := a.writeGraph(g); err != nil {
		return err
	}
	s.Nodes = g.NumNodes()
	s.Links = g.NumLinks()
	s.written = a.output != ""
	return a.show(s)
}

type genSummary struct {
	Nodes     int            `json:"nodes"`
	Links     int            `json:"links"`
	Sources   []string       `json:"sources,omitempty"`
	LeafLinks int            `json:"leaf_links,omitempty"`
	Overlays  []overlayCount `json:"overlays,omitempty"`

	written bool
}

type overlayCount struct {
	Ties      string `json:"ties"`
	Kept      int    `json:"kept"`
	LeafLinks int    `json:"leaf_links"`
}

func (s genSummary) print(p *printer) {
	p.line("%s and %s.", english.Count(s.Nodes, "node"), english.Count(s.Links, "link"))
	if s.LeafLinks > 0 {
		p.line("%s, and %s from the leaves to X.", english.Count(len(s.Sources), "source"), english.Count(s.LeafLinks, "link"))
	}
	for _, o := range s.Overlays {
		p.line("Under %s ties the overlay holds %s of those (%s), and %s in all.", o.Ties, english.Number(o.LeafLinks), percent(o.LeafLinks, s.LeafLinks), english.Count(o.Kept, "link"))
	}
	if !s.written {
		p.line("To save the graph add -o FILE, or -o - to print it.")
	}
}
