// Package lfa holds the rules for loop-free alternates (RFC 5286) and remote ones
// (RFC 7490), for the loss of a link. A link to a LAN counts as the whole LAN.
//
// The caller looks up the costs, which are those of the intact network. Package restore has
// them by destination, and TI-LFA by router, so each reads them in the order that is fast for it.
// Where there is no route, a cost may be [graph.Inf] or anything else above [graph.MaxTotalCost].
package lfa

import (
	"iter"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/segment"
)

// An Adjacency is the way from a router (From) to a neighbour (To).
type Adjacency struct {
	segment.Hop
	LAN graph.NodeID // that it crosses, or NoNode

	routerRole, neighbourRole graph.Role
	// Cost is that of the whole hop, and fromLAN that of its part beyond the LAN.
	Cost, fromLAN graph.Cost
}

// Adjacencies yields those by one arc of a router: one or, if the arc leads to a LAN, one for each other router there.
func Adjacencies(g *graph.Graph, router graph.NodeID, arc graph.Arc) iter.Seq[Adjacency] {
	return func(yield func(Adjacency) bool) {
		a := Adjacency{
			Hop: segment.Hop{From: router, To: arc.To, Link: arc.Link, Onward: graph.NoLink}, LAN: graph.NoNode,
			routerRole: g.Role(router), neighbourRole: g.Role(arc.To), Cost: g.Link(arc.Link).CostFrom(router),
		}
		if g.Role(arc.To) != graph.LAN {
			yield(a)
			return
		}
		toLAN := a.Cost
		a.LAN = arc.To
		for _, onward := range g.Arcs(a.LAN) {
			a.To, a.Onward, a.neighbourRole = onward.To, onward.Link, g.Role(onward.To)
			a.fromLAN = g.Link(onward.Link).CostFrom(a.LAN)
			a.Cost = toLAN + a.fromLAN
			if onward.To != router && !yield(a) {
				return
			}
		}
	}
}

// A Via holds the costs of going by way of some node: up to that node, and on from it.
type Via struct{ To, From graph.Cost }

// NoLAN returns the costs by way of the LAN for a failed link that has none.
func NoLAN() Via { return Via{graph.Inf, graph.Inf} }

// isAvoided reports whether no shortest route, of cost direct, goes by way of the node.
// It tests direct < To + From, but subtracts, because that sum could overflow.
func (v Via) isAvoided(direct graph.Cost) bool { return direct-v.To < v.From }

// Survives reports whether the adjacency is left when another one of its router fails.
func (a *Adjacency) Survives(failed *Adjacency) bool {
	return a.Link != failed.Link && (a.LAN == graph.NoNode || a.LAN != failed.LAN)
}

// IsLoopFree reports whether all the neighbour's shortest routes to target avoid the router
// and the failed link's LAN. These are inequalities 1 and 4 of RFC 5286. All costs start at the neighbour.
//
// A loop-free adjacency that survives a failure is an alternate for target. The
// targets that have an alternate make up the extended P-space of RFC 7490.
func (a *Adjacency) IsLoopFree(target graph.NodeID, direct graph.Cost, viaRouter, viaLAN Via) bool {
	if a.neighbourRole == graph.Overloaded && target != a.To {
		return false
	}
	return a.avoidsFailure(direct, viaRouter, viaLAN)
}

// InQSpace reports whether all of a node's shortest routes to the neighbour avoid the router and the
// adjacency's LAN. The costs are the node's, to those three. toLAN is [graph.Inf] if there is no LAN.
func (a *Adjacency) InQSpace(toNeighbour, toRouter, toLAN graph.Cost) bool {
	return a.avoidsFailure(toNeighbour, Via{toRouter, a.Cost}, Via{toLAN, a.fromLAN})
}

// avoidsFailure reports whether there is a route of cost direct, and none that cheap goes through the router or the LAN.
func (a *Adjacency) avoidsFailure(direct graph.Cost, viaRouter, viaLAN Via) bool {
	// No route goes through an overloaded router, whatever the costs.
	return direct <= graph.MaxTotalCost && viaLAN.isAvoided(direct) && (a.routerRole == graph.Overloaded || viaRouter.isAvoided(direct))
}

// CanEndTunnel reports whether a node in both the extended P-space and the Q-space is a PQ node.
// It has to pass traffic on, which rules out LANs and overloaded routers.
func CanEndTunnel(role graph.Role) bool { return role == graph.Router }
