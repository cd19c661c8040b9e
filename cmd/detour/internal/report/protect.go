package report

import (
	"cmp"
	"context"
	"slices"

	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
)

// ProtectColumns returns the columns that [Protect] writes.
func ProtectColumns(against graph.FailureKind) []rows.Column {
	columns := []rows.Column{
		{Name: "node", Kind: rows.Node}, {Name: "destination", Kind: rows.Node}, {Name: "failed_link", Kind: rows.Link},
		{Name: "cost", Kind: rows.Cost}, {Name: "cost_after", Kind: rows.Cost}, {Name: "repair", Kind: rows.Repair},
	}
	if against > graph.LinkFailure {
		columns = append(columns, rows.Column{Name: "protects", Kind: rows.Text})
	}
	return columns
}

// A ProtectTally sums up repairs.
type ProtectTally struct {
	// BySegments counts the cases by the length of their repair; 0 is none.
	BySegments Histogram `json:"by_segments"`
	// Longest holds the repairs that add the most cost, one for each link at most.
	Longest []Detour `json:"longest"`
	// Coverage is nil unless the alternatives were compared.
	Coverage *restore.Coverage `json:"coverage"`
	// Unrepaired lists the links of the cases with no repair. It is kept only where
	// routers are overloaded, since otherwise those links are the bridges.
	Unrepaired []graph.LinkID `json:"unrepaired,omitempty"`
	// LinkOnly counts the repairs that fall back on the link, when a larger failure is asked for.
	LinkOnly int64 `json:"link_only,omitempty"`
	// Cutting is the result of [CuttingGroups], when groups are to be avoided.
	Cutting []string `json:"cutting,omitempty"`
	// Comparison is nil unless [Compare] has been run. Its key is that of stored part files.
	Comparison *Comparison `json:"rivals,omitempty"`
}

// A Detour is one repaired case.
type Detour struct {
	Node        graph.NodeID `json:"node"`
	Destination graph.NodeID `json:"destination"`
	Link        graph.LinkID `json:"link"`
	Cost        graph.Cost   `json:"cost"`
	CostAfter   graph.Cost   `json:"cost_after"`
}

func (d Detour) added() graph.Cost { return d.CostAfter - d.Cost }

const longestKept = 5

// Add adds the tally of other rows.
func (t *ProtectTally) Add(other *ProtectTally) {
	t.BySegments.addAll(other.BySegments)
	for _, d := range other.Longest {
		t.rank(d)
	}
	t.LinkOnly += other.LinkOnly
	t.Cutting = other.Cutting // which all parts have alike
	if other.Comparison != nil {
		if t.Comparison == nil {
			t.Comparison = new(Comparison)
		}
		t.Comparison.Add(other.Comparison)
	}
	if len(other.Unrepaired) > 0 {
		t.Unrepaired = append(t.Unrepaired, other.Unrepaired...)
		slices.Sort(t.Unrepaired)
		t.Unrepaired = slices.Compact(t.Unrepaired)
	}
	if other.Coverage != nil {
		if t.Coverage == nil {
			t.Coverage = new(restore.Coverage)
		}
		t.Coverage.Add(*other.Coverage)
	}
}

// Fits reports whether the tally's ids are those of g.
func (t *ProtectTally) Fits(g *graph.Graph) bool {
	return hasLinks(g, t.Unrepaired) && !slices.ContainsFunc(t.Longest, func(d Detour) bool {
		return max(uint(d.Node), uint(d.Destination)) >= uint(g.NumNodes()) || uint(d.Link) >= uint(g.NumLinks())
	})
}

// rank puts d among the longest if it belongs there. The order is total, so
// tallies give the same list however the rows were split among them.
func (t *ProtectTally) rank(d Detour) {
	order := func(a, b Detour) int {
		return cmp.Or(cmp.Compare(b.added(), a.added()), cmp.Compare(a.Cost, b.Cost),
			cmp.Compare(a.Destination, b.Destination), cmp.Compare(a.Node, b.Node))
	}
	if len(t.Longest) == longestKept && order(d, t.Longest[longestKept-1]) > 0 {
		return
	}
	if i := slices.IndexFunc(t.Longest, func(old Detour) bool { return old.Link == d.Link }); i < 0 {
		t.Longest = append(t.Longest, d)
	} else if order(d, t.Longest[i]) < 0 {
		t.Longest[i] = d
	}
	slices.SortFunc(t.Longest, order)
	t.Longest = t.Longest[:min(len(t.Longest), longestKept)]
}

// Protect writes every repair, by destination and then node, in the columns for opt.Against.
// The run's threads and progress replace those of opt.
func Protect(ctx context.Context, s *tiebreak.Scheme, opt restore.Options, run Run) (*ProtectTally, error) {
	g, total := s.Graph(), new(ProtectTally)
	if opt.Compare {
		total.Coverage = new(restore.Coverage)
	}
	if opt.Destinations == nil {
		opt.Destinations = g.Routers()
	}
	opt.Destinations = run.Share(opt.Destinations)
	opt.Threads = run.Threads
	opt.Progress, run = run.afterPreparing(len(opt.Destinations))
	protector, err := restore.NewProtector(ctx, s, opt)
	if err != nil {
		return nil, err
	}
	return total, byNode(ctx, opt.Destinations, run, func() nodeFunc[ProtectTally] {
		w := &protectWorker{g: g, repairs: protector.NewRepairs(), opt: opt, least: 1}
		return func(destination graph.NodeID, b *rows.Batch, tally *ProtectTally) error {
			err := w.repairs.Compute(ctx, destination)
			if err == nil {
				w.readOut(b, tally)
			}
			return err
		}
	}, total.Add)
}

// A protectWorker turns one goroutine's repairs into rows and tallies.
type protectWorker struct {
	g        *graph.Graph
	opt      restore.Options
	repairs  *restore.Repairs
	segments []restore.Segment
	// least is what a detour must add to have a chance of being listed.
	least graph.Cost
}

func (w *protectWorker) readOut(b *rows.Batch, tally *ProtectTally) {
	g, r := w.g, w.repairs
	if w.opt.Compare {
		coverage := r.Coverage()
		tally.Coverage = &coverage
	}
	hasLANs := g.NumWithRole(graph.LAN) > 0
	hasOverload := g.NumWithRole(graph.Overloaded) > 0
	isWide := w.opt.Against > graph.LinkFailure
	destination, segments := r.Destination(), w.segments
	for v := range graph.NodeID(g.NumNodes()) {
		d := Detour{v, destination, r.Link(v), r.Cost(v), r.CostAfter(v)}
		if d.Link == graph.NoLink {
			continue
		}
		segments = r.AppendSegments(segments[:0], v)
		length := len(segments)
		if hasLANs {
			length = rows.CountSegments(g, segments)
		}
		tally.BySegments.add(length, 1)
		if hasOverload && d.CostAfter == graph.Inf {
			tally.Unrepaired = append(tally.Unrepaired, d.Link)
		}
		if isWide && r.Protects(v) == graph.LinkFailure {
			tally.LinkOnly++
		}
		if d.CostAfter != graph.Inf && d.added() >= w.least {
			tally.rank(d)
			if len(tally.Longest) == longestKept {
				w.least = tally.Longest[longestKept-1].added()
			}
		}
		if b == nil {
			continue
		}
		b.Node(v)
		b.Node(destination)
		b.Link(d.Link)
		b.Cost(d.Cost)
		b.Cost(d.CostAfter)
		b.Repair(segments)
		if isWide {
			b.Text(r.Protects(v).String())
		}
	}
	w.segments = segments
}
