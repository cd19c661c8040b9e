package rib

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/igp/internal/ispf"
	"github.com/detour/detour/internal/branchless"
	"github.com/detour/detour/internal/load"
)

// Routes holds all routers' routes to one destination, and the traffic on them. Only a [Worker] changes it.
type Routes struct {
	fib.Graph
	destination *Destination
	tables      []table
}

// A Demand is the traffic that starts at a router.
type Demand struct {
	Source  graph.NodeID
	Traffic load.Amount
}

// A Worker holds a state of the network, and finds and changes routes in it. It is for one goroutine.
type Worker struct {
	*Model
	conditions
	// commits counts the changes that the state has kept.
	commits   int
	search    *ispf.Search
	outward   *outward // nil without border routers
	forwarder *fib.Forwarder

	// routes are those that are being changed, and change is nil unless one is being tried.
	routes    *Routes
	change    *Change
	newlyUsed []*table

	// reseeding holds the routers whose seeds may be out of date, and choosing those whose choice may be.
	reseeding, choosing routerSet
	seeds               []ispf.Seed
	arcs                []ispf.ArcID
	lastMoves           []ispf.Move
	moves               []fib.Move
}

// NewWorker returns one in which nothing has failed.
func (m *Model) NewWorker() *Worker {
	n := m.Graph.NumNodes()
	w := &Worker{
		Model: m, search: ispf.NewSearch(m.topology), forwarder: fib.NewForwarder(m.forwarding),
		reseeding: routerSet{has: make([]bool, n)}, choosing: routerSet{has: make([]bool, n)},
		conditions: conditions{
			linkCosts: slices.Clone(m.costs), isFailed: make([]bool, n), states: make([]borderState, n), rangeMetrics: make([]graph.Cost, len(m.ranges)),
		},
	}
	if len(m.borders) > 0 {
		w.outward = newOutward(m)
	}
	w.Commit(w.Prepare(Scenario{}))
	return w
}

// Route finds the routes to a destination from nothing. It returns the demands' traffic that is lost.
func (w *Worker) Route(r *Routes, d *Destination, demands []Demand) (lost load.Amount) {
	w.routes = r
	r.destination = d
	r.tables = slices.Grow(r.tables[:0], len(d.tables))[:len(d.tables)]
	for i, spec := range d.tables {
		// The last destination had the same tables for the default route, which come first.
		if t := &r.tables[i]; t.spec != spec || t.commits != w.commits {
			t.spec, t.commits = spec, w.commits
			w.build(t)
		}
		r.tables[i].isInUse = false
	}
	w.search.Keep()
	w.choosing.clear()

	w.begin(r, !d.isPlain, demands)
	for i := range w.members {
		if v := w.members[i].router; w.firstMember[v] == memberID(i) {
			w.reroute(v)
		}
	}
	_, lost = w.push()
	return lost
}

// begin starts a new forwarding graph, with the demands in it.
func (w *Worker) begin(r *Routes, followsPaths bool, demands []Demand) {
	w.forwarder.Build(&r.Graph, followsPaths)
	for _, d := range demands {
		w.forwarder.Inject(w.ids[d.Source], d.Traffic)
	}
}

// push sends on the changes in traffic. Unless the destination is plain, it also returns those of the paths.
func (w *Worker) push() (moves []fib.Move, lost load.Amount) {
	lost = w.forwarder.Push()
	if !w.routes.destination.isPlain {
		moves = w.forwarder.FollowPaths(w.search)
	}
	return moves, lost
}

// Trace gives the routes that were found last one demand, in place of all others.
func (w *Worker) Trace(d Demand) {
	w.Route(w.routes, w.routes.destination, []Demand{d})
	w.forwarder.DropLoads()
}

// AddLoads adds to some loads, which are by [fib.Direction], the traffic that Route and Try have moved since its last call.
func (w *Worker) AddLoads(loads []load.Amount) { w.forwarder.AddLoads(loads) }

// DropLoads forgets that traffic.
func (w *Worker) DropLoads() { w.forwarder.DropLoads() }

// HopCost returns the cost of a next hop in the worker's state.
func (w *Worker) HopCost(h fib.Hop) graph.Cost { return w.search.Arc(h.Arc).Out }

// Affects reports whether a change may do anything to some routes. It is much quicker than trying.
func (w *Worker) Affects(r *Routes, c *Change) bool {
	if len(c.Routers)+len(c.borders)+len(c.ranges) > 0 {
		return true
	}
	for i := range r.tables {
		t := &r.tables[i]
		if t.isInUse && (uses(&t.trees[direct], c.arcs) || t.spec.hasLinkOrigins || w.numTrees() > 1 && uses(&t.trees[summarised], c.arcs)) {
			return true
		}
	}
	return false
}

// Enter puts the worker's state through a change, until Leave. It can then try that on any routes.
func (w *Worker) Enter(c *Change) {
	w.change = c
	w.apply(c)
}

// Leave takes back Enter.
func (w *Worker) Leave() {
	w.revert(w.change)
	w.change = nil
}

// Try makes the change that was entered in some routes, and Undo must follow.
// It returns the routers whose paths have changed, which are valid until then, and the change in the traffic that is lost.
func (w *Worker) Try(r *Routes) (moves []fib.Move, lost load.Amount) {
	w.routes, w.lastMoves = r, nil
	c := w.change
	for i := range r.tables {
		if r.tables[i].isInUse {
			w.update(&r.tables[i], c)
		}
	}
	for _, v := range c.Routers {
		w.choosing.add(v)
	}
	d := r.destination
	if d.dependsOn(w, c) {
		for i := range w.members {
			w.choosing.add(w.members[i].router)
		}
	}
	w.forwarder.Begin(&r.Graph)
	for i := 0; i < len(w.choosing.list); i++ { //nolint:intrange // the list grows meanwhile
		w.reroute(w.choosing.list[i])
	}
	w.choosing.clear()
	if d.isPlain {
		return w.plainMoves(), w.forwarder.Push()
	}
	return w.followPaths(c)
}

func (w *Worker) followPaths(c *Change) (moves []fib.Move, lost load.Amount) {
	for i := range c.arcs {
		if c.arcs[i].New != ispf.Down {
			w.forwarder.Touch(w.ids[w.routerOf[c.arcs[i].From]])
		}
	}
	return w.push()
}

// plainMoves reads the changes of path off the one tree of a plain destination.
func (w *Worker) plainMoves() []fib.Move {
	d, tree, routers := w.routes.destination, &w.routes.tables[0].trees[direct], ispf.Vertex(len(w.isFailed))
	moves, count := slices.Grow(w.moves[:0], len(w.lastMoves))[:len(w.lastMoves)], 0
	for i := range w.lastMoves {
		m, move := &w.lastMoves[i], &moves[count]
		move.Router, move.Before, move.After = fib.RouterID(m.Vertex), d.plainPath(m.Before()), d.plainPath(tree.Cost(m.Vertex))
		count += branchless.OneIf(m.Vertex < routers) // the others are the entries of overloaded routers
	}
	w.moves = moves
	return moves[:count]
}

func (d *Destination) plainPath(cost graph.Cost) fib.Path {
	if cost == ispf.Unreachable {
		return fib.Path{}
	}
	return fib.Path{Cost: cost - d.metric, Arrives: fib.All}
}

// Path returns what becomes of a router's traffic.
func (r *Routes) Path(v fib.RouterID) fib.Path {
	if r.destination.isPlain {
		return r.destination.plainPath(r.tables[0].trees[direct].Cost(ispf.Vertex(v)))
	}
	return r.Graph.Path(v)
}

// Undo takes back the change that was tried.
func (w *Worker) Undo() {
	w.search.Undo()
	w.forwarder.Undo()
	for _, t := range w.newlyUsed {
		t.isInUse = false
	}
	w.newlyUsed = w.newlyUsed[:0]
}

func (w *Worker) reroute(v graph.NodeID) {
	id := w.ids[v]
	if tree := w.onlyTree(v); tree != nil {
		w.arcs = w.search.AppendHops(w.arcs[:0], tree, ispf.Vertex(id))
		if len(w.arcs) > 0 && tree.Seed(ispf.Vertex(id)) == ispf.Unreachable {
			w.forwarder.Set(id, fib.Forward, w.arcs)
			return
		}
	}
	action := w.choose(v).Action
	if action != fib.Forward {
		w.arcs = w.arcs[:0]
	}
	w.forwarder.Set(id, action, w.arcs)
}

// onlyTree returns the tree whose next hops a router takes if it has any there and is no origin, or nil. That spares
// most routers a comparison of routes: one within a single area has no ranges, and no routes through other areas.
func (w *Worker) onlyTree(v graph.NodeID) *ispf.Tree {
	d := w.routes.destination
	if d.isPlain {
		return &w.routes.tables[0].trees[direct]
	}
	first := &d.prefixes[0]
	if first.internal == noTable || first.externals != nil || w.isBorder(v) {
		return nil
	}
	t, vertex := w.use(first.internal), ispf.Vertex(w.ids[v])
	switch {
	case w.numTrees() == 1:
		return &t.trees[direct]
	case t.trees[direct].Cost(vertex) == ispf.Unreachable:
		return &t.trees[summarised]
	case t.trees[summarised].Seed(vertex) == ispf.Unreachable:
		return &t.trees[direct]
	}
	return nil
}

// A Choice is a router's entry for a destination.
type Choice struct {
	Action fib.Action
	// Match is the index of the prefix among the destination's, and Cost that of the route. A metric of type 2 is no part of it.
	Match int
	Cost  graph.Cost
	// Area is the one within which the route runs all the way to an origin, or "".
	Area string
	// IsWithinArea says that there is such an area, since the one area of a flat network has no name.
	IsWithinArea bool
}

// choose is a router's longest match. It leaves the next hops in the worker's arcs.
func (w *Worker) choose(v graph.NodeID) (c Choice) {
	d := w.routes.destination
	for i := 0; i < len(d.prefixes) && c.Action == fib.NoRoute && !w.isFailed[v]; i++ {
		w.arcs = w.arcs[:0]
		c.Match = i
		c.Action, c.Cost = w.lookUp(&d.prefixes[i], v)
	}
	// The origin of a shorter prefix does not have the destination, and no more does a border router that only summarises a router.
	if c.Action == fib.Deliver && (c.Match > 0 || d.router != graph.NoNode && d.router != v) {
		c.Action = fib.Discard
	}
	return c
}

func (w *Worker) lookUp(p *match, v graph.NodeID) (fib.Action, graph.Cost) {
	for i := range p.externals {
		// An ASBR has the route from another protocol, which it prefers to OSPF.
		if e := &p.externals[i]; e.router == v && !e.isAreaDefault {
			return fib.Deliver, 0
		}
	}
	if p.internal != noTable {
		t := w.use(p.internal)
		if r := w.best(t, v, anySource); r.source != noSource {
			return w.follow(t, r), w.shortcut(t, r)
		}
		// A border router ignores summaries outside the backbone, but its own show that it has a route.
		if o, isOrigin := w.ownOrigin(t, v); isOrigin {
			return fib.Deliver, o.metric
		}
	}
	return w.followExternals(p.externals, v)
}

// Choice returns a router's entry in the routes that were last found. Its cost leaves out the metric of a router's own address.
func (w *Worker) Choice(v graph.NodeID) Choice {
	c, d := w.choose(v), w.routes.destination
	if c.Action == fib.NoRoute || c.Match > 0 || d.prefixes[0].internal == noTable {
		return c
	}
	c.Cost = max(0, c.Cost-d.metric)
	t := w.use(d.prefixes[0].internal)
	r := w.best(t, v, anySource)
	if r.source == noSource || r.tree != direct || r.isRange || w.shortcut(t, r) < r.cost {
		return c
	}
	area := w.members[r.member].area
	c.Area = w.Areas[area].Name
	c.IsWithinArea = slices.ContainsFunc(t.spec.origins, func(o origin) bool { return w.members[o.member].area == area })
	return c
}
