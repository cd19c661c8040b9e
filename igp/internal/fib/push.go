package fib

import (
	"math/bits"
	"slices"

	"github.com/detour/detour/igp/internal/ispf"
	"github.com/detour/detour/internal/load"
)

// Set says what a router does from now on. It has next hops only if the action is [Forward].
func (f *Forwarder) Set(v RouterID, action Action, arcs []ispf.ArcID) {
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

// replace gives v the hops from first on.
func (f *Forwarder) replace(v RouterID, action Action, first int) {
	f.Touch(v)
	r, hops := &f.g.routers[v], f.g.hops[first:]
	r.first, r.count, r.action = int32(first), int32(len(hops)), action
	for i := range hops {
		if f.g.routers[hops[i].To].rank >= r.rank {
			f.floor = min(f.floor, r.rank)
		}
	}
}

// Touch says that v's next hops, or their costs, are about to change. Its traffic is taken off them, and is missed at their ends.
func (f *Forwarder) Touch(v RouterID) {
	if f.scratch[v].isSet {
		return
	}
	f.scratch[v].isSet = true
	g := f.g
	r, carried := &g.routers[v], g.carried[v]
	f.markRank(r.rank)
	f.journal = append(f.journal, savedRouter{*r, v})
	switch {
	case carried.IsZero(), r.action == Deliver:
	case r.action == Forward:
		f.spread(r, carried, load.Amount{})
	default:
		f.lost = f.lost.Minus(carried)
	}
}

// Inject adds to the traffic that starts at v, in a graph that is being built.
func (f *Forwarder) Inject(v RouterID, traffic load.Amount) {
	f.scratch[v].gain = f.scratch[v].gain.Plus(traffic)
}

func (f *Forwarder) addPending(v RouterID) {
	if s := &f.scratch[v]; !s.isPending {
		s.isPending = true
		f.pending = append(f.pending, v)
	}
}

// carry takes a change in traffic over one link, to the next router.
func (f *Forwarder) carry(d Direction, next RouterID, change load.Amount) {
	f.changes = append(f.changes, loadChange{change, d})
	f.scratch[next].gain = f.scratch[next].gain.Plus(change)
}

func (f *Forwarder) markRank(rank int32) {
	f.hasGain[uint32(rank)/wordBits] |= 1 << (uint32(rank) % wordBits)
}

// A loadChange is a change in the traffic on one direction of a link.
type loadChange struct {
	amount    load.Amount
	direction Direction
}

// AddLoads adds to some loads, which are by direction, all the changes in traffic since its last call.
//
// The loads of thousands of failures are far larger than the cache. In this short
// loop the processor waits for many of them at once, where Push would wait for each.
func (f *Forwarder) AddLoads(loads []load.Amount) {
	for i := range f.changes {
		c := &f.changes[i]
		loads[c.direction] = loads[c.direction].Plus(c.amount)
	}
	f.changes = f.changes[:0]
}

// DropLoads forgets those changes.
func (f *Forwarder) DropLoads() { f.changes = f.changes[:0] }

// spread changes the traffic on a router's next hops from one total to another.
//
// Each share is found from the whole, so that it is rounded just as in a graph that is built afresh. The first
// hop takes what rounding has left over. Gains then cancel exactly where old and new paths meet, and go no further.
func (f *Forwarder) spread(r *router, before, after load.Amount) {
	hops, rest := f.g.hops[r.first:r.first+r.count], after.Minus(before)
	if r.count > 1 {
		split := load.NewSplit(r.count)
		change := split.Of(after).Minus(split.Of(before))
		for i := 1; i < len(hops); i++ {
			f.carryOver(&hops[i], change)
			rest = rest.Minus(change)
		}
	}
	f.carryOver(&hops[0], rest)
}

func (f *Forwarder) carryOver(h *Hop, change load.Amount) {
	f.carry(h.Out, h.To, change)
	f.markRank(f.g.routers[h.To].rank)
	if h.Onward != NoDirection {
		f.changes = append(f.changes, loadChange{change, h.Onward})
	}
}

// Push sends on the changes in traffic, until they cancel. It returns the change in the traffic that is lost.
//
// Each router must pass its gain on after all that send to it. Old next hops lead down in rank, but new ones need not.
// So the routers from the lowest with such a hop on up are put in order afresh. Below that one the ranks still hold.
func (f *Forwarder) Push() (lost load.Amount) {
	if len(f.g.looping) > 0 {
		f.reopenLoops()
	}
	f.order = f.order[:0]
	if f.floor < int32(len(f.scratch)) {
		for i := range f.journal {
			f.addPending(f.journal[i].id)
			for _, h := range f.g.hops[f.journal[i].first:][:f.journal[i].count] {
				f.addPending(h.To)
			}
		}
		for f.pushAbove(f.floor); len(f.pending) > 0; f.pushAbove(f.floor) {
			f.breakLoops()
		}
	}
	if f.isBuilding {
		f.rank()
	} else {
		f.pushBelow(f.floor)
	}
	return f.lost
}

// pushAbove passes on the gains of the routers from some rank up. It is Kahn's method: a router's turn comes
// when it has no pending senders left. The routers on a loop, and downstream of one, are still pending afterwards.
func (f *Forwarder) pushAbove(floor int32) {
	g, scratch := f.g, f.scratch
	pending := f.pending[:0]
	for _, v := range f.pending {
		if scratch[v].isPending = g.routers[v].rank >= floor; scratch[v].isPending {
			pending = append(pending, v)
		}
	}
	starts := len(pending)
	for i := 0; i < len(pending); i++ { // the list grows meanwhile
		r := &g.routers[pending[i]]
		for k := r.first; k < r.first+r.count; k++ {
			v := g.hops[k].To
			if next := &scratch[v]; g.routers[v].rank >= floor {
				next.senders++
				if !next.isPending {
					next.isPending = true
					pending = append(pending, v)
				}
			}
		}
	}
	order, done := f.order, len(f.order)
	for _, v := range pending[:starts] {
		if scratch[v].senders == 0 {
			order = append(order, v)
		}
	}
	for i := done; i < len(order); i++ {
		v := order[i]
		scratch[v].isPending = false
		f.pass(v)
		r := &g.routers[v]
		for k := r.first; k < r.first+r.count; k++ {
			if next := &scratch[g.hops[k].To]; next.isPending {
				if next.senders--; next.senders == 0 {
					order = append(order, g.hops[k].To)
				}
			}
		}
	}
	f.order, f.pending = order, pending[:0]
	if len(order)-done < len(pending) {
		f.pending = slices.DeleteFunc(pending, func(v RouterID) bool { return !scratch[v].isPending })
	}
}

// pushBelow passes on the gains of the other routers, the highest rank first.
func (f *Forwarder) pushBelow(floor int32) {
	g, top := f.g, int(floor/wordBits)
	clear(f.hasGain[top+1:])
	f.hasGain[top] &= 1<<(floor%wordBits) - 1
	for word := top; word >= 0; word-- {
		for f.hasGain[word] != 0 {
			bit := bits.Len64(f.hasGain[word]) - 1
			f.hasGain[word] &^= 1 << bit
			at := &g.byRank[word*wordBits+bit]
			switch s := &f.scratch[at.id]; {
			case s.isSet:
				f.order = append(f.order, at.id)
				f.pass(at.id)
			case s.gain.IsZero():
			case at.next != NoRouter:
				f.markRank(at.nextRank)
				f.carry(at.out, at.next, s.gain)
				s.gain = load.Amount{}
			default:
				f.pass(at.id)
			}
		}
	}
}

// pass sends on a router's gain or, if it was set, all of its traffic.
func (f *Forwarder) pass(v RouterID) {
	g, s := f.g, &f.scratch[v]
	r, gain, isSet := &g.routers[v], s.gain, s.isSet
	s.gain = load.Amount{}
	s.isSet = isSet && len(g.paths) > 0 // FollowPaths has need of it
	before, after := g.carried[v], g.carried[v].Plus(gain)
	if f.isBuilding {
		g.carried[v] = after
	}
	if isSet {
		before = load.Amount{}
	}
	switch {
	case after == before, r.action == Deliver:
	case r.action == Forward:
		f.spread(r, before, after)
	default:
		f.lost = f.lost.Plus(after.Minus(before))
	}
}

// rank numbers the routers of a new graph, from the destination up.
func (f *Forwarder) rank() {
	g := f.g
	// The sink is lowest. It has a turn of its own in the order, and another after each round of loops.
	g.byRank = append(g.byRank[:0], step{id: g.sink(), next: NoRouter})
	for _, v := range slices.Backward(f.order) {
		if v == g.sink() {
			continue
		}
		g.routers[v].rank = int32(len(g.byRank))
		at := step{id: v, next: NoRouter}
		if hops := g.hopsOf(v); len(hops) == 1 && hops[0].Onward == NoDirection {
			at = step{v, hops[0].To, g.routers[hops[0].To].rank, hops[0].Out}
		}
		g.byRank = append(g.byRank, at)
	}
	clear(f.hasGain)
}
