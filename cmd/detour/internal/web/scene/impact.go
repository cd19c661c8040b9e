package scene

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/load"
)

// An Impact is what a state breaks, beside the network as it was read.
type Impact struct {
	// The counts are those of an [igp.Outcome].
	CutOff       int64 `json:"pairs_cut_off"`
	PartlyCutOff int64 `json:"pairs_partly_cut_off"`
	Lengthened   int64 `json:"pairs_lengthened"`
	Shortened    int64 `json:"pairs_shortened"`
	// Longest lists the pairs whose cost has grown most.
	Longest []LongerPair `json:"longest"`
	// Sampled is the number of destinations that the counts cover, or 0 if they cover all. Prefixes are then not checked.
	Sampled int `json:"sampled"`
	// CutOffRouters names those that half or more of the others have lost.
	CutOffRouters  []string    `json:"cut_off"`
	CutOffPrefixes []string    `json:"prefixes_cut_off"`
	TrafficLost    rows.Figure `json:"traffic_lost"`
	// Loads lists the links, the busiest after the changes first. It is empty without traffic.
	Loads []LinkLoad `json:"loads"`

	Lost    string   `json:"lost_text,omitempty"`
	Drawing *Drawing `json:"drawing"`
}

// A LongerPair is a route that has become dearer.
type LongerPair struct {
	From       string      `json:"from"`
	To         string      `json:"to"`
	CostBefore rows.Amount `json:"cost_before"`
	Cost       rows.Amount `json:"cost"`
}

// A LinkLoad is the traffic on a link's busier direction, before and after.
type LinkLoad struct {
	Link              string      `json:"link"`
	LoadBefore        rows.Figure `json:"load_before"`
	Load              rows.Figure `json:"load"`
	UtilisationBefore rows.Figure `json:"utilisation_before"`
	Utilisation       rows.Figure `json:"utilisation"`
	// Texts has the two for people.
	Texts [2]string `json:"texts"`
}

// A Moment says which loads to draw.
type Moment int

// The moments: as the network was read, and with the changes.
const (
	Before Moment = iota
	After
)

// FindImpact returns who is cut off, which routes get longer, and how full the links are.
func FindImpact(ctx context.Context, state State, shown Moment, run report.Run) (*Impact, error) {
	g := state.Network.Graph
	before, after, sampled, err := state.evaluate(ctx, run)
	if err != nil {
		return nil, err
	}
	d := newDrawing("The network as it stands")
	switch {
	case !state.Failures.isEmpty():
		d.Title = "What breaks without " + state.Failures.describe(g)
	case !state.IsAsRead():
		d.Title = "What the new costs change"
	}
	i := &Impact{
		CutOff: after.PairsCutOff, PartlyCutOff: after.PairsPartlyCutOff, Lengthened: after.PairsLengthened, Shortened: after.PairsShortened,
		Longest: namePairs(g, after.Longest), Sampled: sampled, Loads: []LinkLoad{}, Drawing: d,
		CutOffRouters: rows.Names(after.RoutersCutOff, g.NodeName), CutOffPrefixes: append([]string{}, after.PrefixesCutOff...),
	}
	if !state.IsAsRead() {
		i.notePairs()
	}
	if state.Traffic.HasTraffic && g.NumLinks() > 0 {
		i.addLoads(state, usageOf(state, before), usageOf(state, after), shown)
	}
	d.mark(Key{Text: "Cut off", Mark: "cut-off", Shape: ring}, after.RoutersCutOff...)
	state.draw(d)
	d.Dim = !state.IsAsRead()
	return i, nil
}

const (
	// searchedArcs bounds the destinations times the links, so that a click is answered in a few seconds.
	searchedArcs = 5_000_000
	// routeMemory is for the routes of one request, of which several may run at once.
	routeMemory = 128 << 20
)

// evaluate returns the network as it was read, and with the state's changes. sampled is the number of destinations whose pairs count, or 0 for all.
func (s State) evaluate(ctx context.Context, run report.Run) (before, after *igp.Outcome, sampled int, err error) {
	n, g := s.Read, s.Network.Graph
	if g.Decimals() != n.Graph.Decimals() { // a new cost has more decimal places
		if n, err = n.Edit(igp.Changes{Decimals: g.Decimals()}); err != nil {
			return nil, nil, 0, err
		}
	}
	opt := igp.EvaluatorOptions{Uniform: s.Traffic.Uniform, Threads: run.Threads, Memory: routeMemory}
	routers := s.working(g.Routers())
	switch sample := spaced(routers, searchedArcs/(g.NumLinks()+1)); {
	case s.IsAsRead():
		opt.Destinations = []graph.NodeID{}
	case len(sample) < len(routers):
		opt.Destinations, sampled = sample, len(sample)
	}
	evaluator, err := igp.NewEvaluator(ctx, n, opt)
	if err != nil {
		return nil, nil, 0, err
	}
	after = evaluator.Current()
	if !s.IsAsRead() {
		failed := job.Routers(g, s.Failures.Nodes) // a LAN fails by its links
		after, err = evaluator.Try(ctx, igp.Scenario{Links: s.Failures.Down(g), Routers: failed, Costs: s.Costs.Costs})
	}
	return evaluator.Current(), after, sampled, err
}

const listedPairs = 10

// namePairs lists the first few. A pair stands for its reverse too, if that grows as much.
func namePairs(g *graph.Graph, paths []igp.LongerPath) []LongerPair {
	paths = slices.CompactFunc(slices.Clone(paths), func(a, b igp.LongerPath) bool {
		return a.From == b.To && a.To == b.From && a.Cost-a.CostBefore == b.Cost-b.CostBefore
	})
	pairs := []LongerPair{}
	for _, p := range paths[:min(len(paths), listedPairs)] {
		pairs = append(pairs, LongerPair{g.NodeName(p.From), g.NodeName(p.To), rows.AmountOf(g, p.CostBefore), rows.AmountOf(g, p.Cost)})
	}
	return pairs
}

func (i *Impact) notePairs() {
	among := ""
	if i.Sampled > 0 {
		among = ", among the routes to a sample of " + english.Count(i.Sampled, "router")
	}
	i.Drawing.note("Pairs cut off: %s. With a longer route: %s%s.", english.Number(i.CutOff), english.Number(i.Lengthened), among)
	if i.PartlyCutOff > 0 {
		i.Drawing.note("Pairs that lose some of their paths: %s.", english.Number(i.PartlyCutOff))
	}
	if len(i.CutOffRouters) > 0 {
		i.Drawing.note("Cut off: %s.", listFew(i.CutOffRouters))
	}
	if len(i.CutOffPrefixes) > 0 {
		i.Drawing.note("Prefixes cut off: %s.", listFew(i.CutOffPrefixes))
	}
}

// A usage is the traffic on the busier direction of each link, at one moment.
type usage struct {
	load []float64
	// level is the utilisation, or the load where utilisation has no meaning.
	level []float64
	lost  float64
}

func usageOf(state State, o *igp.Outcome) usage {
	g := state.Read.Graph
	u := usage{load: make([]float64, g.NumLinks()), level: make([]float64, g.NumLinks()), lost: o.TrafficLost}
	for l := range graph.LinkID(g.NumLinks()) {
		loads := [2]float64{o.Load(l, g.Link(l).U), o.Load(l, g.Link(l).V)}
		u.load[l] = max(loads[0], loads[1])
		u.level[l] = u.load[l]
		if state.Traffic.HasUtilisation {
			u.level[l] = utilisation(loads, state.Read.Links[l])
		}
	}
	return u
}

// noCapacity is the level of a link whose capacity is unknown.
const noCapacity = -1

func utilisation(loads [2]float64, link igp.Link) float64 {
	level := float64(noCapacity)
	for i, end := range link.Ends {
		if end.Capacity > 0 {
			level = max(level, loads[i]/end.Capacity)
		}
	}
	return level
}

func (i *Impact) addLoads(state State, before, after usage, shown Moment) {
	g, units := state.Network.Graph, state.Traffic.Units
	down := state.Failures.Down(g)
	i.TrafficLost = units.Traffic(after.lost)
	if after.lost > 0 {
		i.Lost = units.Amount(after.lost)
		i.Drawing.note("Traffic lost: %s.", i.Lost)
	}
	text := func(u usage, l graph.LinkID) string {
		if units.HasUtilisation && u.level[l] != noCapacity {
			return percent(u.level[l])
		}
		return units.Amount(u.load[l])
	}
	share := func(level float64) rows.Figure {
		if level == noCapacity {
			return ""
		}
		return units.Utilisation(level)
	}
	links := make([]graph.LinkID, g.NumLinks())
	for l := range links {
		links[l] = graph.LinkID(l)
	}
	slices.SortStableFunc(links, func(a, b graph.LinkID) int { return report.Descending(after.level[a], after.level[b]) })
	for _, l := range links {
		i.Loads = append(i.Loads, LinkLoad{
			g.LinkName(l), units.Traffic(before.load[l]), units.Traffic(after.load[l]), share(before.level[l]), share(after.level[l]),
			[2]string{text(before, l), text(after, l)},
		})
	}
	if busiest := i.Loads[0]; state.IsAsRead() {
		i.Drawing.note("Busiest link: %s, at %s.", busiest.Link, busiest.Texts[After])
	} else {
		i.Drawing.note("Busiest link: %s, from %s to %s. The colours show the loads %s.", busiest.Link, busiest.Texts[Before], busiest.Texts[After],
			[]string{"before", "after"}[shown])
	}
	drawn, peak := [2]usage{before, after}[shown], max(slices.Max(before.level), slices.Max(after.level))
	if shown == After {
		links = slices.DeleteFunc(links, func(l graph.LinkID) bool { return slices.Contains(down, l) })
	}
	for _, l := range drawBands(i.Drawing, links, drawn, bandsFor(units, peak)) {
		i.Drawing.Tags = append(i.Drawing.Tags, Tag{l, text(drawn, l), "amount"})
	}
}

// A band is the levels up to a limit.
type band struct {
	limit float64
	text  string
}

// bandsFor returns the bands, from the lowest. Without capacities they are parts of the peak, which is the same before and after.
func bandsFor(units report.Units, peak float64) (bands []band) {
	if units.HasUtilisation {
		return []band{{0.25, "Up to 25% full"}, {0.5, "To 50%"}, {0.75, "To 75%"}, {1, "To 100%"}, {max(peak, 1), "Over capacity"}}
	}
	for i := range scale {
		limit := peak * float64(i+1) / float64(len(scale))
		bands = append(bands, band{limit, "Load up to " + units.Amount(limit)})
	}
	return bands
}

// drawBands colours the links that have a level, and returns those in the top two bands.
func drawBands(d *Drawing, links []graph.LinkID, u usage, bands []band) (busy []graph.LinkID) {
	byBand := make([][]graph.LinkID, len(bands))
	for _, l := range links {
		i := slices.IndexFunc(bands, func(b band) bool { return !load.Exceeds(u.level[l], b.limit) })
		if u.level[l] == noCapacity {
			d.explain(Key{Text: "No capacity known", Stroke: "link"})
			continue
		}
		byBand[i] = append(byBand[i], l)
		if i >= len(bands)-2 {
			busy = append(busy, l)
		}
	}
	for i, b := range bands {
		d.stroke(Key{Text: b.text, Stroke: fmt.Sprint("harm-", i+1)}, byBand[i])
	}
	slices.SortStableFunc(busy, func(a, b graph.LinkID) int { return cmp.Compare(u.level[b], u.level[a]) })
	return busy
}
