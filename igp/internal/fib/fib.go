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

// A RouterID numbers the routers of a [Topology] from 0.
type RouterID int32

// NoRouter stands for the absence of one.
const NoRouter RouterID = -1

// A Hop is a way from a router to the next one.
type Hop struct {
	Arc ispf.ArcID
	To  RouterID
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
	// routers and carried are by router, and end with the sink. A router carries its own traffic and all that it gets from others.
	routers []router
	carried []load.Amount
	// byRank lists them as the graph was built, each after its next hops.
	byRank []step
	// hops holds the next hops of all routers. New ones are appended, so that old ones are still there for an undo.
	hops []Hop
	// looping lists the routers that have a hop on a loop.
	looping []RouterID
	// paths is by router. It is empty unless paths are followed.
	paths []Path
}

type router struct {
	// Its next hops are so many from first on.
	first, count int32
	rank         int32
	action       Action
}

// A step is a router in the order of the ranks. Most have one next hop, over one link. That is then
// repeated here, so that traffic can run down a path with one read a hop. Otherwise next is NoRouter.
type step struct {
	id, next RouterID
	nextRank int32
	out      Direction
}

// BytesPerRouter is about the size of a graph for each router, with its next hops.
const BytesPerRouter = 88

// sink stands for the far end of a hop that closes a loop. The hop carries its share once, and that is then lost.
func (g *Graph) sink() RouterID { return RouterID(len(g.routers) - 1) }

func (g *Graph) hopsOf(v RouterID) []Hop {
	r := &g.routers[v]
	return g.hops[r.first : r.first+r.count]
}

// Action returns what v does with the traffic.
func (g *Graph) Action(v RouterID) Action { return g.routers[v].action }

// Carried returns all the traffic that v has to forward, or to deliver or drop.
func (g *Graph) Carried(v RouterID) load.Amount { return g.carried[v] }

// Share returns the traffic on each of v's next hops, of which it must have some.
func (g *Graph) Share(v RouterID) load.Amount {
	if count := g.routers[v].count; count > 1 {
		return load.NewSplit(count).Of(g.carried[v])
	}
	return g.carried[v]
}

// Carriers yields the routers that carry any traffic, each before its next hops.
func (g *Graph) Carriers(yield func(RouterID) bool) {
	for _, s := range slices.Backward(g.byRank) {
		if v := s.id; v != g.sink() && !g.carried[v].IsZero() && !yield(v) {
			return
		}
	}
}

// Hops yields v's next hops, and for each whether it is on a loop.
func (g *Graph) Hops(t *Topology, v RouterID) func(yield func(Hop, bool) bool) {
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
	// Neighbours holds, by router, the routers that may have it for a next hop.
	Neighbours [][]RouterID
}

// A Forwarder is the workspace that builds graphs and tries changes on them, one at a time. It is for one goroutine.
type Forwarder struct {
	*Topology
	g *Graph
	// isBuilding says that the graph is new, and takes the traffic. A change that is only tried leaves the graph's traffic as it was.
	isBuilding bool
	// changes holds those in the traffic on links, until AddLoads takes them.
	changes []loadChange
	lost    load.Amount

	// These say how the graph was at Begin.
	journal     []savedRouter
	hopsBefore  int
	loopsBefore []RouterID
	moves       []Move

	// pending lists routers whose traffic may change, and order those that Push has come to.
	pending, order []RouterID
	// hasGain has a bit for each rank whose router may have a gain.
	hasGain []uint64
	// floor is the lowest rank of a router with a next hop that does not lead down in rank.
	floor   int32
	scratch []scratch // by router
	queue   []RouterID
}

type savedRouter struct {
	router
	id RouterID
}

// scratch is all zero between changes.
type scratch struct {
	// gain is the change in the router's traffic that it has yet to pass on.
	gain load.Amount
	// senders counts the hops that lead to it from pending routers.
	senders int32
	// isSet says that its traffic has been taken off its old next hops.
	isSet, isPending   bool
	isQueued, hasMoved bool
}

// NewForwarder returns an empty workspace.
func NewForwarder(t *Topology) *Forwarder {
	n := len(t.Neighbours) + 1
	return &Forwarder{Topology: t, scratch: make([]scratch, n), hasGain: make([]uint64, n/wordBits+1)}
}

const wordBits = 64

// Build starts a graph with no routes and no traffic, which Set and Inject then fill, and Push completes.
// If followsPaths is set, [Forwarder.FollowPaths] must come after each Push.
func (f *Forwarder) Build(g *Graph, followsPaths bool) {
	n := len(f.scratch)
	g.routers = slices.Grow(g.routers[:0], n)[:n]
	g.carried = slices.Grow(g.carried[:0], n)[:n]
	clear(g.carried)
	g.hops = g.hops[:0]
	g.looping = nil
	g.paths = g.paths[:0]
	if followsPaths {
		g.paths = slices.Grow(g.paths, n)[:n]
		clear(g.paths)
	}
	f.Begin(g)
	f.isBuilding = true
	f.floor = 0
	for v := range RouterID(n) {
		g.routers[v] = router{}
		f.scratch[v].isSet = true
		f.addPending(v)
	}
}

// Begin starts a change of a graph, which Push completes and Undo takes back.
func (f *Forwarder) Begin(g *Graph) {
	f.g = g
	f.isBuilding = false
	f.floor = int32(len(f.scratch))
	f.lost = load.Amount{}
	f.hopsBefore = len(g.hops)
	f.loopsBefore = g.looping
	f.journal = f.journal[:0]
	f.moves = f.moves[:0]
}

// Undo takes back the change of the graph.
func (f *Forwarder) Undo() {
	g := f.g
	for i := range f.journal {
		g.routers[f.journal[i].id] = f.journal[i].router
	}
	for i := range f.moves {
		g.paths[f.moves[i].Router] = f.moves[i].Before
	}
	g.hops = g.hops[:f.hopsBefore]
	g.looping = f.loopsBefore
}
