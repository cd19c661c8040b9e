package igp

import (
	"cmp"
	"context"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/tilfa"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/segment"
)

// A Repair is what a router does for one destination when it loses a link that starts a shortest path there.
// A cost is [graph.Inf] where there is no such route.
type Repair struct {
	Destination graph.NodeID
	Link        graph.LinkID
	// Protects is the failure that the repair avoids, or [graph.NoFailure] if there is no repair.
	Protects graph.FailureKind
	// Cost is from before the failure, and CostAfter under the one that Protects names.
	Cost, CostAfter graph.Cost
	// Labels counts the segments besides the first link and a last node segment.
	// The two links across a LAN count as one.
	Labels int
	// LFACost is the cost by the best loop-free alternate (RFC 5286) for the loss of the link.
	// RemoteLFACost is the same or, if there is none, the cost through the nearest PQ node (RFC 7490).
	LFACost, RemoteLFACost graph.Cost

	// The segments are those of a cut in an area, which has its own id for the destination.
	area int32
	end  graph.NodeID
	cut  segment.Cut
}

// A Segment is one leg of a repair. It starts where the one before it ended.
type Segment struct {
	// Link is the single link to cross, or graph.NoLink for a node segment, which takes all equal-cost paths.
	Link graph.LinkID
	// To is where the segment ends. It is a LAN only for a link, and the link out of the LAN is then next.
	To graph.NodeID
}

// Repairs holds one router's repairs. It is a reusable workspace, for one goroutine at a time.
type Repairs struct {
	protector *Protector
	engines   []*tilfa.Router // by area; each is made when first needed
	router    graph.NodeID
	all       []Repair
	pieces    []segment.Piece
}

// NewRepairs returns an empty workspace. Beside the repairs themselves it takes O(n + m) memory,
// and without a table O(n) more for each link of the largest shared risk.
func (p *Protector) NewRepairs() *Repairs {
	return &Repairs{protector: p, engines: make([]*tilfa.Router, len(p.areas)), router: graph.NoNode}
}

// Compute finds all the repairs of a router. It returns early, with an error, if ctx
// ends. A router that is not in the graph is an error too. A LAN has no repairs.
func (r *Repairs) Compute(ctx context.Context, router graph.NodeID) error {
	p := r.protector
	if err := job.Node(p.g, router); err != nil {
		return err
	}
	r.router = router
	r.all = r.all[:0]
	areas := 0
	for i, a := range p.areas {
		own := a.Node(router)
		if own == graph.NoNode || p.g.Role(router) == graph.LAN {
			continue
		}
		if r.engines[i] == nil {
			r.engines[i] = p.engines[i].NewRouter()
		}
		if err := r.engines[i].Compute(ctx, own); err != nil {
			r.all = r.all[:0]
			return err
		}
		r.collect(i)
		areas++
	}
	if areas > 1 {
		// A link that is in both levels of IS-IS keeps its repair in the first, which routers prefer.
		order := func(a, b Repair) int { return cmp.Or(int(a.Destination-b.Destination), int(a.Link-b.Link)) }
		slices.SortStableFunc(r.all, order)
		r.all = slices.CompactFunc(r.all, func(a, b Repair) bool { return order(a, b) == 0 })
	}
	return nil
}

// collect takes over the cases of an area, under the whole network's ids.
func (r *Repairs) collect(area int) {
	a, engine := r.protector.areas[area], r.engines[area]
	for c := range engine.Cases {
		r.all = append(r.all, Repair{
			Destination: a.Nodes[c.Destination], Link: a.Links[c.Link], Protects: c.Protects, Cost: c.Cost, CostAfter: c.CostAfter,
			Labels: max(0, int(engine.Cuts.Count(c.Cut))-1), LFACost: c.LFA, RemoteLFACost: c.RemoteLFA,
			area: int32(area), end: c.Destination, cut: c.Cut,
		})
	}
}

// Router returns the router whose repairs these are, or [graph.NoNode] before any are computed.
func (r *Repairs) Router() graph.NodeID { return r.router }

// All returns the repairs by destination and then link. They are valid until the next Compute.
func (r *Repairs) All() []Repair { return r.all }

// AppendSegments appends the segments of one of the repairs, or nothing if no route is left. The first is always a link.
func (r *Repairs) AppendSegments(dst []Segment, repair *Repair) []Segment {
	if repair.Protects == graph.NoFailure {
		return dst
	}
	a := r.protector.areas[repair.area]
	r.pieces = r.engines[repair.area].Cuts.AppendPieces(r.pieces[:0], repair.cut, repair.end)
	return a.appendSegments(dst, r.pieces)
}
