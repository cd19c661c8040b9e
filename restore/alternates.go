package restore

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/distance"
	"github.com/detour/detour/internal/lfa"
	"github.com/detour/detour/internal/parallel"
	"github.com/detour/detour/internal/search"
)

// alternates applies the rules of package lfa one destination at a time. It is safe for concurrent use.
//
// It covers the core of a graph. A neighbour in a hanging tree is never an
// alternate, and a node there is a PQ node only if the one that it hangs from is.
type alternates struct {
	s      *search.Scheme
	layout *search.Layout
	// The adjacencies by an arc are those from first[arc] up to first[arc+1].
	first       []int32
	adjacencies []adjacency
	// toLAN holds, for each neighbour, its costs to the LANs of the routers beside it.
	toLAN []map[graph.NodeID]graph.Cost
}

// An adjacency adds what is known of a router's neighbour, whatever the destination.
type adjacency struct {
	lfa.Adjacency
	router, neighbour search.Node
	back              graph.Cost // from the neighbour to the router
	hasPQNode         atomic.Bool
}

// findAlternates calls advance with 1 for each core node. It returns early, with an error, if ctx ends.
func (p *Protector) findAlternates(ctx context.Context, threads int, advance func(int64)) (*alternates, error) {
	a := listAdjacencies(p.s)
	if err := a.measure(ctx, threads, p.newRoutes); err != nil {
		return nil, err
	}
	return a, p.findPQNodes(ctx, a, threads, advance)
}

func listAdjacencies(s *search.Scheme) *alternates {
	l := s.Layout()
	arcs := l.First[l.Core]
	a := &alternates{s: s, layout: l, first: make([]int32, arcs+1), adjacencies: make([]adjacency, 0, arcs)}
	for arc := range arcs {
		if router := l.To[l.Twin[arc]]; !s.IsLAN(router) {
			for adj := range lfa.Adjacencies(s.Graph(), l.ID[router], graph.Arc{To: l.ID[l.To[arc]], Link: l.Link[arc]}) {
				a.adjacencies = append(a.adjacencies, adjacency{Adjacency: adj, router: router, neighbour: l.Index[adj.To]})
			}
		}
		a.first[arc+1] = int32(len(a.adjacencies))
	}
	return a
}

// measure finds the costs from each neighbour to the router and its LANs.
// Without a table, each start of a route takes a search. So the work goes neighbour by neighbour.
func (a *alternates) measure(ctx context.Context, threads int, newRoutes func() distance.Routes) error {
	l := a.layout
	toward := make([][]*adjacency, l.Core)
	for i := range a.adjacencies {
		adj := &a.adjacencies[i]
		toward[adj.neighbour] = append(toward[adj.neighbour], adj)
	}
	a.toLAN = make([]map[graph.NodeID]graph.Cost, l.Core)
	hasLANs := a.s.Graph().NumWithRole(graph.LAN) > 0
	_, err := parallel.Each(ctx, threads, int(l.Core), newRoutes, func(routes distance.Routes, neighbour int) error {
		for _, adj := range toward[neighbour] {
			adj.back = routes.Cost(adj.neighbour, adj.router)
		}
		if !hasLANs {
			return nil
		}
		a.toLAN[neighbour] = make(map[graph.NodeID]graph.Cost)
		for _, adj := range toward[neighbour] {
			for _, far := range l.To[l.First[adj.router]:l.First[adj.router+1]] {
				if a.s.IsLAN(far) {
					a.toLAN[neighbour][l.ID[far]] = routes.Cost(adj.neighbour, far)
				}
			}
		}
		return nil
	})
	return err
}

// nextHop returns the adjacency of a router's route in a tree, given the arc that starts the route.
func (a *alternates) nextHop(tree *search.Tree, arc search.Arc) *adjacency {
	i := a.first[arc]
	if far := a.layout.To[arc]; a.s.IsLAN(far) {
		for a.adjacencies[i].Onward != tree.ParentLink(far) {
			i++
		}
	}
	return &a.adjacencies[i]
}

// hasLFA reports whether a router has an alternate for target when one of its adjacencies fails.
// costs holds every core node's cost to target.
func (a *alternates) hasLFA(router search.Node, failed *adjacency, target graph.NodeID, costs []graph.Cost) bool {
	l := a.layout
	own := a.adjacencies[a.first[l.First[router]]:a.first[l.First[router+1]]]
	onward := costs[router]
	for i := range own {
		adj := &own[i]
		direct, viaRouter := costs[adj.neighbour], lfa.Via{To: adj.back, From: onward}
		// Most neighbours fail the test without the LAN, which spares looking up their cost to it.
		if !adj.IsLoopFree(target, direct, viaRouter, lfa.NoLAN()) || !adj.Survives(&failed.Adjacency) {
			continue
		}
		if failed.LAN == graph.NoNode {
			return true
		}
		viaLAN := lfa.Via{To: a.toLAN[adj.neighbour][failed.LAN], From: costs[l.Index[failed.LAN]]}
		if adj.IsLoopFree(target, direct, viaRouter, viaLAN) {
			return true
		}
	}
	return false
}

// nodesPerTask is how many consecutive nodes one thread takes. Their cells in a
// row of the table fill one cache line.
const nodesPerTask = 16

// findPQNodes marks the adjacencies that have a PQ node. It tries each node for all
// adjacencies at once, so that without a table it takes one search for each node, and not for each link.
func (p *Protector) findPQNodes(ctx context.Context, a *alternates, threads int, advance func(int64)) error {
	var open []*adjacency
	for i := range a.adjacencies {
		if adj := &a.adjacencies[i]; !p.bridges.Has(adj.Link) {
			open = append(open, adj)
		}
	}
	core := a.layout.Core
	newFinder := func() *pqFinder {
		return &pqFinder{alternates: a, routes: p.newRoutes(), open: slices.Clone(open), buffer: make([]graph.Cost, core)}
	}
	tasks := (int(core) + nodesPerTask - 1) / nodesPerTask
	_, err := parallel.Each(ctx, threads, tasks, newFinder, func(f *pqFinder, task int) error {
		first := search.Node(task * nodesPerTask)
		end := min(first+nodesPerTask, core)
		for y := first; y < end; y++ {
			f.try(y)
		}
		advance(int64(end - first))
		return nil
	})
	return err
}

// A pqFinder tries nodes as PQ nodes, for one goroutine.
type pqFinder struct {
	*alternates
	routes distance.Routes
	// open lists the adjacencies that have no PQ node yet. Most links have many, so it soon dwindles.
	open   []*adjacency
	buffer []graph.Cost
}

// try marks the open adjacencies for which y is a PQ node.
func (f *pqFinder) try(y search.Node) {
	g, l := f.s.Graph(), f.layout
	if len(f.open) == 0 || !lfa.CanEndTunnel(g.Role(l.ID[y])) {
		return
	}
	toY := f.routes.CostsTo(y, f.buffer)
	fromY := func(v graph.NodeID) graph.Cost {
		switch {
		case v == graph.NoNode:
			return graph.Inf
		case g.CostClass() != graph.PerDirection:
			return toY[l.Index[v]]
		}
		return f.routes.Cost(y, l.Index[v])
	}
	// A router's adjacencies by one link come together, and share a P-space.
	var last *adjacency
	var inPSpace bool
	stillOpen := f.open[:0]
	for _, adj := range f.open {
		if last == nil || adj.Link != last.Link || adj.router != last.router {
			last, inPSpace = adj, f.hasLFA(adj.router, adj, l.ID[y], toY)
		}
		if inPSpace && adj.InQSpace(fromY(adj.To), fromY(adj.From), fromY(adj.LAN)) {
			adj.hasPQNode.Store(true)
		} else {
			stillOpen = append(stillOpen, adj)
		}
	}
	f.open = stillOpen
}
