package layout

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
)

// lay returns the layout of some chains of links, and a way to look up a node's place.
func lay(t *testing.T, places map[string][2]float64, chains ...string) (Layout, func(string) Point) {
	t.Helper()
	var b graph.Builder
	for name, p := range places {
		b.SetLocation(name, p[0], p[1])
	}
	for _, chain := range chains {
		stops := strings.Fields(chain)
		for i := 1; i < len(stops); i++ {
			b.AddLink(stops[i-1], stops[i], 1, 1)
		}
	}
	g := corpus.Must(b.Build())
	l := New(g)
	checkApart(t, l)
	return l, func(name string) Point {
		v, err := g.FindNode(name)
		if err != nil {
			t.Fatal(err)
		}
		return l.Points[v]
	}
}

func checkApart(t *testing.T, l Layout) {
	t.Helper()
	for v, p := range l.Points {
		if !(p.X >= 0 && p.X <= Size && p.Y >= 0 && p.Y <= Size) {
			t.Fatalf("node %d is at %v", v, p)
		}
		for w, q := range l.Points[:v] {
			if p.Minus(q).Length() < 0.1 {
				t.Fatalf("nodes %d and %d are both at %v", w, v, p)
			}
		}
	}
}

func TestAnyGraphGetsTheSameDistinctPlacesEachTime(t *testing.T) {
	cases := append(corpus.Uniform(), corpus.Case{Name: "messy", Graph: corpus.Messy(300, 320, 1)},
		corpus.Case{Name: "empty", Graph: corpus.Must(new(graph.Builder).Build())})
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			l := New(c.Graph)
			checkApart(t, l)
			if !reflect.DeepEqual(l, New(c.Graph)) {
				t.Error("the layout changed")
			}
		})
	}
}

func TestARingComesOutRound(t *testing.T) {
	l, _ := lay(t, nil, "a b c d e f g h i j k l a")
	low, high := Bounds(l.Points)
	for _, p := range l.Points {
		if radius := p.Minus(low.Plus(high).Times(0.5)).Length(); math.Abs(radius-Size/2) > Size/20 {
			t.Errorf("a node lies %.0f from the centre", radius)
		}
	}
}

func TestNodesWithoutCoordinatesLieNearTheirNeighbours(t *testing.T) {
	places := map[string][2]float64{"west": {0, 0}, "twin": {0, 0}, "east": {10, 0}, "north": {5, 30}}
	l, at := lay(t, places, "twin west between east spur", "east north", "island other")
	if at("north").Y >= at("east").Y || at("west").X >= at("east").X {
		t.Error("north is not up, or east is not right")
	}
	if x := at("between").X; x <= at("west").X || x >= at("east").X {
		t.Errorf("the node between is at %v", at("between"))
	}
	if at("spur").Minus(at("east")).Length() >= at("spur").Minus(at("north")).Length() {
		t.Errorf("the spur is at %v", at("spur"))
	}
	if want := []bool{true, false, true, false, true, true, false, false}; !reflect.DeepEqual(l.Guessed, want) {
		t.Errorf("guessed %v", l.Guessed)
	}
}

func TestCoordinatesThatAreAllTheSameAreIgnored(t *testing.T) {
	same, _ := lay(t, map[string][2]float64{"a": {0, 0}, "b": {0, 0}, "c": {0, 0}}, "a b c a")
	if none, _ := lay(t, nil, "a b c a"); !reflect.DeepEqual(same, none) {
		t.Errorf("got %v, want %v", same, none)
	}
}

func TestTheDateLine(t *testing.T) {
	l, at := lay(t, map[string][2]float64{"Auckland": {175, -37}, "Apia": {-172, -14}}, "Auckland Apia")
	if len(l.Wraps) != 0 || at("Apia").X <= at("Auckland").X {
		t.Errorf("the Pacific is split: %v", l)
	}
	l, at = lay(t, map[string][2]float64{"a": {-130, 0}, "b": {-40, 0}, "c": {50, 0}, "d": {140, 9}}, "a b c d a")
	if ends, ok := l.Wraps[1]; len(l.Wraps) != 1 || !ok || ends[0].X >= at("a").X || ends[1].X <= at("d").X {
		t.Errorf("a--d does not go round the back: %v", l)
	}
}

func TestAnOceanIsNarrowed(t *testing.T) {
	places := map[string][2]float64{}
	for i := range 11 {
		places[fmt.Sprint("w", i)], places[fmt.Sprint("e", i)] = [2]float64{float64(i - 100), 0}, [2]float64{float64(i), 0}
	}
	_, at := lay(t, places, "w0 w1")
	if gap, coast := at("e0").X-at("w10").X, at("w10").X-at("w0").X; gap <= coast/10 || gap >= coast {
		t.Errorf("the ocean is %.0f wide, and a continent %.0f", gap, coast)
	}
}

func TestAFabricIsDrawnInTiers(t *testing.T) {
	_, at := lay(t, nil, "z leaf9 spine1 leaf10 a", "leaf9 spine2 leaf10")
	if at("spine1").Y != at("spine2").Y || at("spine1").Y >= at("leaf9").Y || at("leaf9").Y >= at("a").Y {
		t.Error("the rows are out of order")
	}
	if at("leaf9").X >= at("leaf10").X || at("z").X != at("leaf9").X {
		t.Error("the columns are out of order")
	}
}
