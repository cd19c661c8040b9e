package ispf

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/queue"
)

// An orphan is a vertex that has lost all of its parents, so that its cost must be found again.
type orphan struct {
	vertex Vertex
	// lastParent is the index, among the orphans, of the parent that it lost last, or noOrphan.
	lastParent int32
	// rise is how much dearer its route can become at most.
	rise graph.Cost
}

// An adoption is an orphan's best route by vertices that are no orphans.
type adoption struct {
	label
	vertex Vertex
}

const noOrphan = -1

// Update brings a tree up to date with changes of cost, which SetCost must have made, and gives
// it new seeds. It returns each vertex that moved once. The list is valid until Undo or Keep.
//
// It is the method of Ramalingam and Reps. The vertices that lose all their parents are orphans.
// They take the best routes that other vertices offer, and Dijkstra's search goes on from there.
func (s *Search) Update(t *Tree, changes []Change, seeds []Seed) []Move {
	start := len(s.journal)
	s.journal = slices.Grow(s.journal, len(t.labels))
	s.labels = t.labels
	improves := s.applyChanges(changes)
	improves = s.applySeeds(seeds) || improves
	s.findOrphans()
	if improves {
		s.addImproved(changes, seeds)
	}
	s.queue.Reset(0, s.countsLinks)
	s.adoptOrphans(!improves)
	s.settle()

	for i := range s.orphans {
		s.base[s.orphans[i].vertex] = 0
	}
	s.orphans = s.orphans[:0]
	moves := s.journal[start:]
	for i := range moves {
		s.isSaved[moves[i].Vertex] = false
	}
	if len(moves) > 0 {
		s.updates = append(s.updates, update{t, start})
	}
	return moves
}

// save writes v's label into the journal, before its first change.
func (s *Search) save(v Vertex) {
	if !s.isSaved[v] {
		s.isSaved[v] = true
		// Filling the entry in place is much faster than appending a copy of one.
		s.journal = s.journal[:len(s.journal)+1]
		m := &s.journal[len(s.journal)-1]
		m.old, m.Vertex = s.labels[v], v
	}
}

// ties reports whether an arc would be a parent of its start at some cost. If its cost ties
// but it has too many links, it may still be a next hop, so the start is reported as moved.
func (s *Search) ties(c *Change, cost graph.Cost) bool {
	from, to := &s.labels[c.From], &s.labels[c.To]
	if to.cost+cost != from.cost || from.cost == Unreachable {
		return false
	}
	s.save(c.From)
	return to.links+s.arcs[c.Arc].links == from.links
}

// applyChanges corrects the counts of parents, and reports whether any arc has become cheaper.
func (s *Search) applyChanges(changes []Change) (improves bool) {
	// Gains come first, so that a vertex which only swaps parents is never an orphan.
	for i := range changes {
		if c := &changes[i]; c.New < c.Old {
			improves = true
			if s.ties(c, c.New) {
				s.labels[c.From].gain(bitOf(s.arcs[c.Arc].offset))
			}
		}
	}
	for i := range changes {
		if c := &changes[i]; c.New != c.Old && s.ties(c, c.Old) {
			s.lose(c.From, bitOf(s.arcs[c.Arc].offset), noOrphan)
		}
	}
	return improves
}

// applySeeds is applyChanges for seeds.
func (s *Search) applySeeds(seeds []Seed) (improves bool) {
	for _, seed := range seeds {
		own := &s.labels[seed.Vertex]
		old := own.seed
		if seed.Cost == old {
			continue
		}
		s.save(seed.Vertex)
		own.seed = seed.Cost
		improves = improves || seed.Cost < old
		switch {
		case own.parents == 0 || own.links != 0: // it has no route, is an orphan, or has one that a seed would beat
		case own.cost == seed.Cost:
			own.gain(seedBit)
		case own.cost == old:
			s.lose(seed.Vertex, seedBit, noOrphan)
		}
	}
	return improves
}

func (l *label) gain(parent arcSet) {
	l.parents++
	l.parentSet ^= parent
}

func (s *Search) lose(v Vertex, parent arcSet, parentOrphan int32) {
	own := &s.labels[v]
	own.parents--
	own.parentSet ^= parent
	if own.parents == 0 {
		s.orphans = append(s.orphans, orphan{vertex: v, lastParent: parentOrphan})
	}
}

// findOrphans takes each orphan away from its children, and leaves it with no route.
func (s *Search) findOrphans() {
	labels := s.labels
	for i := 0; i < len(s.orphans); i++ { //nolint:intrange // the list grows meanwhile
		v := s.orphans[i].vertex
		cost, links := labels[v].cost, labels[v].links
		s.base[v] = cost
		labels[v].cost = Unreachable
		arcs := s.arcs[s.first[v]:s.first[v+1]]
		for k := range arcs {
			a := &arcs[k]
			if child := &labels[a.To]; child.cost == cost+a.In {
				s.save(a.To)
				if child.links == links+a.links {
					s.lose(a.To, bitOf(a.backOffset), int32(i))
				}
			}
		}
	}
}

// addImproved lists, among the orphans, the vertices to which a cheaper arc or seed gives a
// better route. They too need their routes found again, but their children can wait for that.
func (s *Search) addImproved(changes []Change, seeds []Seed) {
	for i := range s.orphans {
		s.isListed[s.orphans[i].vertex] = true
	}
	add := func(v Vertex, cost graph.Cost, links int32) {
		own := &s.labels[v]
		if cost < Unreachable && (cost < own.cost || cost == own.cost && links < own.links) && !s.isListed[v] {
			s.save(v)
			s.isListed[v] = true
			s.orphans = append(s.orphans, orphan{vertex: v, lastParent: noOrphan})
		}
	}
	for _, seed := range seeds {
		add(seed.Vertex, seed.Cost, 0)
	}
	for _, c := range changes {
		add(c.From, s.labels[c.To].cost+c.New, s.labels[c.To].links+s.arcs[c.Arc].links)
	}
	for i := range s.orphans {
		s.isListed[s.orphans[i].vertex] = false
	}
}

// adoptOrphans gives each orphan its best route by a vertex that is no orphan, and queues it.
//
// If byRise is set, no cost has fallen, and the queue is ordered by how much a cost rises and not by the
// cost. A vertex then mostly has the key of its parent, and so is settled with it, without being queued.
func (s *Search) adoptOrphans(byRise bool) {
	labels := s.labels
	for i := range s.orphans {
		o := &s.orphans[i]
		v := o.vertex
		// The route through its old parent is still there, and will be offered in time.
		limit := Unreachable - 1
		if o.lastParent != noOrphan {
			limit = min(limit, s.base[v]+s.orphans[o.lastParent].rise)
		}
		best := label{cost: limit, seed: labels[v].seed}
		best.consider(best.seed, 0, seedBit)
		arcs := s.arcs[s.first[v]:s.first[v+1]]
		for k := range arcs {
			a := &arcs[k]
			if next := &labels[a.To]; next.cost+a.Out <= best.cost {
				best.consider(next.cost+a.Out, next.links+a.links, bitOf(a.offset))
			}
		}
		o.rise = best.cost - s.base[v]
		if best.parents > 0 {
			s.adoptions = append(s.adoptions, adoption{best, v})
		}
	}
	if !byRise {
		for i := range s.orphans {
			s.base[s.orphans[i].vertex] = 0
		}
	}
	// Only now, or one orphan would have taken another's route for a final one.
	for i := range s.adoptions {
		a := &s.adoptions[i]
		labels[a.vertex] = a.label
		s.push(a.vertex)
	}
	s.adoptions = s.adoptions[:0]
}

// consider takes in a route that starts with some arc. It reports whether that is better than all so far.
func (l *label) consider(cost graph.Cost, links int32, arc arcSet) bool {
	switch {
	case cost > l.cost:
	case cost < l.cost || links < l.links || l.parents == 0:
		l.cost, l.links, l.parents, l.parentSet = cost, links, 1, arc
		return true
	case links == l.links:
		l.gain(arc)
	}
	return false
}

func (s *Search) push(v Vertex) {
	s.queue.Push(queue.NewEntry(s.labels[v].cost-s.base[v], s.labels[v].links, int32(v)))
}

// settle is Dijkstra's search, from what is in the queue.
func (s *Search) settle() {
	labels, base, first, all := s.labels, s.base, s.first, s.arcs
	for !s.queue.Empty() {
		e := s.queue.Pop()
		v := Vertex(e.Node())
		if labels[v].cost-s.base[v] != e.Cost || labels[v].links != e.Hops() {
			continue // it is left over from a worse route
		}
		// ready holds the vertices with the same key, which no other can come before.
		ready := s.ready[:0]
		ready = append(ready, v)
		for i := 0; i < len(ready); i++ { // the list grows meanwhile
			v := ready[i]
			cost, links := labels[v].cost, labels[v].links
			arcs := all[first[v]:first[v+1]]
			for k := range arcs {
				a := &arcs[k]
				child, offered := &labels[a.To], cost+a.In
				if offered > child.cost {
					continue
				}
				s.save(a.To)
				switch {
				case !child.consider(offered, links+a.links, bitOf(a.backOffset)):
				case offered-base[a.To] == e.Cost && !s.countsLinks:
					ready = append(ready, a.To)
				default:
					s.push(a.To)
				}
			}
		}
		s.ready = ready
	}
}
