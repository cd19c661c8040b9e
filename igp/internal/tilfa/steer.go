package tilfa

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/spf"
	"github.com/detour/detour/internal/segment"
)

// steering holds the source's routes under one failure.
//
// Each router has a list of cuts for its shortest routes. Only those with the fewest
// segments matter, since a cut with one to spare can start afresh at that router. Among
// those, a cut goes if another is at least as safe. One failed element thus leaves one cut.
type steering struct {
	// search runs on reversed links, so its costs are from the source.
	search    *spf.Search
	elements  []failedElement
	downNodes []graph.NodeID
	// affected lists the nodes that had a shortest path through the failure, and settled those of them that still have a route.
	affected, settled []graph.NodeID

	// The lists are chains of choices. Those before intactChoices are the first hops of the intact network.
	choices       []choice
	intactChoices int
	intact, first []int32 // by node: the start of its list without the failure, and with it
}

type choice struct {
	cut  segment.Cut
	next int32
}

// noChoice ends a list. The first entry of choices is not used, so that clearing an array empties its lists.
const noChoice = 0

func newSteering(reversed *spf.Topology) steering {
	n := reversed.Graph.NumNodes()
	return steering{search: spf.NewSearch(reversed), intact: make([]int32, n), first: make([]int32, n)}
}

// begin sets the routes to those of the intact network, but with no first hops yet.
func (s *steering) begin(source graph.NodeID, costs []graph.Cost) {
	s.search.Resume(source, costs)
	clear(s.intact)
	clear(s.first)
	s.affected = s.affected[:0]
	s.choices = append(s.choices[:0], choice{})
	s.intactChoices = len(s.choices)
}

// addIntact notes one of v's first hops. No failure that spares all of v's shortest paths can make it unsafe.
func (s *steering) addIntact(v graph.NodeID, cut segment.Cut) {
	s.choices = append(s.choices, choice{cut, s.intact[v]})
	s.intact[v] = int32(len(s.choices) - 1)
	s.first[v] = s.intact[v]
	s.intactChoices = len(s.choices)
}

// routeTo returns a router's cost, and one of its best cuts.
func (s *steering) routeTo(v graph.NodeID) (graph.Cost, segment.Cut) {
	return s.search.Cost[v], s.choices[s.first[v]].cut
}

// steer undoes the last failure, and finds the routes and cuts under this one.
func (r *Router) steer(failed []graph.LinkID) {
	r.search.Undo()
	for _, v := range r.affected {
		r.first[v] = r.intact[v]
	}
	r.affected = r.affected[:0]
	r.choices = r.choices[:r.intactChoices]

	r.search.SetDown(failed, true)
	defer r.search.SetDown(failed, false)
	defer r.distances.Release(r.distances.Mark())
	r.findFailedElements(failed)
	r.findAffected()
	r.settled = r.search.Repair(r.affected, r.settled[:0])
	// Where hops cost nothing, routers at one cost can improve each other's cuts in any order.
	for again := true; again; {
		again = false
		for _, v := range r.settled {
			if r.topology.Roles[v] != graph.LAN && r.pull(v) {
				again = r.topology.HasFreeHops
			}
		}
	}
}

// findAffected completes the list of affected nodes, and empties their lists of cuts.
func (r *Router) findAffected() {
	for i := range r.elements {
		e := &r.elements[i]
		switch before := e.before(r.source); {
		case before != r.from[e.exit]:
		case e.exitBlocks:
			r.affected = append(r.affected, e.exit)
		default:
			r.affected = append(r.affected, keepEqual(r.matches, e.fromExit, before, r.from)...)
		}
	}
	if len(r.elements)+len(r.downNodes) > 1 || r.topology.HasFreeHops {
		slices.Sort(r.affected)
		r.affected = slices.Compact(r.affected)
	}
	r.affected = slices.DeleteFunc(r.affected, func(v graph.NodeID) bool { return v == r.source || r.from[v] == spf.Unreached })
	for _, v := range r.affected {
		r.first[v] = noChoice
	}
}

// pull extends to a router the cuts of all that come before it on a shortest route. It reports whether its list changed.
func (r *Router) pull(v graph.NodeID) (changed bool) {
	s := r.search
	for _, a := range s.Arcs(v) {
		switch {
		case !s.IsShortest(v, a):
		case s.Roles[a.To] != graph.LAN:
			changed = r.extend(segment.Hop{From: a.To, To: v, Link: a.Link, Onward: graph.NoLink}) || changed
		default:
			for _, entry := range s.Arcs(a.To) {
				if entry.To != v && s.IsShortest(a.To, entry) {
					changed = r.extend(segment.Hop{From: entry.To, To: v, Link: entry.Link, Onward: a.Link}) || changed
				}
			}
		}
	}
	return changed
}

// extend carries cuts across a hop. A repair names its first link.
func (r *Router) extend(hop segment.Hop) (changed bool) {
	if hop.From == r.source {
		return r.offer(hop.To, r.Cuts.Name(r.origin, hop))
	}
	for i := r.first[hop.From]; i != noChoice; i = r.choices[i].next {
		changed = r.offer(hop.To, r.Cuts.Extend(r.choices[i].cut, hop, &r.steering)) || changed
	}
	return changed
}

// offer adds a cut to v's list, unless one there is as good. It takes out those that the new one beats.
func (r *Router) offer(v graph.NodeID, cut segment.Cut) (added bool) {
	place := &r.first[v]
	for *place != noChoice {
		old := &r.choices[*place]
		switch {
		case r.isAsGood(old.cut, cut, v):
			return false
		case r.isAsGood(cut, old.cut, v):
			*place = old.next
		default:
			place = &old.next
		}
	}
	r.choices = append(r.choices, choice{cut, r.first[v]})
	r.first[v] = int32(len(r.choices) - 1)
	return true
}

// isAsGood reports whether every route on from v takes no more segments after one cut than after another.
func (r *Router) isAsGood(cut, other segment.Cut, v graph.NodeID) bool {
	if count, otherCount := r.Cuts.Count(cut), r.Cuts.Count(other); count != otherCount {
		return count < otherCount
	}
	// A cut whose open segment is still empty can name the next link at the price of one segment, not two.
	start, otherStart := r.Cuts.Start(cut), r.Cuts.Start(other)
	return start == v || otherStart != v && r.isSafer(start, otherStart)
}
