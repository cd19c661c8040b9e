package restore

import (
	"context"
	"errors"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/distance"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/linkset"
	"github.com/detour/detour/internal/risk"
	"github.com/detour/detour/internal/search"
	"github.com/detour/detour/tiebreak"
)

// A Protector holds what the repairs toward all destinations share. It is for
// programs that spread destinations over goroutines themselves; [Protect] does
// that for the rest. It is immutable and safe for concurrent use.
type Protector struct {
	s       *search.Scheme
	bridges *linkset.Set
	risks   *risk.Model
	links   []crossing // of the core, but for its bridges; only if a restoration lemma gives the repairs

	rules      []distance.Rule // whose next hops are needed
	table      *distance.Table // nil if it is not needed, or too large
	alternates *alternates     // nil unless they are compared
}

// NewProtector prepares for the destinations of opt. The repairs toward others
// are right too, but may be slower. It returns early, with an error, if ctx ends.
func NewProtector(ctx context.Context, s *tiebreak.Scheme, opt Options) (*Protector, error) {
	destinations, err := opt.destinations(s.Graph())
	if err != nil {
		return nil, err
	}
	p, _, err := prepareProtector(ctx, s, opt, len(destinations), 0)
	return p, err
}

// prepareProtector returns a protector, and the counter of progress, which expects so much more work to follow.
func prepareProtector(ctx context.Context, s *tiebreak.Scheme, opt Options, destinations int, more int64) (*Protector, func(int64), error) {
	if opt.Compare && opt.Against > graph.LinkFailure {
		return nil, nil, errors.New("the comparison is for the loss of a link, so Options.Compare cannot go with Options.Against")
	}
	risks, err := risk.NewModel(s.Graph(), opt.Against, opt.Groups)
	if err != nil {
		return nil, nil, err
	}
	p := newProtector(s, risks)
	advance, err := p.prepare(ctx, opt, destinations, more)
	if err != nil {
		return nil, nil, err
	}
	return p, advance, nil
}

func newProtector(s *tiebreak.Scheme, risks *risk.Model) *Protector {
	p := &Protector{s: (*search.Scheme)(s), bridges: linkset.Bridges(s.Graph()), risks: risks}
	p.rules = distance.RulesForRepairs(p.byLemma(), false)
	if p.byLemma() {
		p.links = listCrossings(p.s, p.bridges)
	}
	return p
}

// byLemma reports whether a restoration lemma gives the repairs.
func (p *Protector) byLemma() bool { return p.s.Restorable() && p.risks.OnlyLinks() }

// tablePaysFrom says when a table is worth building: for at least one
// destination in so many core nodes. A table takes about one search for each core
// node, and saves each destination from 10 searches (on sparse backbones) to over 100.
const tablePaysFrom = 32

// prepare builds the table and finds the alternates, as far as they are needed.
func (p *Protector) prepare(ctx context.Context, opt Options, destinations int, more int64) (advance func(int64), err error) {
	core := int64(p.s.Layout().Core)
	p.rules = distance.RulesForRepairs(p.byLemma(), opt.Compare)
	if opt.Compare {
		more += core
	}
	// Finding the alternates takes as many searches as a table, whatever the destinations.
	pays := opt.Compare || len(p.rules) > 0 && int64(destinations)*tablePaysFrom >= core
	tabled := pays && distance.Bytes(p.s, p.rules...) <= job.Memory(opt.Memory)
	if tabled {
		more += core
	}

	advance = job.Counter(opt.Progress, more)
	if tabled {
		if p.table, err = distance.NewTable(ctx, p.s, opt.Threads, advance, p.rules...); err != nil {
			return nil, err
		}
	}
	if opt.Compare {
		p.alternates, err = p.findAlternates(ctx, opt.Threads, advance)
	}
	return advance, err
}

// newRoutes returns the intact network's routes, for one goroutine.
func (p *Protector) newRoutes() distance.Routes {
	if p.table != nil {
		return p.table
	}
	return distance.NewFinder(p.s)
}

// NewRepairs returns an empty workspace of O(n + m) size.
func (p *Protector) NewRepairs() *Repairs {
	column := distance.NewColumn(p.s, p.rules...)
	r := &Repairs{layout: p.s.Layout(), routes: p.newRoutes(), column: column, tree: column.Tree}
	if p.byLemma() {
		r.crossings = newCrossings(r.tree, p.links)
	} else {
		r.searches = newSearches(column, p.bridges, p.risks, r.routes)
	}
	if p.alternates != nil {
		r.counter = newCoverageCounter(column, p.alternates, r.routes)
	}
	return r
}
