package igp

import (
	"fmt"
	"net/netip"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/rib"
	"github.com/detour/detour/igp/internal/spf"
	"github.com/detour/detour/internal/embed"
	"github.com/detour/detour/internal/prefix"
	"github.com/detour/detour/internal/segment"
)

// A repairArea is an area, laid out for TI-LFA, with the whole network's ids for its own.
type repairArea struct {
	topology *spf.Topology
	embed.Embedding
}

// links returns the area's ids for those of the network's links that it has.
func (a *repairArea) links(all []graph.LinkID) (own []graph.LinkID) {
	for _, l := range all {
		if id := a.Link(l); id != graph.NoLink {
			own = append(own, id)
		}
	}
	return own
}

// appendSegments spells out some of the area's pieces under the network's ids.
func (a *repairArea) appendSegments(dst []Segment, pieces []segment.Piece) []Segment {
	for _, p := range pieces {
		last := Segment{Link: graph.NoLink, To: a.Nodes[p.To]}
		if p.Link != graph.NoLink {
			last.Link = a.Links[p.Link]
		}
		if p.Onward != graph.NoLink {
			lan := a.topology.Graph.Link(p.Link).Other(p.From)
			dst = append(dst, Segment{Link: last.Link, To: a.Nodes[lan]})
			last.Link = a.Links[p.Onward]
		}
		dst = append(dst, last)
	}
	return dst
}

// placeAreas finds the nodes and links of each area in the whole network. Without areas, the whole graph is one.
func (n *Network) placeAreas() ([]rib.Area, error) {
	areas := n.Areas
	if len(areas) == 0 {
		areas = []Area{{Graph: n.Graph}}
	}
	placed := make([]rib.Area, len(areas))
	for i, a := range areas {
		e, err := embed.Find(a.Graph, n.Graph)
		if err != nil {
			return nil, fmt.Errorf("area %s is not a part of the network: %w", a.Name, err)
		}
		placed[i] = rib.Area{Name: prefix.AreaName(a.Name), Graph: a.Graph, Embedding: e}
	}
	return placed, nil
}

func newRepairArea(a rib.Area) *repairArea {
	return &repairArea{spf.NewTopology(a.Graph), a.Embedding}
}

// model checks the network, and lays it out for routing.
func (n *Network) model(allowsFreeHops bool) (*rib.Model, error) {
	if err := n.check(); err != nil {
		return nil, err
	}
	areas, err := n.placeAreas()
	if err != nil {
		return nil, err
	}
	owners := make(map[netip.Addr]graph.NodeID)
	for l := range n.Links {
		link := n.Graph.Link(graph.LinkID(l))
		for end, v := range [2]graph.NodeID{link.U, link.V} {
			if address := n.Links[l].Ends[end].Address; address.IsValid() && n.Graph.Role(v) != graph.LAN {
				owners[address] = v
			}
		}
	}
	homeArea := func(v graph.NodeID) string {
		if n.Routers == nil {
			return ""
		}
		return prefix.AreaName(n.Routers[v].Area)
	}
	return rib.NewModel(rib.Network{Graph: n.Graph, Areas: areas, Prefixes: n.Prefixes.table(), HomeArea: homeArea, Owners: owners, AllowsFreeHops: allowsFreeHops})
}
