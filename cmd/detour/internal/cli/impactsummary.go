package cli

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/internal/load"
)

type impactSummary struct {
	*report.Totals
	// Unit is that of all traffic, or "" if the input names none.
	Unit igp.Unit `json:"unit"`
	// WorstLoading ranks by load alone, since failures that cut can crowd the others out of Worst.
	Worst        []report.NamedEffect `json:"worst_failures"`
	WorstLoading []report.NamedEffect `json:"worst_loading_failures"`
	Before       *report.Totals       `json:"before,omitempty"`

	g   *graph.Graph
	t   *report.ImpactTally
	top int
}

func summariseImpact(g *graph.Graph, opt options, t *report.ImpactTally) summary {
	s := impactSummary{Totals: t.Totals(), g: g, t: t}
	if s.top, _ = strconv.Atoi(opt["--top"]); s.top <= 0 {
		s.top = math.MaxInt
	}
	if t.Units.InBits {
		s.Unit = igp.BitsPerSecond
	}
	s.Worst = t.Units.Name(firstOf(t.Ranked(), s.top))
	s.WorstLoading = t.Units.Name(firstOf(s.byLoad(), s.top))
	if t.Before != nil {
		s.Before = t.Before.Totals()
	}
	return s
}

func firstOf[T any](all []T, count int) []T { return all[:min(count, len(all))] }

// byLoad returns the failures that raise the busiest link's load, or that overload one; the worst first.
func (s impactSummary) byLoad() []report.Effect {
	intact := s.t.Intact
	harmful := slices.DeleteFunc(slices.Clone(s.t.Effects), func(e report.Effect) bool {
		if s.t.Units.HasUtilisation {
			return !e.Overloads() && !load.Exceeds(e.Utilisation, intact.Utilisation)
		}
		return !load.Exceeds(e.MaxLoad, intact.MaxLoad)
	})
	slices.SortStableFunc(harmful, report.ByLoad)
	return harmful
}

func describeCause(c report.Cause) string {
	return map[graph.FailureKind]string{graph.LinkFailure: "link ", graph.NodeFailure: "router ", graph.GroupFailure: "group "}[c.Kind] + c.Name
}

// fullness says how busy the busiest link is.
func (s impactSummary) fullness(e report.Effect) string {
	if s.t.Units.HasUtilisation {
		return share(e.Utilisation)
	}
	return s.t.Units.Amount(e.MaxLoad)
}

func (s impactSummary) print(p *printer) {
	units := s.t.Units
	p.line("%s", describeGraph(s.g))
	verdict := english.Doing(s.CuttingRouters, "cut") + " routers off"
	if others := s.Cutting - s.CuttingRouters; others > 0 {
		verdict += ", " + english.Doing(others, "cut") + " off only prefixes"
	}
	if units.HasUtilisation {
		verdict += ", and " + english.Doing(s.Overloading, "overload") + " a link"
	}
	p.line("Of %s, %s.", english.Count(s.Failures, "failure"), verdict)
	if s.t.Intact.Overloads() {
		p.line("%s is overloaded already, before any of them.", s.t.Intact.Busiest)
	}
	if s.Before != nil {
		s.printChanges(p)
	} else {
		s.printIntact(p)
	}
	s.printCuts(p)
	s.printPrefixes(p)
	if units.HasTraffic {
		s.printLoading(p)
		s.printLinks(p)
	} else {
		s.printLengthening(p)
		p.line("\nThere are no demands. For loads, give --demands FILE or --demands uniform.")
	}
}

func (s impactSummary) printIntact(p *printer) {
	t := s.t
	if t.Intact.Busiest != "" {
		p.line("With no failure it carries %s, and the busiest link is %s, at %s.", t.Units.Amount(t.Traffic-t.Intact.Lost), t.Intact.Busiest, s.fullness(t.Intact))
	}
	switch {
	case t.Intact.Lost > 0 && t.Unconnected == 0:
		p.line("Even then %s of traffic is lost.", t.Units.Amount(t.Intact.Lost))
	case t.Intact.Lost > 0:
		p.line("Even then there is no route for %s, and %s of traffic is lost.", english.Count(t.Unconnected, "pair"), t.Units.Amount(t.Intact.Lost))
	case t.Unconnected > 0:
		p.line("Even with no failure there is no route for %s.", english.Count(t.Unconnected, "pair"))
	}
	if t.PartlyConnected > 0 {
		p.line("For %s, only some of the equal-cost paths arrive.", english.Count(t.PartlyConnected, "pair"))
	}
	if len(t.Unreachable) > 0 {
		p.line("With no failure, some routers cannot reach %s.", firstFew(t.Unreachable, prefixesShown))
	}
}

// printChanges sets the network that was read beside the one that the flags make of it.
func (s impactSummary) printChanges(p *printer) {
	units := s.t.Units
	p.line("\nThe changes\tbefore\tafter")
	row := func(isKnown bool, title string, value func(*report.ImpactTally) string) {
		if isKnown {
			p.line("  %s\t%s\t%s", title, value(s.t.Before), value(s.t))
		}
	}
	row(true, "pairs with no route", func(t *report.ImpactTally) string { return english.Number(t.Unconnected) })
	row(s.t.PartlyConnected+s.t.Before.PartlyConnected > 0, "pairs that lose some paths", func(t *report.ImpactTally) string { return english.Number(t.PartlyConnected) })
	row(len(s.t.Unreachable)+len(s.t.Before.Unreachable) > 0, "prefixes that some routers cannot reach", func(t *report.ImpactTally) string {
		return cmp.Or(firstFew(t.Unreachable, prefixesShown), "none")
	})
	row(units.HasTraffic, "traffic lost", func(t *report.ImpactTally) string { return units.Amount(t.Intact.Lost) })
	row(units.HasTraffic, "busiest link", func(t *report.ImpactTally) string { return s.fullness(t.Intact) + " " + t.Intact.Busiest })
	row(units.HasTraffic, "busiest after one more failure", func(t *report.ImpactTally) string {
		worst := slices.MinFunc(append([]report.Effect{t.Intact}, t.Effects...), report.ByLoad)
		return s.fullness(worst) + " " + worst.Busiest
	})
	row(true, "failures that cut routers off", func(t *report.ImpactTally) string { return english.Number(t.Totals().CuttingRouters) })
	row(s.Cutting+s.Before.Cutting > s.CuttingRouters+s.Before.CuttingRouters, "failures that cut off only prefixes", func(t *report.ImpactTally) string {
		totals := t.Totals()
		return english.Number(totals.Cutting - totals.CuttingRouters)
	})
	row(units.HasUtilisation, "failures that overload a link", func(t *report.ImpactTally) string { return english.Number(t.Totals().Overloading) })
	s.printShifts(p)
}

// shiftsShown is how many links are listed as gaining the most traffic by the changes.
const shiftsShown = 3

func (s impactSummary) printShifts(p *printer) {
	before := make(map[[2]string]float64)
	for _, l := range s.t.Before.Loads {
		before[[2]string{l.Link, l.From}] = l.Now
	}
	old := func(l report.Load) float64 { return before[[2]string{l.Link, l.From}] }
	risen := slices.DeleteFunc(slices.Clone(s.t.Loads), func(l report.Load) bool { return !load.Exceeds(l.Now, old(l)) })
	slices.SortStableFunc(risen, func(a, b report.Load) int { return report.Descending(a.Now-old(a), b.Now-old(b)) })
	for _, l := range firstOf(risen, shiftsShown) {
		p.line("  load on %s, from %s\t%s\t%s", l.Link, l.From, s.t.Units.Amount(old(l)), s.t.Units.Amount(l.Now))
	}
}

// printEffects prints a table whose first column names the failures.
func (s impactSummary) printEffects(p *printer, heading string, effects []report.Effect, cells func(report.Effect) (string, string)) {
	if len(effects) == 0 {
		return
	}
	p.heading(heading)
	for _, e := range firstOf(effects, s.top) {
		first, second := cells(e)
		p.line("  %s\t%s\t%s", describeCause(e.Cause), first, second)
	}
	if len(effects) > s.top {
		p.line("  and %s more", english.Number(len(effects)-s.top))
	}
}

func (s impactSummary) printCuts(p *printer) {
	cutting := slices.DeleteFunc(s.t.Ranked(), func(e report.Effect) bool { return !e.CutsRouters() })
	if !s.t.Units.HasTraffic {
		s.printEffects(p, "Failures that cut routers off\tpairs cut off\tpairs lengthened", cutting, pairCells)
		return
	}
	s.printEffects(p, "Failures that cut routers off\tpairs cut off\ttraffic lost", cutting, func(e report.Effect) (string, string) {
		return pairsCutOff(e), s.t.Units.Amount(e.Lost)
	})
}

func pairCells(e report.Effect) (string, string) { return pairsCutOff(e), english.Number(e.Lengthened) }

func pairsCutOff(e report.Effect) string {
	if e.PartlyCutOff == 0 {
		return english.Number(e.CutOff)
	}
	return english.Number(e.CutOff) + ", and " + english.Number(e.PartlyCutOff) + " in part"
}

// prefixesShown is how many prefixes a line names.
const prefixesShown = 3

// printPrefixes lists the failures that cut off prefixes. Those that cut off nothing else come first, since no other table has them.
func (s impactSummary) printPrefixes(p *printer) {
	var onlyPrefixes, routersToo []report.Effect
	for _, e := range s.t.Ranked() {
		switch {
		case e.PrefixesCutOff == 0:
		case e.CutsRouters():
			routersToo = append(routersToo, e)
		default:
			onlyPrefixes = append(onlyPrefixes, e)
		}
	}
	cutting := slices.Concat(onlyPrefixes, routersToo)
	s.printEffects(p, "Failures that cut prefixes off\tprefixes\twhich", cutting, func(e report.Effect) (string, string) {
		names := strings.Join(firstOf(e.Prefixes, prefixesShown), ", ")
		if e.PrefixesCutOff > prefixesShown {
			names += ", …"
		}
		return english.Number(e.PrefixesCutOff), names
	})
}

func (s impactSummary) printLengthening(p *printer) {
	others := slices.DeleteFunc(s.t.Ranked(), func(e report.Effect) bool { return e.Cuts() || e.Lengthened == 0 })
	s.printEffects(p, "Failures that only lengthen routes\tpairs cut off\tpairs lengthened", others, pairCells)
}

func (s impactSummary) printLoading(p *printer) {
	heading, effects := "Failures that load a link most\tbusiest link\tat", s.byLoad()
	if s.Overloading > 0 {
		heading, effects = "Failures that overload a link\tbusiest link\tat", effects[:s.Overloading]
	}
	s.printEffects(p, heading, effects, func(e report.Effect) (string, string) { return e.Busiest, s.fullness(e) })
}

// printLinks lists the links that can be overloaded, each in its fuller direction.
func (s impactSummary) printLinks(p *printer) {
	if s.Overloading == 0 {
		return
	}
	full := slices.DeleteFunc(slices.Clone(s.t.Loads), func(l report.Load) bool { return l.Capacity == 0 || !load.Exceeds(l.Worst, l.Capacity) })
	slices.SortStableFunc(full, func(a, b report.Load) int { return report.Descending(a.Worst/a.Capacity, b.Worst/b.Capacity) })
	listed := make(map[string]bool)
	p.line("\nLinks that can overload\tcapacity\tnow\tat worst\twithout")
	for _, l := range full {
		if !listed[l.Link] && len(listed) < s.top {
			p.line("  %s\t%s\t%s\t%s\t%s", l.Link, s.t.Units.Amount(l.Capacity), s.t.Units.Amount(l.Now), s.t.Units.Amount(l.Worst), cmp.Or(describeCause(l.Cause), "-"))
		}
		listed[l.Link] = true
	}
	if len(listed) > s.top {
		p.line("  and %s more, which --loads lists", english.Number(len(listed)-s.top))
	}
}
