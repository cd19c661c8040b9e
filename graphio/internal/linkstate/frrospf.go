package linkstate

import (
	"bytes"
	"net"
	"net/netip"
	"regexp"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/lex"
	"github.com/detour/detour/graphio/internal/text"
	"github.com/detour/detour/internal/english"
)

// FRROSPF is FRRouting's OSPF router LSAs, as JSON.
var FRROSPF = draft.Format{
	Name: "frr-ospf", Detect: isOSPF, Read: readOSPF,
}

const ospfCommand = `"show ip ospf database router json"`

var (
	ospfJSON = regexp.MustCompile(`(?ms)^\s*\{\s*".*"routerLinkStates"\s*:\s*[{\[]`)
	ospfText = regexp.MustCompile(`(?m)^\s+OSPF Router with ID \([\d.]+\)`)
)

// isOSPF also knows the forms that readOSPF refuses, so that it can name the right one.
func isOSPF(head text.Head) bool {
	return bytes.Contains(head.Text, []byte(`"routerLinkStates"`)) && ospfJSON.Match(head.Text) ||
		bytes.Contains(head.Text, []byte("OSPF Router with ID")) && ospfText.Match(head.Text)
}

type ospfParser struct {
	lex.JSON
	db    ospfDatabase
	found bool
}

// readOSPF reads FRRouting's router LSAs. Lines around the JSON are taken for prompts.
func readOSPF(d *draft.Draft) {
	p := ospfParser{JSON: lex.JSON{Lexer: lex.New(d), Keys: make(lex.Interner)}, db: ospfDatabase{lsdb: lsdb{Draft: d}}}
	for p.Peek() != 0 {
		if p.Ahead == '{' {
			p.readInstance()
		} else {
			p.SkipLine()
		}
	}
	if !p.found {
		d.FailAt(0, "there are no router LSAs in JSON; give the output of %s", ospfCommand)
	}
	p.db.finish()
}

// readInstance reads the whole object, or the one under the name of a VRF.
func (p *ospfParser) readInstance() {
	p.Object(func(key string) {
		switch {
		case key != "routerLinkStates" && p.Peek() == '{':
			p.readInstance()
		case key != "routerLinkStates":
			p.Scalar()
		case p.Peek() != '{':
			p.Fail("this summary has no links; give the output of %s", ospfCommand)
		case p.found:
			p.Fail("this is a second OSPF database; give each router's or VRF's its own file")
		default:
			p.found = true
			p.Object(func(key string) {
				if key == "areas" {
					p.Object(p.readArea)
				} else {
					p.Scalar()
				}
			})
		}
	})
}

func (p *ospfParser) readArea(name string) {
	var routers []*vertex
	p.Array(func() {
		if router := p.readLSA(); router != nil {
			routers = append(routers, router)
		}
	})
	if p.Err == nil {
		p.db.addRouters(name, routers)
	}
}

// An ospfRecord holds the scalars of one JSON object.
type ospfRecord map[string]string

// readLSA returns a router, or nil if its LSA has expired.
func (p *ospfParser) readLSA() *vertex {
	lsa := make(ospfRecord)
	var links []ospfRecord
	var lines []int
	p.Object(func(key string) {
		if key != "routerLinks" {
			lsa[key] = string(p.Scalar())
			return
		}
		p.Object(func(string) {
			link := make(ospfRecord)
			links, lines = append(links, link), append(lines, p.Line)
			p.Object(func(key string) { link[key] = string(p.Scalar()) })
		})
	})
	s := newVertex(p.address(lsa, "advertisingRouter").String())
	if declared := p.natural(lsa, "numOfLinks"); declared != int64(len(links)) {
		p.Fail("the LSA of %s has %s but declares %d", s.id, english.Count(len(links), "link"), declared)
	}
	if p.natural(lsa, "lsaAge")&^ospfDoNotAge >= ospfMaxAge {
		p.db.expired = append(p.db.expired, s.id)
		return nil
	}
	if flags, _ := text.Natural([]byte(lsa["flags"])); flags&ospfBorderBit != 0 {
		p.db.border = append(p.db.border, s.id)
	}
	end := p.Line
	for i, link := range links {
		p.Line = lines[i]
		p.addLink(s, link)
	}
	p.Line = end
	return s
}

func (p *ospfParser) addLink(s *vertex, link ospfRecord) {
	metric := p.natural(link, "tos0Metric")
	var neighbour string
	switch kind := link["linkType"]; kind {
	case "another Router (point-to-point)":
		neighbour = p.address(link, "neighborRouterId").String()
	case "a Transit Network":
		neighbour = lanPrefix + p.address(link, "designatedRouterAddress").String()
	case "Stub Network":
		bits, _ := net.IPMask(p.address(link, "networkMask").AsSlice()).Size()
		s.subnets[netip.PrefixFrom(p.address(link, "networkAddress"), bits).Masked()] = metric
		return
	case "a Virtual Link":
		p.db.virtual = append(p.db.virtual, s.id)
		return
	default:
		p.Fail("%.40q is not a type of OSPF link", kind)
	}
	if metric == ospfMaxMetric {
		p.db.lastResort = append(p.db.lastResort, s.id)
	}
	s.report(neighbour, adjacency{metric, p.address(link, "routerInterfaceAddress")})
}

func (p *ospfParser) address(r ospfRecord, key string) netip.Addr {
	a, err := netip.ParseAddr(r[key])
	if err != nil || !a.Is4() {
		p.Fail("%s is %.40q, which is not an IPv4 address", key, r[key])
	}
	return a
}

func (p *ospfParser) natural(r ospfRecord, key string) int64 {
	n, ok := text.Natural([]byte(r[key]))
	if !ok || n > 0xffff {
		p.Fail("%s is %.40q, which is not a number from 0 to 65535", key, r[key])
	}
	return n
}
