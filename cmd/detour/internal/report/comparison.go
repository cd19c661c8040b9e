package report

import (
	"context"

	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/distance"
	"github.com/detour/detour/internal/search"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
)

// A Comparison says how TI-LFA and loop-free alternates do on the cases of [Protect].
type Comparison struct {
	// ByLabels counts the cases that TI-LFA repairs, by its labels.
	ByLabels Histogram `json:"by_labels"`
	// These count the repairs that cost more than the shortest.
	LongerLFA       int64 `json:"longer_lfa"`
	LongerRemoteLFA int64 `json:"longer_remote_lfa"`
}

// Add adds the counts of other cases.
func (c *Comparison) Add(other *Comparison) {
	c.ByLabels.addAll(other.ByLabels)
	c.LongerLFA += other.LongerLFA
	c.LongerRemoteLFA += other.LongerRemoteLFA
}

// Compare makes the comparison for the Destinations of opt, within its Memory. It goes router
// by router, so a shard covers its share of the routers, toward all those destinations.
func Compare(ctx context.Context, s *tiebreak.Scheme, opt restore.Options, run Run) (*Comparison, error) {
	g, inner, total := s.Graph(), (*search.Scheme)(s), new(Comparison)
	leftOut := make([]bool, g.NumNodes())
	for v := range leftOut {
		leftOut[v] = opt.Destinations != nil
	}
	for _, v := range opt.Destinations {
		leftOut[v] = false
	}
	own := igp.RepairOptions{Routers: run.Share(g.Routers()), Threads: run.Threads, Memory: opt.Memory}
	own.Progress, run = run.afterPreparing(len(own.Routers))
	protector, err := igp.NewProtector(ctx, &igp.Network{Graph: g}, own)
	if err != nil {
		return nil, err
	}
	run.Rows = nil
	return total, byNode(ctx, own.Routers, run, func() nodeFunc[Comparison] {
		r, routes, index := protector.NewRepairs(), distance.NewFinder(inner), inner.Layout().Index
		return func(router graph.NodeID, _ *rows.Batch, tally *Comparison) error {
			err := r.Compute(ctx, router)
			all := r.All()
			for i := range all {
				c := &all[i]
				if c.Protects == graph.NoFailure || leftOut[c.Destination] {
					continue
				}
				// Of several equal-cost links, only the main table's is a case of Protect.
				isTied := i > 0 && all[i-1].Destination == c.Destination || i+1 < len(all) && all[i+1].Destination == c.Destination
				if !isTied || routes.FirstLink(distance.Main, index[router], index[c.Destination]) == c.Link {
					tally.count(c)
				}
			}
			return err
		}
	}, total.Add)
}

func (c *Comparison) count(repair *igp.Repair) {
	c.ByLabels.add(repair.Labels, 1)
	if repair.LFACost != graph.Inf && repair.LFACost > repair.CostAfter {
		c.LongerLFA++
	}
	if repair.RemoteLFACost != graph.Inf && repair.RemoteLFACost > repair.CostAfter {
		c.LongerRemoteLFA++
	}
}
