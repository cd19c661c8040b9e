package linkstate

import "strings"

// EOSISIS is the IS-IS database of Arista's EOS.
var EOSISIS = isisFormat("eos-isis", heading{"Link State Database", eosISISHeading})

const eosISISHeading = `IS-IS Level ([12]) Link State Database$`

func eosPreamble(db *isisDatabase) []rule {
	return []rule{on(`IS-IS Instance: {word} VRF: {word}$`, func(m []string) { db.process, db.vrf = m[1], m[2] })}
}

func eosISIS(db *isisDatabase) *vendor {
	rules := []rule{
		// H marks a clash of hostnames, and U a router that cannot be reached. The numbers are the sequence,
		// the checksum and the lifetime. Later releases add the length, and the LSP's ID by system ID.
		on(`(?:[HU]{1,2} )*{lsp} {n} \d+ {n} (?:\d+ )?L\w+ (?:{system}\S* )?<([^>]*)>$`, func(m []string) {
			db.beginLSP(m[1], false)
			db.lsp.sequence = uint32(number(m[2]))
			db.lsp.purged = number(m[3]) == 0
			db.system.id = strings.ToLower(m[4])
			db.lsp.overloaded = strings.Contains(m[5], "Overload")
			db.lsp.attached = strings.Contains(m[5], "Att")
		}),
		on(`Hostname: {word}$`, func(m []string) { db.setHostname(m[1]) }),
		on(`Area address`, func([]string) { db.body() }),
		on(`IS Neighbor: {node} Metric: {n}$`, func(m []string) { db.addReport(m[1], m[2], wideStyle) }),
		on(`IS Neighbor \(Narrow[^)]*\): {node} Metric: {n}$`, func(m []string) { db.addReport(m[1], m[2], narrowStyle) }),
		on(`IS Neighbor \(([^)]+)\): {node} Metric: {n}$`, func(m []string) { db.addReport(m[2], m[3], db.topologyStyle(m[1], wideStyle)) }),
		on(`Reachability(?: \(([^)]+)\))?: (\S+/\d+) Metric: {n} Type(: \d Down)?`, func(m []string) {
			p, isDown := parseSubnet(db.Draft, m[2]), m[4] != ""
			if strings.HasPrefix(m[1], "Narrow") {
				db.addPrefix(p, m[3], narrowStyle, isDown)
			} else {
				db.addSubnet(p, m[3], styleOfTopology(m[1], wideStyle), isDown)
			}
		}),
		on(`Reachability \(`, db.endEntry),
		db.identityRule(`TE IPv[46] router ID: {word}$`, teRouterID),
		db.identityRule(`Router Capabilities: (?:Router Id: )?{ip}`, routerCapability),

		on(`IPv[46] Interface Address: {word}$`, func(m []string) { db.setLocalAddress(m[1]) }),
		on(`(?:IPv[46] )?Neighbor Address: {word}$`, func(m []string) { db.setRemoteAddress(m[1]) }),
		on(`Interface address: {word}$`, func(m []string) {
			if db.report.style == riskStyle && !db.report.address.IsValid() {
				db.setLocalAddress(m[1])
			} else {
				db.addAddress(m[1])
			}
		}),
		on(`Maximum link BW: (\S+ \S+)$`, func(m []string) { db.setBandwidth(m[1]) }),
		// The flag F marks a label for IPv6.
		on(`Adj-sid: {n} flags: \[[^F\]]*\]`, func(m []string) { db.addAdjacencySID(m[1], "") }),
		on(`LAN-Adj-sid: {n} flags: \[[^F\]]*\].* system ID: {word}$`, func(m []string) { db.addAdjacencySID(m[1], m[2]) }),
		on(`SR Prefix-SID: {n} Flags: \[([^\]]*)\] Algorithm: 0$`, func(m []string) {
			db.addPrefixSID(m[1], strings.Contains(m[2], "N"), strings.Contains(m[2], "R"))
		}),
		on(`SRGB Base: {n} Range: {n}$`, func(m []string) { db.addSRGB(m[1], m[2]) }),
		on(`Shared Risk Link Group: Neighbor {node}(?: |$)`, func(m []string) { db.beginRisks(m[1]) }),
		on(`Application Specific Shared Risk`, func([]string) { db.report = new(report) }),
		on(`Group ID: {n}$`, func(m []string) { db.addGroups(m[1]) }),
	}
	return &vendor{
		command:  eosISISCommand,
		headings: []rule{on(eosISISHeading, func(m []string) { db.beginListing(m[1]) })},
		rules:    rules,
		vital:    compile(`IS Neighbor|(?:[HU]{1,2} )*{lsp}(?: \d|$)|IS-IS Level`),
	}
}
