package scene

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/detour/detour/cmd/detour/internal/examples"
	"github.com/detour/detour/cmd/detour/internal/metric"
	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/tiebreak"
)

// checkStyles insists that every style is defined, and every stroke explained.
func checkStyles(t *testing.T, d *Drawing) {
	t.Helper()
	var styles []string
	for _, s := range d.Strokes {
		if styles = append(styles, s.Style); !slices.ContainsFunc(d.Legend, func(k Key) bool { return k.Stroke == s.Style }) {
			t.Fatalf("the legend lacks %s", s.Style)
		}
	}
	for _, m := range d.Marks {
		styles = append(styles, strings.Fields(m.Style)...)
	}
	for _, style := range styles {
		if !strings.Contains(CSS, "\n."+style+" {") {
			t.Fatalf("no style is named %s", style)
		}
	}
}

func TestTheStrokesOfARouteAreItsSegments(t *testing.T) {
	seen := map[string]bool{}
	for _, c := range corpus.All() {
		g, s := c.Graph, corpus.Scheme(c.Graph, tiebreak.Options{})
		for l := range graph.LinkID(g.NumLinks()) {
			state := AsRead(&igp.Network{Graph: g})
			state.Failures.Links = []graph.LinkID{l}
			for _, to := range corpus.Nodes(g) {
				r := FindRoute(s, state, g.Link(l).U, to)
				checkStyles(t, r.Drawing)
				drawn := []string{}
				for _, stroke := range r.Drawing.Strokes {
					if seen[stroke.Style] = true; stroke.Style != "old" && stroke.Style != "failed" {
						drawn = append(drawn, rows.Names(stroke.Links, g.LinkName)...)
					}
				}
				if !slices.Equal(drawn, r.Links) || (r.Cost == "inf") != strings.Contains(r.Verdict, "no route") {
					t.Fatalf("%s: drew %v for %+v", c.Name, drawn, r)
				}
			}
		}
	}
	if len(seen) != 5 {
		t.Errorf("saw only the styles %v", seen)
	}
}

func TestBridgesTakeNoPartInTheScale(t *testing.T) {
	g := corpus.Must(examples.Load("@backbone")).Graph
	h, err := FindHarm(t.Context(), AsRead(&igp.Network{Graph: g}), nil, report.Run{})
	if err != nil {
		t.Fatal(err)
	}
	checkStyles(t, h.Drawing)
	style := map[string]string{}
	for _, s := range h.Drawing.Strokes {
		for _, l := range s.Links {
			style[g.LinkName(l)] += s.Style
		}
	}
	var down []string
	for _, l := range h.Links {
		down = append(down, style[l.Link])
	}
	if got := strings.Join(slices.Compact(down), " "); got != "bridge harm-5 harm-4 harm-3 harm-2 harm-1" {
		t.Errorf("from the worst link down, the styles are %s", got)
	}
}

func TestParallelLinksAreBentApart(t *testing.T) {
	g := corpus.Messy(5, 40, 1)
	m, err := NewMap("messy", &igp.Network{Graph: g})
	if err != nil {
		t.Fatal(err)
	}
	for i, l := range m.Links {
		if g.ParallelIndex(graph.LinkID(i)) > 0 && l.Bend-m.Links[i-1].Bend < 6 {
			t.Errorf("%s lies on %s", l.Name, m.Links[i-1].Name)
		}
	}
}

func TestPastALimitTheCommandToUseIsNamed(t *testing.T) {
	_, err := NewMap("large", &igp.Network{Graph: corpus.Must(gen.Ring(MaxNodes + 1))})
	if text := fmt.Sprint(err); !strings.Contains(text, "10,001 nodes") || !strings.Contains(text, "'detour whatif") {
		t.Errorf("got %v", err)
	}
}

func TestALargeOverviewIsSampled(t *testing.T) {
	state := AsRead(&igp.Network{Graph: corpus.Must(gen.Preferential(MaxOverviewNodes+1, 1, 1))})
	harm := corpus.Must(FindHarm(t.Context(), state, nil, report.Run{}))
	coverage := corpus.Must(FindCoverage(t.Context(), state, tiebreak.Options{}, report.Run{}))
	if harm.Pairs != 1000*999/2 || harm.Sampled != 1000 || coverage.Cases != 300*MaxOverviewNodes || coverage.Sampled != 300 {
		t.Errorf("%d pairs of %d nodes; %d cases toward %d", harm.Pairs, harm.Sampled, coverage.Cases, coverage.Sampled)
	}
}

func TestTheOverviewRespectsFailures(t *testing.T) {
	state := AsRead(corpus.Must(examples.Load("@ring4")))
	g := state.Read.Graph
	state.Failures.Links = []graph.LinkID{corpus.Must(g.FindLink("A--B"))}
	d := corpus.Must(FindHarm(t.Context(), state, nil, report.Run{})).Drawing
	if got := fmt.Sprint(d.Strokes[0].Style, rows.Names(d.Strokes[0].Links, g.LinkName)); got != "bridge[A--D B--C C--D]" {
		t.Errorf("drew %s", got)
	}
}

func TestImpactAgreesWithTheLibrary(t *testing.T) {
	state := AsRead(corpus.Must(examples.Load("@carrier")))
	state.Traffic.Units, _ = report.FindUnits(state.Read, false)
	_, err := igp.Impact(t.Context(), state.Read, func(o *igp.Outcome) error {
		state.Failures = Failures{Links: o.Links}
		if o.Kind == graph.NodeFailure {
			state.Failures = Failures{Nodes: []graph.NodeID{o.Router}}
		}
		i := corpus.Must(FindImpact(t.Context(), state, After, report.Run{}))
		checkStyles(t, i.Drawing)
		if i.CutOff != o.PairsCutOff || i.Lengthened != o.PairsLengthened || (i.CutOff > 0) != (len(i.CutOffRouters) > 0) ||
			i.Loads[0].Utilisation != rows.FigureOf(o.MaxUtilisation) || i.TrafficLost != rows.FigureOf(o.TrafficLost) {
			t.Errorf("without %s: %+v, %v and %+v", o.Name, i, i.TrafficLost, i.Loads[0])
		}
		return nil
	}, igp.ImpactOptions{})
	if err != nil {
		t.Fatal(err)
	}
}

func TestANewCostWithMoreDecimalPlaces(t *testing.T) {
	state := AsRead(corpus.Must(examples.Load("@ring4")))
	var err error
	if state.Network, state.Costs, err = metric.Set(state.Read, []string{"A--B=1.5"}); err != nil {
		t.Fatal(err)
	}
	i := corpus.Must(FindImpact(t.Context(), state, After, report.Run{}))
	if got := fmt.Sprintf("%d %d %v %v", i.Lengthened, i.Shortened, i.Longest, i.Drawing.Tags); got != "2 0 [{A B 1 1.5}] [{0 1 → 1.5 changed}]" {
		t.Error(got)
	}
}
