// Package tilfa finds TI-LFA repairs (RFC 9855) within one area, a router at a time.
//
// A pass over the distances from each neighbour gives the router's next links (cases.go) and its
// loop-free alternates (alternates.go). Then each link fails in turn. Only the nodes that had a
// shortest path through the failure are searched again, and their new routes are cut into
// the fewest segments (steer.go) that are safe on every equal-cost branch (safety.go).
package tilfa

import (
	"context"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/spf"
	"github.com/detour/detour/internal/linkset"
	"github.com/detour/detour/internal/risk"
	"github.com/detour/detour/internal/segment"
)

// An Area holds what all routers share. Once it has its table, if any, it is safe for concurrent use.
type Area struct {
	topology, reversed *spf.Topology
	bridges            *linkset.Set
	risks              *risk.Model
	table              *spf.Table
}

// NewArea returns an area without a table.
func NewArea(t *spf.Topology, risks *risk.Model) *Area {
	return &Area{topology: t, reversed: t.Reversed(), bridges: linkset.Bridges(t.Graph), risks: risks}
}

// BuildTable gives the area a table of all distances, which saves each router about three searches for each of its links.
func (a *Area) BuildTable(ctx context.Context, threads int, advance func(int64)) (err error) {
	a.table, err = spf.NewTable(ctx, a.topology, threads, advance)
	return err
}

// A Case is a destination, and a link that starts a shortest path to it. A cost with no route behind it is [graph.Inf].
type Case struct {
	Destination graph.NodeID
	Link        graph.LinkID
	Cut         segment.Cut
	// next is the destination's case for the next link, or noCase.
	next     int32
	Protects graph.FailureKind

	Cost, CostAfter graph.Cost
	// LFA and RemoteLFA are the costs of those repairs.
	LFA, RemoteLFA graph.Cost
}

const noCase = -1

// A Router holds one router's repairs. It is a reusable workspace for one goroutine.
type Router struct {
	*Area
	// Cuts holds the segments of the repairs.
	Cuts segment.Cutter

	distances *spf.Distances
	source    graph.NodeID
	origin    segment.Cut
	from      []graph.Cost // from the source, by node
	to        spf.Column   // to the source

	adjacencies []adjacency
	cases       []Case
	firstCase   []int32     // by destination
	alternates  []alternate // by node
	// lanAlternates holds those that keep off avoidedLAN.
	lanAlternates []alternate
	avoidedLAN    graph.NodeID
	steering

	// Scratch space.
	matches []graph.NodeID
	pending []int32
	failed  []graph.LinkID
}

// NewRouter returns an empty workspace of O(n + m) size.
func (a *Area) NewRouter() *Router {
	n := a.topology.Graph.NumNodes()
	return &Router{
		Area: a, distances: spf.NewDistances(a.topology, a.reversed, a.table), steering: newSteering(a.reversed),
		firstCase: make([]int32, n), alternates: make([]alternate, n), matches: make([]graph.NodeID, n+1),
	}
}

// Compute finds the repairs of a router. It returns early, with an error, if ctx ends.
func (r *Router) Compute(ctx context.Context, source graph.NodeID) error {
	r.begin(source)
	r.findCases()
	solved := risk.Failure{Kind: graph.NoFailure}
	for i := range r.adjacencies {
		adj := &r.adjacencies[i]
		if adj.firstCase == adj.endCase || r.bridges.Has(adj.Link) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		r.costAlternates(adj)
		solved = r.protect(adj, solved)
	}
	return nil
}

// protect repairs an adjacency's cases. It takes the failure that was last steered round, and returns the new one.
func (r *Router) protect(adj *adjacency, solved risk.Failure) risk.Failure {
	r.pending = r.pending[:0]
	for i := adj.firstCase; i < adj.endCase; i++ {
		r.pending = append(r.pending, i)
	}
	// A destination that is the next router needs no rule of its own: it is cut off, and so falls back.
	next := risk.Case{Link: adj.Link, LAN: adj.LAN, Next: adj.To, Destination: graph.NoNode}
	for failure := r.risks.Largest(next); ; failure = risk.Smaller(next, failure) {
		if failure != solved {
			r.failed = r.risks.Links(r.failed, failure)
			r.steer(r.failed)
			solved = failure
		}
		left := r.pending[:0]
		for _, i := range r.pending {
			c := &r.cases[i]
			if c.CostAfter, c.Cut = r.routeTo(c.Destination); c.CostAfter == graph.Inf {
				left = append(left, i)
			} else {
				c.Protects = failure.Kind
			}
		}
		r.pending = left
		if len(left) == 0 || failure.IsOneLink() {
			return solved
		}
	}
}

// Cases yields the cases, by destination and then link.
func (r *Router) Cases(yield func(*Case) bool) {
	for _, i := range r.firstCase {
		for ; i != noCase; i = r.cases[i].next {
			if !yield(&r.cases[i]) {
				return
			}
		}
	}
}

// Steer returns the cost from one router to another once any links have failed, and
// the cut of a safe route with the fewest segments. The cost is [graph.Inf] if there is none.
func (r *Router) Steer(from, to graph.NodeID, failed []graph.LinkID) (graph.Cost, segment.Cut) {
	r.begin(from)
	r.findCases()
	r.steer(failed)
	return r.routeTo(to)
}
