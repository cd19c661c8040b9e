// Package export deploys the main and detour tables. For FRRouting it finds IS-IS and OSPF
// metrics under which ordinary routers compute them (frr.go). For a Linux kernel it writes
// them as static routes and MPLS labels, with every repair as a backup route (mpls.go).
package export

import (
	"context"
	"errors"
	"fmt"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/mix"
	"github.com/detour/detour/tiebreak"
)

// MaxMetric is the largest cost of an OSPF interface. IS-IS allows more.
const MaxMetric = 65535

const (
	attempts = 48 // seeds to try
	patience = 4  // rounds of redrawing that may pass without fewer ties
)

// Options tune an export.
type Options struct {
	// Seed is the first seed to try.
	Seed uint64
	// Against and Groups say what the repairs avoid, as in package restore.
	Against graph.FailureKind
	Groups  [][]graph.LinkID
	// Threads is the number of cores to use; 0 means all. It has no effect on results.
	Threads int
	// Memory bounds the bytes held to save searches, beyond O(n + m) for each
	// thread. It has no effect on results. 0 means 1 GiB.
	Memory int64
	// Progress, if not nil, returns what to tell of the progress of a step, or nil.
	Progress func(step string) func(done, total int64)
}

func (o Options) progress(step string) func(done, total int64) {
	if o.Progress == nil {
		return nil
	}
	return o.Progress(step)
}

// Metrics give a link K·cost/Unit + H + r in the detour table and the same
// with −r in the main table, where r changes sign with the direction.
type Metrics struct {
	// Scheme has exactly the routes that routers compute from the metrics.
	Scheme *tiebreak.Scheme
	// Unit is the greatest common divisor of the costs.
	Unit graph.Cost
	K, H int64
	// R bounds the size of r.
	R int64
	// Seeds counts the seeds that were tried.
	Seeds int

	g *graph.Graph
	r []int32 // by link, from U to V
}

// Metric returns the metric for crossing a link from one of its ends.
func (m *Metrics) Metric(table tiebreak.Table, l graph.LinkID, from graph.NodeID) int64 {
	step := m.step(table, l, from)
	return m.K*step.cost + m.H + step.r
}

// Range returns the least and the greatest metric, or zeros if there are no links.
func (m *Metrics) Range() (low, high int64) {
	for step := range m.steps {
		metric := m.K*step.cost + m.H + step.r
		if high == 0 {
			low = metric
		}
		low, high = min(low, metric), max(high, metric)
	}
	return low, high
}

func (m *Metrics) weight(l graph.LinkID, from graph.NodeID) int32 {
	if from == m.g.Link(l).U {
		return m.r[l]
	}
	return -m.r[l]
}

// A length is the three parts of the metric of a link, or of a difference between two paths.
type length struct{ cost, hops, r int64 }

func (m *Metrics) step(table tiebreak.Table, l graph.LinkID, from graph.NodeID) length {
	r := int64(m.weight(l, from))
	if table == tiebreak.Main {
		r = -r
	}
	return length{int64(m.g.Link(l).CostFrom(from) / m.Unit), 1, r}
}

// steps yields each direction of each link in each table.
func (m *Metrics) steps(yield func(length) bool) {
	for v := range graph.NodeID(m.g.NumNodes()) {
		for _, a := range m.g.Arcs(v) {
			if !yield(m.step(tiebreak.Main, a.Link, v)) || !yield(m.step(tiebreak.Detour, a.Link, v)) {
				return
			}
		}
	}
}

// Search returns metrics from 1 to [MaxMetric] under which every route in both
// tables is unique, and shortest by g's costs.
//
// A wide r leaves few ties, but needs a large K to keep it from outweighing a
// difference in cost. So each seed that leaves ties widens r for the next, and
// each that does not fit narrows it.
func Search(ctx context.Context, g *graph.Graph, opt Options) (*Metrics, error) {
	m := &Metrics{g: g, r: make([]int32, g.NumLinks())}
	var dearest graph.Cost
	for l := range graph.LinkID(g.NumLinks()) {
		link := g.Link(l)
		m.Unit = gcd(gcd(m.Unit, link.Cost), link.ReverseCost)
		dearest = max(dearest, link.Cost, link.ReverseCost)
	}
	m.Unit = max(m.Unit, 1)
	units := int64(dearest / m.Unit)
	// A route that differs from a tied one in some tens of links has room at this width.
	m.R = MaxMetric / (32 * max(units, 1))
	if units <= MaxMetric {
		if found, err := m.trySeeds(ctx, units, opt); err != nil {
			return nil, err
		} else if found {
			return m, nil
		}
	}
	if g.CostClass() == graph.Uniform {
		return nil, fmt.Errorf("%d seeds gave no metrics from 1 to 65,535 that make every route unique and shortest; try another --seed, or export the network in parts", m.Seeds)
	}
	return nil, fmt.Errorf("%w: the largest, %s, is %d times their common divisor, %s", ErrNoRoom, g.FormatCost(dearest), units, g.FormatCost(m.Unit))
}

// ErrNoRoom is in the error of [Search] if a coarser unit would help.
var ErrNoRoom = errors.New("the costs leave no room to break ties within metrics of 1 to 65,535")

func gcd(a, b graph.Cost) graph.Cost {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// trySeeds reports whether some seed gave metrics that fit. units is the greatest cost in units.
func (m *Metrics) trySeeds(ctx context.Context, units int64, opt Options) (found bool, err error) {
	ties, err := newTieCheck(ctx, m.g, opt)
	if err != nil {
		return false, err
	}
	room := &roomCheck{Metrics: m, threads: opt.Threads, mostK: MaxMetric / max(units, 1)}
	progress := opt.progress("metrics")
	for m.Seeds < attempts {
		untied, err := m.untie(ctx, ties, mix.Number(opt.Seed)+uint64(m.Seeds))
		if err == nil && untied {
			found, err = room.fits(ctx)
		}
		if err != nil {
			return false, err
		}
		m.Seeds++
		if progress != nil {
			progress(int64(m.Seeds), attempts)
		}
		switch {
		case found:
			return true, nil
		case untied:
			m.R /= 2
		default:
			m.R = min(m.R+m.R/2+1, MaxMetric/2)
		}
	}
	return false, nil
}

// untie draws r, and then redraws it on just the links that tie, as in Moser
// and Tardos's resampling, for as long as that helps. A large network nearly
// always has a tie somewhere, so drawing all of r afresh would never end. It
// reports whether no tie is left.
func (m *Metrics) untie(ctx context.Context, ties *tieCheck, seed uint64) (bool, error) {
	tied := make([]graph.LinkID, len(m.r))
	for l := range tied {
		tied[l] = graph.LinkID(l)
	}
	fewest := len(m.r) + 1
	for stalled := 0; stalled < patience; stalled++ {
		seed = mix.Number(seed)
		for _, l := range tied {
			m.r[l] = int32(int64(mix.Link(m.g, l, seed)%uint64(2*m.R+1)) - m.R)
		}
		var err error
		if tied, err = ties.find(ctx, m.r, tied); err != nil {
			return false, err
		}
		switch {
		case len(tied) == 0 || m.R == 0:
			return len(tied) == 0, nil
		case len(tied) < fewest:
			fewest, stalled = len(tied), -1
		}
	}
	return false, nil
}

// fit sets K, and reports whether it could be at least the given value.
//
// K is as large as there is room for, so that routers also tend to converge on
// shortest routes after failures, but no larger than makes that certain. It
// stays clear of 65,535 if it can, which in OSPF marks a link of last resort.
func (m *Metrics) fit(least int64) bool {
	m.K = (m.H+2*m.R)*int64(m.g.NumNodes()) + 1
	for step := range m.steps {
		if step.cost > 0 {
			m.K = min(m.K, (MaxMetric-1-m.H-step.r)/step.cost)
		}
	}
	m.K = max(m.K, least)
	_, high := m.Range()
	return high <= MaxMetric
}
