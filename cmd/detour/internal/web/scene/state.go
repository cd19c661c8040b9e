package scene

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
)

// Failures are the links, nodes and shared-risk groups that are down.
type Failures struct {
	Links  []graph.LinkID
	Nodes  []graph.NodeID
	Groups []igp.Group
}

// FindGroups looks up shared-risk groups by name.
func FindGroups(n *igp.Network, names []string) (groups []igp.Group, err error) {
	all := n.Groups()
	for _, name := range names {
		i := slices.IndexFunc(all, func(group igp.Group) bool { return group.Name == name })
		if i < 0 {
			return nil, fmt.Errorf("no shared-risk group is named %q; the network has %s", name, english.Count(len(all), "group"))
		}
		groups = append(groups, all[i])
	}
	return groups, nil
}

// Down returns every link that is down: by itself, with its group, or with one of its ends.
func (f Failures) Down(g *graph.Graph) []graph.LinkID {
	return slices.Concat(f.crossed(), f.ofNodes(g))
}

// crossed returns the links that have failed themselves.
func (f Failures) crossed() []graph.LinkID {
	links := slices.Clone(f.Links)
	for _, group := range f.Groups {
		links = append(links, group.Links...)
	}
	return links
}

// ofNodes returns the links that are down with their nodes.
func (f Failures) ofNodes(g *graph.Graph) (links []graph.LinkID) {
	for _, v := range f.Nodes {
		for _, a := range g.Arcs(v) {
			links = append(links, a.Link)
		}
	}
	slices.Sort(links)
	return slices.Compact(links)
}

func (f Failures) isEmpty() bool { return len(f.Links)+len(f.Nodes)+len(f.Groups) == 0 }

func (f Failures) describe(g *graph.Graph) string {
	all := slices.Concat(rows.Names(f.Links, g.LinkName), rows.Names(f.Nodes, g.NodeName))
	for _, group := range f.Groups {
		all = append(all, group.Name)
	}
	return listFew(all)
}

func listFew(names []string) string {
	if len(names) > 3 {
		return strings.Join(names[:2], ", ") + " and " + english.Count(len(names)-2, "other")
	}
	return strings.Join(names, ", ")
}

// Traffic says what a network carries.
type Traffic struct {
	report.Units
	// Uniform is as in [igp.ImpactOptions].
	Uniform bool
}

// A State is a network with the changes that a user has made.
type State struct {
	// Network is Read with the new costs, under the same ids. The failed links are still in it.
	Read, Network *igp.Network
	Costs         igp.Changes
	Failures      Failures
	Traffic       Traffic
}

// AsRead returns the state of a network that nothing has changed.
func AsRead(n *igp.Network) State { return State{Read: n, Network: n} }

// IsAsRead reports whether nothing has failed, and no cost has been set.
func (s State) IsAsRead() bool { return s.Network == s.Read && s.Failures.isEmpty() }

// Remaining returns the network without the links that are down. Nodes keep their ids, and links their names.
func (s State) Remaining() (*igp.Network, error) {
	if s.Failures.isEmpty() {
		return s.Network, nil
	}
	return s.Network.Edit(igp.Changes{Remove: s.Failures.Down(s.Network.Graph)})
}

// working returns those of some routers that have not failed.
func (s State) working(routers []graph.NodeID) []graph.NodeID {
	return slices.DeleteFunc(slices.Clone(routers), func(v graph.NodeID) bool { return slices.Contains(s.Failures.Nodes, v) })
}

// draw paints the failures, the new costs and the roles.
func (s State) draw(d *Drawing) {
	g, old := s.Network.Graph, s.Read.Graph
	d.stroke(Key{Text: "Failed link", Stroke: "failed", Mark: "cross", Shape: cross}, s.Failures.Down(g))
	for _, l := range s.Failures.crossed() {
		d.Marks = append(d.Marks, Mark{Style: "cross", Shape: cross, Node: g.Link(l).V, Link: l})
		d.Focus = append(d.Focus, g.Link(l).U, g.Link(l).V)
	}
	d.mark(Key{Text: "Failed node", Mark: "cross", Shape: cross}, s.Failures.Nodes...)
	for l := range graph.LinkID(g.NumLinks()) {
		if g != old && costsText(g, l) != costsText(old, l) {
			d.NewCosts = append(d.NewCosts, NewCost{l, json.Number(g.FormatCost(g.Link(l).Cost)), json.Number(g.FormatCost(g.Link(l).ReverseCost))})
			d.Tags = append(d.Tags, Tag{l, costsText(old, l) + " → " + costsText(g, l), "changed"})
			d.Focus = append(d.Focus, g.Link(l).U, g.Link(l).V)
		}
	}
	drawRoles(g, d)
}

// costsText returns a link's cost, and its cost back if that differs.
func costsText(g *graph.Graph, l graph.LinkID) string {
	link := g.Link(l)
	if link.Cost == link.ReverseCost {
		return g.FormatCost(link.Cost)
	}
	return g.FormatCost(link.Cost) + "/" + g.FormatCost(link.ReverseCost)
}

// WithCosts returns a copy of d that also shows each link's cost.
func (d *Drawing) WithCosts(g *graph.Graph) *Drawing {
	tagged := *d
	tagged.Marks = slices.DeleteFunc(slices.Clone(d.Marks), func(m Mark) bool { return m.Room > 0 }) // arrows would take the places
	tagged.Tags = slices.Clone(d.Tags)
	for i, tag := range d.Tags {
		if tag.Style == "amount" {
			tagged.Tags[i].Text += " · " + costsText(g, tag.Link)
		}
	}
	for l := range graph.LinkID(g.NumLinks()) {
		tagged.Tags = append(tagged.Tags, Tag{l, costsText(g, l), "cost"})
	}
	return &tagged
}

// spaced returns up to so many of the nodes, evenly spread over the list.
func spaced(nodes []graph.NodeID, most int) []graph.NodeID {
	if len(nodes) <= most {
		return nodes
	}
	sample := make([]graph.NodeID, most)
	for i := range sample {
		sample[i] = nodes[i*len(nodes)/most]
	}
	return sample
}
