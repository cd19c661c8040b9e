package igp

import (
	"context"
	"fmt"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/spf"
	"github.com/detour/detour/igp/internal/tilfa"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/parallel"
	"github.com/detour/detour/internal/risk"
)

// RepairOptions tune [TILFA].
type RepairOptions struct {
	// Routers lists the routers to cover, in order. nil means all, and an empty
	// list that is not nil means none. LANs are left out.
	Routers []graph.NodeID
	// Against is what a repair avoids: the next link, which is the default; the next router; or
	// the next link with all that share a group with it. A link to a LAN counts as the whole LAN.
	// Where the next router is the destination, or no route avoids the larger
	// failure, the repair is for the link alone.
	Against graph.FailureKind
	// Threads is the number of cores to use; 0 means all. It has no effect on results.
	Threads int
	// Memory bounds the bytes for tables of distances, 8 for each pair of nodes in an area.
	// Searches take the place of one that would not fit. It has no effect on results. 0 means 1 GiB.
	Memory int64
	// Progress, if not nil, is told how much of the work is done, by one goroutine at a time.
	Progress func(done, total int64)
}

func (o RepairOptions) routers(g *graph.Graph) ([]graph.NodeID, error) {
	if o.Routers == nil {
		return g.Routers(), nil
	}
	if _, err := job.Nodes(g, o.Routers, 0); err != nil {
		return nil, err
	}
	return job.Routers(g, o.Routers), nil
}

// TILFA computes each router's repairs by RFC 9855, and passes them to visit: in order,
// one at a time, and valid only during the call. It stops at visit's first error, or when ctx ends. visit may be nil.
//
// A repair follows a route that the network will converge to. It is safe on every
// equal-cost branch, and has the fewest labels over all such routes. It stays within
// one area, so only routers that share an area have repairs toward each other.
func TILFA(ctx context.Context, n *Network, visit func(*Repairs) error, opt RepairOptions) error {
	p, routers, advance, err := prepareProtector(ctx, n, opt, true)
	if err != nil {
		return err
	}
	return parallel.Ordered(ctx, opt.Threads, len(routers), p.NewRepairs,
		func(r *Repairs, task int) error { return r.Compute(ctx, routers[task]) },
		func(r *Repairs, _ int) error {
			advance(1)
			if visit == nil {
				return nil
			}
			return visit(r)
		})
}

// A Protector holds what the repairs of all routers share. It is for programs that spread routers
// over goroutines themselves; [TILFA] does that for the rest. It is safe for concurrent use.
type Protector struct {
	g       *graph.Graph
	areas   []*repairArea
	engines []*tilfa.Area // by area
}

// NewProtector prepares for the routers of opt. The repairs of others are right
// too, but may be slower. It returns early, with an error, if ctx ends.
func NewProtector(ctx context.Context, n *Network, opt RepairOptions) (*Protector, error) {
	p, _, _, err := prepareProtector(ctx, n, opt, false)
	return p, err
}

// prepareProtector also returns the routers to cover, and the counter of progress, which may count them too.
func prepareProtector(ctx context.Context, n *Network, opt RepairOptions, countRouters bool) (*Protector, []graph.NodeID, func(int64), error) {
	if err := n.check(); err != nil {
		return nil, nil, nil, err
	}
	routers, err := opt.routers(n.Graph)
	if err != nil {
		return nil, nil, nil, err
	}
	p, err := newProtector(n, opt.Against)
	if err != nil {
		return nil, nil, nil, err
	}
	tabled, work := p.chooseTables(routers, job.Memory(opt.Memory))
	if countRouters {
		work += int64(len(routers))
	}
	advance := job.Counter(opt.Progress, work)
	for _, engine := range tabled {
		if err := engine.BuildTable(ctx, opt.Threads, advance); err != nil {
			return nil, nil, nil, err
		}
	}
	return p, routers, advance, nil
}

func newProtector(n *Network, against graph.FailureKind) (*Protector, error) {
	placed, err := n.placeAreas()
	if err != nil {
		return nil, err
	}
	p, groups := &Protector{g: n.Graph}, n.Groups()
	for _, area := range placed {
		a := newRepairArea(area)
		p.areas = append(p.areas, a)
		own := make([][]graph.LinkID, len(groups))
		for i, group := range groups {
			own[i] = a.links(group.Links)
		}
		risks, err := risk.NewModel(a.topology.Graph, against, own)
		if err != nil {
			return nil, fmt.Errorf("RepairOptions.Against: %w", err)
		}
		p.engines = append(p.engines, tilfa.NewArea(a.topology, risks))
	}
	return p, nil
}

// searchesSavedByTable is about how many searches a table saves for each link of a router:
// from the neighbour for the cases, again for its failure, and toward it for remote LFA.
const searchesSavedByTable = 3

// chooseTables returns the areas in which a table pays and fits, and the searches that those take.
func (p *Protector) chooseTables(routers []graph.NodeID, memory int64) (tabled []*tilfa.Area, searches int64) {
	for i, a := range p.areas {
		saved := 0
		for _, v := range routers {
			if own := a.Node(v); own != graph.NoNode {
				saved += searchesSavedByTable * len(a.topology.Arcs(own))
			}
		}
		if size := spf.TableBytes(len(a.Nodes)); saved >= len(a.Nodes) && size <= memory {
			tabled = append(tabled, p.engines[i])
			searches += int64(len(a.Nodes))
			memory -= size
		}
	}
	return tabled, searches
}
