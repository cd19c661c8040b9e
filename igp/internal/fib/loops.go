package fib

import (
	"slices"

	"github.com/detour/detour/igp/internal/ispf"
)

// Routers that match different prefixes can send traffic round in a circle. Each hop of
// such a loop is made to lead to the sink, which leaves a graph that can be put in order.

// reopenLoops lets the hops of old loops lead on again, since the change may have ended those loops.
func (f *Forwarder) reopenLoops() {
	for _, v := range f.g.looping {
		var arcs []ispf.ArcID
		for _, h := range f.g.hopsOf(v) {
			arcs = append(arcs, h.Arc)
		}
		f.Set(v, f.g.routers[v].action, arcs)
	}
	f.g.looping = nil
}

// breakLoops finds the loops among the routers that are still pending.
func (f *Forwarder) breakLoops() {
	g := f.g
	leftOver := slices.Clone(f.pending)
	component := g.strongComponents(leftOver)
	for _, v := range leftOver {
		f.scratch[v].senders = 0
		isOnLoop := func(h Hop) bool { return component[h.To] == component[v] }
		if !slices.ContainsFunc(g.hopsOf(v), isOnLoop) {
			continue
		}
		first := len(g.hops)
		for _, h := range g.hopsOf(v) {
			if isOnLoop(h) {
				h.To = g.sink()
			}
			g.hops = append(g.hops, h)
		}
		f.replace(v, Forward, first)
		g.looping = append(g.looping, v)
	}
}

// strongComponents gives the same number to routers that can reach each other, among all that some routers reach. It is Tarjan's method.
func (g *Graph) strongComponents(starts []RouterID) map[RouterID]int {
	entered, component := make(map[RouterID]int), make(map[RouterID]int)
	var (
		stack []RouterID
		visit func(v RouterID) int
	)
	// visit returns the earliest router on the stack that v reaches.
	visit = func(v RouterID) int {
		earliest, depth := len(entered)+1, len(stack)
		entered[v] = earliest
		stack = append(stack, v)
		for _, h := range g.hopsOf(v) {
			switch {
			case entered[h.To] == 0:
				earliest = min(earliest, visit(h.To))
			case component[h.To] == 0:
				earliest = min(earliest, entered[h.To])
			}
		}
		if earliest == entered[v] {
			for _, member := range stack[depth:] {
				component[member] = earliest
			}
			stack = stack[:depth]
		}
		return earliest
	}
	for _, v := range starts {
		if entered[v] == 0 {
			visit(v)
		}
	}
	return component
}
