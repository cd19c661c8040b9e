package scene

import (
	"context"
	"slices"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
)

// Risks ranks what may fail next, the worst first, as 'detour impact' does.
type Risks struct {
	Routers []report.NamedEffect `json:"worst_routers"`
	Groups  []report.NamedEffect `json:"worst_groups"`
	// Links lists those whose failure overloads another or, between areas, cuts routers off.
	Links []report.NamedEffect `json:"worst_links"`
	// Tried is the number of routers that were failed, or 0 if all were.
	Tried int `json:"tried"`
}

// Each failure has the whole network routed again in part. So a network of more than manyRouters tries
// only the routers with the most links, which tend to do most harm, and no single link.
const manyRouters, triedRouters = 1000, 50

// FindRisks fails each router and each shared-risk group in turn, beyond what has failed already.
func FindRisks(ctx context.Context, state State, run report.Run) (*Risks, error) {
	n, err := state.Remaining()
	if err != nil {
		return nil, err
	}
	r := &Risks{}
	routers := slices.DeleteFunc(n.Failures(graph.NodeFailure), func(f igp.Failure) bool { return len(f.Links) == 0 })
	opt := igp.ImpactOptions{Failures: n.Failures(graph.GroupFailure), Uniform: state.Traffic.Uniform}
	if len(routers) > manyRouters {
		slices.SortStableFunc(routers, func(a, b igp.Failure) int { return len(b.Links) - len(a.Links) })
		routers, r.Tried = routers[:triedRouters], triedRouters
	} else if state.Traffic.HasUtilisation || len(n.Areas) > 1 {
		opt.Failures = append(opt.Failures, n.Failures(graph.LinkFailure)...)
	}
	opt.Failures = append(opt.Failures, routers...)
	tally, err := report.Impact(ctx, n, opt, state.Traffic.Units, run)
	if err != nil {
		return nil, err
	}
	byKind := make(map[graph.FailureKind][]report.Effect)
	for _, e := range tally.Ranked() {
		isHarmful := e.Cuts() || e.Lengthened > 0
		// The list of harmful links has the bridges of a flat network. It cannot see a cut that comes from areas, or is only of prefixes.
		if e.Kind == graph.LinkFailure {
			isHarmful = e.Cuts() && (len(n.Areas) > 1 || !e.CutsRouters())
		}
		if isHarmful || e.Overloads() {
			byKind[e.Kind] = append(byKind[e.Kind], e)
		}
	}
	units := state.Traffic.Units
	r.Routers = units.Name(byKind[graph.NodeFailure])
	r.Groups = units.Name(byKind[graph.GroupFailure])
	r.Links = units.Name(byKind[graph.LinkFailure])
	return r, nil
}
