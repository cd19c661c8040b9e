package linkstate

import "strings"

// FRRISIS is FRRouting's IS-IS database, as text.
var FRRISIS = isisFormat("frr-isis", heading{"link-state database:", frrISISHeading})

const frrISISHeading = `IS-IS Level-([12]) link-state database:$`

func frrPreamble(db *isisDatabase) []rule {
	return []rule{
		// A row of "show isis hostname", as FRR and Cisco print it.
		on(`[12* ]*{system} {word}$`, func(m []string) { db.hostnames[strings.ToLower(m[1])] = m[2] }),
		skip(`Area Address(?:es)?:$`),
		on(`Area {word}:$`, func(m []string) { db.process = m[1] }),
	}
}

func frrISIS(db *isisDatabase) *vendor {
	// FRR ends each level with a count, so a dump that is cut short can be refused.
	counted := true
	checkCounted := func() {
		if !counted {
			db.Fail(`the database is cut short: it does not end with a count such as "5 LSPs"`)
		}
	}
	const entry = ` Reachability: {word} \(Metric: {n}\)( Down)?`
	addSubnet := func(how style) func([]string) {
		return func(m []string) { db.addSubnet(parseSubnet(db.Draft, m[1]), m[2], how, m[3] != "") }
	}
	lanLabel := ""
	rules := []rule{
		// A purged LSP has its holding time in brackets.
		on(`(.+\.[0-9a-f]{2}-[0-9a-f]{2})([ *]+)\d+ 0x{hex} 0x\w+ (\(?)\d+\)? (?:(\d)/\d/(\d)|none)$`, func(m []string) {
			db.beginLSP(m[1], strings.Contains(m[2], "*"))
			db.lsp.sequence = hexNumber(m[3])
			db.lsp.purged = m[4] != ""
			db.lsp.attached = m[5] == "1"
			db.lsp.overloaded = m[6] == "1"
		}),
		on(`{n} LSPs$`, func(m []string) {
			db.CheckCount("LSPs", int(number(m[1])), db.listing.count())
			db.endListing()
			counted = true
		}),
		on(`Hostname: (.+)$`, func(m []string) { db.setHostname(m[1]) }),
		on(`Area Address: `, func([]string) { db.body() }),
		on(`Extended Reachability: {node} \(Metric: {n}\)$`, func(m []string) { db.addReport(m[1], m[2], wideStyle) }),
		on(`IS Reachability: {node} \(Metric: {n}\)$`, func(m []string) { db.addReport(m[1], m[2], narrowStyle) }),
		on(`MT Reachability: {node} \(Metric: {n}\) {word}$`, func(m []string) { db.addReport(m[1], m[2], db.topologyStyle(m[3], wideStyle)) }),
		// FRR sets the attached bit only in the header, and follows that for IPv6 too.
		on(`MT Router Info: ipv6-unicast( Overload)?( Attached)?`, func(m []string) {
			db.lsp.setIPv6Bits(db.lsp.attached || m[2] != "", m[1] != "")
		}),
		on(`Extended IP`+entry, addSubnet(wideStyle)),
		on(`IPv6`+entry, addSubnet(wideStyle)),
		on(`IP`+entry, addSubnet(narrowStyle)),
		on(`MT IP(?:v6)?`+entry+`(?: External)? {word}$`, func(m []string) { addSubnet(styleOfTopology(m[4], wideStyle))(m) }),
		on(`MT IP(?:v6)? Reachability: `, db.endEntry),
		db.identityRule(`(?:IPv6 )?TE Router ID: {word}$`, teRouterID),
		db.identityRule(`Router Capability: {ip}`, routerCapability),
		db.identityRule(`(?:Global )?IPv[46] Interface Address: {word}$`, interfaceAddress),

		on(`Local Interface IP(?:v6)? Address\(es\): {word}$`, func(m []string) { db.setLocalAddress(m[1]) }),
		on(`Remote Interface IP(?:v6)? Address\(es\): {word}$`, func(m []string) { db.setRemoteAddress(m[1]) }),
		on(`Maximum Bandwidth: {word} \(Bytes/sec\)$`, func(m []string) { db.setBandwidth(m[1] + " bytes/s") }),
		on(`Adjacency-SID: {n}, Weight: \d+, Flags: F:0`, func(m []string) { db.addAdjacencySID(m[1], "") }),
		on(`Lan-Adjacency-SID: {n},`, func(m []string) { lanLabel = m[1] }),
		on(`Neighbor-ID: {system}$`, func(m []string) { db.addAdjacencySID(lanLabel, m[1]) }),
		on(`SR Prefix-SID Index: {n}, Algorithm: 0, Flags:(.*)$`, func(m []string) {
			db.addPrefixSID(m[1], strings.Contains(m[2], "NODE"), strings.Contains(m[2], "READVERTISED"))
		}),
		on(`Segment Routing: .*Global Block Base: {n} Range: {n}$`, func(m []string) { db.addSRGB(m[1], m[2]) }),
		db.unreadGroups(),
	}
	return &vendor{
		command: frrISISCommand,
		headings: []rule{on(frrISISHeading, func(m []string) {
			checkCounted()
			db.beginListing(m[1])
			db.listing.byFRR = true
			counted = false
		})},
		rules: rules,
		vital: compile(`(?:\w+ ){1,2}Reachability|{lsp}[ *]|IS-IS Level`),
		end:   checkCounted,
	}
}
