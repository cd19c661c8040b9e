package rib

import (
	"maps"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/ispf"
)

// A Scenario is any set of failures and new costs. Its ids must be those of the model's graph.
type Scenario struct {
	Links   []graph.LinkID
	Routers []graph.NodeID
	// Costs holds a link's cost from U and from V, in every area that it is in.
	Costs map[graph.LinkID][2]graph.Cost
}

// conditions holds all that a scenario can change, besides the arcs' costs. None of it depends on the destination.
type conditions struct {
	// linkCosts is parallel to the layout's costs, with ispf.Down for a link that has failed.
	linkCosts []graph.Cost
	isFailed  []bool        // by node
	states    []borderState // by node
	// rangeMetrics is by range, with ispf.Unreachable for one that is not active.
	rangeMetrics []graph.Cost
}

// A Change is a scenario in the terms of the searches. It is found once, and then tried on every destination.
// It holds for any worker that is in the state of the one that prepared it.
type Change struct {
	// Routers lists those that fail.
	Routers []graph.NodeID

	arcs    []ispf.Change
	costs   []setting[costID, graph.Cost]
	borders []setting[graph.NodeID, borderState]
	ranges  []setting[rangeID, graph.Cost]
}

// A setting is a new value for one entry of a list.
type setting[Index ~int32, Value any] struct {
	index    Index
	old, new Value
}

// set changes an entry of a list, and appends that to some settings unless it had that value already.
func set[Index ~int32, Value comparable](settings []setting[Index, Value], list []Value, index Index, value Value) []setting[Index, Value] {
	if list[index] == value {
		return settings
	}
	settings = append(settings, setting[Index, Value]{index, list[index], value})
	list[index] = value
	return settings
}

func apply[Index ~int32, Value any](settings []setting[Index, Value], list []Value) {
	for i := range settings {
		list[settings[i].index] = settings[i].new
	}
}

func revert[Index ~int32, Value any](settings []setting[Index, Value], list []Value) {
	for i := range settings {
		list[settings[i].index] = settings[i].old
	}
}

// Prepare returns what a scenario would change in the worker's present state. What has failed already stays down.
func (w *Worker) Prepare(s Scenario) *Change {
	c := new(Change)
	failed := slices.Clone(s.Links)
	for _, v := range s.Routers {
		if !w.isFailed[v] {
			w.isFailed[v] = true
			c.Routers = append(c.Routers, v)
		}
		for _, a := range w.Graph.Arcs(v) {
			failed = append(failed, a.Link)
		}
	}
	setLink := func(l graph.LinkID, costs [2]graph.Cost) {
		for _, fromU := range w.costsOf[l] {
			if w.linkCosts[fromU] != ispf.Down {
				c.costs = set(c.costs, w.linkCosts, fromU, costs[0])
				c.costs = set(c.costs, w.linkCosts, fromU+1, costs[1])
			}
		}
	}
	for _, l := range failed {
		setLink(l, [2]graph.Cost{ispf.Down, ispf.Down})
	}
	recosted := slices.Sorted(maps.Keys(s.Costs))
	for _, l := range recosted {
		setLink(l, s.Costs[l])
	}
	for _, l := range slices.Concat(failed, recosted) {
		for _, a := range w.adjacenciesOf[l] {
			w.setArc(c, a.arc, a.cost(w.linkCosts))
		}
	}
	if len(w.borders) > 0 {
		w.deriveBorders(c)
	}
	w.revert(c)
	return c
}

func (w *Worker) setArc(c *Change, arc ispf.ArcID, cost graph.Cost) {
	if w.search.Arc(arc).Out != cost {
		c.arcs = append(c.arcs, w.search.NewChange(arc, cost))
		w.search.SetCost(arc, cost)
	}
}

func (w *Worker) apply(c *Change) {
	for i := range c.arcs {
		w.search.SetCost(c.arcs[i].Arc, c.arcs[i].New)
	}
	for _, v := range c.Routers {
		w.isFailed[v] = true
	}
	apply(c.costs, w.linkCosts)
	apply(c.borders, w.states)
	apply(c.ranges, w.rangeMetrics)
}

func (w *Worker) revert(c *Change) {
	for i := range c.arcs {
		w.search.SetCost(c.arcs[i].Arc, c.arcs[i].Old)
	}
	for _, v := range c.Routers {
		w.isFailed[v] = false
	}
	revert(c.costs, w.linkCosts)
	revert(c.borders, w.states)
	revert(c.ranges, w.rangeMetrics)
}

// Commit makes a change part of the worker's state. Routes must then be found afresh.
func (w *Worker) Commit(c *Change) {
	w.apply(c)
	if w.outward != nil {
		w.outward.update(c.arcs)
		w.outward.search.Keep()
	}
	w.commits++
}

// Rollback takes back the last Commit. Routes must then be found afresh.
func (w *Worker) Rollback(c *Change) {
	w.revert(c)
	if w.outward != nil {
		inverse := slices.Clone(c.arcs)
		for i := range inverse {
			inverse[i].New = inverse[i].Old
		}
		w.outward.update(inverse)
		w.outward.search.Keep()
	}
	w.commits++
}

// IsFailed reports whether a router has failed in the worker's state, or in the change that is being tried.
func (w *Worker) IsFailed(v graph.NodeID) bool { return w.isFailed[v] }

// IsDown is IsFailed for a link.
func (w *Worker) IsDown(l graph.LinkID) bool { return w.linkCosts[2*l] == ispf.Down }
