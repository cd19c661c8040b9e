package linkstate

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"

	"github.com/detour/detour/graphio/internal/draft"
)

// isisMaxMetric takes a link out of route computation (RFC 5305, section 3).
const isisMaxMetric = 1<<24 - 1

// A level is one IS-IS database.
type level struct {
	area, number string
	systems      []*system // in order of system ID
}

// A system is a router with its LSPs.
type system struct {
	shown    string // as in an LSP ID: the system ID, or the start of the hostname
	hostname string
	id       string // "" until it is known
	last     string // the pseudonode and fragment of its last LSP

	// nodes has the router under "00", and each LAN for which it is the designated router.
	nodes map[string]*isisNode
}

func (s *system) name() string { return cmp.Or(s.hostname, s.shown) }

// An isisNode joins the fragments of a router or a LAN. In transition it has
// both styles of metric, and the wide ones count.
type isisNode struct {
	wide, narrow         *vertex
	overloaded, attached bool
	numbered             bool // it advertises more than single addresses
}

func (n *isisNode) vertex() *vertex {
	if len(n.wide.adjacencies) == 0 {
		return n.narrow
	}
	return n.wide
}

// An isisDatabase is what a dump of IS-IS says, whichever vendor spelled it. A
// reader fills the levels, gives every system its id, and calls build.
type isisDatabase struct {
	lsdb
	levels   []*level
	inferred bool // some system ID is not stated

	// expired names the LSPs that routers would not use, and topologies those besides the standard one.
	expired, topologies []string
}

func newISISDatabase(d *draft.Draft) isisDatabase {
	return isisDatabase{lsdb: lsdb{Draft: d, earlier: make(map[[2]string][]netip.Prefix)}}
}

// build adds every level to the graph, and says what the graph does not show.
func (db *isisDatabase) build() {
	var levels, overloaded, attached, unusable []string
	for _, l := range db.levels {
		levels = append(levels, fmt.Sprintf("level %s of %s", l.number, l.area))
		var vertices []*vertex
		for _, s := range l.systems {
			for _, pseudonode := range slices.Sorted(maps.Keys(s.nodes)) {
				node := s.nodes[pseudonode]
				sp := node.vertex()
				sp.id, sp.label = s.id, s.name()
				vertices = append(vertices, sp)
				if pseudonode != "00" {
					sp.id, sp.label = s.id+"."+pseudonode, lanPrefix+sp.label+"."+pseudonode
					db.lans = append(db.lans, sp.label)
					continue
				}
				if node.overloaded {
					overloaded = append(overloaded, sp.label)
				}
				if node.attached {
					attached = append(attached, sp.label)
				}
				for _, list := range sp.adjacencies {
					if slices.Contains(list, adjacency{metric: isisMaxMetric}) {
						unusable = append(unusable, sp.label)
					}
				}
			}
		}
		db.addArea(vertices)
	}
	db.close()
	if db.inferred && len(db.oneSided) > 0 {
		db.Note(`matched hostnames to system IDs by their order and subnets; to be sure of that, put the output of "show isis hostname" in the same file`)
	}
	if len(levels) > 1 {
		db.noteAll("joined several levels or areas into one graph, with level 2's metrics where a link is in both; "+
			"that IS-IS prefers routes within level 1, and leaves it at the nearest exit, is not modelled", levels)
	} else {
		db.noteAll("the network has a level 2, which this database does not show, beyond the attached routers", attached)
	}
	db.noteAll("the overload bit is not modelled, so routes here may pass through routers that refuse transit", overloaded)
	db.noteAll("the maximum metric, 16777215, is kept as a cost; that routers may not use such a link at all is not modelled", unusable)
	db.noteAll("read only the standard topology, and left out the metrics of others", db.topologies)
	db.noteAll("left out LSPs that are purged or lack their first fragment", db.expired)
}
