package plot

import (
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestChart(t *testing.T) {
	square := Series{Name: "a <b> & c", X: []float64{0, 10, 100, 1000}, Y: []float64{0, 100, 1e4, 1e6}}
	if slope := square.Slope(); math.Abs(slope-2) > 1e-9 {
		t.Errorf("the slope is %g", slope)
	}
	for want, series := range map[string][]Series{"1M": {square}, square.Name: {square}, "10": nil, "5": {{X: []float64{5}, Y: []float64{5}}}} {
		svg := Chart{Series: series}.SVG()
		var parsed struct {
			Text []string `xml:"text"`
		}
		if err := xml.Unmarshal(svg, &parsed); err != nil || !slices.Contains(parsed.Text, want) || strings.Contains(string(svg), "NaN") {
			t.Errorf("want the text %q; error %v in\n%s", want, err, svg)
		}
	}
}
