package cli

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/mix"
	"github.com/detour/detour/internal/prefix"
	"github.com/detour/detour/internal/sheet"
)

// findNode looks up a name that a user typed, composed or not.
func findNode(g *graph.Graph, name string) (graph.NodeID, error) {
	return g.FindNode(norm.NFC.String(name))
}

// findEnds looks up the two ends of a route. Only one that follows the routers' rules can lead to a prefix.
func findEnds(n *igp.Network, names []string, allowsPrefix bool) (from graph.NodeID, to prefix.Target, err error) {
	if from, err = findNode(n.Graph, names[0]); err != nil {
		return from, to, err
	}
	to, err = report.FindTarget(n, names[1])
	if err == nil && to.Prefix != "" && !allowsPrefix {
		err = fmt.Errorf("%s is not a router, and the two tables lead only to routers; add --ecmp", to.Prefix)
	}
	return from, to, cmp.Or(job.NeedRouter(n.Graph, from), err)
}

func needRouters(g *graph.Graph, nodes []graph.NodeID) error {
	for _, v := range nodes {
		if err := job.NeedRouter(g, v); err != nil {
			return err
		}
	}
	return nil
}

// findNodes and findLinks look up names that a user typed.
func findNodes(g *graph.Graph, names []string) ([]graph.NodeID, error) {
	return findAll(names, g.FindNode)
}
func findLinks(g *graph.Graph, names []string) ([]graph.LinkID, error) {
	return findAll(names, g.FindLink)
}

func findAll[ID graph.NodeID | graph.LinkID](names []string, find func(string) (ID, error)) ([]ID, error) {
	ids := make([]ID, len(names))
	for i, name := range names {
		var err error
		if ids[i], err = find(norm.NFC.String(name)); err != nil {
			return nil, err
		}
	}
	return ids, nil
}

// nodeSet holds the three flags that pick a set of nodes.
type nodeSet struct {
	cmd    *cobra.Command
	lists  []string
	file   string
	sample int
}

func addNodeSet(cmd *cobra.Command) *nodeSet {
	s := &nodeSet{cmd: cmd}
	cmd.Flags().StringArrayVar(&s.lists, "nodes", nil, "use the nodes `a,b,c` (quote a name with a comma as in CSV)")
	cmd.Flags().StringVar(&s.file, "nodes-file", "", "use the nodes named in `FILE`, one a line")
	cmd.Flags().IntVar(&s.sample, "sample", 0, "use `K` nodes picked by --seed")
	cmd.MarkFlagsMutuallyExclusive("nodes", "nodes-file", "sample")
	return s
}

func (s *nodeSet) given() bool {
	return slices.ContainsFunc([]string{"nodes", "nodes-file", "sample"}, s.cmd.Flags().Changed)
}

// required returns the nodes of the set in order, without repeats, and insists on a set.
func (s *nodeSet) required(a *app, g *graph.Graph) ([]graph.NodeID, error) {
	if !s.given() {
		return nil, errors.New("name a set of nodes with --nodes, --nodes-file or --sample")
	}
	return s.orAll(a, g)
}

// orAll is like required, but with no set given it returns every router.
func (s *nodeSet) orAll(a *app, g *graph.Graph) (nodes []graph.NodeID, err error) {
	routers := g.Routers()
	switch {
	case !s.given():
		return routers, nil
	case s.cmd.Flags().Changed("nodes"):
		nodes, err = listedNodes(g, "--nodes", s.lists)
	case s.cmd.Flags().Changed("nodes-file"):
		if err = a.guardInput(s.file); err == nil {
			nodes, err = nodesInFile(g, s.file)
		}
	case s.sample < 1 || s.sample > len(routers):
		err = fmt.Errorf("--sample %d is not between 1 and the graph's %s", s.sample, english.Count(len(routers), "node"))
	default:
		nodes = sampleNodes(g, routers, s.sample, a.seed)
	}
	if err != nil {
		return nil, err
	}
	return tidySet(g, nodes)
}

// tidySet returns a set of routers in order and without repeats.
func tidySet(g *graph.Graph, nodes []graph.NodeID) ([]graph.NodeID, error) {
	if len(nodes) == 0 {
		return nil, errors.New("the set of nodes is empty")
	}
	slices.Sort(nodes)
	return slices.Compact(nodes), needRouters(g, nodes)
}

// destinationsFlag is --destinations.
type destinationsFlag struct{ lists []string }

func (f *destinationsFlag) addTo(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.lists, "destinations", nil, "cover only the destinations `a,b,c`")
}

// find returns the destinations, or all routers if none is named. It adds a choice to the job's options.
func (f *destinationsFlag) find(g *graph.Graph, described options) ([]graph.NodeID, error) {
	if f.lists == nil {
		return g.Routers(), nil
	}
	nodes, err := listedNodes(g, "--destinations", f.lists)
	if err == nil {
		nodes, err = tidySet(g, nodes)
	}
	described["--destinations"] = describeSet(nodes)
	return nodes, err
}

// sampleNodes returns the k of the nodes whose names hash lowest, so that a
// larger sample holds a smaller one. It reorders the nodes.
func sampleNodes(g *graph.Graph, nodes []graph.NodeID, k int, seed uint64) []graph.NodeID {
	hash := make([]uint64, g.NumNodes())
	for _, v := range nodes {
		hash[v] = mix.Name(g.NodeName(v), seed)
	}
	slices.SortFunc(nodes, func(u, v graph.NodeID) int { return cmp.Or(cmp.Compare(hash[u], hash[v]), int(u-v)) })
	return nodes[:k]
}

func listedNodes(g *graph.Graph, flag string, lists []string) ([]graph.NodeID, error) {
	var nodes []graph.NodeID
	for _, list := range lists {
		reader := csv.NewReader(strings.NewReader(list))
		reader.TrimLeadingSpace, reader.FieldsPerRecord = true, -1
		records, err := reader.ReadAll()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", flag, err)
		}
		if nodes, err = appendNamed(nodes, g, slices.Concat(records...)...); err != nil {
			return nil, fmt.Errorf("%s: %w", flag, err)
		}
	}
	return nodes, nil
}

// nodesInFile reads one name a line, in UTF-8, UTF-16 with its mark, or Windows-1252.
func nodesInFile(g *graph.Graph, path string) ([]graph.NodeID, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	unmarked := encoding.Nop
	if !utf8.Valid(data) {
		unmarked = charmap.Windows1252
	}
	if data, _, err = transform.Bytes(unicode.BOMOverride(unmarked.NewDecoder()), data); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var nodes []graph.NodeID
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data)), "\n") {
		if nodes, err = appendNamed(nodes, g, line); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
	}
	return nodes, nil
}

// appendNamed appends the named nodes and skips blanks. A name that is not
// found as it stands may be padded, or quoted or guarded as in our CSV.
func appendNamed(nodes []graph.NodeID, g *graph.Graph, names ...string) ([]graph.NodeID, error) {
	for _, name := range names {
		tidy := strings.TrimSpace(name)
		if tidy == "" {
			continue
		}
		if len(tidy) > 2 && tidy[0] == '"' && tidy[len(tidy)-1] == '"' {
			tidy = strings.ReplaceAll(tidy[1:len(tidy)-1], `""`, `"`)
		}
		v, err := findNode(g, name)
		if err != nil {
			if v, err = findNode(g, sheet.Unguard(tidy)); err != nil {
				return nil, err
			}
		}
		nodes = append(nodes, v)
	}
	return nodes, nil
}
