package linkstate

import (
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
)

// addVirtualLinks adds those that both ends report, and whose transit area the dump shows.
// routersIn holds the router LSAs, by area and ID.
func (db *ospfDatabase) addVirtualLinks(backbone []*lsa, routersIn map[string]map[string]*lsa) {
	type end struct{ router, far string }
	var ends []end
	addresses := make(map[end][]netip.Addr)
	for _, l := range backbone {
		for _, link := range l.links {
			if e := (end{l.id, link.id}); link.kind == virtual && !l.isExpired() {
				if addresses[e] == nil {
					ends = append(ends, e)
				}
				addresses[e] = append(addresses[e], link.data)
			}
		}
	}
	for _, e := range ends {
		back := addresses[end{e.far, e.router}]
		var transits []string
		if back != nil && e.router != e.far {
			transits = db.transitAreas(e.router, e.far, slices.Concat(addresses[e], back), routersIn)
		}
		if transits == nil {
			db.virtual = append(db.virtual, e.router)
		}
		for _, area := range transits {
			if e.router < e.far {
				nodes := [2]graph.NodeID{db.Mention([]byte(e.router)), db.Mention([]byte(e.far))}
				db.Database.VirtualLinks = append(db.Database.VirtualLinks, prefix.VirtualLink{Ends: nodes, Transit: area})
			}
		}
	}
}

// transitAreas returns the areas that the virtual links between two routers cross, which no LSA names.
// Of the areas that both are in, those are the ones that hold the links' interface
// addresses, or else those in which both set the V bit, or else the only one.
func (db *ospfDatabase) transitAreas(a, b string, addresses []netip.Addr, routersIn map[string]map[string]*lsa) []string {
	var common, flagged, addressed []string
	for area, routers := range routersIn {
		if area == igp.Backbone || routers[a] == nil || routers[b] == nil || db.Database.AreaKinds[area] != prefix.Normal {
			continue
		}
		common = append(common, area)
		if routers[a].endsVirtualLink && routers[b].endsVirtualLink {
			flagged = append(flagged, area)
		}
		if slices.ContainsFunc(addresses, routers[a].hasInterface) || slices.ContainsFunc(addresses, routers[b].hasInterface) {
			addressed = append(addressed, area)
		}
	}
	slices.Sort(addressed)
	switch {
	case addressed != nil:
		return addressed
	case len(flagged) == 1:
		return flagged
	case len(common) == 1:
		return common
	}
	return nil
}

// hasInterface reports whether a router LSA has a link to a neighbour or a LAN from some address.
func (l *lsa) hasInterface(address netip.Addr) bool {
	return address.IsValid() && !unnumbered.Contains(address) &&
		slices.ContainsFunc(l.links, func(link *routerLink) bool { return link.kind != stub && link.data == address })
}
