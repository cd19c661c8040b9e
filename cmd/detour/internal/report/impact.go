package report

import (
	"context"
	"slices"

	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/load"
)

// ImpactColumns are the columns that [Impact] writes.
var ImpactColumns = []rows.Column{
	{Name: "failure", Kind: rows.Text}, {Name: "kind", Kind: rows.Text},
	{Name: "pairs_cut_off", Kind: rows.Number}, {Name: "pairs_lengthened", Kind: rows.Number},
	{Name: "traffic_lost", Kind: rows.Real}, {Name: "max_load", Kind: rows.Real}, {Name: "max_utilisation", Kind: rows.Real},
	{Name: "busiest_link", Kind: rows.Text},
}

// LoadColumns are the columns that [ImpactTally.WriteLoads] writes.
var LoadColumns = []rows.Column{
	{Name: "link", Kind: rows.Link}, {Name: "from", Kind: rows.Node}, {Name: "to", Kind: rows.Node},
	{Name: "capacity", Kind: rows.Real}, {Name: "load", Kind: rows.Real}, {Name: "worst_load", Kind: rows.Real},
	{Name: "worst_failure", Kind: rows.Text},
}

// An ImpactTally holds all that failures do to a network. It has names for ids, so that two states of a network can be compared.
type ImpactTally struct {
	Units       Units   `json:"units"`
	Traffic     float64 `json:"traffic"`
	Unconnected int64   `json:"unconnected"`
	// PartlyConnected and Unreachable are those of igp.ImpactResult.
	PartlyConnected int64    `json:"partly_connected,omitempty"`
	Unreachable     []string `json:"unreachable,omitempty"`
	Intact          Effect   `json:"intact"`
	// Effects is in the order of the failures, and Loads in that of igp.ImpactResult.
	Effects []Effect `json:"effects"`
	Loads   []Load   `json:"loads"`
	// Before, if not nil, is the tally of the network without the changes that it starts with.
	Before *ImpactTally `json:"before,omitempty"`
}

// A Cause names a failure.
type Cause struct {
	Name string            `json:"name"`
	Kind graph.FailureKind `json:"kind"`
}

// An Effect is an [igp.Outcome] that can be kept.
type Effect struct {
	Cause
	CutOff      int64   `json:"cut_off"`
	Lengthened  int64   `json:"lengthened"`
	Lost        float64 `json:"lost"`
	MaxLoad     float64 `json:"max_load"`
	Utilisation float64 `json:"utilisation"`
	Busiest     string  `json:"busiest"`

	PartlyCutOff int64 `json:"partly_cut_off,omitempty"`
	// PrefixesCutOff counts them all, and Prefixes names the first few.
	PrefixesCutOff int      `json:"prefixes_cut_off,omitempty"`
	Prefixes       []string `json:"prefixes,omitempty"`
}

// prefixesKept bounds the names that an effect keeps, since each of thousands of failures may cut off thousands of prefixes.
const prefixesKept = 20

func effectOf(g *graph.Graph, o *igp.Outcome) Effect {
	e := Effect{
		Cause: Cause{o.Name, o.Kind}, CutOff: o.PairsCutOff, PartlyCutOff: o.PairsPartlyCutOff, Lengthened: o.PairsLengthened,
		Lost: o.TrafficLost, MaxLoad: o.MaxLoad, Utilisation: o.MaxUtilisation,
		PrefixesCutOff: len(o.PrefixesCutOff), Prefixes: slices.Clone(o.PrefixesCutOff[:min(len(o.PrefixesCutOff), prefixesKept)]),
	}
	if o.Busiest != graph.NoLink {
		e.Busiest = g.LinkName(o.Busiest)
	}
	return e
}

// A Load is an [igp.LinkLoad] that can be kept.
type Load struct {
	Link     string  `json:"link"`
	From     string  `json:"from"`
	To       string  `json:"to"`
	Capacity float64 `json:"capacity"`
	Now      float64 `json:"now"`
	Worst    float64 `json:"worst"`
	Cause    Cause   `json:"cause"`
}

// Add adds the tally of later failures.
func (t *ImpactTally) Add(other *ImpactTally) {
	if t.Loads == nil {
		*t = *other
		return
	}
	t.Effects = append(t.Effects, other.Effects...)
	for i, later := range other.Loads[:min(len(other.Loads), len(t.Loads))] {
		if load.Exceeds(later.Worst, t.Loads[i].Worst) {
			t.Loads[i] = later
		}
	}
	if t.Before != nil && other.Before != nil {
		t.Before.Add(other.Before)
	}
}

// Fits reports whether the tally can be of g.
func (t *ImpactTally) Fits(g *graph.Graph) bool { return len(t.Loads) == 2*g.NumLinks() }

// Impact writes the outcome of no failure, and then those of opt.Failures. Figures that the units
// give no meaning are left blank. The run's threads and progress replace those of opt.
func Impact(ctx context.Context, n *igp.Network, opt igp.ImpactOptions, units Units, run Run) (*ImpactTally, error) {
	g, tally, b := n.Graph, &ImpactTally{Units: units, Traffic: totalTraffic(n, opt.Uniform), Loads: []Load{}}, run.Rows.NewBatch()
	first, count := run.Span(len(opt.Failures))
	opt.Failures = append([]igp.Failure{}, opt.Failures[first:first+count]...)
	opt.Threads, opt.Progress = run.Threads, run.Progress
	analysed := n
	if !units.HasUtilisation {
		analysed = withoutCapacities(n)
	}
	result, err := igp.Impact(ctx, analysed, func(o *igp.Outcome) error {
		e := effectOf(g, o)
		if o.Kind == graph.NoFailure {
			tally.Intact = e
		} else {
			tally.Effects = append(tally.Effects, e)
		}
		if b != nil && (o.Kind != graph.NoFailure || run.Shard == 0) {
			e.write(b, units)
		}
		return b.Flush()
	}, opt)
	if err != nil {
		return nil, err
	}
	tally.Unconnected = result.UnconnectedPairs
	tally.PartlyConnected = result.PartlyConnectedPairs
	tally.Unreachable = result.UnreachablePrefixes
	for i, l := range result.Loads {
		entry := Load{Link: g.LinkName(l.Link), From: g.NodeName(l.From), To: g.NodeName(g.Link(l.Link).Other(l.From)), Now: l.Load, Worst: l.WorstLoad}
		if n.Links != nil {
			entry.Capacity = n.Links[l.Link].Ends[i%2].Capacity
		}
		if l.WorstFailure != nil {
			entry.Cause = Cause{l.WorstFailure.Name, l.WorstFailure.Kind}
		}
		tally.Loads = append(tally.Loads, entry)
	}
	return tally, nil
}

func withoutCapacities(n *igp.Network) *igp.Network {
	bare := *n
	bare.Links = slices.Clone(n.Links)
	for l := range bare.Links {
		bare.Links[l].Ends = [2]igp.Interface{}
	}
	return &bare
}

func (e Effect) write(b *rows.Batch, units Units) {
	b.OptionalText(e.Name)
	b.Text(e.Kind.String())
	b.Number(e.CutOff)
	b.Number(e.Lengthened)
	realIf(b, units.HasTraffic, e.Lost)
	realIf(b, units.HasTraffic, e.MaxLoad)
	realIf(b, units.HasUtilisation, e.Utilisation)
	b.OptionalText(e.Busiest)
}

func realIf(b *rows.Batch, isKnown bool, x float64) {
	if isKnown {
		b.Real(x)
	} else {
		b.Blank()
	}
}

// WriteLoads writes a row for each direction of each link of g.
func (t *ImpactTally) WriteLoads(g *graph.Graph, w *rows.Writer) error {
	b := w.NewBatch()
	for i, entry := range t.Loads {
		l := graph.LinkID(i / 2)
		ends := [2]graph.NodeID{g.Link(l).U, g.Link(l).V}
		b.Link(l)
		b.Node(ends[i%2])
		b.Node(ends[1-i%2])
		realIf(b, entry.Capacity > 0, entry.Capacity)
		realIf(b, t.Units.HasTraffic, entry.Now)
		realIf(b, t.Units.HasTraffic, entry.Worst)
		b.OptionalText(entry.Cause.Name)
	}
	return b.Flush()
}
