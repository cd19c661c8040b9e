package linkstate

import (
	"cmp"
	"net/netip"
	"regexp"
	"slices"
	"strings"
)

// CiscoISIS is the IS-IS database of IOS, IOS-XE, IOS-XR and NX-OS.
var CiscoISIS = isisFormat("cisco-isis", heading{"Link State Database", ciscoISISHeading}, heading{"Link State Database", xrISISHeading})

const (
	// The second form heads a single LSP that was asked for.
	ciscoISISHeading = `IS-IS Level-([12]) (?:Link State Database:?|LSP \S+)$`
	xrISISHeading    = `IS-IS {word}(?: VRF {word})? \(Level-([12])\) Link State Database$`
)

func ciscoPreamble(db *isisDatabase) []rule {
	return []rule{
		on(`Tag {word}:$`, func(m []string) { db.process = m[1] }),
		on(`IS-IS Process: {word} LSP database VRF: {word}$`, func(m []string) { db.process, db.vrf = m[1], m[2] }),
	}
}

func ciscoISIS(db *isisDatabase) *vendor {
	rules := []rule{
		// The holding time may be followed by the one that was received. A purged LSP has a time in
		// brackets. The bits are attached, partition and overload; NX-OS adds the router's type.
		on(`{lsp}([ *]+)0x{hex} 0x\w+ ([\d ()/*]+?) (\d)/\d/(\d)(?:/\d)?$`, func(m []string) {
			db.beginLSP(m[1], strings.Contains(m[2], "*"))
			db.lsp.sequence = hexNumber(m[3])
			db.lsp.purged = strings.Contains(m[4], "(") || strings.HasPrefix(m[4], "0")
			db.lsp.attached = m[5] == "1"
			db.lsp.overloaded = m[6] == "1"
		}),
		on(`Hostname: {word}(?: Length: \d+)?$`, func(m []string) { db.setHostname(m[1]) }),
		on(`Area Address: `, func([]string) { db.body() }),
		on(`IP Address: {ip}$`, func(m []string) { db.addAddress(m[1]) }),
		db.identityRule(`IPv6 Address: {word}$`, interfaceAddress),
		db.identityRule(`(?:IPv6 )?Router ID: {word}$`, teRouterID),
		db.identityRule(`Router Cap: {ip}`, routerCapability),
		on(`Total Level-[12] LSP count: {n}\b`, func(m []string) { db.checkCount(m[1]) }),
	}
	return &vendor{
		command: ciscoISISCommand,
		headings: []rule{
			on(ciscoISISHeading, func(m []string) { db.beginListing(m[1]) }),
			on(xrISISHeading, func(m []string) {
				db.process, db.vrf = m[1], m[2]
				db.beginListing(m[3])
			}),
		},
		rules: slices.Concat(rules, iosReachRules(db), nxosReachRules(db), ciscoDetailRules(db)),
		vital: compile(`Metric:|Extended I[SP]:|MtExtend IS|{lsp}[ *]+0x|IS-IS \S+ (?:\(Level|Link)`),
	}
}

// iosReachRules reads neighbours and subnets as IOS, IOS-XE and IOS-XR print them.
func iosReachRules(db *isisDatabase) []rule {
	// A label is IP or IPv6, with any of -Extended, -External and -Interarea. The last is the down bit.
	add := func(label string, p netip.Prefix, metric string, how style) {
		isDown := strings.Contains(label, "Interarea")
		if label == "IP" || label == "IP-Extended" || label == "IPv6" {
			db.addSubnet(p, metric, how, isDown)
		} else {
			db.addPrefix(p, metric, how, isDown)
		}
	}
	return []rule{
		on(`Metric: {n} IS-Extended {node}$`, func(m []string) { db.addReport(m[2], m[1], wideStyle) }),
		on(`Metric: {n} IS {node}$`, func(m []string) { db.addReport(m[2], m[1], narrowStyle) }),
		on(`Metric: {n} IS \(([^)]+)\) {node}$`, func(m []string) { db.addReport(m[3], m[1], db.topologyStyle(m[2], wideStyle)) }),
		on(`Metric: {n} MT \(([^)]+)\) IS-Extended {node}$`, func(m []string) { db.addReport(m[3], m[1], db.topologyStyle(m[2], wideStyle)) }),
		on(`Metric: {n} (?:MT \(([^)]+)\) )?(IP[\w-]*) (?:\(([^)]+)\) )?(\S+/\d+)$`, func(m []string) {
			// IOS-XR calls a wide metric IP-Extended and a narrow one IP, but IOS calls a wide one IP.
			how := listedStyle
			if strings.Contains(m[3], "Extended") {
				how = wideStyle
			}
			add(m[3], parseSubnet(db.Draft, m[5]), m[1], styleOfTopology(m[2]+m[4], how))
		}),
		on(`Metric: {n} (IP[\w-]*) {ip} {ip}$`, func(m []string) {
			add(m[2], masked(parseAddress(db.Draft, m[3]), parseAddress(db.Draft, m[4])), m[1], narrowStyle)
		}),
		on(`Metric: \d+ (?:MT \([^)]+\) )?(?:IP|ES )`, db.endEntry),
		on(`MT: IPv6 Unicast (\d)/\d/(\d)$`, func(m []string) { db.lsp.setIPv6Bits(m[1] == "1", m[2] == "1") }),
		on(`(?:Topology: (?:IPv4 \([^)]*\) )?)?IPv6 \(0x{hex}[ )]`, func(m []string) {
			const overloadBit, attachedBit = 0x8000, 0x4000 // RFC 5120, section 7.1
			db.lsp.setIPv6Bits(hexNumber(m[1])&attachedBit != 0, hexNumber(m[1])&overloadBit != 0)
		}),
	}
}

// nxosReachRules reads them as NX-OS does. Where one TLV has several neighbours or prefixes, only the first has a label.
func nxosReachRules(db *isisDatabase) []rule {
	topology, continued := "", wideStyle
	first := func(how func() style) func([]string) {
		return func(m []string) {
			continued = how()
			db.addReport(m[1], m[2], continued)
		}
	}
	// The flags are U or D for the down bit, and I or E for the origin.
	const entry = `([\da-f]*[.:][\da-f.:]*/\d+) Metric: {n}\b(?: \(([\w/,]+)\))?`
	prefixStyle := wideStyle
	firstPrefix := func(how style, add func(netip.Prefix, string, style, bool)) func([]string) {
		return func(m []string) {
			prefixStyle = how
			add(parseSubnet(db.Draft, m[1]), m[2], how, strings.Contains(m[3], "D"))
		}
	}
	return []rule{
		on(`TopoId: {n}$`, func(m []string) { topology = m[1] }),
		on(`(?:MT TopoId: )?TopoId:2 Att: (\d) Ol: (\d)$`, func(m []string) { db.lsp.setIPv6Bits(m[1] == "1", m[2] == "1") }),
		on(`Extended IS: {node} Metric: {n}$`, first(func() style { return wideStyle })),
		on(`MtExtend IS: {node} Metric: {n}$`, first(func() style { return db.topologyStyle(cmp.Or(topology, "2"), wideStyle) })),
		on(`IS Neighbors?: {node} Metric: {n}\b`, first(func() style { return narrowStyle })),
		on(`{node} Metric: {n}$`, func(m []string) { db.addReport(m[1], m[2], continued) }),
		on(`Extended IP: `+entry, firstPrefix(wideStyle, db.addSubnet)),
		on(`IP (?:In|Ex)ternal: `+entry, firstPrefix(narrowStyle, db.addPrefix)),
		on(`IPv6 Prefix: `+entry, firstPrefix(wideStyle, db.addPrefix)),
		on(`MT-IP\S* Prefi?x: TopoId: {n}$`, func(m []string) { prefixStyle = styleOfTopology(m[1], wideStyle) }),
		on(entry, func(m []string) { firstPrefix(prefixStyle, db.addPrefix)(m) }),
	}
}

var listedGroup = regexp.MustCompile(`\]: (\d+)`)

// ciscoDetailRules reads what "verbose" adds.
func ciscoDetailRules(db *isisDatabase) []rule {
	return []rule{
		on(`Interface IP(?:v6)? Address: {word}$`, func(m []string) { db.setLocalAddress(m[1]) }),
		on(`(?:Neighbor IP(?:v6)?|IP Neighbor) Address: {word}$`, func(m []string) { db.setRemoteAddress(m[1]) }),
		on(`Physical (?:LINK )?BW: {n} kbits/sec$`, func(m []string) { db.setBandwidth(m[1] + " kbps") }),
		on(`ADJ-SID: F:0 .*Adjacency-sid:{n}$`, func(m []string) { db.addAdjacencySID(m[1], "") }),
		on(`LAN-ADJ-SID: F:0 .*Adjacency-sid:{n} System ID:{word}$`, func(m []string) { db.addAdjacencySID(m[1], m[2]) }),
		on(`Adjacency SID Value:{n} F:0`, func(m []string) { db.addAdjacencySID(m[1], "") }),
		on(`Prefix-SID Index: {n}, Algorithm: ?(?:0|SPF), R:(\d) N:(\d)`, func(m []string) { db.addPrefixSID(m[1], m[3] == "1", m[2] == "1") }),
		on(`Segment Routing: .*SRGB Base: {n} Range: {n}$`, func(m []string) { db.addSRGB(m[1], m[2]) }),
		on(`MPLS SRLG: {node}$`, func(m []string) { db.beginRisks(m[1]) }),
		on(`Application Specific SRLG`, func([]string) { db.report = new(report) }),
		skip(`SRLGs:$`),
		on(`(\[\d+\]: .*)$`, func(m []string) {
			for _, group := range listedGroup.FindAllStringSubmatch(m[1], -1) {
				db.addGroups(group[1])
			}
		}),
		db.unreadGroups(),
	}
}
