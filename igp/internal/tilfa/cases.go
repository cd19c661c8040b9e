package tilfa

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/spf"
	"github.com/detour/detour/internal/branchless"
	"github.com/detour/detour/internal/lfa"
)

// An adjacency is one of the source's, with the cases that it starts.
type adjacency struct {
	lfa.Adjacency
	// Its cases are those from firstCase up to endCase. Where a LAN has several next
	// routers for a destination, the case belongs to the first.
	firstCase, endCase int32
}

// begin forgets the last router, and lists the adjacencies of this one in the order of their links.
func (r *Router) begin(source graph.NodeID) {
	g := r.topology.Graph
	r.distances.Release(0)
	r.source = source
	r.avoidedLAN = graph.NoNode
	r.from = r.distances.From(source)
	r.to = r.distances.To(source)
	r.origin = r.Cuts.Begin(source)
	r.steering.begin(source, r.from)

	r.adjacencies = r.adjacencies[:0]
	for _, arc := range g.Arcs(source) {
		for a := range lfa.Adjacencies(g, source, arc) {
			r.adjacencies = append(r.adjacencies, adjacency{Adjacency: a})
		}
	}
}

// findCases reads the distances from each neighbour once, for the cases, the first hops and the alternates.
func (r *Router) findCases() {
	r.cases = r.cases[:0]
	for v := range r.firstCase {
		r.firstCase[v] = noCase
		r.alternates[v] = noAlternate
	}
	mark := r.distances.Mark()
	for i := range r.adjacencies {
		adj := &r.adjacencies[i]
		beyond := r.distances.From(adj.To)
		r.offerAlternates(adj, beyond)
		r.addCases(adj, r.startedBy(adj, beyond))
		r.distances.Release(mark)
	}
}

// startedBy returns the nodes to which an adjacency starts a shortest path. beyond holds the neighbour's costs.
func (r *Router) startedBy(adj *adjacency, beyond []graph.Cost) []graph.NodeID {
	if r.topology.Roles[adj.To] == graph.Overloaded {
		r.matches[0] = adj.To
		return r.matches[:branchless.OneIf(adj.Cost == r.from[adj.To])]
	}
	if adj.Cost == 0 && beyond[r.source] == 0 {
		return r.beyondFreeHop(adj)
	}
	return keepEqual(r.matches, beyond, adj.Cost, r.from)
}

// beyondFreeHop is startedBy for a neighbour that is no cost away in either direction.
// Going there and back ties with every route, but is no path. So the paths are followed.
func (r *Router) beyondFreeHop(adj *adjacency) []graph.NodeID {
	t := r.topology
	met := make([]bool, len(r.from))
	met[r.source], met[adj.To] = true, true
	nodes := r.matches[:0]
	nodes = append(nodes, adj.To)
	for i := 0; i < len(nodes); i++ {
		v := nodes[i]
		for _, a := range t.Arcs(v) {
			if !met[a.To] && r.from[v]+a.Out == r.from[a.To] && t.Roles[v] != graph.Overloaded {
				met[a.To] = true
				nodes = append(nodes, a.To)
			}
		}
	}
	return nodes
}

// keepEqual lists the nodes v that have a route, and for which costs[v] + extra is shortest[v].
// Which those are is hard to predict, so it writes every node, and then moves on by 1 or 0.
func keepEqual(list []graph.NodeID, costs []graph.Cost, extra graph.Cost, shortest []graph.Cost) []graph.NodeID {
	count := 0
	for v, cost := range costs[:len(shortest)] {
		list[count] = graph.NodeID(v)
		count += branchless.OneIf(cost+extra == shortest[v]) & branchless.OneIf(cost < spf.Unreached)
	}
	return list[:count]
}

func (r *Router) addCases(adj *adjacency, destinations []graph.NodeID) {
	first := r.Cuts.Name(r.origin, adj.Hop)
	adj.firstCase = int32(len(r.cases))
	for _, v := range destinations {
		if v == r.source || r.topology.Roles[v] == graph.LAN {
			continue
		}
		r.addIntact(v, first)
		place := &r.firstCase[v]
		for *place != noCase && r.cases[*place].Link != adj.Link {
			place = &r.cases[*place].next
		}
		if *place == noCase {
			*place = int32(len(r.cases))
			r.cases = append(r.cases, Case{
				Destination: v, Link: adj.Link, next: noCase,
				Cost: r.from[v], CostAfter: graph.Inf, LFA: graph.Inf, RemoteLFA: graph.Inf,
			})
		}
	}
	adj.endCase = int32(len(r.cases))
}
