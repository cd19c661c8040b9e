package rib

import (
	"fmt"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/igp/internal/ispf"
)

// A layout turns the links of all areas into arcs between routers. Two routers on one LAN get an arc of their own.
type layout struct {
	topology *ispf.Topology
	// reversed has the same arcs with their two costs swapped. A tree there holds the costs from its seed.
	// It is nil unless some rule needs those.
	reversed   *ispf.Topology
	forwarding *fib.Topology
	// HasFreeHops says that the topology can take arcs that cost nothing.
	HasFreeHops bool

	// costs holds the cost of each direction of each link: first those of the
	// whole graph, by [fib.Direction], and then those of each area, which may differ.
	costs []graph.Cost
	// costsOf and adjacenciesOf are by link. The first holds the index of each of its costs from U; the one from V is next.
	costsOf       [][]costID
	adjacenciesOf [][]adjacency
}

// A costID is an index into the costs.
type costID int32

const noCost costID = -1

// An adjacency is an arc, with the costs that add up to its own. onward is noCost unless it crosses a LAN.
type adjacency struct {
	arc         ispf.ArcID
	out, onward costID
}

func (a adjacency) cost(costs []graph.Cost) graph.Cost {
	if a.onward == noCost {
		return costs[a.out]
	}
	return min(costs[a.out]+costs[a.onward], ispf.Down)
}

// A virtualLink is an edge of the backbone whose cost is that of a path through another area.
type virtualLink struct {
	// ends holds the two routers in that area, and arcs the arc from each in the backbone.
	ends [2]memberID
	arcs [2]ispf.ArcID
}

// maxLANAdjacencies bounds the pairs of routers that share a LAN. It is as many as one LAN of 2,000 routers has.
const maxLANAdjacencies = 2_000_000

// An edgeBuilder collects the edges. The id of an arc is known only once there are all of them.
type edgeBuilder struct {
	*Model
	edges []ispf.Edge
	ways  []way
}

// A way is one direction of an edge that can be used.
type way struct {
	from      memberID
	edge      int
	isFromV   bool
	hop       fib.Hop
	adjacency adjacency
}

func (m *Model) layOut() error {
	m.costsOf = make([][]costID, m.Graph.NumLinks())
	m.addCosts(m.Graph, func(l graph.LinkID) graph.LinkID { return l })
	b := edgeBuilder{Model: m}
	lanPairs := 0
	for id, a := range m.Areas {
		for v := range graph.NodeID(a.Graph.NumNodes()) {
			if routers := len(a.Graph.Arcs(v)); a.Graph.Role(v) == graph.LAN {
				lanPairs += routers * (routers - 1) / 2
			}
		}
		if lanPairs > maxLANAdjacencies {
			return fmt.Errorf("the LANs join more pairs of routers than the limit of %d", maxLANAdjacencies)
		}
		b.addArea(areaID(id))
	}
	b.addVirtualLinks()
	b.finish()
	return nil
}

// addCosts appends the costs of a graph's links, and returns the index of the first.
func (m *Model) addCosts(g *graph.Graph, wholeID func(graph.LinkID) graph.LinkID) costID {
	first := costID(len(m.costs))
	for l := range graph.LinkID(g.NumLinks()) {
		m.costsOf[wholeID(l)] = append(m.costsOf[wholeID(l)], costID(len(m.costs)))
		m.costs = append(m.costs, g.Link(l).Cost, g.Link(l).ReverseCost)
	}
	return first
}

func (b *edgeBuilder) addArea(id areaID) {
	a := b.Areas[id]
	g, firstCost := a.Graph, costID(0)
	if g != b.Graph {
		firstCost = b.addCosts(g, func(l graph.LinkID) graph.LinkID { return a.Links[l] })
	}
	// across returns one direction of one of the area's links.
	across := func(l graph.LinkID, from, to graph.NodeID) (fib.Direction, costID) {
		return fib.DirectionOf(a.Links[l], from, to), firstCost + costID(fib.DirectionOf(l, from, to))
	}
	newWay := func(from, to graph.NodeID) way {
		return way{from: b.member(a.Nodes[from], id), hop: fib.Hop{To: b.ids[a.Nodes[to]], Onward: fib.NoDirection}, adjacency: adjacency{onward: noCost}}
	}
	direct := func(l graph.LinkID, from, to graph.NodeID) way {
		w := newWay(from, to)
		w.hop.Out, w.adjacency.out = across(l, from, to)
		return w
	}
	overLAN := func(from graph.Arc, lan graph.NodeID, to graph.Arc) way {
		w := newWay(from.To, to.To)
		w.hop.Out, w.adjacency.out = across(from.Link, from.To, lan)
		w.hop.Onward, w.adjacency.onward = across(to.Link, lan, to.To)
		return w
	}
	for v := range graph.NodeID(g.NumNodes()) {
		for i, arc := range g.Arcs(v) {
			switch {
			case g.Role(v) == graph.LAN:
				for _, other := range g.Arcs(v)[i+1:] {
					if other.To != arc.To {
						b.addEdge(overLAN(arc, v, other), overLAN(other, v, arc), 2)
					}
				}
			case v < arc.To && g.Role(arc.To) != graph.LAN:
				b.addEdge(direct(arc.Link, v, arc.To), direct(arc.Link, arc.To, v), 1)
			}
		}
	}
}

// addEdge joins two routers. If either is overloaded, each direction takes an edge of its own.
func (b *edgeBuilder) addEdge(there, back way, links int32) {
	u, v := b.members[there.from], b.members[back.from]
	costs := [2]graph.Cost{there.adjacency.cost(b.costs), back.adjacency.cost(b.costs)}
	b.HasFreeHops = b.HasFreeHops || min(costs[0], costs[1]) == 0
	there.edge = len(b.edges)
	if u.entry == u.vertex && v.entry == v.vertex {
		b.edges = append(b.edges, ispf.Edge{U: u.vertex, V: v.vertex, Costs: costs, Links: links})
	} else {
		b.edges = append(b.edges,
			ispf.Edge{U: u.vertex, V: v.entry, Costs: [2]graph.Cost{costs[0], ispf.Down}, Links: links},
			ispf.Edge{U: u.entry, V: v.vertex, Costs: [2]graph.Cost{ispf.Down, costs[1]}, Links: links})
	}
	back.edge, back.isFromV = len(b.edges)-1, true
	b.ways = append(b.ways, there, back)
}

// addVirtualLinks adds their edges last. They are down until a worker has found their costs.
func (b *edgeBuilder) addVirtualLinks() {
	for _, l := range b.Prefixes.VirtualLinks {
		var inTransit, inBackbone [2]memberID
		for end, v := range l.Ends {
			inTransit[end] = b.member(v, b.area(l.Transit))
			inBackbone[end] = b.member(v, b.backbone)
		}
		if min(inTransit[0], inTransit[1], inBackbone[0], inBackbone[1]) == noMember {
			continue
		}
		b.virtualLinks = append(b.virtualLinks, virtualLink{ends: inTransit})
		b.edges = append(b.edges, ispf.Edge{
			U: b.members[inBackbone[0]].vertex, V: b.members[inBackbone[1]].vertex, Costs: [2]graph.Cost{ispf.Down, ispf.Down}, Links: 1,
		})
	}
}

func (b *edgeBuilder) finish() {
	b.HasFreeHops = b.HasFreeHops || b.AllowsFreeHops
	topology, fromU := ispf.NewTopology(len(b.routerOf), b.edges, b.HasFreeHops)
	b.topology = topology
	for i, arc := range fromU[len(fromU)-len(b.virtualLinks):] {
		b.virtualLinks[i].arcs = [2]ispf.ArcID{arc, topology.Back(arc)}
	}
	if len(b.borders) > 0 {
		for i := range b.edges {
			slices.Reverse(b.edges[i].Costs[:])
		}
		b.reversed, _ = ispf.NewTopology(len(b.routerOf), b.edges, b.HasFreeHops)
	}

	// The arcs that are left with no router to lead to are the virtual links, and those that are always down.
	hops := slices.Repeat([]fib.Hop{{To: fib.NoRouter, Out: fib.NoDirection, Onward: fib.NoDirection}}, topology.NumArcs())
	neighbours := make([][]fib.RouterID, b.Graph.NumNodes())
	b.adjacenciesOf = make([][]adjacency, b.Graph.NumLinks())
	for _, w := range b.ways {
		arc := fromU[w.edge]
		if w.isFromV {
			arc = topology.Back(arc)
		}
		w.hop.Arc, w.adjacency.arc = arc, arc
		hops[arc] = w.hop
		neighbours[w.hop.To] = append(neighbours[w.hop.To], b.ids[b.members[w.from].router])
		for _, d := range [2]fib.Direction{w.hop.Out, w.hop.Onward} {
			if d != fib.NoDirection {
				b.adjacenciesOf[d.Link()] = append(b.adjacenciesOf[d.Link()], w.adjacency)
			}
		}
	}
	for v := range neighbours {
		slices.Sort(neighbours[v])
		neighbours[v] = slices.Compact(neighbours[v])
	}
	b.forwarding = &fib.Topology{Hops: hops, Neighbours: neighbours}
}
