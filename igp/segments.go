package igp

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/igp/internal/rib"
	"github.com/detour/detour/igp/internal/tilfa"
	"github.com/detour/detour/internal/risk"
)

// Segments returns a list that steers traffic from a router onto its new route, while other routers
// still forward as if nothing had failed. It has the form and the guarantees of a [Repair].
// It is empty if there is no route, if the route leaves the destination's area, as no repair does,
// or if several routers announce the destination.
func (r *Routes) Segments(from graph.NodeID) []Segment {
	choice := r.choice(from)
	if !choice.IsWithinArea || choice.Action != fib.Forward || len(r.destination.Origins) != 1 {
		return nil
	}
	a := newRepairArea(r.worker.Areas[slices.IndexFunc(r.worker.Areas, func(a rib.Area) bool { return a.Name == choice.Area })])
	engine := tilfa.NewArea(a.topology, risk.LinksAlone(a.topology.Graph)).NewRouter()
	end := a.Node(r.destination.Origins[0])
	_, cut := engine.Steer(a.Node(from), end, a.links(r.failed))
	return a.appendSegments(nil, engine.Cuts.AppendPieces(nil, cut, end))
}

// LabelStack returns the MPLS labels that a router pushes for some segments, the outermost
// first. The first link takes none. It reports false if the network lacks any of the segment ids.
// It panics if the segments are not those of the network.
func (n *Network) LabelStack(router graph.NodeID, segments []Segment) (labels []uint32, ok bool) {
	g := n.Graph
	labels = []uint32{}
	for i := 0; i < len(segments); i++ {
		first, isFirst := segments[i], i == 0
		if g.Role(first.To) == graph.LAN {
			i++
		}
		start, end := router, segments[i].To
		router = end
		if isFirst && first.Link != graph.NoLink {
			continue
		}
		label, known := n.label(start, end, first.Link)
		if !known {
			return nil, false
		}
		labels = append(labels, label)
	}
	return labels, true
}

// label returns the label for one segment. It is read by the router at the segment's start,
// so a node segment's index counts within that router's own block (RFC 8660).
func (n *Network) label(start, end graph.NodeID, link graph.LinkID) (label uint32, known bool) {
	if link != graph.NoLink {
		if n.Links == nil {
			return 0, false
		}
		side := n.Links[link].Ends[0]
		if n.Graph.Link(link).V == start {
			side = n.Links[link].Ends[1]
		}
		label, known = side.AdjacencySIDs[n.Graph.NodeName(end)]
		return label, known
	}
	if n.Routers == nil || !n.Routers[end].HasNodeSID {
		return 0, false
	}
	index := n.Routers[end].NodeSID
	for _, block := range n.Routers[start].SRGB {
		if index < block.Size {
			return block.First + index, true
		}
		index -= block.Size
	}
	return 0, false
}
