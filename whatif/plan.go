package whatif

import (
	"fmt"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/job"
)

// settings are the fields of whatif.Options that say how to do a job.
type settings struct {
	ToAll    bool
	Sources  []graph.NodeID
	Memory   int64
	TempDir  string
	Threads  int
	Progress func(done, total int64)
}

// A plan is the pairs to solve, and where their rows go.
type plan struct {
	g     *graph.Graph
	opt   settings
	visit func([]row) error

	// Both lists are in order. Unless bothOrders is set, a source is paired only
	// with the targets above it, and the first source is also the first target.
	sources, targets []graph.NodeID
	bothOrders       bool
	pairs            int64

	advance func(int64) // counts progress, once a method has said how much work there is
	// trial is the solver of the search method, if choosing a method has made one.
	trial solver
}

func newPlan(g *graph.Graph, nodes []graph.NodeID, visit func([]row) error, opt settings) (*plan, error) {
	set, err := job.Nodes(g, nodes, 1)
	if err != nil {
		return nil, err
	}
	opt.Memory = job.Memory(opt.Memory)
	p := &plan{g: g, opt: opt, visit: visit, sources: set, targets: set, bothOrders: opt.ToAll || g.CostClass() == graph.PerDirection}
	if opt.Sources != nil {
		p.sources = slices.Compact(slices.Sorted(slices.Values(opt.Sources)))
		for _, s := range p.sources {
			if _, ok := slices.BinarySearch(set, s); !ok {
				return nil, fmt.Errorf("source %d is not in the set", s)
			}
		}
	}
	if opt.ToAll {
		p.targets = make([]graph.NodeID, g.NumNodes())
		for v := range p.targets {
			p.targets[v] = graph.NodeID(v)
		}
	} else if !p.bothOrders && len(p.sources) > 0 {
		p.targets = p.targets[p.firstTarget(p.sources[0])-1:]
	}
	for _, s := range p.sources {
		p.pairs += int64(len(p.targets) - p.firstTarget(s))
	}
	return p, nil
}

// expect starts the count of progress: one unit for each pair, and so many more.
func (p *plan) expect(more int64) { p.advance = job.Counter(p.opt.Progress, p.pairs+more) }

// firstTarget returns where a source's targets start. With bothOrders they
// include the source itself, which has no rows.
func (p *plan) firstTarget(source graph.NodeID) int {
	if p.bothOrders {
		return 0
	}
	i, _ := slices.BinarySearch(p.targets, source)
	return i + 1
}

func (p *plan) emit(rows []row) error {
	if len(rows) == 0 {
		return nil
	}
	return p.visit(rows)
}
