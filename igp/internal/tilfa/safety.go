package tilfa

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/spf"
)

// A failedElement is a part of a failure, as a route would cross it: a link in one
// direction, or a node. Routers that do not know of the failure yet send traffic
// from u to v into it if before(u) + after(v) is the least that such a route costs.
type failedElement struct {
	entry, exit graph.NodeID
	cost        graph.Cost
	toEntry     spf.Column
	fromExit    []graph.Cost
	// An overloaded router at the entry is met only by routes that start there, and one at the exit by those that end there.
	entryBlocks, exitBlocks bool
}

// before returns the cost from u up to the failed element and across it.
func (e *failedElement) before(u graph.NodeID) graph.Cost {
	if e.entryBlocks && u != e.entry {
		return spf.Unreached
	}
	return e.toEntry.At(u) + e.cost
}

// after returns the cost from beyond the failed element to v.
func (e *failedElement) after(v graph.NodeID) graph.Cost {
	if e.exitBlocks && v != e.exit {
		return spf.Unreached
	}
	return e.fromExit[v]
}

// findFailedElements lists the elements of a failure. Its links must be marked as down.
// A node that has lost all of its links is one failed element, however many those are.
func (r *Router) findFailedElements(failed []graph.LinkID) {
	t := r.topology
	r.elements = r.elements[:0]
	r.downNodes = r.downNodes[:0]
	for _, l := range failed {
		link := t.Graph.Link(l)
		if !r.isDown(link.U) && !r.isDown(link.V) {
			r.addFailedElement(link.U, link.V, link.Cost)
			r.addFailedElement(link.V, link.U, link.ReverseCost)
		}
	}
}

// isDown reports whether v has lost all its links, and if so makes sure that it is a failed element.
func (r *Router) isDown(v graph.NodeID) bool {
	if slices.Contains(r.downNodes, v) {
		return true
	}
	if v == r.source || slices.ContainsFunc(r.topology.Arcs(v), func(a spf.Arc) bool { return !r.search.Down[a.Link] }) {
		return false
	}
	r.downNodes = append(r.downNodes, v)
	if r.topology.Roles[v] == graph.Overloaded {
		r.affected = append(r.affected, v) // no other route passes through it
	} else {
		r.addFailedElement(v, v, 0)
	}
	return true
}

func (r *Router) addFailedElement(entry, exit graph.NodeID, cost graph.Cost) {
	// A way back through the source is longer than the new route, unless hops can cost nothing.
	if exit == r.source && !r.topology.HasFreeHops {
		return
	}
	e := failedElement{entry: entry, exit: exit, cost: cost, toEntry: r.to, fromExit: r.distances.From(exit)}
	if entry != r.source {
		e.toEntry = r.distances.To(entry)
	}
	e.entryBlocks = r.topology.Roles[entry] == graph.Overloaded
	e.exitBlocks = r.topology.Roles[exit] == graph.Overloaded
	r.elements = append(r.elements, e)
}

// Safe implements [segment.Test], for a start that is on a shortest new route to the end.
// The segment is safe if every way through a failed element costs more than that stretch
// of the new route. All the old shortest paths then avoid the failure, and are new ones too.
func (s *steering) Safe(start, end graph.NodeID) bool {
	stretch := s.search.Cost[end] - s.search.Cost[start]
	for i := range s.elements {
		if e := &s.elements[i]; e.before(start)+e.after(end) <= stretch {
			return false
		}
	}
	return true
}

// isSafer reports whether a segment from u gets at least as far as one from w, when both have come to the same node.
// It follows from the test in Safe, by moving all that depends on the start to one side.
func (s *steering) isSafer(u, w graph.NodeID) bool {
	for i := range s.elements {
		if e := &s.elements[i]; e.before(u)+s.search.Cost[u] < e.before(w)+s.search.Cost[w] {
			return false
		}
	}
	return true
}
