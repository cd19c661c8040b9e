package linkstate

import (
	"bytes"
	"cmp"
	"net/netip"
	"regexp"
	"strings"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/lex"
	"github.com/detour/detour/graphio/internal/text"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/internal/prefix"
)

// FRROSPF is FRRouting's OSPF database, as JSON or as text.
var FRROSPF = draft.Format{Name: "frr-ospf", Detect: isFRROSPF, Read: readOSPF, Merges: true}

var ospfJSON = regexp.MustCompile(`(?ms)^\s*\{\s*".*"(router|network)LinkStates"\s*:\s*[{\[]`)

func isFRROSPF(head text.Head) bool {
	return bytes.Contains(head.Text, []byte(`LinkStates"`)) && ospfJSON.Match(head.Text) ||
		heading{"OSPF Router with ID", frrOSPFHeading}.isIn(head)
}

func frrOSPF(db *ospfDatabase) *vendor {
	vrf := ""
	v := ciscoSpelling(db, frrOSPFCommand, on(frrOSPFHeading, func(m []string) {
		db.beginInstance("", vrf, m[1])
		vrf = ""
	}))
	v.headings = append(v.headings, on(`VRF Name: {word}$`, func(m []string) { vrf = m[1] }))
	v.dialect = prefix.Dialect{FRR: true}
	return v
}

type frrJSONParser struct {
	lex.JSON
	db *ospfDatabase
}

// readFRRJSON reads the object at the draft's position, which is at the start of a line.
func readFRRJSON(db *ospfDatabase, frr *vendor) {
	line := db.Line
	p := frrJSONParser{lex.JSON{Lexer: lex.New(db.Draft), Keys: make(lex.Interner)}, db}
	db.Line = line + 1
	db.session.latest = frr
	p.readInstance("")
	db.endLSA()
	// The lexer has taken one byte more, and the rest of its line is yet to be read.
	if p.Ahead != 0 {
		_ = db.In.UnreadByte() // it follows a ReadByte
	}
	db.Line--
}

// frrSections holds the keys under which LSAs are listed by area.
var frrSections = map[string]lsaKind{
	"routerLinkStates": routerLSA, "networkLinkStates": networkLSA,
	"summaryLinkStates": summaryLSA, "asbrSummaryLinkStates": asbrSummaryLSA, "nssaExternalLinkStates": nssaLSA,
}

// readInstance reads the whole object, or the one under the name of a VRF.
func (p *frrJSONParser) readInstance(vrf string) {
	p.db.beginInstance("", vrf, "")
	p.Object(func(key string) {
		kind, hasLSAs := frrSections[key]
		switch {
		case key == "asExternalLinkStates" && p.Peek() == '[':
			p.Array(func() { p.readLSA(externalLSA) })
		case p.Peek() != '{': // which is also how a summary lists LSAs
			p.Scalar()
		case !hasLSAs:
			p.readInstance(key)
			p.db.beginInstance("", vrf, "")
		default:
			p.Object(func(key string) {
				if key != "areas" {
					p.Scalar()
					return
				}
				p.Object(func(area string) {
					p.db.beginArea(area)
					p.Array(func() { p.readLSA(kind) })
				})
			})
		}
	})
}

// A jsonRecord holds the scalars of one JSON object.
type jsonRecord map[string]string

func (p *frrJSONParser) readLSA(kind lsaKind) {
	p.db.beginLSA(kind)
	l, fields := p.db.lsa, make(jsonRecord)
	p.Object(func(key string) {
		switch key {
		case "routerLinks":
			p.Object(func(string) { p.readLink() })
		case "attachedRouters", "attchedRouters": // the second is how FRR 8 spells it
			p.Object(func(router string) {
				l.attached = append(l.attached, router)
				p.Scalar()
			})
		default:
			fields[key] = string(p.Scalar())
		}
	})
	if _, isBrief := fields["lsId"]; isBrief && kind == externalLSA {
		l.kind = otherLSA
		return
	}
	l.router = p.address(fields, "advertisingRouter").String()
	l.id = l.router
	l.age = p.natural(fields, "lsaAge")
	l.checksum = hexNumber(fields["checksum"])
	if sequence, given := fields["lsaSeqNumber"]; given {
		l.setSequence(sequence)
	}
	if options, given := fields["options"]; given {
		l.options = namedOptions(options, externalOption|nssaOption)
	}
	if kind != routerLSA {
		l.id = p.address(fields, "linkStateId").String()
		p.takeRoute(fields)
		return
	}
	flags, _ := text.Natural([]byte(fields["flags"]))
	l.setBits(uint32(flags))
	l.declared = int(p.natural(fields, "numOfLinks"))
	if l.declared != len(l.links) {
		p.Fail("the LSA of %s has %s but declares %d", l.id, english.Count(len(l.links), "link"), l.declared)
	}
}

// takeRoute gives the LSA whatever its fields have of a route. A LAN's have the mask.
func (p *frrJSONParser) takeRoute(fields jsonRecord) {
	if length, ok := text.Natural([]byte(fields["networkMask"])); ok && length <= 32 {
		p.db.lsa.maskLength = int(length)
	}
	metric := cmp.Or(fields["tos0Metric"], fields["metric"])
	if _, ok := text.Natural([]byte(metric)); ok {
		p.db.setRouteMetric(metric)
	}
	if name := fields["metricType"]; strings.HasPrefix(name, "E1") || strings.HasPrefix(name, "E2") {
		p.db.setMetricType(name[1:2])
	}
	if address := cmp.Or(fields["forwardAddress"], fields["nssaForwardAddress"]); address != "" {
		p.db.setForward(address)
	}
}

func (p *frrJSONParser) readLink() {
	p.db.beginLink(unknownLink)
	link, fields := p.db.link, make(jsonRecord)
	p.Object(func(key string) { fields[key] = string(p.Scalar()) })
	link.kind = kindOfLink(p.Draft, fields["linkType"])
	link.metric = p.natural(fields, "tos0Metric")
	id, data := "neighborRouterId", "routerInterfaceAddress"
	switch link.kind {
	case transit:
		id = "designatedRouterAddress"
	case stub:
		id, data = "networkAddress", "networkMask"
	default:
	}
	link.id = p.address(fields, id).String()
	link.data = p.address(fields, data)
}

func (p *frrJSONParser) address(r jsonRecord, key string) netip.Addr {
	a, err := netip.ParseAddr(r[key])
	if err != nil || !a.Is4() {
		p.Fail("%s is %.40q, which is not an IPv4 address", key, r[key])
	}
	return a
}

func (p *frrJSONParser) natural(r jsonRecord, key string) int64 {
	n, ok := text.Natural([]byte(r[key]))
	if !ok || n > 0xffff {
		p.Fail("%s is %.40q, which is not a number from 0 to 65535", key, r[key])
	}
	return n
}
