package linkstate

import (
	"strings"

	"github.com/detour/detour/internal/prefix"
)

// CiscoOSPF is the OSPF database of IOS, IOS-XE, IOS-XR and NX-OS. Arista's EOS and
// FRRouting's text copy its spelling, but for their first lines.
var (
	CiscoOSPF = ospfFormat("cisco-ospf", heading{"OSPF Router with ID", `OSPF Router with ID \(\S+\) \(`}, heading{"Link States", ciscoOSPFSection})
	EOSOSPF   = ospfFormat("eos-ospf", heading{"OSPF Router with ID", `OSPF Router with ID\(`})
)

const (
	ciscoOSPFHeading = `OSPF Router with ID \({word}\) \(Process ID ([^\s,)]+)(?:,? VRF ([^\s)]+))?\)(?:,? \(?VRF ([^\s)]+)\)?)?$`
	nxosOSPFHeading  = `OSPF Router with ID \({word}\) \(Process ID ([^\s,)]+) VRF ([^\s)]+)\)$`
	eosOSPFHeading   = `OSPF Router with ID\({word}\) \((?:Process|Instance) ID ([^\s)]+)\)(?: \(VRF ([^\s)]+)\))?$`
	frrOSPFHeading   = `OSPF Router with ID \({ip}\)$`
	// The area may be followed by [Stub] or [NSSA].
	ciscoOSPFSection = `([\w -]*(?:Link States|Opaque-LSA)) \(Area ([\d.]+(?: \[\w+\])?)\)`
)

func ciscoOSPF(db *ospfDatabase) *vendor {
	v := ciscoSpelling(db, ciscoOSPFCommand, on(ciscoOSPFHeading, func(m []string) { db.beginInstance(m[2], m[3]+m[4], m[1]) }))
	// A paste may start below the first line.
	v.headings = append(v.headings, ciscoSectionRule(db))
	v.dialect = prefix.Dialect{RFC1583: true}
	return v
}

// nxosOSPF differs from IOS only in its dialect: by default it follows RFC 2328.
func nxosOSPF(db *ospfDatabase) *vendor {
	return ciscoSpelling(db, ciscoOSPFCommand, on(nxosOSPFHeading, func(m []string) { db.beginInstance(m[2], m[3], m[1]) }))
}

func ciscoSectionRule(db *ospfDatabase) rule {
	return on(ciscoOSPFSection, func(m []string) {
		db.beginArea(m[2])
		db.section = kindOfLSA(m[1])
	})
}

func eosOSPF(db *ospfDatabase) *vendor {
	return ciscoSpelling(db, eosOSPFCommand, on(eosOSPFHeading, func(m []string) { db.beginInstance(m[2], m[3], m[1]) }))
}

func ciscoSpelling(db *ospfDatabase, command string, heading rule) *vendor {
	// Opaque LSAs describe links in the words of router LSAs.
	inRouterLSA := func(apply func([]string)) func([]string) {
		return func(m []string) {
			if db.lsa.kind == routerLSA {
				apply(m)
			}
		}
	}
	opaque := &opaqueReader{db: db}
	rules := []rule{
		on(`LS age: (?:MAXAGE\()?{n}`, func(m []string) {
			db.beginLSA(otherLSA)
			db.lsa.age = number(m[1])
		}),
		on(`LS Type: (.+)$`, func(m []string) {
			if db.lsa.line == 0 || db.lsa.id != "" {
				db.Fail("this LSA lacks its first line, which gives its age")
			}
			db.lsa.kind = kindOfLSA(m[1])
			// Only the heading tells FRR's type 4 from type 3, and Cisco's type 7 from type 5.
			if db.lsa.kind == summaryLSA && db.section == asbrSummaryLSA || db.lsa.kind == externalLSA && db.section == nssaLSA {
				db.lsa.kind = db.section
			}
		}),
		on(`Link State ID: {word}`, func(m []string) { db.lsa.id = m[1] }),
		on(`Advertising Router: {word}`, func(m []string) { db.lsa.router = m[1] }),
		on(`LS Seq Number: {hex}$`, func(m []string) { db.lsa.setSequence(m[1]) }),
		on(`Checksum: {hex}$`, func(m []string) { db.lsa.checksum = hexNumber(m[1]) }),
		on(`Area Border Router`, func([]string) { db.lsa.border = true }),
		on(`AS Boundary Router`, func([]string) { db.lsa.isASBR = true }),
		on(`Virtual Link Endpoint`, func([]string) { db.lsa.endsVirtualLink = true }),
		on(`Flags: {hex}: (?:ABR|ASBR)`, func(m []string) { db.lsa.setBits(hexNumber(m[1])) }),
		on(`Options: 0x{hex}`, func(m []string) { db.lsa.options = hexOptions(m[1]) }),
		on(`Options: \((.*)\)$`, func(m []string) { db.lsa.options = ciscoOptions(m[1]) }),
		skip(`Length: \d+$`),
		on(`Number of Links: {n}$`, inRouterLSA(func(m []string) { db.lsa.declared = int(number(m[1])) })),
		on(`Link connected to: (.*(?:Network|Link|\)))$`, inRouterLSA(func(m []string) { db.beginLink(kindOfLink(db.Draft, m[1])) })),
		on(`\(Link ID\) (?:[^:]*: )?{ip}$`, func(m []string) {
			db.link.id = m[1]
			opaque.setLinkID(m[1])
		}),
		on(`\(Link Data\) (?:[^:]*: )?{ip}$`, func(m []string) {
			db.link.data = parseAddress(db.Draft, m[1])
			opaque.setLinkAddress(m[1])
		}),
		on(`TOS 0 Metrics?: {n}$`, func(m []string) { db.setMetric(m[1]) }),
		on(`Attached Router: {ip}$`, func(m []string) { db.lsa.attached = append(db.lsa.attached, m[1]) }),
		on(`Network Mask: (/\d\d?|{ip})$`, func(m []string) { db.setMask(m[1]) }),
		on(`Metric: {n}$`, func(m []string) { db.setRouteMetric(m[1]) }),
		on(`Metric Type: ([12])\b`, func(m []string) { db.setMetricType(m[1]) }),
		skip(`External Route Tag`),
		on(`(?:TOS|MTID): 0(?: Metric: {n})?$`, func(m []string) {
			if m[1] != "" {
				db.setRouteMetric(m[1])
			}
		}),
		on(`(?:NSSA: )?Forward(?:ing)? Address: {ip}$`, func(m []string) { db.setForward(m[1]) }),
		on(`(?:Type-5 )?AS External Link States$`, func([]string) { db.section = externalLSA }),
		ciscoSectionRule(db),
	}
	return &vendor{
		command:  command,
		headings: []rule{heading},
		rules:    append(rules, ciscoOpaqueRules(opaque)...),
		vital:    compile(`LS age|LS Type|LS Seq|Link connected to:|\(Link |TOS 0 M|Attached Router|OSPF Router with|[\w -]*Link States \(`),
	}
}

// ciscoOptions reads options that are in words. IOS shows only the P bit, and EOS, which says nothing of TOS, the E bit.
func ciscoOptions(list string) lsaOptions {
	switch {
	case strings.Contains(list, "No Type 7/5"):
		return lsaOptions{shown: nssaOption}
	case strings.Contains(list, "Type 7/5"):
		return lsaOptions{shown: nssaOption, set: nssaOption}
	case strings.Contains(list, "TOS"):
		return lsaOptions{}
	}
	return namedOptions(list, externalOption)
}

// ciscoOpaqueRules reads opaque LSAs, which each of the systems words in its own way.
func ciscoOpaqueRules(r *opaqueReader) []rule {
	begin := func(kind tlv) func([]string) { return func([]string) { r.begin(kind) } }
	return []rule{
		on(`Link connected to \w|Link: \d+ octets`, begin(linkTLV)),
		on(`TLV Type: Extended Link$|(?:Segment Routing )?Extended Link TLV`, begin(linkTLV)),
		on(`TLV Type: Extended Prefix$|(?:Segment Routing )?Extended Prefix TLV`, begin(prefixTLV)),
		on(`TLV Type: Segment Routing Range$|Segment Routing (?:Global )?Range TLV`, begin(rangeTLV)),
		on(`TLV Type:|Segment Routing .*TLV|Extended Prefix Range`, begin(otherTLV)),

		on(`Link[ -]ID: {ip}$`, func(m []string) { r.setLinkID(m[1]) }),
		on(`(?:Interface Address|Link Data|#0): {ip}$`, func(m []string) { r.setLinkAddress(m[1]) }),
		on(`Maximum bandwidth: ([\d.e+]+)`, func(m []string) { r.setBandwidth(m[1] + " bytes/s") }),
		on(`Neighbor ID: {ip}$`, func(m []string) { r.neighbour = m[1] }),
		on(`(?:Route Type: \S+ )?(?:Prefix|Address): {ip}/32`, func(m []string) { r.setPrefix(m[1]) }),
		on(`Algo(?:rithm)?: (.+)$`, func(m []string) { r.setAlgorithm(m[1]) }),
		on(`Range Size(?::| =) {n}$`, func(m []string) { r.rangeSize = number(m[1]) }),
		on(`(?:MT-ID: 0, )?(?:Label:|SID:|SID Index:|Index:|SID Label =) {n}$`, func(m []string) { r.addID(m[1]) }),
		on(`SRGB Base: {n}, Size: {n}$`, func(m []string) {
			r.begin(rangeTLV)
			r.rangeSize = number(m[2])
			r.addID(m[1])
		}),
		r.db.unreadGroups(),
	}
}
