package linkstate

import (
	"cmp"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
)

// addPrefixes fills in the draft's Database, once the routers of all areas are nodes. areas are in order.
func (db *ospfDatabase) addPrefixes(areas []string, byArea map[string][]*lsa) {
	db.Database = &prefix.Database{
		AreaKinds: make(map[string]prefix.AreaKind), RouterIDs: make(map[graph.NodeID]netip.Addr), Dialect: db.dialect(),
	}
	routersIn := make(map[string]map[string]*lsa)
	for _, area := range areas {
		routers := make(map[string]*lsa)
		for _, l := range byArea[area] {
			if l.kind == routerLSA && !l.isExpired() {
				routers[l.id] = l
			}
		}
		if len(routers) == 0 {
			continue
		}
		routersIn[area] = routers
		if kind := kindOfArea(byArea[area]); kind != prefix.Normal && area != igp.Backbone {
			db.Database.AreaKinds[area] = kind
		}
		db.addNetworks(byArea[area])
		db.addRoutes(byArea[area], routers)
	}
	db.addRoutes(byArea[noArea], nil)
	db.addVirtualLinks(byArea[igp.Backbone], routersIn)
	db.caveatAll("routes from outside OSPF, such as a default, are not checked; the dump has no external LSAs in detail, though it has the ASBRs", db.asbrsWithoutRoutes())
}

// asbrsWithoutRoutes returns the routers that say they bring in external routes, if the dump shows none at all.
func (db *ospfDatabase) asbrsWithoutRoutes() (ids []string) {
	if slices.ContainsFunc(db.Database.Adverts, func(a prefix.Advert) bool { return a.Kind >= prefix.ExternalType1 }) {
		return nil
	}
	for _, l := range db.all {
		if l.kind == routerLSA && l.isASBR && !l.isExpired() {
			ids = append(ids, l.id)
		}
	}
	return ids
}

// dialect returns what all the systems that printed router LSAs have in common.
func (db *ospfDatabase) dialect() prefix.Dialect {
	common := prefix.Dialect{RFC1583: true, FRR: true}
	for _, l := range db.all {
		if l.kind == routerLSA {
			common.RFC1583 = common.RFC1583 && l.dialect.RFC1583
			common.FRR = common.FRR && l.dialect.FRR
		}
	}
	return common
}

// kindOfArea goes by a heading, by LSAs of type 7, or by the options of router LSAs.
// One router that takes external routes is enough to show that the area is normal.
func kindOfArea(lsas []*lsa) prefix.AreaKind {
	var shown, set uint32
	for _, l := range lsas {
		switch {
		case l.isExpired():
		case l.areaKind != prefix.Normal:
			return l.areaKind
		case l.kind == nssaLSA:
			return prefix.NSSA
		case l.kind == routerLSA:
			shown |= l.options.shown
			set |= l.options.set
		}
	}
	switch {
	case shown&externalOption == 0 || set&externalOption != 0:
		return prefix.Normal
	case set&nssaOption != 0:
		return prefix.NSSA
	}
	return prefix.Stub
}

// addNetworks adds the IDs of an area's routers, their stub networks, and the subnets of their LANs.
func (db *ospfDatabase) addNetworks(lsas []*lsa) {
	type attachment struct{ lan, router string }
	lanSubnets := make(map[attachment]netip.Prefix)
	for _, l := range lsas {
		if l.kind == networkLSA && !l.isExpired() {
			subnet := l.subnet()
			for _, router := range l.attached {
				lanSubnets[attachment{l.id, router}] = subnet
			}
		}
	}
	summarised := db.summarisedLANs(lsas)
	for _, l := range lsas {
		if l.kind != routerLSA || l.isExpired() {
			continue
		}
		router := db.Mention([]byte(l.id))
		if id, err := netip.ParseAddr(l.id); err == nil {
			db.Database.RouterIDs[router] = id
		}
		for _, link := range l.links {
			subnet := link.stubNetwork()
			if link.kind == transit {
				subnet = cmp.Or(lanSubnets[attachment{link.id, l.id}], summarised[link.id])
			}
			db.advertise(prefix.Advert{Prefix: subnet, Router: router, Area: l.area, Metric: graph.Cost(link.metric)})
		}
	}
}

// summarisedLANs returns subnets for the LANs of an area that lack their network LSAs, by the designated router's address.
// Such a subnet is the longest summary that holds that address, unless it holds another network of the area, as a range would.
func (db *ospfDatabase) summarisedLANs(lsas []*lsa) map[string]netip.Prefix {
	lacking, networks := make(map[string]netip.Addr), []netip.Addr{}
	for _, l := range lsas {
		for _, link := range l.links {
			if address, err := netip.ParseAddr(link.id); err == nil && (link.kind == transit || link.kind == stub) {
				networks = append(networks, address)
				if link.kind == transit {
					lacking[link.id] = address
				}
			}
		}
		if l.kind == networkLSA { // these come after the router LSAs
			delete(lacking, l.id)
		}
	}
	if len(lacking) == 0 {
		return nil
	}
	isSummary := make(map[netip.Prefix]bool)
	for _, l := range db.all {
		isSummary[l.prefix] = isSummary[l.prefix] || l.kind == summaryLSA && !l.isExpired()
	}
	subnets := make(map[string]netip.Prefix)
	for id, address := range lacking {
		for bits := address.BitLen() - 1; bits > 0; bits-- {
			if p := netip.PrefixFrom(address, bits).Masked(); isSummary[p] {
				if !slices.ContainsFunc(networks, func(other netip.Addr) bool { return other != address && p.Contains(other) }) {
					subnets[id] = p
				}
				break
			}
		}
	}
	return subnets
}

// addRoutes adds the summaries and the external routes among some LSAs. routers are those of their area.
func (db *ospfDatabase) addRoutes(lsas []*lsa, routers map[string]*lsa) {
	// BIRD shows no IDs, so its copy of a route is matched with another vendor's by the prefix.
	type routeKey struct {
		kind   lsaKind
		router string
		prefix netip.Prefix
	}
	numbered := make(map[routeKey]bool)
	for _, l := range lsas {
		if l.kind.isRoute() && l.sequence != noSequence {
			numbered[routeKey{l.kind, l.router, l.prefix}] = true
		}
	}
	for _, l := range lsas {
		if !l.kind.isRoute() || l.isExpired() || l.metric == lsInfinity ||
			l.sequence == noSequence && numbered[routeKey{l.kind, l.router, l.prefix}] {
			continue
		}
		if id := cmp.Or(db.routerNames[l.router], l.router); l.kind.isExternal() || routers[id] != nil {
			db.advertise(db.routeAdvert(l, id))
		}
	}
}

func (db *ospfDatabase) routeAdvert(l *lsa, routerID string) prefix.Advert {
	a := prefix.Advert{Kind: prefix.Summary, Prefix: l.prefix, Router: graph.NoNode, Area: l.area, Metric: graph.Cost(l.metric)}
	if db.Has([]byte(routerID)) {
		a.Router = db.Mention([]byte(routerID))
	}
	if l.kind == asbrSummaryLSA {
		a.Kind = prefix.ASBRSummary
	}
	if !l.kind.isExternal() {
		return a
	}
	a.Kind = prefix.ExternalType2
	if l.metricType == "1" {
		a.Kind = prefix.ExternalType1
	}
	a.ASBR, _ = netip.ParseAddr(routerID)
	if !l.forward.IsUnspecified() {
		a.Forward = l.forward
	}
	a.Propagates = l.kind == nssaLSA && l.propagates()
	return a
}

// advertise keeps an advert, unless its prefix is unknown, or is of BIRD's OSPFv3, which looks like its OSPFv2.
func (db *ospfDatabase) advertise(a prefix.Advert) {
	if a.Prefix.IsValid() && a.Prefix.Addr().Is4() {
		db.Database.Adverts = append(db.Database.Adverts, a)
	}
}
