package igp

import (
	"math/big"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/igp/internal/rib"
	"github.com/detour/detour/internal/load"
)

// A Flow is where one router's traffic to a destination goes, when every router
// splits what it gets evenly over its next hops.
type Flow struct {
	// Paths counts the different paths that reach the destination.
	Paths *big.Int
	// Shares holds the links that carry any of the traffic, those nearer the source first.
	Shares []Share
	// Lost is the part of the traffic that does not arrive.
	Lost float64
	// Ends says at which routers the traffic ends, and how.
	Ends []End
	// Cost is that of the links of the dearest path that arrives, or [graph.Inf].
	Cost graph.Cost
}

// A Share is the part of some traffic, from 0 to 1, that crosses a link from one of its ends.
type Share struct {
	Link  graph.LinkID
	From  graph.NodeID
	Share float64
}

// An End is the part of some traffic, from 0 to 1, that meets one fate at one router.
type End struct {
	Router graph.NodeID
	Fate   Fate
	Share  float64
}

// A Fate is what becomes of traffic in the end.
type Fate string

const (
	// Delivered traffic has come to a router that announces its destination.
	Delivered Fate = "delivered"
	// NoRoute is for traffic that comes to a router with no route for it.
	NoRoute Fate = "no route"
	// Discarded traffic has come to a router that announces a range or a default route, and has nothing more specific.
	Discarded Fate = "discarded"
	// Loops is for traffic that comes to a router on a forwarding loop. It loads that router's link into the loop once, and no others.
	Loops Fate = "loops"
)

// Flow follows the traffic from a router to the destination.
func (r *Routes) Flow(from graph.NodeID) Flow {
	g := r.worker.Graph
	if g.Role(from) == graph.LAN || r.destination == nil {
		return Flow{Paths: new(big.Int), Lost: 1, Ends: []End{{from, NoRoute, 1}}, Cost: graph.Inf}
	}
	t := tracer{
		Routes: r, flow: Flow{Paths: new(big.Int), Cost: graph.Inf}, scale: load.NewScale(1, 1),
		paths: map[fib.RouterID]*big.Int{r.worker.ID(from): big.NewInt(1)}, costs: make(map[fib.RouterID]graph.Cost), shares: make(map[fib.Direction]int),
	}
	r.worker.Trace(rib.Demand{Source: from, Traffic: t.scale.Amount(1)})
	for v := range r.routes.Carriers {
		t.visit(v)
	}
	t.flow.Lost = t.scale.Traffic(t.lost)
	return t.flow
}

// A tracer reads a flow off the forwarding graph, from the source on.
type tracer struct {
	*Routes
	flow  Flow
	scale load.Scale
	lost  load.Amount
	// paths and costs are of the ways from the source to each router.
	paths map[fib.RouterID]*big.Int
	costs map[fib.RouterID]graph.Cost
	// shares holds indexes into the flow's.
	shares map[fib.Direction]int
}

func (t *tracer) visit(v fib.RouterID) {
	switch carried := t.routes.Carried(v); t.routes.Action(v) {
	case fib.Deliver:
		t.end(v, Delivered, carried)
		t.flow.Paths.Add(t.flow.Paths, t.paths[v])
		if t.flow.Cost == graph.Inf || t.costs[v] > t.flow.Cost {
			t.flow.Cost = t.costs[v]
		}
	case fib.NoRoute:
		t.end(v, NoRoute, carried)
	case fib.Discard:
		t.end(v, Discarded, carried)
	case fib.Forward:
		t.forward(v)
	}
}

func (t *tracer) forward(v fib.RouterID) {
	var looping load.Amount
	share := t.routes.Share(v)
	for h, isOnLoop := range t.routes.Hops(t.worker.Forwarding(), v) {
		t.carry(h.Out, share)
		if h.Onward != fib.NoDirection {
			t.carry(h.Onward, share)
		}
		if isOnLoop {
			looping = looping.Plus(share)
			continue
		}
		if t.paths[h.To] == nil {
			t.paths[h.To] = new(big.Int)
		}
		t.paths[h.To].Add(t.paths[h.To], t.paths[v])
		t.costs[h.To] = max(t.costs[h.To], t.costs[v]+t.worker.HopCost(h))
	}
	if !looping.IsZero() {
		t.end(v, Loops, looping)
	}
}

func (t *tracer) carry(d fib.Direction, share load.Amount) {
	i, isListed := t.shares[d]
	if !isListed {
		i = len(t.flow.Shares)
		t.shares[d] = i
		t.flow.Shares = append(t.flow.Shares, Share{Link: d.Link(), From: d.From(t.worker.Graph)})
	}
	t.flow.Shares[i].Share += t.scale.Traffic(share)
}

func (t *tracer) end(v fib.RouterID, fate Fate, share load.Amount) {
	t.flow.Ends = append(t.flow.Ends, End{t.worker.Node(v), fate, t.scale.Traffic(share)})
	if fate != Delivered {
		t.lost = t.lost.Plus(share)
	}
}
