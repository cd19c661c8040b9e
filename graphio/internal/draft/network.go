package draft

import (
	"cmp"
	"maps"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/embed"
)

// A NodeInArea says that a node is in an area, and what it is there.
type NodeInArea struct {
	Node graph.NodeID
	Role graph.Role
}

// AddToArea puts a node in an area. The ends of an area's links are in it without that.
func (s *nodeSet) AddToArea(area string, v graph.NodeID, role graph.Role) {
	if s.members == nil {
		s.members = make(map[string][]NodeInArea)
	}
	s.members[area] = append(s.members[area], NodeInArea{v, role})
}

// network gives a finished graph its details. spec is what the graph was made from.
func (d *Draft) network(g *graph.Graph, spec graph.Spec) (*igp.Network, error) {
	n := &igp.Network{Graph: g, CapacityUnit: d.CapacityUnit}
	if d.Details == nil && d.routers == nil && d.members == nil && d.claims == nil && !d.format.OrdersNodes {
		return n, nil
	}
	ids := d.fileOrder(g)
	if d.format.OrdersNodes {
		n.FileOrder = ids
	}
	if d.routers != nil {
		n.Routers = make([]igp.Router, g.NumNodes())
		for v, router := range d.routers {
			n.Routers[ids[v]] = router
		}
	}
	details := d.detailsByLink(spec, ids)
	for _, detail := range details {
		n.Links = append(n.Links, detail.Link)
	}
	var err error
	if n.Areas, err = d.areas(g, details, ids); err != nil {
		return nil, err
	}
	return n, d.addPrefixes(n, ids)
}

// fileOrder returns the ids that the draft's nodes have in its finished graph.
func (d *Draft) fileOrder(g *graph.Graph) []graph.NodeID {
	order := make([]graph.NodeID, len(d.nodeNames))
	for v, name := range d.nodeNames {
		order[v], _ = g.FindNode(name) // it was made with that name
	}
	return order
}

// detailsByLink puts the details in the order of the graph's links. Links with
// the same ends and costs are alike to the graph, so their details settle which is which.
func (d *Draft) detailsByLink(spec graph.Spec, ids []graph.NodeID) []Detail {
	type described struct {
		graph.Link
		detail *Detail
	}
	links := make([]described, len(d.Details))
	var nameOf map[string]string
	for i := range links {
		l, detail := spec.Links[i], &d.Details[i]
		l.U, l.V = ids[l.U], ids[l.V]
		if l.U > l.V {
			l = graph.Link{U: l.V, V: l.U, Cost: l.ReverseCost, ReverseCost: l.Cost}
			*detail = detail.reversed()
		}
		links[i] = described{l, detail}
		for end := range detail.Ends {
			if sids := &detail.Ends[end].AdjacencySIDs; *sids != nil {
				if nameOf == nil {
					nameOf = d.namesByID(spec)
				}
				*sids = renamed(*sids, nameOf)
			}
		}
	}
	slices.SortFunc(links, func(a, b described) int {
		if order := cmp.Or(int(a.U-b.U), int(a.V-b.V), cmp.Compare(a.Cost, b.Cost), cmp.Compare(a.ReverseCost, b.ReverseCost)); order != 0 {
			return order
		}
		return a.detail.compare(*b.detail)
	})
	details := make([]Detail, len(links))
	for i, l := range links {
		details[i] = *l.detail
	}
	return details
}

func (d *Draft) namesByID(spec graph.Spec) map[string]string {
	names := make(map[string]string, len(d.IDs))
	for v, id := range d.IDs {
		names[id] = spec.Names[v]
	}
	return names
}

func renamed(byID map[string]uint32, nameOf map[string]string) map[string]uint32 {
	byName := make(map[string]uint32, len(byID))
	for id, label := range byID {
		if name, known := nameOf[id]; known {
			byName[name] = label
		}
	}
	return byName
}

// areas returns a graph for each area, in order of name.
func (d *Draft) areas(g *graph.Graph, details []Detail, ids []graph.NodeID) ([]igp.Area, error) {
	parts := make(map[string]*embed.Part)
	part := func(name string) *embed.Part {
		if parts[name] == nil {
			parts[name] = embed.NewPart(g)
		}
		return parts[name]
	}
	for name, members := range d.members {
		for _, m := range members {
			part(name).AddNode(ids[m.Node], m.Role)
		}
	}
	for l, detail := range details {
		for _, a := range detail.Areas {
			if d.Settings.Cost == "hops" {
				a.Costs = nil
			}
			part(a.Area).AddLink(graph.LinkID(l), a.Costs)
		}
	}
	var areas []igp.Area
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		own, err := parts[name].Build()
		if err != nil {
			return nil, err
		}
		areas = append(areas, igp.Area{Name: name, Graph: own})
	}
	return areas, nil
}
