package igp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/prefix"
)

// check reports what does not fit the graph, as far as that shows without placing the areas in it.
func (n *Network) check() error {
	g := n.Graph
	switch {
	case g == nil:
		return errors.New("the network has no graph")
	case n.Links != nil && len(n.Links) != g.NumLinks():
		return fmt.Errorf("the network describes %d links, and its graph has %d", len(n.Links), g.NumLinks())
	case n.Routers != nil && len(n.Routers) != g.NumNodes():
		return fmt.Errorf("the network describes %d routers, and its graph has %d nodes", len(n.Routers), g.NumNodes())
	}
	for l := range n.Links {
		if err := n.Links[l].check(g, graph.LinkID(l)); err != nil {
			return err
		}
	}
	for _, d := range n.Demands {
		if err := d.check(g); err != nil {
			return err
		}
	}
	return n.checkAreas()
}

func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 0) }

const misplaced = "Network.Links goes by the graph's ids, and not by the order in which links were added; igp.Builder takes them by name"

func (l *Link) check(g *graph.Graph, id graph.LinkID) error {
	if l.Name != "" && l.Name != g.LinkName(id) {
		return fmt.Errorf("link %d is %s, but its entry is named %q: %s", id, g.LinkName(id), l.Name, misplaced)
	}
	link := g.Link(id)
	for end, far := range [2]graph.NodeID{link.V, link.U} {
		if capacity := l.Ends[end].Capacity; !isAmount(capacity) {
			return fmt.Errorf("the capacity of %s cannot be %v", g.LinkName(id), capacity)
		}
		if sids := l.Ends[end].AdjacencySIDs; len(sids) > 0 && g.Role(far) != graph.LAN {
			if _, isForFarEnd := sids[g.NodeName(far)]; !isForFarEnd {
				return fmt.Errorf("the entry of %s has adjacency SIDs, but none toward %s: %s", g.LinkName(id), g.NodeName(far), misplaced)
			}
		}
	}
	return nil
}

func (d Demand) check(g *graph.Graph) error {
	err, target := checkRouter(g, d.Source), d.Prefix
	if err == nil && d.Prefix == "" {
		err = checkRouter(g, d.Target)
	}
	if err != nil {
		return fmt.Errorf("in a demand: %w", err)
	}
	if isAmount(d.Traffic) {
		return nil
	}
	if target == "" {
		target = g.NodeName(d.Target)
	}
	return fmt.Errorf("the demand from %s to %s cannot be %v", g.NodeName(d.Source), target, d.Traffic)
}

func checkRouter(g *graph.Graph, v graph.NodeID) error {
	if err := job.Node(g, v); err != nil {
		return err
	}
	return job.NeedRouter(g, v)
}

// checkLinks is job.Links, but does not let graph.NoLink pass.
func checkLinks(g *graph.Graph, links []graph.LinkID) error {
	if slices.Contains(links, graph.NoLink) {
		return fmt.Errorf("there is no link %d", graph.NoLink)
	}
	return job.Links(g, links)
}

func (n *Network) checkAreas() error {
	seen, levels, unknown := make(map[string]bool), 0, ""
	for _, a := range n.Areas {
		name := prefix.AreaName(a.Name)
		switch {
		case a.Graph == nil || a.Graph.Decimals() != n.Graph.Decimals():
			return fmt.Errorf("area %s needs a graph, with as many decimal places as the network's", a.Name)
		case seen[name]:
			return fmt.Errorf("two areas are named %q", name)
		case prefix.IsLevel(name):
			levels++
		case prefix.AreaID(name) == "":
			unknown = cmp.Or(unknown, a.Name, `""`)
		}
		seen[name] = true
	}
	switch {
	case levels > 0 && levels < len(n.Areas):
		return errors.New("the network has both levels of IS-IS and areas of OSPF")
	case unknown != "" && len(n.Areas) > 1 && !seen[Backbone]:
		return fmt.Errorf("no area is the backbone, and %s is not an area's id; name the backbone 0", unknown)
	}
	return nil
}
