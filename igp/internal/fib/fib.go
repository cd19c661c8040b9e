// Package fib forwards traffic toward one destination, hop by hop. The name is the field's: forwarding information base.
//
// It knows nothing of how routes are chosen. It is told each router's next hops, and then follows only
// the change in the traffic. Routers may drop traffic, or send it round a loop.
package fib

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/ispf"
	"github.com/detour/detour/internal/load"
)

// A Direction is one way across a link: twice its id, plus 1 if it leads from V to U.
type Direction int32

// NoDirection stands for the absence of one.
const NoDirection Direction = -1

// DirectionOf returns the direction of a link between two nodes. A link's U is the lower of them.
func DirectionOf(l graph.LinkID, from, to graph.NodeID) Direction {
	if from > to {
		return Direction(2*l + 1)
	}
	return Direction(2 * l)
}

// Link returns the link that d crosses, or [graph.NoLink].
func (d Direction) Link() graph.LinkID { return graph.LinkID(d >> 1) }

// From returns the node that d leaves.
func (d Direction) From(g *graph.Graph) graph.NodeID {
	if d%2 == 0 {
		return g.Link(d.Link()).U
	}
	return g.Link(d.Link()).V
}

// A Hop is a way from a router to the next one.
type Hop struct {
	Arc ispf.ArcID
	To  graph.NodeID
	// Out is the link by which traffic leaves. If that leads to a LAN, Onward is the link from there to To.
	Out, Onward Direction
}

// An Action is what a router does with the traffic.
type Action uint8

const (
	// NoRoute drops it, for want of a route.
	NoRoute Action = iota
	// Discard drops it, by the route that a border router holds for its own range.
	Discard
	// Deliver ends its way: the router announces the destination itself.
	Deliver
	// Forward splits it evenly over the next hops.
	Forward
)

// A Graph holds every router's next hops toward one destination, and the traffic on them. Only a [Forwarder] changes it.
type Graph struct {
	// routers is by node, and ends with the sink.
	routers []router
	// hops holds the next hops of all routers. New ones are appended, so that old ones are still there for an undo.
	hops []Hop
	// looping lists the routers that have a hop on a loop.
	looping []graph.NodeID
	// paths is by node. It is empty unless paths are followed.
	paths []Path
}

type router struct {
	// carried is its own traffic and all that it gets from others. share is the part that each hop takes.
	carried, share load.Amount
	// Its next hops are so many from first on.
	first, count int32
	action       Action
}

// BytesPerRouter is about the size of a graph for each router, with one next hop.
const BytesPerRouter = 80

// sink stands for the far end of a hop that closes a loop. The hop carries its share once, and that is then lost.
func (g *Graph) sink() graph.NodeID { return graph.NodeID(len(g.routers) - 1) }

func (g *Graph) hopsOf(v graph.NodeID) []Hop {
	r := &g.routers[v]
	return g.hops[r.first : r.first+r.count]
}

// Action returns what v does with the traffic.
func (g *Graph) Action(v graph.NodeID) Action { return g.routers[v].action }

// Carried returns all the traffic that v has to forward, or to deliver or drop.
func (g *Graph) Carried(v graph.NodeID) load.Amount { return g.routers[v].carried }

// Share returns the traffic on each of v's next hops.
func (g *Graph) Share(v graph.NodeID) load.Amount { return g.routers[v].share }

// Hops yields v's next hops, and for each whether it is on a loop.
func (g *Graph) Hops(t *Topology, v graph.NodeID) func(yield func(Hop, bool) bool) {
	return func(yield func(Hop, bool) bool) {
		for _, h := range g.hopsOf(v) {
			if !yield(t.Hops[h.Arc], h.To == g.sink()) {
				return
			}
		}
	}
}

// A Topology is what forwarding needs to know of a network. It is safe for concurrent use.
type Topology struct {
	// Hops is by arc.
	Hops []Hop
	// Neighbours holds, by node, the routers that may have it for a next hop.
	Neighbours [][]graph.NodeID
}

// A Forwarder is the workspace that changes graphs, one at a time. It is for one goroutine.
type Forwarder struct {
	*Topology
	g *Graph
	// loads takes the changes in traffic, by direction. It is nil if there is no traffic.
	loads []load.Amount
	lost  load.Amount

	// These say how the graph was at Begin.
	journal     []savedRouter
	hopsBefore  int
	loopsBefore []graph.NodeID
	moves       []Move

	// pending lists the routers whose traffic may change: first those that were set, and then all downstream of them.
	pending []graph.NodeID
	order   []graph.NodeID
	scratch []scratch // by node
	queue   []graph.NodeID
}

type savedRouter struct {
	router
	node graph.NodeID
}

// scratch is all zero between changes.
type scratch struct {
	// gain is the change in the router's traffic that it has yet to pass on.
	gain load.Amount
	// senders counts the pending hops that lead to it.
	senders            int32
	isPending, isSet   bool
	isQueued, hasMoved bool
}

// NewForwarder returns an empty workspace.
func NewForwarder(t *Topology) *Forwarder {
	return &Forwarder{Topology: t, scratch: make([]scratch, len(t.Neighbours)+1)}
}

// Reset leaves a graph with no routes and no traffic. If followsPaths is set, [Forwarder.FollowPaths] must end each change of it.
func (f *Forwarder) Reset(g *Graph, followsPaths bool) {
	n := len(f.scratch)
	g.routers = slices.Grow(g.routers[:0], n)[:n]
	clear(g.routers)
	g.hops = g.hops[:0]
	g.looping = nil
	g.paths = g.paths[:0]
	if followsPaths {
		g.paths = slices.Grow(g.paths, n)[:n]
		clear(g.paths)
	}
}

// Begin starts a change of a graph, which Undo or Keep must end. Changes in traffic are added to loads, unless that is nil.
func (f *Forwarder) Begin(g *Graph, loads []load.Amount) {
	f.g = g
	f.loads = loads
	f.lost = load.Amount{}
	f.hopsBefore = len(g.hops)
	f.loopsBefore = g.looping
}

// Undo takes back the change of the graph. It leaves the loads alone.
func (f *Forwarder) Undo() {
	g := f.g
	for i := len(f.journal) - 1; i >= 0; i-- {
		g.routers[f.journal[i].node] = f.journal[i].router
	}
	for _, m := range f.moves {
		g.paths[m.Router] = m.Before
	}
	g.hops = g.hops[:f.hopsBefore]
	g.looping = f.loopsBefore
	f.journal = f.journal[:0]
	f.moves = f.moves[:0]
}

// Keep makes the change permanent.
func (f *Forwarder) Keep() {
	f.journal = f.journal[:0]
	f.moves = f.moves[:0]
}
