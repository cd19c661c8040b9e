package written

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/rate"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/embed"
)

// A Field is an attribute of nodes or of links.
type Field struct {
	Name string
	// Values is by id, and has "" where the attribute is left out.
	Values []string
	// IsText says that the values are not plain numbers, and so need quotes.
	IsText bool
}

// Details are the attributes that a network needs besides its costs and positions.
type Details struct{ OfNodes, OfLinks []Field }

// A Network is a graph with its details, ready to be written.
type Network struct {
	*graph.Graph
	Details
}

// prepare checks that a network's names would read back the same, and spells out its details.
func prepare(n *igp.Network) (Network, error) {
	g := n.Graph
	if n.Links != nil && len(n.Links) != g.NumLinks() || n.Routers != nil && len(n.Routers) != g.NumNodes() {
		return Network{}, fmt.Errorf("the network's links or routers do not fit its graph of %d nodes and %d links", g.NumNodes(), g.NumLinks())
	}
	if err := checkNames(g); err != nil {
		return Network{}, err
	}
	links, linksErr := linkFields(n)
	nodes, nodesErr := nodeFields(n)
	return Network{g, Details{nodes, links}}, cmp.Or(linksErr, nodesErr)
}

// appendField adds an attribute, unless no node or link has a value for it.
func appendField(fields []Field, name string, isText bool, count int, value func(id int) string) []Field {
	var values []string
	for id := range count {
		if text := value(id); text != "" {
			values = draft.Pad(values, count, "")
			values[id] = text
		}
	}
	if values == nil {
		return fields
	}
	return append(fields, Field{name, values, isText})
}

func nodeFields(n *igp.Network) ([]Field, error) {
	g := n.Graph
	fields := appendField(nil, draft.RoleAttribute, true, g.NumNodes(), func(v int) string {
		if role := g.Role(graph.NodeID(v)); role != graph.Router {
			return role.String()
		}
		return ""
	})
	fields = appendField(fields, draft.AreaAttribute, true, len(n.Routers), func(v int) string { return n.Routers[v].Area })
	announced := make(map[graph.NodeID][]string)
	for _, c := range draft.TableOf(n).Claims() {
		announced[c.Router] = append(announced[c.Router], c.Target)
	}
	for _, targets := range announced {
		if err := checkList("names", targets); err != nil {
			return nil, err
		}
	}
	return appendField(fields, draft.AnnouncesAttribute, true, g.NumNodes(), func(v int) string { return strings.Join(announced[graph.NodeID(v)], ";") }), nil
}

func linkFields(n *igp.Network) ([]Field, error) {
	inBits := n.CapacityUnit == igp.BitsPerSecond
	capacity := func(l, end int) string {
		if value := n.Links[l].Ends[end].Capacity; value > 0 {
			return rate.Format(rate.Rate{Value: value, InBits: inBits})
		}
		return ""
	}
	fields := appendField(nil, "capacity", inBits, len(n.Links), func(l int) string { return capacity(l, 0) })
	fields = appendField(fields, "reverse_capacity", inBits, len(n.Links), func(l int) string {
		if capacity(l, 1) == capacity(l, 0) {
			return ""
		}
		return cmp.Or(capacity(l, 1), "0")
	})
	for _, link := range n.Links {
		if err := checkList("groups", link.Groups); err != nil {
			return nil, err
		}
	}
	fields = appendField(fields, "srlg", true, len(n.Links), func(l int) string { return strings.Join(n.Links[l].Groups, ";") })

	if n.Areas == nil {
		return fields, nil
	}
	areas := make([]string, n.Graph.NumLinks())
	for _, a := range n.Areas {
		e, err := embed.Find(a.Graph, n.Graph)
		if err != nil {
			return nil, fmt.Errorf("area %s: %w", a.Name, err)
		}
		for _, l := range e.Links {
			areas[l] = strings.TrimPrefix(areas[l]+";"+a.Name, ";")
		}
	}
	return appendField(fields, "area", true, len(areas), func(l int) string { return areas[l] }), nil
}

// checkList refuses a list of names that some format would split or change. what says what they are.
func checkList(what string, names []string) error {
	joined := strings.Join(names, ";")
	unwritable := func(r rune) bool { return !unicode.IsGraphic(r) || r == '\\' }
	if len(joined) > draft.MaxName || strings.ContainsFunc(joined, unwritable) || !slices.Equal(draft.SplitGroups(joined), draft.JoinGroups(names, nil)) {
		return fmt.Errorf("the %s %.80q would not read back the same; rename them", what, names)
	}
	return nil
}

// With returns a format's Write, given one that takes a prepared network.
func With(write func(*bufio.Writer, Network) error) func(*bufio.Writer, *igp.Network) error {
	return func(w *bufio.Writer, n *igp.Network) error {
		prepared, err := prepare(n)
		if err != nil {
			return err
		}
		return write(w, prepared)
	}
}

// Each calls visit for each of the fields that a node or link has.
func Each[ID graph.NodeID | graph.LinkID](fields []Field, id ID, visit func(f Field, value string)) {
	for _, f := range fields {
		if f.Values[id] != "" {
			visit(f, f.Values[id])
		}
	}
}
