package igp

import (
	"cmp"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/igp/internal/rib"
	"github.com/detour/detour/internal/job"
)

// A Hop is a way from a router to the next one.
type Hop struct {
	// Link is the link by which traffic leaves, and To the router that it comes to.
	Link graph.LinkID
	To   graph.NodeID
	// Onward is graph.NoLink, unless Link leads to a LAN. It is then the link from the LAN to To.
	Onward graph.LinkID
}

// Routes holds every router's equal-cost next hops toward one destination. It is
// a reusable workspace, for one goroutine at a time.
//
// Each router takes the longest prefix that matches and that it has a route for. Among routes to one prefix it
// follows RFC 2328 for OSPF, and RFC 5302 for IS-IS: one within its own area or level 1 wins, however long it is.
//
// Its methods other than Compute and ComputePrefix panic if their node is not in the graph.
type Routes struct {
	worker *rib.Worker
	routes rib.Routes
	// destination is nil while no router has a route.
	destination *rib.Destination
	failed      []graph.LinkID
	change      *rib.Change // that fails those links
}

// NewRoutes returns a workspace in which no router has a route yet. It takes O(n + m) memory, and O(k²) for a LAN of k routers.
func NewRoutes(n *Network) (*Routes, error) {
	model, err := n.model(false)
	if err != nil {
		return nil, err
	}
	return &Routes{worker: model.NewWorker()}, nil
}

// Compute finds the routes on which the network converges when the given links
// have failed. To fail a router, fail all of its links. No route leads to a LAN.
// An id that is not in the graph is an error; [graph.NoLink] is passed over.
func (r *Routes) Compute(destination graph.NodeID, failed ...graph.LinkID) error {
	g := r.worker.Graph
	if err := cmp.Or(job.Node(g, destination), job.Links(g, failed)); err != nil {
		return err
	}
	if g.Role(destination) == graph.LAN {
		r.destination = nil
		return nil
	}
	r.converge(r.worker.NewCatalogue(true).Router(destination), failed)
	return nil
}

// ComputePrefix is [Routes.Compute] toward a prefix, an address, or a name that routers announce.
// It is an error if no router announces that name, or a prefix that holds the target.
func (r *Routes) ComputePrefix(target string, failed ...graph.LinkID) error {
	destination, err := r.worker.NewCatalogue(true).Target(target)
	if err := cmp.Or(err, job.Links(r.worker.Graph, failed)); err != nil {
		return err
	}
	r.converge(destination, failed)
	return nil
}

func (r *Routes) converge(destination *rib.Destination, failed []graph.LinkID) {
	if r.change != nil {
		r.worker.Rollback(r.change)
	}
	r.destination = destination
	r.failed = slices.DeleteFunc(slices.Clone(failed), func(l graph.LinkID) bool { return l == graph.NoLink })
	r.change = r.worker.Prepare(rib.Scenario{Links: r.failed})
	r.worker.Commit(r.change)
	r.worker.Route(&r.routes, destination, nil)
}

func (r *Routes) choice(v graph.NodeID) rib.Choice {
	if r.worker.Graph.Role(v) == graph.LAN || r.destination == nil {
		return rib.Choice{}
	}
	return r.worker.Choice(v)
}

// Cost returns the cost in v's routing table, or [graph.Inf]. Toward a router, it leaves out the metric of that router's own
// address, and it never holds an external metric of type 2. The entry may be a default route, and routers on the way may have other routes or none; [Routes.Flow] shows what traffic does.
func (r *Routes) Cost(v graph.NodeID) graph.Cost {
	if choice := r.choice(v); choice.Action != fib.NoRoute {
		return choice.Cost
	}
	return graph.Inf
}

// Match returns the prefix or the name of v's entry, and whether that is a shorter one than the destination's own,
// such as a default route. The prefix is "" if v has no route, or if the destination is a router with no known address.
func (r *Routes) Match(v graph.NodeID) (prefix string, isShorter bool) {
	choice := r.choice(v)
	if choice.Action == fib.NoRoute {
		return "", false
	}
	return r.destination.MatchName(choice.Match), choice.Match > 0
}

// NextHops returns v's next hops, in order of link. A hop that costs nothing counts only
// toward a router whose route has fewer links, so that such hops make no loop.
func (r *Routes) NextHops(v graph.NodeID) (hops []Hop) {
	if r.worker.Graph.Role(v) == graph.LAN || r.destination == nil {
		return nil
	}
	for h := range r.routes.Hops(r.worker.Forwarding(), r.worker.ID(v)) {
		hops = append(hops, Hop{Link: h.Out.Link(), To: r.worker.Node(h.To), Onward: h.Onward.Link()})
	}
	slices.SortFunc(hops, func(a, b Hop) int { return cmp.Or(cmp.Compare(a.Link, b.Link), cmp.Compare(a.Onward, b.Onward)) })
	return hops
}
