package linkstate

import (
	"maps"
	"slices"
	"strings"
)

// From RFC 2328, but for the metric of RFC 6987 and the flag of RFC 1793.
const (
	ospfMaxAge    = 3600
	ospfDoNotAge  = 0x8000
	ospfMaxMetric = 0xffff
	ospfBorderBit = 1
)

// An ospfDatabase is what a dump of OSPF says, whichever vendor spelled it. A
// reader calls addRouters for each area, and then finish.
type ospfDatabase struct {
	lsdb
	areas []string

	// The routers that have a link of the maximum metric, an expired LSA, a virtual link, or other areas.
	lastResort, expired, virtual, border []string
}

// addRouters adds an area's routers, and a vertex for each LAN that several of them list.
func (db *ospfDatabase) addRouters(area string, routers []*vertex) {
	lans := make(map[string]*vertex)
	for _, router := range routers {
		for id, list := range router.adjacencies {
			if !strings.HasPrefix(id, lanPrefix) {
				continue
			}
			if lans[id] == nil {
				lans[id] = newVertex(id)
			}
			lans[id].adjacencies[router.id] = make([]adjacency, len(list))
		}
	}
	vertices := slices.Clone(routers)
	for _, id := range slices.Sorted(maps.Keys(lans)) {
		if len(lans[id].adjacencies) > 1 { // or else its one adjacency is one-sided
			vertices = append(vertices, lans[id])
			db.lans = append(db.lans, id)
		}
	}
	if len(vertices) > 0 {
		db.areas = append(db.areas, area)
		db.addArea(vertices)
	}
}

// finish says what the graph does not show.
func (db *ospfDatabase) finish() {
	db.close()
	if len(db.lans) > 0 {
		db.Note("a LAN's members come from the router LSAs alone, so one that has just failed may still be among them")
	}
	if len(db.areas) > 1 {
		db.noteAll("joined several areas into one graph; that OSPF prefers routes within an area, and crosses between areas only by the backbone, is not modelled", db.areas)
	} else {
		db.noteAll("the network has other areas, which this database does not show, beyond the border routers", db.border)
	}
	db.noteAll("left out the virtual links of", db.virtual)
	db.noteAll("left out the expired LSAs of", db.expired)
	db.noteAll("kept the maximum metric, 65535, as a cost; it marks links of last resort (max-metric) at", db.lastResort)
}
