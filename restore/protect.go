package restore

import (
	"context"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/distance"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/risk"
	"github.com/detour/detour/internal/search"
	"github.com/detour/detour/tiebreak"
)

// Repairs holds, for one destination, each node's shortest repair for the
// failure of its next link in the main table. It is a reusable workspace, for
// one goroutine at a time.
//
// Until [Repairs.Compute] has succeeded, no node has a repair. The other methods
// panic if their node is not in the graph.
type Repairs struct {
	layout *search.Layout
	routes distance.Routes
	column *distance.Column // toward the destination
	tree   *search.Tree     // the column's

	// One of the two is set: crossings wherever a restoration lemma holds.
	crossings *crossings
	searches  *searches

	counter *coverageCounter // nil unless the alternatives are compared

	// solved is the size of the core once Compute has succeeded, and otherwise 0.
	// No node from that number on has a repair.
	solved search.Node
}

// NewRepairs returns an empty workspace of O(n + m) size. With per-direction
// costs and many destinations, those of a [Protector] are much faster.
func NewRepairs(s *tiebreak.Scheme) *Repairs {
	return newProtector(s, risk.LinksAlone(s.Graph())).NewRepairs()
}

// Compute finds all repairs toward a destination. With uniform or symmetric
// costs that takes one tree and a near-linear pass over the links. With
// per-direction costs it takes a small search for each node, and it returns
// early, with an error, if ctx ends. A destination that is not in the graph is an error too.
func (r *Repairs) Compute(ctx context.Context, destination graph.NodeID) error {
	if err := job.Node(r.tree.Scheme().Graph(), destination); err != nil {
		return err
	}
	r.solved = 0
	r.routes.Fill(r.column, r.layout.Index[destination])
	if r.tree.Scheme().IsLAN(r.tree.Root()) {
		return nil
	}
	if r.crossings != nil {
		r.crossings.compute()
	} else if err := r.searches.compute(ctx); err != nil {
		return err
	}
	r.solved = r.layout.Core
	if r.counter == nil {
		return nil
	}
	err := r.counter.count(ctx, r)
	if err != nil {
		r.solved = 0
	}
	return err
}

// Destination returns the node that the repairs lead to, or [graph.NoNode] before any are computed.
func (r *Repairs) Destination() graph.NodeID { return (*tiebreak.Tree)(r.tree).Root() }

// Link returns the link whose failure v's repair is for. It is [graph.NoLink]
// if v is the destination or cannot reach it, or if either is a LAN.
func (r *Repairs) Link(v graph.NodeID) graph.LinkID {
	s, node := r.tree.Scheme(), r.layout.Index[v]
	link := r.tree.ParentLink(node)
	if link != graph.NoLink && (s.IsLAN(node) || s.IsLAN(r.tree.Root())) {
		return graph.NoLink
	}
	return link
}

// Cost returns the cost from v to the destination before the failure, or [graph.Inf].
func (r *Repairs) Cost(v graph.NodeID) graph.Cost { return r.tree.Cost(r.layout.Index[v]) }

// CostAfter returns the cost of v's repair. It is [graph.Inf] if no route is
// left, as at a bridge, or if v has no link to protect.
func (r *Repairs) CostAfter(v graph.NodeID) graph.Cost { return r.costAfter(r.layout.Index[v]) }

// Protects returns the failure that v's repair avoids, which may be less than
// [Options.Against] asks for. It is [graph.NoFailure] if v has no repair.
func (r *Repairs) Protects(v graph.NodeID) graph.FailureKind {
	switch node := r.layout.Index[v]; {
	case r.costAfter(node) == graph.Inf:
		return graph.NoFailure
	case r.crossings != nil:
		return graph.LinkFailure
	default:
		return r.searches.repairs[node].avoids.Kind
	}
}

func (r *Repairs) costAfter(v search.Node) graph.Cost {
	switch {
	case v >= r.solved:
		return graph.Inf
	case r.crossings != nil:
		return r.crossings.costAfter(v)
	}
	return r.searches.repairs[v].cost
}

// outside returns the first node outside v's subtree on its best route without its link. There must be one.
func (r *Repairs) outside(v search.Node) search.Node {
	if r.crossings != nil {
		return r.crossings.exits[v].outer
	}
	return r.searches.replacements[v].outer
}

// AppendSegments appends v's repair to dst, or nothing if it has none. The
// route that it gives visits no node twice.
func (r *Repairs) AppendSegments(dst []Segment, v graph.NodeID) []Segment {
	switch node := r.layout.Index[v]; {
	case node >= r.solved:
		return dst
	case r.crossings != nil:
		return r.crossings.appendSegments(dst, node)
	default:
		return r.searches.appendSegments(dst, node)
	}
}

// Coverage returns what [Compare] counts for this destination. It is all zero
// unless the workspace was made with [Options.Compare].
func (r *Repairs) Coverage() Coverage {
	if r.counter == nil || r.solved == 0 {
		return Coverage{}
	}
	return r.counter.coverage
}

// Protect computes the repairs toward each destination and passes them to
// visit: in order, one at a time, and valid only during the call. Memory is
// O(n + m) for each thread, and at most [Options.Memory] more. It stops at
// visit's first error, or when ctx ends. A panic in visit reaches the caller.
func Protect(ctx context.Context, s *tiebreak.Scheme, visit func(*Repairs) error, opt Options) error {
	destinations, err := opt.destinations(s.Graph())
	if err != nil {
		return err
	}
	p, advance, err := prepareProtector(ctx, s, opt, len(destinations), int64(len(destinations)))
	if err != nil {
		return err
	}
	return stream(ctx, opt, destinations, advance, p.NewRepairs,
		func(r *Repairs, t graph.NodeID) error { return r.Compute(ctx, t) },
		visit)
}
