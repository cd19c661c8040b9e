package fib

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/ispf"
	"github.com/detour/detour/internal/load"
)

// Set says what a router does from now on. It has next hops only if the action is [Forward].
func (f *Forwarder) Set(v graph.NodeID, action Action, arcs []ispf.ArcID) {
	g := f.g
	old := g.hopsOf(v)
	isSame := g.routers[v].action == action && len(old) == len(arcs)
	for i := 0; isSame && i < len(arcs); i++ {
		isSame = old[i] == f.Hops[arcs[i]]
	}
	if isSame {
		return
	}
	first := len(g.hops)
	for _, a := range arcs {
		g.hops = append(g.hops, f.Hops[a])
	}
	f.replace(v, action, first)
}

// replace gives v the hops from first on, and takes its traffic off its old ones. That traffic is missed at their ends.
func (f *Forwarder) replace(v graph.NodeID, action Action, first int) {
	r := &f.g.routers[v]
	f.journal = append(f.journal, savedRouter{*r, v})
	f.Touch(v)
	if !r.share.IsZero() {
		withdrawn := load.Amount{}.Minus(r.share)
		for _, h := range f.g.hopsOf(v) {
			f.carry(h, withdrawn)
			f.addPending(h.To)
		}
	}
	if r.action < Deliver {
		f.lost = f.lost.Minus(r.carried)
	}
	if action < Deliver {
		f.lost = f.lost.Plus(r.carried)
	}
	*r = router{carried: r.carried, first: int32(first), count: int32(len(f.g.hops) - first), action: action}
}

// Touch says that the cost of one of v's next hops may have changed.
func (f *Forwarder) Touch(v graph.NodeID) {
	f.scratch[v].isSet = true
	f.addPending(v)
}

// Inject adds to the traffic that starts at v.
func (f *Forwarder) Inject(v graph.NodeID, traffic load.Amount) {
	f.scratch[v].gain = f.scratch[v].gain.Plus(traffic)
	f.addPending(v)
}

func (f *Forwarder) addPending(v graph.NodeID) {
	if s := &f.scratch[v]; !s.isPending {
		s.isPending = true
		f.pending = append(f.pending, v)
	}
}

func (f *Forwarder) carry(h Hop, change load.Amount) {
	f.loads[h.Out] = f.loads[h.Out].Plus(change)
	if h.Onward != NoDirection {
		f.loads[h.Onward] = f.loads[h.Onward].Plus(change)
	}
	f.scratch[h.To].gain = f.scratch[h.To].gain.Plus(change)
}

// Push sends on the changes in traffic, as far as they do not cancel. It returns the change in the traffic that is lost.
func (f *Forwarder) Push() (lost load.Amount) {
	f.reopenLoops()
	for !f.sort() {
		f.breakLoops()
	}
	g := f.g
	for _, v := range f.order {
		s := &f.scratch[v]
		s.isPending = false
		gain, isSet := s.gain, s.isSet
		s.isSet = isSet && len(g.paths) > 0 // FollowPaths has need of it
		if gain.IsZero() && !isSet {
			continue
		}
		s.gain = load.Amount{}
		r := &g.routers[v]
		f.journal = append(f.journal, savedRouter{*r, v})
		r.carried = r.carried.Plus(gain)
		if r.action != Forward {
			if r.action != Deliver {
				f.lost = f.lost.Plus(gain)
			}
			continue
		}
		// The share is found from the whole, not from the gain, so that it does not depend on what came before.
		share := r.carried.Split(r.count)
		if change := share.Minus(r.share); !change.IsZero() {
			r.share = share
			for _, h := range g.hops[r.first : r.first+r.count] {
				f.carry(h, change)
			}
		}
	}
	f.pending = f.pending[:0]
	return f.lost
}

// Order returns the routers that the last Push came to, each before its next hops.
func (f *Forwarder) Order() []graph.NodeID { return f.order }

// sort adds all that is downstream of the pending routers, and orders them, each before its next hops. That is Kahn's
// method. It reports false if there is a loop. The routers on it, and downstream of it, then still count senders.
func (f *Forwarder) sort() bool {
	g, scratch, pending, order := f.g, f.scratch, f.pending, f.order[:0]
	starts := len(pending)
	for i := 0; i < len(pending); i++ { //nolint:intrange // the list grows meanwhile
		for _, h := range g.hopsOf(pending[i]) {
			next := &scratch[h.To]
			next.senders++
			if !next.isPending {
				next.isPending = true
				pending = append(pending, h.To)
			}
		}
	}
	for _, v := range pending[:starts] {
		if scratch[v].senders == 0 {
			order = append(order, v)
		}
	}
	for i := 0; i < len(order); i++ { //nolint:intrange // the list grows meanwhile
		for _, h := range g.hopsOf(order[i]) {
			next := &scratch[h.To]
			next.senders--
			if next.senders == 0 {
				order = append(order, h.To)
			}
		}
	}
	f.pending, f.order = pending, order
	return len(order) == len(pending)
}
