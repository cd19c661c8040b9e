package igp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/embed"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/prefix"
)

// Changes are what [Network.Edit] does to a network.
type Changes struct {
	// Remove lists links to take out. To fail a router, list all of its links.
	Remove []graph.LinkID
	// Costs gives links new costs, from U to V and back, in every area that they are in.
	Costs map[graph.LinkID][2]graph.Cost
	// Roles makes routers [graph.Overloaded], or ordinary again, in every area that they are in.
	Roles map[graph.NodeID]graph.Role
	// Decimals is the number of decimal places in those costs, if that is more than
	// the graph has. All its other costs are then scaled to match.
	Decimals int
}

// Edit returns the network after some changes. Nodes keep their ids. Links are
// numbered afresh if any is removed, but keep their names, capacities and groups. Their subnets go with them.
func (n *Network) Edit(c Changes) (*Network, error) {
	if err := cmp.Or(n.check(), n.checkChanges(c)); err != nil {
		return nil, err
	}
	removed := make(map[graph.LinkID]bool)
	for _, l := range c.Remove {
		removed[l] = true
	}
	g, err := editPart(n.Graph, n.Graph, removed, c)
	if err != nil {
		return nil, err
	}
	edited, err := n.on(g, "")
	if err != nil {
		return nil, err
	}
	edited.FileOrder = n.FileOrder
	for _, a := range n.Areas {
		if a.Graph, err = editPart(a.Graph, n.Graph, removed, c); err != nil {
			return nil, fmt.Errorf("area %s: %w", a.Name, err)
		}
		edited.Areas = append(edited.Areas, a)
	}
	return edited, nil
}

func (n *Network) checkChanges(c Changes) error {
	links := slices.Clone(c.Remove)
	for l := range c.Costs {
		links = append(links, l)
	}
	for v, role := range c.Roles {
		if err := checkRouter(n.Graph, v); err != nil {
			return err
		}
		if role == graph.LAN {
			return fmt.Errorf("the router %s cannot become a LAN", n.Graph.NodeName(v))
		}
	}
	return job.Links(n.Graph, links)
}

// editPart applies changes, which are by the ids of whole, to a part of it.
func editPart(part, whole *graph.Graph, removed map[graph.LinkID]bool, c Changes) (*graph.Graph, error) {
	e, err := embed.Find(part, whole)
	if err != nil {
		return nil, err
	}
	spec := part.Spec()
	for ; spec.Decimals < min(c.Decimals, graph.MaxDecimals+1); spec.Decimals++ {
		for i := range spec.Links {
			l := &spec.Links[i]
			if max(l.Cost, l.ReverseCost) > graph.MaxTotalCost/10 {
				return nil, errors.New("costs overflow with so many decimal places")
			}
			l.Cost *= 10
			l.ReverseCost *= 10
		}
	}
	for v, role := range c.Roles {
		if spec.Roles == nil {
			spec.Roles = make([]graph.Role, len(spec.Names))
		}
		if own := e.Node(v); own != graph.NoNode {
			spec.Roles[own] = role
		}
	}
	kept := 0
	for i, l := range spec.Links {
		if costs, changed := c.Costs[e.Links[i]]; changed {
			l.Cost, l.ReverseCost = costs[0], costs[1]
		}
		if !removed[e.Links[i]] {
			spec.Links[kept] = l
			spec.ParallelIndexes[kept] = spec.ParallelIndexes[i]
			kept++
		}
	}
	spec.Links = spec.Links[:kept]
	spec.ParallelIndexes = spec.ParallelIndexes[:kept]
	return graph.New(spec)
}

// InArea returns one area as a network of its own, with the demands between its
// routers. The name may be as routers print it, such as 0 for 0.0.0.0, or 2 for L2.
func (n *Network) InArea(name string) (*Network, error) {
	if err := n.check(); err != nil {
		return nil, err
	}
	var names []string
	for _, a := range n.Areas {
		if a.isNamed(name) {
			part, err := n.on(a.Graph, prefix.AreaName(a.Name))
			if err == nil {
				part.Areas = []Area{a}
			}
			return part, err
		}
		names = append(names, a.Name)
	}
	if names == nil {
		return nil, errors.New("the network has no areas or levels to pick from")
	}
	return nil, fmt.Errorf("there is no area %q; the network has %s", name, strings.Join(names, ", "))
}

func (a Area) isNamed(name string) bool {
	if prefix.IsLevel(a.Name) {
		return strings.TrimLeft(strings.ToLower(name), "lev-") == a.Name[1:]
	}
	return prefix.AreaName(name) == prefix.AreaName(a.Name)
}

// on returns the network, less its areas, on a graph that holds a part of its own. area is "" unless that is one area.
func (n *Network) on(g *graph.Graph, area string) (*Network, error) {
	e, err := embed.Find(g, n.Graph)
	if err != nil {
		return nil, err
	}
	part := &Network{
		Graph: g, Links: embed.Pick(n.Links, e.Links), Routers: embed.Pick(n.Routers, e.Nodes),
		CapacityUnit: n.CapacityUnit, TrafficUnit: n.TrafficUnit,
	}
	if n.Prefixes != (Prefixes{}) {
		scale := graph.Cost(math.Pow10(g.Decimals() - n.Graph.Decimals()))
		table, err := n.Prefixes.table().Edited(prefix.Edit{Node: e.Node, Link: e.Link, Scale: scale, Area: area})
		if err != nil {
			return nil, err
		}
		part.Prefixes = Prefixes(prefix.Seal(table))
	}
	matcher := prefix.NewMatcher(part.Prefixes.table())
	for _, d := range n.Demands {
		d.Source = e.Node(d.Source)
		if d.Prefix == "" {
			d.Target = e.Node(d.Target)
		}
		hasTarget := d.Prefix == "" && d.Target != graph.NoNode || d.Prefix != "" && (area == "" || matcher.Check(d.Prefix) == nil)
		if d.Source != graph.NoNode && hasTarget {
			part.Demands = append(part.Demands, d)
		}
	}
	return part, nil
}
