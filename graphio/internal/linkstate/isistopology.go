package linkstate

import (
	"maps"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
)

// chooseTopology decides between IPv4 and IPv6. IPv6 either shares the standard
// topology's links and metrics (RFC 5308), or has a topology of its own (RFC 5120).
func (db *isisDatabase) chooseTopology() {
	var systems []*system
	for _, l := range db.listings {
		systems = append(systems, l.systems...)
	}
	var lsps []*lsp
	for _, s := range systems {
		lsps = append(lsps, s.lsps...)
	}
	hasIPv4, hasIPv6 := false, false
	for _, l := range lsps {
		for _, r := range l.prefixes {
			hasIPv4 = hasIPv4 || r.prefix.Addr().Is4()
			hasIPv6 = hasIPv6 || r.prefix.Addr().Is6()
			db.isMultiTopology = db.isMultiTopology || r.style == ipv6Style
		}
		for _, r := range l.reports {
			db.isMultiTopology = db.isMultiTopology || r.style == ipv6Style
		}
	}
	isAsked := db.Settings.Topology == draft.IPv6
	db.isIPv6 = isAsked || isOnlyIPv6(systems) || hasIPv6 && !hasIPv4
	switch {
	case isAsked && db.isMultiTopology:
		for _, l := range lsps {
			l.switchToIPv6()
		}
	case isAsked && !hasIPv6:
		db.FailAt(0, "Options.Topology asks for IPv6, but the database has no topology or prefixes of IPv6")
	}
}

// switchToIPv6 puts a router's neighbours, subnets and bits in the IPv6 topology in the place of
// the standard ones, so that names are resolved and parallel links are paired in the same way for both.
func (l *lsp) switchToIPv6() {
	if l.pseudonode != ownNode {
		return // all topologies share a LAN's LSP
	}
	l.reports = slices.DeleteFunc(l.reports, func(r *report) bool { return r.style < ipv6Style })
	for _, r := range l.reports {
		if r.style == ipv6Style {
			r.style = wideStyle
		}
	}
	l.subnets = make(map[netip.Prefix]int64)
	for _, r := range l.prefixes {
		if r.style == ipv6Style && !r.isDown {
			l.subnets[r.prefix] = r.metric
		}
	}
	if l.showsIPv6Bits {
		l.attached, l.overloaded = l.attachedForIPv6, l.overloadedForIPv6
	}
}

// trimLANs is for the IPv6 topology. A LAN's LSP also lists the routers that
// have only IPv4 there, which is no sign of a missing link. A LAN with no others is left out.
func trimLANs(vertices []*vertex) []*vertex {
	byID := make(map[string]*vertex)
	for _, s := range vertices {
		byID[s.id] = s
	}
	return slices.DeleteFunc(vertices, func(lan *vertex) bool {
		if lan.role != graph.LAN {
			return false
		}
		maps.DeleteFunc(lan.adjacencies, func(id string, _ []adjacency) bool { return byID[id] != nil && byID[id].adjacencies[lan.id] == nil })
		return len(lan.adjacencies) == 0
	})
}

// isOnlyIPv6 reports whether routers have neighbours in the IPv6 topology, and none in the standard one.
func isOnlyIPv6(systems []*system) bool {
	hasIPv6 := false
	for _, s := range systems {
		for _, l := range s.lsps {
			for _, r := range l.reports {
				if r.style < ipv6Style && l.pseudonode == ownNode {
					return false
				}
				hasIPv6 = hasIPv6 || r.style == ipv6Style
			}
		}
	}
	return hasIPv6
}
