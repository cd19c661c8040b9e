package restore

import (
	"context"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/distance"
	"github.com/detour/detour/internal/parallel"
	"github.com/detour/detour/internal/search"
)

// alternates holds what LFA and remote LFA need to know about each arc of the
// core, whatever the destination. A neighbour in a hanging tree is never an
// alternate, and a node there is a PQ node only if the one that it hangs from is.
type alternates struct {
	layout *search.Layout
	back   []graph.Cost // the cost from the arc's far end back to its near one
	remote []bool       // the link has a PQ node, if it fails at the near end
}

// loopFree reports whether v has a neighbour, over another link than failed, whose
// shortest routes to some node avoid v. costs holds every core node's cost to that node.
func (a *alternates) loopFree(v search.Node, failed graph.LinkID, costs []graph.Cost) bool {
	l := a.layout
	for arc := l.First[v]; arc < l.First[v+1]; arc++ {
		if costs[l.To[arc]] < a.back[arc]+costs[v] && l.Link[arc] != failed {
			return true
		}
	}
	return false
}

// nodesPerTask is how many consecutive nodes one thread takes. Their cells in a
// row of the table fill one cache line.
const nodesPerTask = 16

// findAlternates calls advance with 1 for each core node.
func (p *Protector) findAlternates(ctx context.Context, threads int, advance func(int64)) (*alternates, error) {
	l := p.s.Layout()
	arcs := l.First[l.Core]
	a := &alternates{layout: l, back: make([]graph.Cost, arcs), remote: make([]bool, arcs)}
	_, err := parallel.Each(ctx, threads, int(l.Core), p.newRoutes, func(routes distance.Routes, task int) error {
		neighbour := search.Node(task)
		for arc := l.First[neighbour]; arc < l.First[neighbour+1]; arc++ {
			a.back[l.Twin[arc]] = routes.Cost(neighbour, l.To[arc])
		}
		return nil
	})
	if err != nil {
		return nil, err
	}

	var all []remoteQuestion
	for v := range l.Core {
		for arc := l.First[v]; arc < l.First[v+1]; arc++ {
			if !p.bridges.Has(l.Link[arc]) {
				all = append(all, remoteQuestion{v, arc, a.back[l.Twin[arc]]})
			}
		}
	}
	newFinder := func() *remoteFinder {
		return &remoteFinder{
			alternates: a, routes: p.newRoutes(), open: slices.Clone(all), buffer: make([]graph.Cost, l.Core),
			sameBothWays: p.s.Graph().CostClass() != graph.PerDirection,
		}
	}
	tasks := (int(l.Core) + nodesPerTask - 1) / nodesPerTask
	finders, err := parallel.Each(ctx, threads, tasks, newFinder, func(f *remoteFinder, task int) error {
		first := search.Node(task * nodesPerTask)
		end := min(first+nodesPerTask, l.Core)
		for y := first; y < end; y++ {
			f.try(y)
		}
		advance(int64(end - first))
		return nil
	})
	for _, f := range finders {
		for _, arc := range f.found {
			a.remote[arc] = true
		}
	}
	return a, err
}

// A remoteQuestion asks whether a router has a PQ node for the link of one of its arcs.
type remoteQuestion struct {
	router search.Node
	arc    search.Arc
	toFar  graph.Cost // the cost from the router to the link's far end
}

// A remoteFinder tries nodes as PQ nodes, for one goroutine. Most links have
// many, so the open questions soon dwindle.
type remoteFinder struct {
	*alternates
	routes       distance.Routes
	sameBothWays bool
	open         []remoteQuestion
	found        []search.Arc
	buffer       []graph.Cost
}

// try settles the open questions to which y is an answer.
func (f *remoteFinder) try(y search.Node) {
	if len(f.open) == 0 {
		return
	}
	toY := f.routes.CostsTo(y, f.buffer)
	fromY := func(v search.Node) graph.Cost {
		if f.sameBothWays {
			return toY[v]
		}
		return f.routes.Cost(y, v)
	}
	stillOpen := f.open[:0]
	for _, q := range f.open {
		far, link := f.layout.To[q.arc], f.layout.Link[q.arc]
		inExtendedP := toY[q.router] != graph.Inf && f.loopFree(q.router, link, toY)
		if inExtendedP && fromY(far) < fromY(q.router)+q.toFar { // and in the far end's Q-space
			f.found = append(f.found, q.arc)
		} else {
			stillOpen = append(stillOpen, q)
		}
	}
	f.open = stillOpen
}
