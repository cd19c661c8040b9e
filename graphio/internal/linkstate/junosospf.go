package linkstate

import "github.com/detour/detour/internal/prefix"

// JunosOSPF is the OSPF database of Junos.
var JunosOSPF = ospfFormat("junos-ospf", heading{"OSPF database, Area", junosOSPFHeading})

const junosOSPFHeading = `OSPF database, Area {ip}$`

func junosOSPF(db *ospfDatabase) *vendor {
	opaque := &opaqueReader{db: db}
	// An opaque LSA gives the name of each field on one line, and its value on the next.
	var takeValue func(string)
	field := func(name string, take func(string)) rule {
		return on(name+` \(\d+\), length \d+:$`, func([]string) { takeValue = take })
	}
	part := func(name string, kind tlv) rule {
		return on(name+` \(\d+\), length \d+:$`, func([]string) {
			opaque.begin(kind)
			takeValue = nil
		})
	}
	external := func(m []string) {
		db.setMetricType(m[1])
		db.setRouteMetric(m[2])
		db.setForward(m[3])
	}
	rules := []rule{
		// The star marks the router's own LSAs.
		on(`([a-z]+)[ *]+{ip} {ip} 0x([0-9a-f]{8}) {n} 0x{hex} 0x([0-9a-f]+) \d+$`, func(m []string) {
			db.beginLSA(kindOfLSA(m[1]))
			db.lsa.id = m[2]
			db.lsa.router = m[3]
			db.lsa.setSequence(m[4])
			db.lsa.age = number(m[5])
			db.lsa.options = hexOptions(m[6])
			db.lsa.checksum = hexNumber(m[7])
			db.lsa.mayBeBrief = true
		}),
		on(`bits {hex}, link count {n}$`, func(m []string) {
			if db.lsa.kind != routerLSA || db.lsa.isDetailed() {
				db.Fail("this LSA lacks its first line, which gives its id")
			}
			db.lsa.setBits(hexNumber(m[1]))
			db.lsa.declared = int(number(m[2]))
		}),
		on(`id {ip}, data {ip}, Type (\w+) \(\d\)$`, func(m []string) {
			db.beginLink(kindOfLink(db.Draft, m[3]))
			db.link.id = m[1]
			db.link.data = parseAddress(db.Draft, m[2])
		}),
		on(`Topology count: \d+, Default metric: {n}$`, func(m []string) { db.setMetric(m[1]) }),
		on(`TOS count \d+, TOS 0 metric {n}$`, func(m []string) { db.setMetric(m[1]) }),
		on(`attached router {ip}$`, func(m []string) { db.lsa.attached = append(db.lsa.attached, m[1]) }),
		on(`mask {ip}$`, func(m []string) { db.setMask(m[1]) }),
		on(`Topology default \(ID 0\) -> Metric: {n}$`, func(m []string) { db.setRouteMetric(m[1]) }),
		on(`Type: ([12]), Metric: {n}, Fwd addr: {ip},`, external),
		// Older releases print routes so.
		on(`TOS 0x0, metric {n}$`, func(m []string) { db.setRouteMetric(m[1]) }),
		on(`Type ([12]), TOS 0x0, metric {n}, fwd addr {ip},`, external),

		part(`Link`, linkTLV),
		part(`Extended Link`, linkTLV),
		part(`Extended Prefix`, prefixTLV),
		part(`SID/Label Range`, rangeTLV),
		part(`SR Local Block`, otherTLV),
		field(`Link ?ID`, opaque.setLinkID),
		field(`LocIfAdr`, opaque.setLinkAddress),
		field(`Link Data`, opaque.setLinkAddress),
		field(`MaxBW`, opaque.setBandwidth),
		field(`Neighbor ID`, func(id string) { opaque.neighbour = id }),
		field(`Prefix`, opaque.setPrefix),
		field(`Algorithm`, opaque.setAlgorithm),
		field(`Range Size`, func(size string) { opaque.rangeSize = number(size) }),
		field(`SID`, opaque.addID),
		field(`Label`, opaque.addID),
		on(`(\d[\w.]*)$`, func(m []string) {
			if takeValue != nil {
				takeValue(m[1])
			}
			takeValue = nil
		}),
		db.unreadGroups(),
	}
	return &vendor{
		command: junosOSPFCommand,
		headings: []rule{
			on(junosOSPFHeading, func(m []string) { db.beginArea(m[1]) }),
			on(`Instance: {word}$`, func(m []string) { db.beginInstance("", m[1], "") }),
		},
		rules:   rules,
		dialect: prefix.Dialect{RFC1583: true},
		vital:   compile(`(?:Router|Network|Summary|ASBRSum|Extern|NSSA)[ *]+\d+\.|Type:? [12], |bits 0x|id \d|Topology count|TOS count|attached router|OSPF database`),
	}
}
