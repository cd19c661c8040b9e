package tilfa

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/spf"
	"github.com/detour/detour/internal/lfa"
)

// An alternate holds the two cheapest loop-free ways to a node that start with different links.
// One of them is then the best for the loss of any link.
type alternate struct {
	best, second graph.Cost
	link         graph.LinkID // that starts the best
}

var noAlternate = alternate{spf.Unreached, spf.Unreached, graph.NoLink}

// without returns the cost of the best way that does not start with a link, or spf.Unreached.
func (a *alternate) without(link graph.LinkID) graph.Cost {
	if a.link == link {
		return a.second
	}
	return a.best
}

// offer takes in one more way. It is written so that the compiler needs no branch.
func (a *alternate) offer(cost graph.Cost, link graph.LinkID) {
	best, leader := a.best, a.link
	beaten := max(cost, best)
	if leader == link {
		beaten = spf.Unreached
	}
	if cost < best {
		leader = link
	}
	*a = alternate{min(best, cost), min(a.second, beaten), leader}
}

// offerAlternates offers an adjacency to each node for which it is loop-free. beyond holds the neighbour's costs.
func (r *Router) offerAlternates(adj *adjacency, beyond []graph.Cost) {
	alternates, onward, back := r.alternates[:len(beyond)], r.from[:len(beyond)], beyond[r.source]
	for v, direct := range beyond {
		cost := adj.Cost + direct
		if !adj.IsLoopFree(graph.NodeID(v), direct, lfa.Via{To: back, From: onward[v]}, lfa.NoLAN()) {
			cost = spf.Unreached
		}
		alternates[v].offer(cost, adj.Link)
	}
}

// findLANAlternates finds the alternates that keep off the LAN of a failed adjacency.
func (r *Router) findLANAlternates(failed *adjacency) {
	r.avoidedLAN = failed.LAN
	r.lanAlternates = r.lanAlternates[:0]
	for range r.alternates {
		r.lanAlternates = append(r.lanAlternates, noAlternate)
	}
	defer r.distances.Release(r.distances.Mark())
	fromLAN := r.distances.From(failed.LAN)
	mark := r.distances.Mark()
	for i := range r.adjacencies {
		adj := &r.adjacencies[i]
		if !adj.Survives(&failed.Adjacency) {
			continue
		}
		beyond := r.distances.From(adj.To)
		for v, direct := range beyond {
			viaSource, viaLAN := lfa.Via{To: beyond[r.source], From: r.from[v]}, lfa.Via{To: beyond[failed.LAN], From: fromLAN[v]}
			if adj.IsLoopFree(graph.NodeID(v), direct, viaSource, viaLAN) {
				r.lanAlternates[v].offer(adj.Cost+direct, adj.Link)
			}
		}
		r.distances.Release(mark)
	}
}

// costAlternates gives an adjacency's cases the costs of their LFA and remote LFA repairs.
func (r *Router) costAlternates(adj *adjacency) {
	alternates := r.alternates
	if adj.LAN != graph.NoNode {
		if r.avoidedLAN != adj.LAN {
			r.findLANAlternates(adj)
		}
		alternates = r.lanAlternates
	}
	cases, exposed := r.cases[adj.firstCase:adj.endCase], false
	for i := range cases {
		c := &cases[i]
		if cost := alternates[c.Destination].without(adj.Link); cost < spf.Unreached {
			c.LFA, c.RemoteLFA = cost, cost
		} else {
			exposed = true
		}
	}
	if !exposed {
		return
	}
	defer r.distances.Release(r.distances.Mark())
	end, tunnel := r.nearestPQNode(adj, alternates)
	if end == graph.NoNode {
		return
	}
	onward := r.distances.From(end)
	for i := range cases {
		if c := &cases[i]; c.LFA == graph.Inf && onward[c.Destination] < spf.Unreached {
			c.RemoteLFA = tunnel + onward[c.Destination]
		}
	}
}

// nearestPQNode returns the end of a remote LFA's tunnel and the cost of getting there, or NoNode.
// Of all the PQ nodes it takes the nearest, as RFC 7490 advises.
func (r *Router) nearestPQNode(adj *adjacency, alternates []alternate) (end graph.NodeID, tunnel graph.Cost) {
	toNeighbour := r.distances.To(adj.To)
	toLAN := func(graph.NodeID) graph.Cost { return graph.Inf }
	if adj.LAN != graph.NoNode {
		toLAN = r.distances.To(adj.LAN).At
	}
	end, tunnel = graph.NoNode, spf.Unreached
	for y := range graph.NodeID(len(alternates)) {
		// Outside the extended P-space there is no alternate, so the cost is never below that of the tunnel.
		cost := alternates[y].without(adj.Link)
		if cost < tunnel && lfa.CanEndTunnel(r.topology.Roles[y]) && adj.InQSpace(toNeighbour.At(y), r.to.At(y), toLAN(y)) {
			end, tunnel = y, cost
		}
	}
	return end, tunnel
}
