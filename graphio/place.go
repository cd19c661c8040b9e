package graphio

import (
	"bytes"
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/detour/detour/graph"
)

// A place gathers the attributes of one node that say what and where it is.
type place struct {
	label, name               string
	longitude, latitude, x, y string
}

// set keeps the value if key is a usual name for a label or a coordinate.
func (p *place) set(key string, value []byte) {
	value = bytes.TrimSpace(value)
	switch strings.ToLower(key) {
	case "label":
		p.label = clip(value)
	case "name":
		p.name = clip(value)
	case "longitude", "lon", "lng", "long":
		p.longitude = clip(value)
	case "latitude", "lat":
		p.latitude = clip(value)
	case "x":
		p.x = clip(value)
	case "y":
		p.y = clip(value)
	}
}

// merge overrides p with whatever later has.
func (p *place) merge(later place) {
	*p = place{cmp.Or(later.label, p.label), cmp.Or(later.name, p.name), cmp.Or(later.longitude, p.longitude),
		cmp.Or(later.latitude, p.latitude), cmp.Or(later.x, p.x), cmp.Or(later.y, p.y)}
}

func parsePosition(x, y string) (graph.Position, bool) {
	if x == "" || y == "" || max(len(x), len(y)) > maxName {
		return nowhere, false
	}
	parse := func(s string) (float64, bool) {
		f, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(s), ",", ".", 1), 64)
		return f, err == nil && !math.IsNaN(f) && !math.IsInf(f, 0)
	}
	px, okX := parse(x)
	py, okY := parse(y)
	return graph.Position{X: px, Y: py}, okX && okY
}
