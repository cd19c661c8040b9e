package linkstate

import "strings"

// NokiaISIS is the IS-IS database of Nokia's SR OS.
var NokiaISIS = isisFormat("nokia-isis", heading{"Displaying Level", nokiaISISHeading})

const nokiaISISHeading = `Displaying Level ([12]) database$`

func nokiaPreamble(db *isisDatabase) []rule {
	return []rule{on(`(?:Router|Rtr) {word} ISIS Instance {n} Database`, func(m []string) { db.vrf, db.process = m[1], m[2] })}
}

// A nokiaEntry is a neighbour or a subnet. Each takes several lines, in an order that depends on the TLV.
type nokiaEntry struct {
	style style
	// neighbour is one whose metric is yet to come, and metric one whose neighbour or subnet is.
	neighbour, metric, length string
	isDown                    bool
}

func nokiaISIS(db *isisDatabase) *vendor {
	var entry nokiaEntry
	checkWhole := func() {
		if entry.neighbour != "" {
			db.Fail("the neighbour %.60q lacks its metric", entry.neighbour)
		}
	}
	takeMetric := func(prefix string) (metric string) {
		if entry.metric == "" {
			db.Fail("the prefix %.60q lacks its metric", prefix)
		}
		metric, entry.metric = entry.metric, ""
		return metric
	}
	beginTLV := func(how style) func([]string) {
		return func([]string) {
			checkWhole()
			db.endEntry(nil)
			entry = nokiaEntry{style: how}
		}
	}
	rules := []rule{
		on(`LSP ID: {lsp} Level: L[12]$`, func(m []string) {
			checkWhole()
			db.beginLSP(m[1], false)
		}),
		on(`Sequence: {hex} Checksum: \w+ Lifetime: {n}`, func(m []string) {
			db.lsp.sequence = hexNumber(m[1])
			db.lsp.purged = number(m[2]) == 0
		}),
		on(`Attributes: (.*) Max Area`, func(m []string) {
			db.body().overloaded = strings.Contains(m[1], "OV")
			db.lsp.attached = strings.Contains(m[1], "ATT")
		}),
		on(`OV$`, func([]string) { db.lsp.overloaded = true }), // where the attributes pass their column
		on(`SYS ID: {system}`, func(m []string) { db.system.id = strings.ToLower(m[1]) }),
		on(`IS-Hostname: {word}$`, func(m []string) { db.setHostname(m[1]) }),
		on(`I/F Address: {ip}$`, func(m []string) { db.addAddress(m[1]) }),
		db.identityRule(`IPv6 Address: {word}$`, interfaceAddress),
		db.identityRule(`Router ID: {word}$`, teRouterID),
		db.identityRule(`Router Cap: {ip}`, routerCapability),
		on(`Level \([12]\) LSP Count: {n}$`, func(m []string) { db.checkCount(m[1]) }),

		on(`TE IS Nbrs:|TE IP Reach:|IPv6 Reach:`, beginTLV(wideStyle)),
		on(`IS Neighbors:`, beginTLV(narrowStyle)),
		on(`MT IS Nbrs:|MT IP|SRv6 Locator|Internal Reach:|External Reach:|MT Topology:`, beginTLV(otherStyle)),
		on(`MT ID: {n}$`, func(m []string) { entry.style = db.topologyStyle(m[1], wideStyle) }),
		on(`Nbr: {node}$`, func(m []string) {
			checkWhole()
			entry.neighbour = m[1]
		}),
		on(`Default Metric: (?:\(\w\) )?{n}$`, func(m []string) {
			entry.metric = m[1]
			if entry.neighbour != "" {
				db.addReport(entry.neighbour, entry.metric, entry.style)
				entry = nokiaEntry{style: entry.style}
			}
		}),
		on(`Neighbor: {node}$`, func(m []string) {
			if entry.metric == "" {
				db.Fail("the neighbour %.60q lacks its metric", m[1])
			}
			db.addReport(m[1], entry.metric, entry.style)
			entry.metric = ""
		}),
		// Among a prefix's flags, D is the down bit.
		on(`Control Info:(.*)prefLen {n}$`, func(m []string) { entry.isDown, entry.length = strings.Contains(m[1], "D"), m[2] }),
		on(`Prefix: {ip}$`, func(m []string) {
			if entry.style == wideStyle {
				db.addSubnet(parseSubnet(db.Draft, m[1]+"/"+entry.length), takeMetric(m[1]), wideStyle, entry.isDown)
			}
		}),
		on(`Metric: \(([^)]*)\) {n}$`, func(m []string) { entry.isDown, entry.metric = strings.Contains(m[1], "D"), m[2] }),
		on(`Prefix: (\S*:\S*/\d+)$`, func(m []string) {
			if entry.metric != "" { // an SRv6 locator has a line of another form
				db.addPrefix(parseSubnet(db.Draft, m[1]), takeMetric(m[1]), entry.style, entry.isDown)
			}
		}),
		on(`IP Prefix: (\S+/\d+) \(Dir\. ?: ?(\w+) ?\) Metric: {n}`, func(m []string) {
			db.addPrefix(parseSubnet(db.Draft, m[1]), m[3], narrowStyle, m[2] != "Up")
		}),

		on(`IF Addr: {ip}$`, func(m []string) { db.setLocalAddress(m[1]) }),
		on(`Nbr IP: {ip}$`, func(m []string) { db.setRemoteAddress(m[1]) }),
		on(`MaxLink BW: {n} kbps$`, func(m []string) { db.setBandwidth(m[1] + " kbps") }),
		on(`Adj-SID: Flags:v4\S* Weight:\d+ Label:{n}$`, func(m []string) { db.addAdjacencySID(m[1], "") }),
		// Among the flags, R is for a prefix that is passed on, N for a node, and nP for no popping.
		on(`Prefix-SID Index:{n}, Algo:0, Flags:{word}$`, func(m []string) {
			db.addPrefixSID(m[1], strings.Contains(m[2], "N"), strings.Contains(m[2], "R"))
		}),
		on(`SRGB Base:{n}, Range:{n}$`, func(m []string) { db.addSRGB(m[1], m[2]) }),
		db.unreadGroups(),
	}
	return &vendor{
		command:  nokiaISISCommand,
		headings: []rule{on(nokiaISISHeading, func(m []string) { db.beginListing(m[1]) })},
		rules:    rules,
		vital:    compile(`LSP ID:|Nbr:|Neighbor:|Default Metric|Sequence:|Attributes:|Displaying Level`),
		end:      checkWhole,
	}
}
