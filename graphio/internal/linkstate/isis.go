package linkstate

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/igp"
)

// isisMaxMetric takes a link out of route computation (RFC 5305, section 3).
const isisMaxMetric = 1<<24 - 1

// An isisDatabase is what dumps of IS-IS say, whichever vendors spelled them. A
// vendor's rules begin a listing, and then fill in one LSP after another.
type isisDatabase struct {
	lsdb
	session *session
	// process and vrf are those of the next listing.
	process, vrf string

	// These are being filled in. Where there is none, they are ones that nothing will look at.
	listing *listing
	system  *system
	lsp     *lsp
	report  *report
	subnet  netip.Prefix

	listings  []*listing
	detailed  int               // the LSPs in them
	hostnames map[string]string // by system ID, from a table of them

	// isIPv6 says that the prefixes to take are those of IPv6, and isMultiTopology that IPv6 has a topology of its own.
	isIPv6, isMultiTopology bool

	// What the notes are to say.
	inferred, hidesOverload bool
	topologies, miscounted  []string
}

func readISIS(d *draft.Draft) {
	db := &isisDatabase{lsdb: lsdb{Draft: d, earlier: make(map[[2]string][]addedLink)}, hostnames: make(map[string]string)}
	db.endListing()
	db.session = &session{Draft: d, protocol: protocol{
		name:     "IS-IS",
		vendors:  []*vendor{frrISIS(db), ciscoISIS(db), junosISIS(db), eosISIS(db), nokiaISIS(db)},
		anywhere: slices.Concat(frrPreamble(db), ciscoPreamble(db), eosPreamble(db), nokiaPreamble(db)),
		orphan:   compile(`(?:LSP ID: )?{lsp}[ *]+(?:\d+ )?(?:0x|Sequence:|Level:|\d+ \d+ )`),
		foreign:  compile(`Database information for ISIS|Level Number:`),
		endOutput: func() {
			db.endListing()
			db.process, db.vrf = "", ""
		},
		found: func() int { return db.detailed },
	}}
	db.session.readAll()
	if d.Err == nil {
		db.build()
	}
}

// beginListing is for the heading of a level, which is "1" or "2".
func (db *isisDatabase) beginListing(level string) {
	db.endListing()
	db.listing = &listing{instance: db.session.newInstance(db.process, db.vrf, db.session.host), level: "L" + level}
}

// endListing keeps the listing, unless it is a summary. Its empty LSPs would hide full ones that are older.
func (db *isisDatabase) endListing() {
	if l := db.listing; l != nil && l.level != "" && l.isDetailed() {
		db.listings = append(db.listings, l)
		db.detailed += l.count()
	}
	db.listing = new(listing)
	db.system = new(system)
	db.lsp = new(lsp)
	db.report = new(report)
}

func (l *listing) isDetailed() bool {
	return slices.ContainsFunc(l.systems, func(s *system) bool {
		return slices.ContainsFunc(s.lsps, func(l *lsp) bool { return l.statements > 0 })
	})
}

// count returns the number of LSPs.
func (l *listing) count() (lsps int) {
	for _, s := range l.systems {
		lsps += len(s.lsps)
	}
	return lsps
}

// checkCount is for a line that says how many LSPs the listing has.
func (db *isisDatabase) checkCount(declared string) {
	if shown := db.listing.count(); shown != int(number(declared)) && db.listing.isDetailed() {
		db.miscounted = append(db.miscounted, db.listing.level+" has "+strconv.Itoa(shown)+" of "+declared)
	}
}

// beginLSP is for the line that heads an LSP such as r1.00-00. own says that it is marked as the printing router's.
func (db *isisDatabase) beginLSP(id string, own bool) {
	dash := strings.LastIndexByte(id, '-')
	shown, pseudonode := splitNode(id[:dash])
	previous := db.lsp
	db.lsp = &lsp{pseudonode: pseudonode, fragment: strings.ToLower(id[dash+1:])}
	db.report = new(report)
	db.subnet = netip.Prefix{}
	// Routers may share a hostname, or the start of one that is all that is shown.
	if db.system.shown != shown || previous.part() >= db.lsp.part() {
		db.system = &system{shown: shown}
		db.listing.systems = append(db.listing.systems, db.system)
	}
	db.system.lsps = append(db.system.lsps, db.lsp)
	if own {
		db.listing.instance.printer = shown
	}
}

// body returns the LSP that a line below a heading is part of.
func (db *isisDatabase) body() *lsp {
	db.lsp.statements++
	return db.lsp
}

func (db *isisDatabase) setHostname(name string) {
	if old := db.body().hostname; old != "" && old != name {
		db.Fail("the LSP has the hostnames %.60q and %.60q: the heading of the second router's is missing", old, name)
	}
	db.lsp.hostname = name
	db.system.hostname = name
}

// addReport adds a neighbour such as r2.00. The lines after it may fill in more of db.report.
func (db *isisDatabase) addReport(node, metric string, how style) {
	if db.lsp.fragment == "" {
		db.Fail("this neighbour belongs to no LSP: lines are missing before it")
	}
	if number(metric) > isisMaxMetric {
		db.Fail("the metric %s is above the limit of IS-IS, %d", metric, isisMaxMetric)
	}
	db.report = &report{style: how, adjacency: adjacency{metric: number(metric)}}
	db.report.neighbour, db.report.pseudonode = splitNode(node)
	body := db.body()
	body.reports = append(body.reports, db.report)
}

// styleOfTopology returns the style for a vendor's name of a topology, which is "" for the standard one.
func styleOfTopology(name string, standard style) style {
	switch strings.TrimSuffix(strings.TrimPrefix(draft.Fold(name), "mt"), "unicast") {
	case "", "0", "ipv4", "standard":
		return standard
	case "2", "ipv6":
		return ipv6Style
	}
	return otherStyle
}

// topologyStyle is styleOfTopology for a neighbour. It takes down other topologies for a note.
func (db *isisDatabase) topologyStyle(name string, standard style) style {
	how := styleOfTopology(name, standard)
	switch how {
	case standard:
	case ipv6Style:
		db.topologies = append(db.topologies, "IPv6")
	default:
		db.topologies = append(db.topologies, name)
	}
	return how
}

// addPrefix adds a prefix that the router reaches. isDown is the bit that marks one leaked from level 2.
func (db *isisDatabase) addPrefix(p netip.Prefix, metric string, how style, isDown bool) {
	db.endEntry(nil)
	db.lsp.prefixes = append(db.lsp.prefixes, reach{p, number(metric), how, isDown})
}

// addSubnet is addPrefix for one that may be the subnet of a link, unless it is leaked
// or of another topology. Where a router gives both styles of metric, the wide one counts.
func (db *isisDatabase) addSubnet(subnet netip.Prefix, metric string, how style, isDown bool) {
	db.addPrefix(subnet, metric, how, isDown)
	if isDown || how > narrowStyle {
		return
	}
	l := db.lsp
	db.subnet = subnet
	if l.subnets == nil {
		l.subnets = make(map[netip.Prefix]int64)
	}
	if _, known := l.subnets[subnet]; !known || how != narrowStyle {
		l.subnets[subnet] = number(metric)
	}
}

// endEntry is for a line after which details are no longer those of the last neighbour or subnet.
func (db *isisDatabase) endEntry([]string) {
	db.body()
	db.subnet = netip.Prefix{}
	db.report = new(report)
}

// identityRule is for a line that gives an address by which the router may be known.
func (db *isisDatabase) identityRule(source string, from identitySource) rule {
	return on(source, func(m []string) { db.addIdentity(m[1], from) })
}

func (db *isisDatabase) addIdentity(address string, from identitySource) {
	if a, err := netip.ParseAddr(address); err == nil && !a.IsUnspecified() {
		db.lsp.identities = append(db.lsp.identities, identity{a, from})
	}
}

// addAddress adds one that the router lists without saying which link it is on.
func (db *isisDatabase) addAddress(address string) {
	body := db.body()
	body.addresses = append(body.addresses, parseAddress(db.Draft, address))
	db.addIdentity(address, interfaceAddress)
}

// setLocalAddress and setRemoteAddress describe the last neighbour. An IPv4 address is preferred.
func (db *isisDatabase) setLocalAddress(address string)  { db.keepAddress(&db.report.address, address) }
func (db *isisDatabase) setRemoteAddress(address string) { db.keepAddress(&db.report.remote, address) }

func (db *isisDatabase) keepAddress(place *netip.Addr, address string) {
	db.body()
	if parsed := parseAddress(db.Draft, address); !place.IsValid() || parsed.Is4() && !place.Is4() {
		*place = parsed
	}
}

func (db *isisDatabase) setBandwidth(figure string) {
	db.body()
	db.report.capacity = bitsPerSecond(figure)
}

// addAdjacencySID gives the last neighbour a label. On a LAN it leads to a router there, and otherwise that is "".
func (db *isisDatabase) addAdjacencySID(label, router string) {
	db.body()
	db.report.addLabel(router, number(label))
}

// addPrefixSID takes the index of the last subnet, for plain shortest paths. It is the router's own if
// it has the node flag, and was not passed on from another level.
func (db *isisDatabase) addPrefixSID(index string, isNode, isPassedOn bool) {
	if l := db.body(); isNode && !isPassedOn && db.subnet.IsSingleIP() && db.subnet.Addr().Is4() {
		setNodeSID(&l.router, number(index))
	}
}

func (db *isisDatabase) addSRGB(first, size string) {
	r := &db.body().router
	r.SRGB = append(r.SRGB, igp.LabelRange{First: uint32(number(first)), Size: uint32(number(size))})
}

// beginRisks is for the TLV that lists the shared-risk groups of a link to a neighbour.
// The lines after it fill in db.report, as for the neighbour itself.
func (db *isisDatabase) beginRisks(node string) {
	db.report = &report{style: riskStyle}
	db.report.neighbour, db.report.pseudonode = splitNode(node)
	body := db.body()
	body.reports = append(body.reports, db.report)
}

// addGroups adds some groups, which are numbers, to those that beginRisks has begun.
func (db *isisDatabase) addGroups(groups ...string) {
	if db.report.style == riskStyle {
		db.body()
		db.report.groups = append(db.report.groups, groups...)
	}
}
