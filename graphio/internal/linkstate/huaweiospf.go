package linkstate

import (
	"strings"

	"github.com/detour/detour/internal/prefix"
)

// HuaweiOSPF is the OSPF database of Huawei's VRP.
var HuaweiOSPF = ospfFormat("huawei-ospf", heading{"with Router ID", huaweiOSPFHeading})

const huaweiOSPFHeading = `OSPF Process {word} with Router ID {ip}$`

func huaweiOSPF(db *ospfDatabase) *vendor {
	rules := []rule{
		on(`Area: {ip}`, func(m []string) { db.beginArea(m[1]) }),
		on(`Type: {word}$`, func(m []string) { db.beginLSA(kindOfLSA(m[1])) }),
		on(`Ls id: {word}$`, func(m []string) {
			if db.lsa.line == 0 || db.lsa.id != "" {
				db.Fail("this LSA lacks its first line, which gives its type")
			}
			db.lsa.id = m[1]
		}),
		on(`Adv rtr: {word}$`, func(m []string) { db.lsa.router = m[1] }),
		on(`Ls age: {n}`, func(m []string) { db.lsa.age = number(m[1]) }),
		on(`Options: (.*)$`, func(m []string) {
			db.lsa.border = strings.Contains(m[1], "ABR")
			db.lsa.isASBR = strings.Contains(m[1], "ASBR")
			db.lsa.endsVirtualLink = strings.Contains(m[1], "VIRTUAL")
			db.lsa.options = namedOptions(m[1], externalOption|nssaOption)
		}),
		on(`seq#: {hex}$`, func(m []string) { db.lsa.setSequence(m[1]) }),
		on(`chksum: {hex}$`, func(m []string) { db.lsa.checksum = hexNumber(m[1]) }),
		on(`Link count: {n}$`, func(m []string) { db.lsa.declared = int(number(m[1])) }),
		on(`(?:\* )?Link ID: {ip}$`, func(m []string) {
			db.beginLink(unknownLink)
			db.link.id = m[1]
		}),
		on(`Data: {ip}$`, func(m []string) { db.link.data = parseAddress(db.Draft, m[1]) }),
		on(`Link Type: {word}$`, func(m []string) {
			if db.lsa.kind == routerLSA {
				db.link.kind = kindOfLink(db.Draft, m[1])
			}
		}),
		on(`Metric: {n}$`, func(m []string) { db.setMetric(m[1]) }),
		on(`Attached Router:? {ip}$`, func(m []string) { db.lsa.attached = append(db.lsa.attached, m[1]) }),
		on(`Net mask: {ip}$`, func(m []string) { db.setMask(m[1]) }),
		on(`(?:TOS|MTID) 0 Metric: {n}$`, func(m []string) { db.setRouteMetric(m[1]) }),
		on(`E type: ([12])$`, func(m []string) { db.setMetricType(m[1]) }),
		on(`Forwarding Address: {ip}$`, func(m []string) { db.setForward(m[1]) }),
	}
	return &vendor{
		command:  huaweiOSPFCommand,
		headings: []rule{on(huaweiOSPFHeading, func(m []string) { db.beginInstance(m[1], "", m[2]) })},
		rules:    rules,
		dialect:  prefix.Dialect{RFC1583: true},
		vital:    compile(`(?:\* )?Link ID|Metric:|Attached Router|Ls id|seq#|OSPF Process`),
	}
}
