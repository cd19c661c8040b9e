package linkstate

import (
	"bytes"
	"cmp"
	"net"
	"net/netip"
	"regexp"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/text"
)

// BIRDOSPF is what BIRD knows of an OSPF network. It is not the database itself: it
// has no sequence numbers and no interfaces, and a LAN goes by its subnet.
var BIRDOSPF = draft.Format{Name: "bird-ospf", Detect: isBIRD, Read: readOSPF, Merges: true}

var birdRouter = regexp.MustCompile(`(?m)^[ \t]*router [\d.]+\s+(distance \d+|unreachable)[ \t]*$`)

func isBIRD(head text.Head) bool {
	return bytes.Contains(head.Text, []byte("router ")) && birdRouter.Match(head.Text)
}

func birdOSPF(db *ospfDatabase) *vendor {
	// "router ID" heads a router if its distance comes next, and is otherwise a member of a LAN.
	named := ""
	settle := func() {
		if named != "" && db.lsa.kind == networkLSA {
			db.lsa.attached = append(db.lsa.attached, named)
		}
		named = ""
	}
	addLink := func(kind linkKind, id, metric string) {
		db.beginLink(kind)
		db.link.id = id
		db.setMetric(metric)
	}
	// A route is a line among those of its router, which under "other ASBRs" has no distance.
	newRoute := func(kind lsaKind, id, metric string) *lsa {
		l := db.newLSA(kind)
		l.id, l.router, l.metric = id, cmp.Or(named, db.lsa.router), min(number(metric), lsInfinity)
		return l
	}
	external := func(kind lsaKind) func([]string) {
		return func(m []string) {
			l := newRoute(kind, m[1], m[3])
			l.metricType = cmp.Or(m[2], "1")
			l.forward = parseAddress(db.Draft, cmp.Or(m[4], "0.0.0.0"))
			db.keep(l)
		}
	}
	const externalRoute = ` {word} metric(2?) {n}(?: via {word})?(?: tag \w+)?$`
	inArea := false
	rules := []rule{
		on(`router {ip}$`, func(m []string) {
			settle()
			named = m[1]
		}),
		on(`(?:distance \d+|unreachable)$`, func([]string) {
			if named != "" && inArea {
				db.beginLSA(routerLSA)
				db.lsa.id = named
				db.lsa.router = named
			}
			named = ""
		}),
		on(`network {word}$`, func(m []string) {
			settle()
			db.beginLSA(networkLSA)
			db.lsa.id = m[1]
		}),
		on(`dr {ip}$`, func(m []string) { db.lsa.router = m[1] }),
		on(`router {ip} metric {n}$`, func(m []string) { addLink(pointToPoint, m[1], m[2]) }),
		on(`network {word} metric {n}$`, func(m []string) { addLink(transit, m[1], m[2]) }),
		on(`vlink {ip} metric {n}$`, func(m []string) { addLink(virtual, m[1], m[2]) }),
		on(`stubnet {word} metric {n}$`, func(m []string) {
			subnet := parseSubnet(db.Draft, m[1])
			addLink(stub, subnet.Addr().String(), m[2])
			db.link.data, _ = netip.AddrFromSlice(net.CIDRMask(subnet.Bits(), subnet.Addr().BitLen()))
		}),
		on(`xnetwork {word} metric {n}$`, func(m []string) {
			db.lsa.border = true
			db.keep(newRoute(summaryLSA, m[1], m[2]))
		}),
		on(`xrouter {ip} metric {n}$`, func(m []string) { db.keep(newRoute(asbrSummaryLSA, m[1], m[2])) }),
		on(`external`+externalRoute, external(externalLSA)),
		on(`nssa-ext`+externalRoute, external(nssaLSA)),
		on(`other ASBRs$`, func([]string) {
			settle()
			db.endLSA()
			inArea = false
		}),
	}
	return &vendor{
		command: birdOSPFCommand,
		headings: []rule{on(`area {ip}$`, func(m []string) {
			settle()
			db.beginArea(m[1])
			inArea = true
		})},
		rules: rules,
		vital: compile(`(?:router|network|stubnet|vlink) \S+ m|(?:xnetwork|xrouter|external|nssa-ext) \d`),
		end:   settle,
	}
}
