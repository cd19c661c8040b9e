package linkstate

import "strings"

// JunosISIS is the IS-IS database of Junos.
var JunosISIS = isisFormat("junos-isis", heading{"link-state database:", junosISISHeading})

const junosISISHeading = `IS-IS level ([12]) link-state database:$`

// junosISIS reads both forms. "detail" lists each LSP's neighbours and subnets, and
// "extensive" follows that with the bits of its header and with its TLVs.
func junosISIS(db *isisDatabase) *vendor {
	hasLSPs, showsBits := false, false
	inTLV := wideStyle
	addPrefix := func(how style) func([]string) {
		return func(m []string) {
			db.addPrefix(parseSubnet(db.Draft, m[1]), m[2], how, strings.EqualFold(m[3], "down"))
		}
	}
	addIdentity := func(from identitySource) func([]string) {
		return func(m []string) {
			db.endEntry(nil)
			db.addIdentity(m[1], from)
		}
	}
	rules := []rule{
		on(`{lsp} Sequence: {hex}, Checksum: \w+, Lifetime: {n} secs$`, func(m []string) {
			db.beginLSP(m[1], false)
			db.lsp.sequence = hexNumber(m[2])
			db.lsp.purged = number(m[3]) == 0
			hasLSPs = true
			inTLV = wideStyle
		}),
		on(`ISIS instance: {word}, Routing Instance: {word}$`, func(m []string) {
			db.listing.instance = db.session.newInstance(m[1], m[2], db.listing.instance.printer)
		}),
		on(`(?:(IPV[46] \w+) )?IS neighbor: {node} Metric: {n}$`, func(m []string) { db.addReport(m[2], m[3], db.topologyStyle(m[1], listedStyle)) }),
		on(`(?:IP|V6) (?:(IPV[46] \w+) )?prefix: (\S+/\d+) Metric: {n} (\w+) (Up|Down)$`, func(m []string) {
			add := db.addPrefix
			if m[4] == "Internal" {
				add = db.addSubnet
			}
			add(parseSubnet(db.Draft, m[2]), m[3], styleOfTopology(m[1], listedStyle), m[5] == "Down")
		}),
		on(`IPV4 Index: {n}\b`, func(m []string) { setNodeSID(&db.body().router, number(m[1])) }),
		on(`Start Index: \d+, Size: {n}, Label-Range: \[ {n},`, func(m []string) { db.addSRGB(m[2], m[1]) }),
		on(`P2P IPv4 Adj-SID: {n},`, func(m []string) { db.addAdjacencySID(m[1], "") }),
		on(`LAN IPv4 Adj-SID: {n}, Weight: \d+, Neighbor: {word},`, func(m []string) { db.addAdjacencySID(m[1], m[2]) }),

		on(`Checksum: \w+, Sequence: \w+, Attributes: \w+ <([^>]*)>`, func(m []string) {
			db.body().overloaded = strings.Contains(m[1], "Overload")
			db.lsp.attached = strings.Contains(m[1], "Attached")
			db.report = new(report)
			showsBits = true
		}),
		on(`Hostname: {word}$`, func(m []string) { db.setHostname(m[1]) }),
		// TLV 22 is the standard topology's, and 222 that of any other.
		on(`[\w -]*IS Reachability TLV, Type: {n},`, func(m []string) {
			inTLV = wideStyle
			if m[1] != "22" {
				inTLV = otherStyle
			}
		}),
		on(`IS extended neighbor: {node}, Metric: default {n}\b`, func(m []string) { db.addReport(m[1], m[2], inTLV) }),
		on(`IS neighbor: {node}, \w+, Metric: default {n}\b`, func(m []string) { db.addReport(m[1], m[2], narrowStyle) }),
		on(`IP(?: extended|v6) prefix: (\S+/\d+) metric {n} (up|down)`, addPrefix(wideStyle)),
		on(`IP (?:external )?prefix: (\S+/\d+), \w+, Metric: default {n}, (up|down)`, addPrefix(narrowStyle)),
		on(`IP(?:v6 TE)? router id: {word}$`, addIdentity(teRouterID)),
		on(`Router Capability: Router ID {ip}`, addIdentity(routerCapability)),
		// Any other TLV ends the last neighbour, so that the router's own addresses are not taken for that link's.
		on(`IP (?:extended )?prefix:|IPv6 prefix:|IP router id:|Router Capability:|.* neighbor: \S+, `, db.endEntry),
		on(`IP address: {ip}$`, func(m []string) {
			if db.report.neighbour == "" || db.report.style == narrowStyle || db.report.address.IsValid() {
				db.addAddress(m[1])
			} else {
				db.setLocalAddress(m[1])
			}
		}),
		on(`Neighbor's IP address: {ip}$`, func(m []string) { db.setRemoteAddress(m[1]) }),
		on(`Maximum bandwidth: {word}$`, func(m []string) { db.setBandwidth(m[1]) }),
		db.unreadGroups(),
	}
	return &vendor{
		command:  junosISISCommand,
		headings: []rule{on(junosISISHeading, func(m []string) { db.beginListing(m[1]) })},
		rules:    rules,
		vital:    compile(`(?:IPV[46] \w+ )?IS (?:extended )?neighbor|{lsp} Seq|Checksum: \w+, Seq|IS-IS level`),
		end: func() {
			db.hidesOverload = db.hidesOverload || hasLSPs && !showsBits
			hasLSPs, showsBits = false, false
		},
	}
}
