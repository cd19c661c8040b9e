package linkstate

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
)

// An ospfDatabase is what dumps of OSPF say, whichever vendors spelled them. A
// vendor's rules set the instance and the area, and then fill in one LSA after another.
type ospfDatabase struct {
	lsdb
	session  *session
	instance instance
	area     string
	areaKind prefix.AreaKind
	// section is the kind of LSA that the last heading announced, in Cisco's spelling.
	section lsaKind

	// lsa and link are being filled in. Where there is none, they are ones that nothing will look at.
	lsa  *lsa
	link *routerLink

	all       []*lsa
	instances instances
	// routerNames holds the IDs of the routers that a dump calls by name.
	routerNames map[string]string

	// What the notes are to name.
	lastResort, expired, virtual, border, partial, unconfirmed []string
	lacksArea                                                  bool
}

func readOSPF(d *draft.Draft) {
	db := &ospfDatabase{lsdb: lsdb{Draft: d}, lsa: new(lsa), link: new(routerLink), routerNames: make(map[string]string)}
	frr := frrOSPF(db)
	db.session = &session{Draft: d, protocol: protocol{
		name:     "OSPF",
		vendors:  []*vendor{frr, eosOSPF(db), nxosOSPF(db), ciscoOSPF(db), junosOSPF(db), huaweiOSPF(db), birdOSPF(db)},
		orphan:   compile(`Link connected to:|id {ip}, data {ip}, Type|Link Type: (?:P-2-P|TransNet)`),
		foreign:  compile(`OSPFv3 |OSPF3 database|Area Scoped Link State Database|(?:Rtr Base )?OSPFv2 .*Link State Database`),
		readJSON: func() { readFRRJSON(db, frr) },
		endOutput: func() {
			db.endLSA()
			db.instance = instance{}
			db.leaveArea()
		},
		found: func() int { return len(db.all) },
	}}
	if d.Settings.Topology == draft.IPv6 {
		d.FailAt(0, "Options.Topology asks for IPv6, but OSPFv2 carries only IPv4")
	}
	db.session.readAll()
	if d.Err == nil {
		db.build()
	}
}

// beginInstance is for the heading that names the process, the VRF and the router that prints them.
func (db *ospfDatabase) beginInstance(process, vrf, routerID string) {
	db.endLSA()
	db.instance = db.session.newInstance(process, vrf, routerID)
	db.leaveArea()
}

func (db *ospfDatabase) leaveArea() { db.area, db.areaKind, db.section = "", prefix.Normal, otherLSA }

// beginArea is for the heading of an area, whose ID may be followed by [Stub] or [NSSA].
func (db *ospfDatabase) beginArea(heading string) {
	db.endLSA()
	db.leaveArea()
	id, kind, _ := strings.Cut(heading, " ")
	switch strings.ToLower(kind) {
	case "[stub]":
		db.areaKind = prefix.Stub
	case "[nssa]":
		db.areaKind = prefix.NSSA
	}
	db.area = prefix.AreaID(id)
	if db.area == "" {
		db.Fail("%.40q is not an OSPF area", id)
	}
}

func (db *ospfDatabase) beginLSA(kind lsaKind) {
	db.endLSA()
	db.lsa = db.newLSA(kind)
}

func (db *ospfDatabase) newLSA(kind lsaKind) *lsa {
	return &lsa{
		lsaKey: lsaKey{area: db.area, kind: kind}, instance: db.instance, line: db.Line, areaKind: db.areaKind, dialect: db.session.latest.dialect,
		sequence: noSequence, declared: -1, maskLength: -1, route: route{metric: -1},
	}
}

func (db *ospfDatabase) beginLink(kind linkKind) {
	db.link = &routerLink{kind: kind, metric: -1, line: db.Line}
	db.lsa.links = append(db.lsa.links, db.link)
}

// setMetric gives the link its metric, which it must not have yet.
func (db *ospfDatabase) setMetric(digits string) {
	switch {
	case db.lsa.kind != routerLSA:
	case db.link.metric >= 0:
		db.Fail("this metric belongs to no link: lines are missing before it")
	case number(digits) > ospfMaxMetric:
		db.Fail("the metric %s is above OSPF's limit of %d", digits, ospfMaxMetric)
	}
	db.link.metric = number(digits)
}

func (db *ospfDatabase) endLSA() {
	db.keep(db.lsa)
	db.lsa = new(lsa)
	db.link = new(routerLink)
}

// keep checks an LSA that has been filled in, and keeps it if it is of use.
func (db *ospfDatabase) keep(l *lsa) {
	if l.kind == otherLSA || !l.isDetailed() {
		return
	}
	if l.id == "" || l.router == "" {
		db.FailAt(l.line, "this LSA lacks its id or its advertising router")
	}
	if l.kind.isRoute() {
		db.endRoute(l)
	}
	if l.kind == externalLSA {
		l.area = noArea
	} else if l.area == "" {
		l.area = igp.Backbone
		db.lacksArea = true
	}
	if l.kind == routerLSA {
		db.checkLinks(l)
		if l.router != l.id { // the dump shows a name in its place
			db.routerNames[l.router] = l.id
			l.router = l.id
		}
		db.instances.add(l.instance, member{l.area, l.id})
	}
	db.all = append(db.all, l)
}

func (db *ospfDatabase) checkLinks(l *lsa) {
	for _, link := range l.links {
		if link.kind == unknownLink || link.id == "" || link.metric < 0 || link.kind == stub && !link.data.IsValid() {
			db.FailAt(link.line, "this link is cut short: it lacks its type, an address or its metric")
		}
	}
	if l.declared >= 0 && len(l.links) > l.declared {
		db.FailAt(l.line, "the LSA of %s has %d links but declares %d: lines are missing within it", l.id, len(l.links), l.declared)
	}
}

// newest returns the newest copy of each LSA, by area, in order of kind and id.
func (db *ospfDatabase) newest() map[string][]*lsa {
	chosen := db.instances.choose(db.Draft)
	// A file of network LSAs may be from another router, so they go by the names of the instances.
	isDropped := make(map[[2]string]bool)
	for _, i := range db.instances.order {
		isDropped[[2]string{i.process, i.vrf}] = true
	}
	hasVRF := make(map[string]bool)
	for i := range chosen {
		hasVRF[i.vrf] = true
		isDropped[[2]string{i.process, i.vrf}] = false
	}
	byKey := make(map[lsaKey]*lsa)
	for _, l := range db.all {
		if l.kind == routerLSA && !chosen[l.instance] || isDropped[[2]string{l.instance.process, l.instance.vrf}] ||
			l.kind.isRoute() && !hasVRF[l.instance.vrf] {
			continue
		}
		if old := byKey[l.lsaKey]; old == nil || l.replaces(old) {
			byKey[l.lsaKey] = l
		}
	}
	byArea := make(map[string][]*lsa)
	for _, l := range byKey {
		byArea[l.area] = append(byArea[l.area], l)
	}
	for _, list := range byArea {
		slices.SortFunc(list, func(a, b *lsa) int {
			return cmp.Or(int(a.kind-b.kind), cmp.Compare(a.id, b.id), cmp.Compare(a.router, b.router))
		})
	}
	return byArea
}

// build adds every area to the graph, and says what the graph does not show.
func (db *ospfDatabase) build() {
	if len(db.instances.order) == 0 {
		db.FailAt(0, "there are no router LSAs, which hold the links; give the output of %s", db.session.latest.command)
	}
	byArea := db.newest()
	areasOf := make(map[string]int)
	for _, list := range byArea {
		for _, l := range list {
			if l.kind == routerLSA && !l.isExpired() {
				areasOf[l.id]++
			}
		}
	}
	areas := slices.DeleteFunc(slices.Sorted(maps.Keys(byArea)), func(area string) bool { return area == noArea })
	for _, area := range areas {
		db.buildArea(area, byArea[area], areasOf)
	}
	db.addPrefixes(areas, byArea)
	db.close()
	if db.lacksArea {
		db.Caveat("took the LSAs that are under no area's heading to be in the backbone")
	}
	db.caveatAll("links are missing from the dump, as these routers' LSAs declare more than they show", db.partial)
	db.caveatAll("there is no network LSA for these LANs, so a router that has just failed may still be on them", db.unconfirmed)
	db.caveatAll("the network has other areas, which this database does not show, beyond the border routers", db.border)
	db.caveatAll("left out the virtual links of", db.virtual)
	db.noteAll("left out the expired LSAs of", db.expired)
	db.noteAll("kept the maximum metric, 65535, as a cost; it marks links of last resort (max-metric) at", db.lastResort)
}

// buildArea takes an area's LSAs in order of kind. areasOf counts the areas that each router is in.
func (db *ospfDatabase) buildArea(area string, lsas []*lsa, areasOf map[string]int) {
	var vertices []*vertex
	routers := make(map[string]*vertex)
	networks := make(map[string][]*lsa)
	for _, l := range lsas {
		switch {
		case l.kind == networkLSA:
			networks[lanPrefix+l.id] = append(networks[lanPrefix+l.id], l)
		case l.kind == routerLSA && l.isExpired():
			db.expired = append(db.expired, l.id)
		case l.kind == routerLSA:
			routers[l.id] = db.routerVertex(l, areasOf[l.id])
			vertices = append(vertices, routers[l.id])
		case l.kind == opaqueLSA && routers[l.router] != nil && !l.isExpired():
			addOpaque(routers[l.router], l)
		}
	}
	db.addArea(area, append(vertices, db.lanVertices(vertices, networks)...))
}

// routerVertex returns a router that is in so many areas, as one of them has it.
func (db *ospfDatabase) routerVertex(l *lsa, areas int) *vertex {
	s := newVertex(l.id)
	if l.border && areas == 1 {
		db.border = append(db.border, s.id)
	}
	if len(l.links) < l.declared {
		db.partial = append(db.partial, fmt.Sprintf("%s (%d of %d)", s.id, len(l.links), l.declared))
	}
	own, _ := netip.ParseAddr(l.id)
	for _, link := range l.links {
		holdsOwn := link.data == own
		switch link.kind {
		case stub:
			subnet := link.stubNetwork()
			s.subnets[subnet] = link.metric
			holdsOwn = subnet.Contains(own) && subnet.Bits() > 0
		case virtual:
			continue
		case transit:
			s.report(lanPrefix+link.id, adjacency{metric: link.metric, address: link.data})
		default:
			s.report(link.id, adjacency{metric: link.metric, address: link.data})
			holdsOwn = false // an unnumbered link may borrow the address from another area
		}
		if holdsOwn && areas > 1 {
			s.router.Area = l.area
		}
		if link.metric == ospfMaxMetric && link.kind != stub {
			db.lastResort = append(db.lastResort, s.id)
		}
	}
	return s
}

// addOpaque gives a router what one of its opaque LSAs says.
func addOpaque(s *vertex, l *lsa) {
	for _, note := range l.annotations {
		// A LAN goes by its designated router's address, which may also be that router's ID.
		lan := annotation{lanPrefix + note.neighbour, note.adjacency}
		onLAN := slices.ContainsFunc(s.adjacencies[lan.neighbour], func(a adjacency) bool { return a.address == note.address })
		if onLAN || s.adjacencies[note.neighbour] == nil {
			s.annotate(lan)
		} else {
			s.annotate(*note)
		}
	}
	for _, sid := range l.nodeSIDs {
		// A border router also passes on the indexes of other areas' routers.
		if _, isOwn := s.subnets[netip.PrefixFrom(sid.address, sid.address.BitLen())]; isOwn {
			setNodeSID(&s.router, sid.index)
		}
	}
	completeRouter(&s.router, igp.Router{SRGB: l.srgb})
}

// lanVertices returns the LANs that several of the routers list. Where there is a network
// LSA, only the routers that it lists in turn are on the LAN.
func (db *ospfDatabase) lanVertices(routers []*vertex, networks map[string][]*lsa) (lans []*vertex) {
	listers := make(map[string][]*vertex)
	for _, router := range routers {
		for id := range router.adjacencies {
			if isLANID(id) {
				listers[id] = append(listers[id], router)
			}
		}
	}
	for _, id := range slices.Sorted(maps.Keys(listers)) {
		lan := newVertex(id)
		lan.role = graph.LAN
		attached := attachedRouters(networks[id], listers[id])
		for _, router := range listers[id] {
			if networks[id] == nil || attached[router.id] {
				lan.adjacencies[router.id] = make([]adjacency, len(router.adjacencies[id]))
			}
		}
		if len(lan.adjacencies) < 2 {
			continue // and any adjacency to it is one-sided
		}
		lans = append(lans, lan)
		if networks[id] == nil {
			db.unconfirmed = append(db.unconfirmed, id)
		}
	}
	return lans
}

func isLANID(id string) bool { return strings.HasPrefix(id, lanPrefix) }

// attachedRouters returns the routers in a LAN's network LSA. A router that has changed its
// ID leaves a second one behind, so one from a router that still lists the LAN is preferred.
func attachedRouters(copies []*lsa, listers []*vertex) map[string]bool {
	copies = slices.DeleteFunc(slices.Clone(copies), (*lsa).isExpired)
	if len(copies) == 0 {
		return nil
	}
	current := slices.IndexFunc(copies, func(l *lsa) bool {
		return slices.ContainsFunc(listers, func(s *vertex) bool { return s.id == l.router })
	})
	attached := make(map[string]bool)
	for _, id := range copies[max(current, 0)].attached {
		attached[id] = true
	}
	return attached
}
