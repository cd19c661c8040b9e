// Package spf is the shortest-path-first search of TI-LFA. It breaks no ties. It keeps LANs as nodes,
// since a repair must avoid them, and can resume from a row of a table of distances.
package spf

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/queue"
)

// A Topology is a graph laid out for searching, under the graph's own ids. Do not change it.
type Topology struct {
	Graph *graph.Graph
	Roles []graph.Role // by node
	// hasFreeLinks says that some link costs nothing in some direction.
	hasFreeLinks bool
	// HasFreeHops says that a router has such a link. The way out of a LAN is always free, and does not count.
	HasFreeHops bool

	first   []int32 // the arcs of v are arcs[first[v]:first[v+1]]
	arcs    []Arc
	dearest graph.Cost
}

// An Arc is a link as one of its ends sees it.
type Arc struct {
	To   graph.NodeID
	Link graph.LinkID
	// Out is the cost of leaving by the link, and In that of arriving by it.
	Out, In graph.Cost
}

// NewTopology lays out g.
func NewTopology(g *graph.Graph) *Topology {
	n := g.NumNodes()
	t := &Topology{Graph: g, Roles: make([]graph.Role, n), first: make([]int32, 1, n+1), arcs: make([]Arc, 0, 2*g.NumLinks())}
	for v := range graph.NodeID(n) {
		t.Roles[v] = g.Role(v)
		for _, a := range g.Arcs(v) {
			link := g.Link(a.Link)
			arc := Arc{a.To, a.Link, link.CostFrom(v), link.CostFrom(a.To)}
			t.arcs = append(t.arcs, arc)
			t.dearest = max(t.dearest, arc.Out)
			t.hasFreeLinks = t.hasFreeLinks || arc.Out == 0
			t.HasFreeHops = t.HasFreeHops || arc.Out == 0 && t.Roles[v] != graph.LAN
		}
		t.first = append(t.first, int32(len(t.arcs)))
	}
	return t
}

// Reversed returns the topology with each link's two costs swapped. A search toward a node there gives the costs from it here.
func (t *Topology) Reversed() *Topology {
	reversed := *t
	reversed.arcs = slices.Clone(t.arcs)
	for i, a := range t.arcs {
		reversed.arcs[i].Out, reversed.arcs[i].In = a.In, a.Out
	}
	return &reversed
}

// Arcs returns the links at v, in the graph's order.
func (t *Topology) Arcs(v graph.NodeID) []Arc { return t.arcs[t.first[v]:t.first[v+1]] }

// A Search finds each node's cost to a destination. It is a workspace for one goroutine.
// Callers may read its fields, but only its methods change them.
type Search struct {
	*Topology
	// Down marks, by link, those that have failed.
	Down []bool
	// Cost is by node, and is graph.Inf where there is no route.
	Cost []graph.Cost
	// hops holds the fewest links on a route of that cost. It is exact only where there are free links.
	hops []int32

	// destination is the one overloaded router that routes may lead to.
	destination graph.NodeID
	queue       queue.Queue
	seeds       []queue.Entry
	// replaced holds the routes that the last Repair took away, for Undo.
	replaced []route
}

// A route is what a search knows of one node.
type route struct {
	node graph.NodeID
	hops int32
	cost graph.Cost
}

// NewSearch returns a workspace in which no link is down.
func NewSearch(t *Topology) *Search {
	n := t.Graph.NumNodes()
	return &Search{
		Topology: t, Down: make([]bool, t.Graph.NumLinks()), Cost: slices.Repeat([]graph.Cost{graph.Inf}, n), hops: make([]int32, n),
		queue: queue.New(t.dearest),
	}
}

// Resume sets the costs to those that a search has found before, ready for Repair.
// They may have [Unreached] in place of [graph.Inf].
func (s *Search) Resume(destination graph.NodeID, costs []graph.Cost) {
	s.destination = destination
	s.replaced = s.replaced[:0]
	for v, cost := range costs {
		if cost == Unreached {
			cost = graph.Inf
		}
		s.Cost[v] = cost
	}
	// The search never queues again a node whose route seems to have no links.
	clear(s.hops)
}

// SetDown marks links as failed, or as working again.
func (s *Search) SetDown(links []graph.LinkID, down bool) {
	for _, l := range links {
		s.Down[l] = down
	}
}

// offer gives v a route, unless it has one as good.
func (s *Search) offer(v graph.NodeID, cost graph.Cost, hops int32) {
	if cost < s.Cost[v] || cost == s.Cost[v] && s.hasFreeLinks && hops < s.hops[v] {
		s.Cost[v], s.hops[v] = cost, hops
		s.queue.Push(queue.NewEntry(cost, hops, int32(v)))
	}
}

// run spreads the offered routes as far as they are the best. It appends the
// nodes that got one to settled, each after its next hops.
func (s *Search) run(settled []graph.NodeID) []graph.NodeID {
	for !s.queue.Empty() {
		e := s.queue.Pop()
		v := graph.NodeID(e.Node())
		if e.Cost != s.Cost[v] || e.Hops() != s.hops[v] {
			continue // it is left over from a worse route
		}
		settled = append(settled, v)
		if s.blocks(v) {
			continue
		}
		for _, a := range s.Arcs(v) {
			if cost := e.Cost + a.In; cost <= s.Cost[a.To] && !s.Down[a.Link] {
				s.offer(a.To, cost, e.Hops()+1)
			}
		}
	}
	return settled
}

// Toward is a whole search for one destination. It appends the nodes that get a route to settled, each after its next hops.
func (s *Search) Toward(destination graph.NodeID, settled []graph.NodeID) []graph.NodeID {
	s.destination = destination
	s.replaced = s.replaced[:0]
	for v := range s.Cost {
		s.Cost[v] = graph.Inf
	}
	s.queue.Reset(0, s.hasFreeLinks)
	s.offer(destination, 0, 0)
	return s.run(settled)
}

// Repair finds new routes for some distinct nodes, and appends to settled as Toward does. The routes
// of all other nodes must still be shortest ones, though links are down.
func (s *Search) Repair(nodes, settled []graph.NodeID) []graph.NodeID {
	least := graph.Inf
	s.replaced = s.replaced[:0]
	for _, v := range nodes {
		s.replaced = append(s.replaced, route{v, s.hops[v], s.Cost[v]})
		least = min(least, s.Cost[v])
		s.Cost[v] = graph.Inf
	}
	s.queue.Reset(least, s.hasFreeLinks)
	for _, v := range nodes {
		best, hops := graph.Inf, int32(0)
		for _, a := range s.Arcs(v) {
			beyond := s.Cost[a.To]
			if beyond > best-a.Out || beyond == graph.Inf || s.Down[a.Link] || s.blocks(a.To) {
				continue
			}
			if beyond+a.Out < best || s.hops[a.To] < hops {
				best, hops = beyond+a.Out, s.hops[a.To]+1
			}
		}
		if best != graph.Inf {
			s.seeds = append(s.seeds, queue.NewEntry(best, hops, int32(v)))
		}
	}
	for _, e := range s.seeds {
		s.offer(graph.NodeID(e.Node()), e.Cost, e.Hops())
	}
	s.seeds = s.seeds[:0]
	return s.run(settled)
}

// Undo gives the nodes of the last Repair their old routes back. It does nothing if there has been a Toward or a Resume since.
func (s *Search) Undo() {
	for _, old := range s.replaced {
		s.Cost[old.node], s.hops[old.node] = old.cost, old.hops
	}
	s.replaced = s.replaced[:0]
}

// blocks reports whether v is an overloaded router that other nodes' routes may not enter.
func (s *Search) blocks(v graph.NodeID) bool {
	return s.Roles[v] == graph.Overloaded && v != s.destination
}

// IsShortest reports whether an arc of v starts a shortest route.
func (s *Search) IsShortest(v graph.NodeID, a Arc) bool {
	return s.Cost[a.To] == s.Cost[v]-a.Out && !s.Down[a.Link] && !s.blocks(a.To)
}
