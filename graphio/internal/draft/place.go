package draft

import (
	"bytes"
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/detour/detour/graph"
)

// A Place gathers the attributes of one node that say what and where it is.
type Place struct {
	Label, Name               string
	Longitude, Latitude, X, Y string
	Role, Area, Announces     string
}

// The attributes for a node's role, for the area that holds its address, and for the prefixes and names that it announces. Files
// use plain "role" and "area" for other things, such as spine and leaf, or a region.
const (
	RoleAttribute      = "igp_role"
	AreaAttribute      = "igp_area"
	AnnouncesAttribute = "announces"
)

// Set keeps the value if key is a usual name for a label or a coordinate, or is one of the three above.
func (p *Place) Set(key string, value []byte) {
	value = bytes.TrimSpace(value)
	switch strings.ToLower(key) {
	case "label":
		p.Label = Clip(value)
	case "name":
		p.Name = Clip(value)
	case "longitude", "lon", "lng", "long":
		p.Longitude = Clip(value)
	case "latitude", "lat":
		p.Latitude = Clip(value)
	case "x":
		p.X = Clip(value)
	case "y":
		p.Y = Clip(value)
	case RoleAttribute:
		p.Role = Clip(value)
	case AreaAttribute:
		p.Area = Clip(value)
	case AnnouncesAttribute:
		p.Announces += ";" + string(value) // GML gives a list as the same key again
	}
}

// Merge overrides p with whatever later has.
func (p *Place) Merge(later Place) {
	*p = Place{cmp.Or(later.Label, p.Label), cmp.Or(later.Name, p.Name), cmp.Or(later.Longitude, p.Longitude),
		cmp.Or(later.Latitude, p.Latitude), cmp.Or(later.X, p.X), cmp.Or(later.Y, p.Y), cmp.Or(later.Role, p.Role), cmp.Or(later.Area, p.Area),
		cmp.Or(later.Announces, p.Announces)}
}

// ParsePosition reads two coordinates, with either decimal mark, and reports whether both are finite numbers.
func ParsePosition(x, y string) (graph.Position, bool) {
	if x == "" || y == "" || max(len(x), len(y)) > MaxName {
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
