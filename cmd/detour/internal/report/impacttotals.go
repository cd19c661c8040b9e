package report

import (
	"cmp"
	"slices"

	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/internal/load"
)

// A NamedEffect is an [Effect] as users see it.
type NamedEffect struct {
	Failure     string      `json:"failure"`
	Kind        string      `json:"kind"`
	CutOff      int64       `json:"pairs_cut_off"`
	Lengthened  int64       `json:"pairs_lengthened"`
	Lost        rows.Figure `json:"traffic_lost"`
	MaxLoad     rows.Figure `json:"max_load"`
	Utilisation rows.Figure `json:"max_utilisation"`
	Busiest     *string     `json:"busiest_link"`

	PartlyCutOff   int64    `json:"pairs_partly_cut_off"`
	PrefixesCutOff int      `json:"prefixes_cut_off"`
	Prefixes       []string `json:"prefixes"`
}

// Name spells out some effects. The result is never nil, so that JSON gets an array.
func (u Units) Name(effects []Effect) []NamedEffect {
	named := make([]NamedEffect, len(effects))
	for i, e := range effects {
		named[i] = NamedEffect{
			Failure: e.Name, Kind: e.Kind.String(), CutOff: e.CutOff, PartlyCutOff: e.PartlyCutOff, Lengthened: e.Lengthened,
			Lost: u.Traffic(e.Lost), MaxLoad: u.Traffic(e.MaxLoad), Utilisation: u.Utilisation(e.Utilisation),
			PrefixesCutOff: e.PrefixesCutOff, Prefixes: append([]string{}, e.Prefixes...),
		}
		if e.Busiest != "" {
			named[i].Busiest = &e.Busiest
		}
	}
	return named
}

// CutsRouters reports whether some traffic no longer arrives between routers that are still up.
func (e Effect) CutsRouters() bool { return e.CutOff+e.PartlyCutOff > 0 }

// Cuts reports whether the failure cuts off any router or prefix.
func (e Effect) Cuts() bool { return e.CutsRouters() || e.PrefixesCutOff > 0 }

// Overloads reports whether some link carries more than its capacity.
func (e Effect) Overloads() bool { return load.Exceeds(e.Utilisation, 1) }

// Descending orders two amounts of traffic, the larger first.
func Descending(x, y float64) int {
	switch {
	case load.Exceeds(x, y):
		return -1
	case load.Exceeds(y, x):
		return 1
	}
	return 0
}

// ByLoad orders effects by their busiest links, the worst first.
func ByLoad(a, b Effect) int {
	return cmp.Or(Descending(a.Utilisation, b.Utilisation), Descending(a.MaxLoad, b.MaxLoad), cmp.Compare(b.Lengthened, a.Lengthened))
}

// Ranked returns the effects, the worst first. Those that cut lead, by traffic lost and then pairs. The rest follow by load.
func (t *ImpactTally) Ranked() []Effect {
	return slices.SortedStableFunc(slices.Values(t.Effects), func(a, b Effect) int {
		byCuts := cmp.Or(cmp.Compare(b.CutOff, a.CutOff), cmp.Compare(b.PartlyCutOff, a.PartlyCutOff), cmp.Compare(b.PrefixesCutOff, a.PrefixesCutOff))
		if a.Cuts() && b.Cuts() {
			return cmp.Or(Descending(a.Lost, b.Lost), byCuts, ByLoad(a, b))
		}
		return cmp.Or(byCuts, ByLoad(a, b))
	})
}

// Peak returns the highest load and the highest utilisation, with any failure or none.
func (t *ImpactTally) Peak() (amount, utilisation float64) {
	amount, utilisation = t.Intact.MaxLoad, t.Intact.Utilisation
	for _, e := range t.Effects {
		amount = max(amount, e.MaxLoad)
		utilisation = max(utilisation, e.Utilisation)
	}
	return amount, utilisation
}

// Totals sum up one state of a network: as it stands, and under its worst failures.
type Totals struct {
	Failures         int         `json:"failures"`
	Cutting          int         `json:"cutting_failures"`
	Overloading      int         `json:"overloading_failures"`
	Unconnected      int64       `json:"unconnected_pairs"`
	Traffic          rows.Figure `json:"traffic"`
	Lost             rows.Figure `json:"traffic_lost"`
	MaxLoad          rows.Figure `json:"max_load"`
	WorstLoad        rows.Figure `json:"worst_load"`
	MaxUtilisation   rows.Figure `json:"max_utilisation"`
	WorstUtilisation rows.Figure `json:"worst_utilisation"`

	// CuttingRouters is the part of Cutting that does more than cut off prefixes.
	CuttingRouters  int      `json:"-"`
	PartlyConnected int64    `json:"partly_connected_pairs"`
	Unreachable     []string `json:"unreachable_prefixes"`
}

// Totals sums up the tally.
func (t *ImpactTally) Totals() *Totals {
	u := t.Units
	amount, utilisation := t.Peak()
	s := &Totals{
		Failures: len(t.Effects), Unconnected: t.Unconnected, Traffic: u.Traffic(t.Traffic), Lost: u.Traffic(t.Intact.Lost),
		MaxLoad: u.Traffic(t.Intact.MaxLoad), WorstLoad: u.Traffic(amount),
		MaxUtilisation: u.Utilisation(t.Intact.Utilisation), WorstUtilisation: u.Utilisation(utilisation),
		PartlyConnected: t.PartlyConnected, Unreachable: append([]string{}, t.Unreachable...),
	}
	for _, e := range t.Effects {
		if e.Cuts() {
			s.Cutting++
		}
		if e.CutsRouters() {
			s.CuttingRouters++
		}
		if e.Overloads() {
			s.Overloading++
		}
	}
	return s
}
