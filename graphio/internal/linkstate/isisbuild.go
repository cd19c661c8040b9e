package linkstate

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
)

// build merges the listings, adds each level to the graph, and says what the graph does not show.
func (db *isisDatabase) build() {
	db.keepChosenInstances()
	db.identify()
	db.chooseTopology()
	db.resolveNeighbours()
	if db.Err != nil {
		return
	}
	// FRR 8.4 routes over such a link all the same.
	followsRFC := slices.ContainsFunc(db.listings, func(l *listing) bool { return !l.byFRR })
	if followsRFC {
		db.unusable = isisMaxMetric
	}
	db.Database = &prefix.Database{RouterIDs: make(map[graph.NodeID]netip.Addr), IsIPv6: db.isIPv6, Dialect: prefix.Dialect{FRR: !followsRFC}}
	var found levelFindings
	// Level 2 comes first, so that it gives the whole graph the metrics of a link in both levels.
	for _, level := range []string{igp.Level2, igp.Level1} {
		db.buildLevel(level, db.newest(level), &found)
	}
	db.close()

	if db.inferred && len(db.oneSided) > 0 {
		db.Caveat(`matched hostnames to system IDs by their order and subnets; to be sure of that, put the output of "show isis hostname" in the same file`)
	}
	if db.hidesOverload {
		db.Caveat("this form does not show which routers are overloaded; %s does", junosISISCommand)
	}
	db.caveatAll("LSPs are missing from the dump, going by its own count", db.miscounted)
	if !found.hasLevel2 {
		db.caveatAll("the network has a level 2, which this database does not show, beyond the attached routers", found.attached)
	}
	db.noteAll("these routers have the overload bit set, and so carry no transit", found.overloaded)
	if followsRFC {
		db.caveatAll("left out each link that has the maximum metric, 16777215, in either direction, as RFC 5305 says (FRR would use it)", db.leftOut)
	} else {
		db.caveatAll("kept the maximum metric, 16777215, as a cost, since FRR uses such links (by RFC 5305 other routers do not), at", found.atMaxMetric)
	}
	switch {
	case db.Settings.Topology == draft.IPv6:
	case found.readIPv6:
		db.Note("read the IPv6 topology, as the standard one has no links")
	default:
		db.noteAll("read only the standard topology (Options.Topology picks that of IPv6), and left out the metrics of others", db.topologies)
	}
	db.noteAll("left out LSPs that are purged or lack their first fragment", found.unused)
}

// levelFindings are what the notes are to say of the levels.
type levelFindings struct {
	hasLevel2, readIPv6                       bool
	overloaded, attached, atMaxMetric, unused []string
}

func (db *isisDatabase) keepChosenInstances() {
	var all instances
	for _, l := range db.listings {
		for _, s := range l.systems {
			all.add(l.instance, member{l.level, s.shown})
		}
	}
	chosen := all.choose(db.Draft)
	db.listings = slices.DeleteFunc(db.listings, func(l *listing) bool { return !chosen[l.instance] })
}

// newest returns the systems of a level in order of id, each with the newest copy of each of its LSPs.
func (db *isisDatabase) newest(level string) (systems []*system) {
	type lspKey struct{ system, part string }
	places := make(map[lspKey]int)
	byID := make(map[string]*system)
	for _, l := range db.listings {
		if l.level != level {
			continue
		}
		for _, s := range l.systems {
			merged := byID[s.id]
			if merged == nil {
				merged = &system{shown: s.shown, id: s.id}
				byID[s.id] = merged
			}
			for _, own := range s.lsps {
				key := lspKey{s.id, own.part()}
				place, known := places[key]
				switch {
				case !known:
					places[key] = len(merged.lsps)
					merged.lsps = append(merged.lsps, own)
				case own.replaces(merged.lsps[place]):
					merged.lsps[place] = own
				default:
					continue
				}
				// A router that was renamed goes by the name in the newer copy.
				merged.hostname = cmp.Or(own.hostname, merged.hostname, s.hostname)
			}
		}
	}
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		systems = append(systems, byID[id])
	}
	return systems
}

func (db *isisDatabase) buildLevel(level string, systems []*system, found *levelFindings) {
	forIPv6 := isOnlyIPv6(systems)
	found.readIPv6 = found.readIPv6 || forIPv6
	var vertices []*vertex
	for _, s := range systems {
		found.unused = append(found.unused, s.assemble(forIPv6)...)
		for _, pseudonode := range slices.Sorted(maps.Keys(s.nodes)) {
			vertices = append(vertices, s.nodes[pseudonode].vertex)
			found.add(s.nodes[pseudonode])
		}
	}
	found.hasLevel2 = found.hasLevel2 || level == igp.Level2 && vertices != nil
	if db.Settings.Topology == draft.IPv6 && db.isMultiTopology {
		vertices = trimLANs(vertices)
	}
	db.addArea(level, vertices)
	for _, s := range systems {
		if router := s.nodes[ownNode]; router != nil {
			db.addPrefixes(level, router)
		}
	}
}

func (f *levelFindings) add(node *isisNode) {
	if node.role == graph.Overloaded {
		f.overloaded = append(f.overloaded, node.label)
	}
	if node.attached && node.role != graph.LAN {
		f.attached = append(f.attached, node.label)
	}
	for _, list := range node.adjacencies {
		if slices.ContainsFunc(list, func(a adjacency) bool { return a.metric == isisMaxMetric }) {
			f.atMaxMetric = append(f.atMaxMetric, node.label)
		}
	}
}
