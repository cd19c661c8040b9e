package evaluate

import (
	"cmp"
	"slices"
	"sync"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/igp/internal/rib"
	"github.com/detour/detour/internal/load"
)

// An Effect is what a scenario changes. That of the intact network is its change from one in which all is reached, and nothing is carried.
type Effect struct {
	// These count the ordered pairs of routers that are still up. Of a pair that is cut off, no traffic arrives.
	CutOff, PartlyCutOff, Lengthened, Shortened int64
	// Routers lists those that half or more of the others have lost. Prefixes lists the entries that the main part of the network has lost.
	Routers  []graph.NodeID
	Prefixes []int32
	// Longest lists the pairs whose routes grow most. Only an [Evaluator] fills it.
	Longest []Pair

	// TrafficLost and Traffic are the whole, and not the change. The second is by [fib.Direction].
	TrafficLost float64
	Traffic     []float64

	// lostOutside lists the entries that only routers outside the main part have lost. They count if no pair is cut off, which would show the loss.
	lostOutside []int32
	// lost and loads hold the changes in those, while they are being added up.
	lost  load.Amount
	loads []load.Amount
}

// A Pair is a route that has become dearer.
type Pair struct {
	From, To         graph.NodeID
	CostBefore, Cost graph.Cost
}

// LongestPairs is the most that an effect lists.
const LongestPairs = 20

// comparePairs puts the pair that grows most first, and each beside its reverse.
func comparePairs(a, b Pair) int {
	return cmp.Or(cmp.Compare(b.Cost-b.CostBefore, a.Cost-a.CostBefore),
		cmp.Compare(min(a.From, a.To), min(b.From, b.To)), cmp.Compare(max(a.From, a.To), max(b.From, b.To)), cmp.Compare(a.From, b.From))
}

func (e *Effect) listPair(p Pair) {
	if len(e.Longest) == LongestPairs && p.Cost-p.CostBefore < e.Longest[LongestPairs-1].Cost-e.Longest[LongestPairs-1].CostBefore {
		return
	}
	place, _ := slices.BinarySearchFunc(e.Longest, p, comparePairs)
	e.Longest = slices.Insert(e.Longest, place, p)
	e.Longest = e.Longest[:min(len(e.Longest), LongestPairs)]
}

// reset leaves an effect empty, with so many loads.
func (e *Effect) reset(directions int) {
	*e = Effect{loads: slices.Grow(e.loads[:0], directions)[:directions]}
	clear(e.loads)
}

// add takes in the effect on other destinations.
func (e *Effect) add(other *Effect) {
	e.CutOff += other.CutOff
	e.PartlyCutOff += other.PartlyCutOff
	e.Lengthened += other.Lengthened
	e.Shortened += other.Shortened
	e.Routers = append(e.Routers, other.Routers...)
	e.Prefixes = append(e.Prefixes, other.Prefixes...)
	e.lostOutside = append(e.lostOutside, other.lostOutside...)
	for _, p := range other.Longest {
		e.listPair(p)
	}
	e.lost = e.lost.Plus(other.lost)
	for d, change := range other.loads {
		e.loads[d] = e.loads[d].Plus(change)
	}
}

// finish puts the lists in an order that does not depend on the threads, and adds the changes in traffic to
// those of the state that was changed, which is nil for the intact network. The traffic goes into buffer.
func (e *Effect) finish(scale load.Scale, before *Effect, buffer []float64) {
	if e.CutOff == 0 {
		e.Prefixes = append(e.Prefixes, e.lostOutside...)
	}
	slices.Sort(e.Routers)
	slices.Sort(e.Prefixes)
	if before == nil {
		before = new(Effect)
		before.reset(len(e.loads))
	}
	e.TrafficLost = scale.Traffic(before.lost.Plus(e.lost))
	e.Traffic = buffer[:len(e.loads)]
	old := before.loads[:len(e.loads)]
	for d, change := range e.loads {
		e.Traffic[d] = scale.Traffic(old[d].Plus(change))
	}
}

// collect runs a task for each target, and returns the sum of what they add to their workers' totals. before is as for finish.
func (j *Job) collect(before *Effect, run func() error) (*Effect, error) {
	for _, w := range j.workers {
		w.total.reset(j.Directions)
	}
	if err := run(); err != nil {
		return nil, err
	}
	sum := new(Effect)
	sum.reset(j.Directions)
	for _, w := range j.workers {
		sum.add(&w.total)
	}
	sum.finish(j.Scale, before, make([]float64, j.Directions))
	return sum, nil
}

// A trial is a change, with the routers that it leaves outside the main part of the network.
type trial struct {
	*rib.Change
	once sync.Once
	// isOutside is by node. It is found when some prefix is first lost.
	isOutside []bool
}

// route finds a target's routes, and adds them to the effect of the intact network.
// It returns the number of routers whose traffic arrives, besides the target's own.
func (w *worker) route(r *rib.Routes, t *target, intact *trial, e *Effect) (reaching int) {
	e.lost = e.lost.Plus(w.router.Route(r, t.Destination, w.demandsOf(t)))
	w.state.AddLoads(e.loads)
	isLost := false
	for _, v := range w.routers {
		arrives := r.Path(w.ID(v)).Arrives
		if v == t.router || w.state.IsFailed(v) {
			continue
		}
		if arrives != fib.None {
			reaching++
		}
		if arrives != fib.All {
			w.countLoss(t, arrives, e)
			isLost = isLost || t.entries != nil && !w.isOutside(intact, v)
		}
	}
	if isLost && !w.hasFailed(t) {
		e.Prefixes = append(e.Prefixes, t.entries...)
	}
	return reaching
}

func (w *worker) countLoss(t *target, arrives fib.Portion, e *Effect) {
	switch {
	case !t.countsPairs || w.state.IsFailed(t.router):
	case arrives == fib.None:
		e.CutOff++
	default:
		e.PartlyCutOff++
	}
}

// hasFailed reports whether all of a target's origins have. It is then gone, and only its services count as cut off.
func (w *worker) hasFailed(t *target) bool {
	return !slices.ContainsFunc(t.Origins, func(v graph.NodeID) bool { return !w.state.IsFailed(v) })
}

// try makes a change in a target's routes, and adds it to an effect. The worker's state must then undo it, and add its loads.
// reaching is what route has returned. It returns the routers whose paths have changed.
func (w *worker) try(r *rib.Routes, t *target, reaching int, c *trial, e *Effect) []fib.Move {
	moves, lost := w.router.Try(r)
	e.lost = e.lost.Plus(lost)
	if len(c.Routers) > 0 && w.hasFailed(t) {
		isMissed := func(m fib.Move) bool { return m.Before.Arrives != fib.None && !w.state.IsFailed(w.Node(m.Router)) }
		if t.services != nil && slices.ContainsFunc(moves, isMissed) {
			e.Prefixes = append(e.Prefixes, t.services...)
		}
		return moves
	}
	var lengthened, shortened int64
	losers, isLost := 0, false
	for i := range moves {
		switch m := &moves[i]; {
		case m.After.Arrives < m.Before.Arrives:
			if v := w.Node(m.Router); !w.state.IsFailed(v) {
				losers++
				w.countLoss(t, m.After.Arrives, e)
				isLost = isLost || t.entries != nil && !w.isOutside(c, v)
			}
		case m.Before.Arrives == fib.None:
		case m.After.Cost > m.Before.Cost:
			lengthened++
		case m.After.Cost < m.Before.Cost:
			shortened++
		}
	}
	isLostByMost := losers > 0 && 2*losers >= reaching-len(c.Routers)
	if t.countsPairs {
		e.Lengthened += lengthened
		e.Shortened += shortened
		if isLostByMost && !w.state.IsFailed(t.router) {
			e.Routers = append(e.Routers, t.router)
		}
	}
	switch {
	case isLost || isLostByMost:
		e.Prefixes = append(e.Prefixes, t.entries...)
	case losers > 0 && e.CutOff == 0:
		e.lostOutside = append(e.lostOutside, t.entries...)
	}
	return moves
}

// isOutside reports whether the worker's state leaves a router with no links to the main part of the network.
// Such a router loses every prefix, which says nothing of the prefixes. With no change there is one main part,
// the largest. A change leaves one in each part that was connected before it.
func (w *worker) isOutside(c *trial, v graph.NodeID) bool {
	c.once.Do(func() {
		part, routers := w.findParts()
		group := func(v graph.NodeID) int32 {
			if c.Change == nil {
				return 0
			}
			return w.component[v]
		}
		main := slices.Repeat([]int32{noPart}, w.components)
		for _, v := range w.routers {
			if largest := &main[group(v)]; *largest == noPart || routers[part[v]] > routers[*largest] {
				*largest = part[v]
			}
		}
		c.isOutside = make([]bool, len(part))
		for _, v := range w.routers {
			c.isOutside[v] = part[v] != main[group(v)]
		}
	})
	return c.isOutside[v]
}

const noPart = -1

// findParts numbers the parts that the links which are up connect. It returns each node's, and the routers in each.
func (w *worker) findParts() (part []int32, routers []int) {
	g := w.Graph
	part = slices.Repeat([]int32{noPart}, g.NumNodes())
	for _, start := range w.routers {
		if part[start] != noPart {
			continue
		}
		number := int32(len(routers))
		routers = append(routers, 0)
		part[start] = number
		for stack := []graph.NodeID{start}; len(stack) > 0; {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if g.Role(v) != graph.LAN {
				routers[number]++
			}
			for _, a := range g.Arcs(v) {
				if part[a.To] == noPart && !w.state.IsDown(a.Link) {
					part[a.To] = number
					stack = append(stack, a.To)
				}
			}
		}
	}
	return part, routers
}
