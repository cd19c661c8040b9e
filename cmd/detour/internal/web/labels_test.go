package web

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestLabelsArePlacedOnlyForADrawingThatFits(t *testing.T) {
	s := backbone(t)
	ask := func(drawing, window string, status int, text string) {
		t.Helper()
		body := `{"drawing": {` + drawing + `}, "window": {"size": {"x": 1000, "y": 800}, "centre": {"x": 500, "y": 400}, "scale": 0.5, "found": -1` + window + `}}`
		expect(t, s, httptest.NewRequest(http.MethodPost, "http://localhost"+labelsPath, strings.NewReader(body)), status, text)
	}
	ask(`"focus": [3]`, "", 200, `"focus":true`)
	ask("", `, "found": 5`, 200, `"node":5,`)
	for _, drawing := range []string{`"focus": [999]`, `"marks": [{"node": -4}]`, `"marks": [{"node": 1, "link": 999}]`, `"strokes": [{"links": [999]}]`} {
		ask(drawing, "", 400, "does not fit")
	}
	for _, window := range []string{`, "size": {"x": 1e9, "y": 1}`, `, "scale": 0`, `, "found": 999`, `, "covered": [[{"x": 0, "y": 0}, {"x": 1e9, "y": 1}]]`} {
		ask("", window, 400, "does not fit")
	}
	ask("nonsense", "", 400, "invalid character")
	expect(t, s, httptest.NewRequest(http.MethodPost, "http://localhost"+labelsPath, strings.NewReader(strings.Repeat(" ", maxLabelsBytes+1))), 400, "too large")
}
