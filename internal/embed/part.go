package embed

import (
	"math"

	"github.com/detour/detour/graph"
)

// A Part collects some nodes and links of a graph, such as one area's. They keep their names.
type Part struct {
	spec  graph.Spec
	whole *graph.Graph
	own   map[graph.NodeID]graph.NodeID
}

// NewPart returns an empty part of a graph.
func NewPart(whole *graph.Graph) *Part {
	return &Part{graph.Spec{Decimals: whole.Decimals(), Geographic: whole.Geographic()}, whole, make(map[graph.NodeID]graph.NodeID)}
}

// AddNode adds a node of the whole with some role, unless it is there already.
func (p *Part) AddNode(v graph.NodeID, role graph.Role) {
	if _, known := p.own[v]; known {
		return
	}
	p.own[v] = graph.NodeID(len(p.spec.Names))
	at, placed := p.whole.Position(v)
	if !placed {
		at = graph.Position{X: math.NaN(), Y: math.NaN()}
	}
	p.spec.Names = append(p.spec.Names, p.whole.NodeName(v))
	p.spec.Roles = append(p.spec.Roles, role)
	p.spec.Positions = append(p.spec.Positions, at)
}

// AddLink adds a link of the whole, and its ends. costs, unless it is nil, takes the place of the link's own.
func (p *Part) AddLink(l graph.LinkID, costs *[2]graph.Cost) {
	link := p.whole.Link(l)
	p.AddNode(link.U, p.whole.Role(link.U))
	p.AddNode(link.V, p.whole.Role(link.V))
	link.U, link.V = p.own[link.U], p.own[link.V]
	if costs != nil {
		link.Cost, link.ReverseCost = costs[0], costs[1]
	}
	p.spec.Links = append(p.spec.Links, link)
	p.spec.ParallelIndexes = append(p.spec.ParallelIndexes, int32(p.whole.ParallelIndex(l)))
}

// Build returns the part as a graph.
func (p *Part) Build() (*graph.Graph, error) { return graph.New(p.spec) }
