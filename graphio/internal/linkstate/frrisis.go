package linkstate

import (
	"bytes"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/text"
)

// FRRISIS is FRRouting's IS-IS database, as text.
var FRRISIS = draft.Format{
	Name: "frr-isis", Detect: isISIS, Read: readISIS,
}

const (
	isisCommand  = `"show isis database detail"`
	systemIDText = `[0-9a-f]{4}\.[0-9a-f]{4}\.[0-9a-f]{4}`
)

var (
	isisJSON     = regexp.MustCompile(`(?m)^\s*\{\s*"areas"\s*:\s*\[\s*\{\s*"area"\s*:`)
	isisLevel    = regexp.MustCompile(`(?m)^\s*IS-IS Level-([12]) link-state database:\s*$`)
	isisArea     = regexp.MustCompile(`^Area (\S+):$`)
	isisHost     = regexp.MustCompile(`^[12*]\s+(` + systemIDText + `)\s+(\S+)$`)
	isisLSP      = regexp.MustCompile(`^(.+)\.([0-9a-f]{2})-([0-9a-f]{2})[\s*]+\d+\s+0x[0-9a-f]+\s+0x[0-9a-f]+\s+(\(?)\d+\)?\s+(?:(\d)/\d/(\d)|none)$`)
	isisCount    = regexp.MustCompile(`^(\d+) LSPs$`)
	isisReach    = regexp.MustCompile(`^(\S+) \(Metric: (\d{1,10})\)`)
	isisNeighbor = regexp.MustCompile(`^` + systemIDText + `\.[0-9a-f]{2}$`)
	isisSystemID = regexp.MustCompile(`^` + systemIDText + `$`)
)

func isISISJSON(head text.Head) bool {
	return bytes.Contains(head.Text, []byte(`"levels"`)) && isisJSON.Match(head.Text)
}

// isISIS also knows the form that readISIS refuses, so that it can name the right one.
func isISIS(head text.Head) bool {
	return bytes.Contains(head.Text, []byte("link-state database:")) && isisLevel.Match(head.Text) || isISISJSON(head)
}

type isisParser struct {
	isisDatabase
	hostnames map[string]string // by system ID, from "show isis hostname"
	detailed  bool
}

// readISIS reads FRRouting's text. Lines outside a database are taken for
// prompts, but for the table of hostnames.
func readISIS(d *draft.Draft) {
	if isISISJSON(d.In.Head) {
		d.FailAt(0, "FRR leaves LSPs and neighbours out when it prints the IS-IS database as JSON; give the text of %s, without json", isisCommand)
	}
	if d.Settings.Format == "" && isOSPF(d.In.Head) {
		d.FailAt(0, "this holds both an IS-IS and an OSPF database; pick one with Options.Format = \"frr-isis\" or Options.Format = \"frr-ospf\"")
	}
	p := isisParser{isisDatabase: newISISDatabase(d), hostnames: make(map[string]string)}
	area := ""
	for d.Scan() {
		line := string(bytes.TrimSpace(d.Text))
		if m := isisArea.FindStringSubmatch(line); m != nil {
			area = m[1]
		} else if m := isisHost.FindStringSubmatch(line); m != nil {
			p.hostnames[m[1]] = m[2]
		} else if m := isisLevel.FindStringSubmatch(line); m != nil {
			p.readLevel(&level{area: area, number: m[1]})
		} else if isisLSP.MatchString(line) {
			d.Fail("this LSP is outside a database; give the whole output of %s", isisCommand)
		}
	}
	if !p.detailed {
		d.FailAt(0, "no LSP is shown in detail; give the output of %s", isisCommand)
	}
	// Level 2 comes first, so that it gives the metrics of a link in both levels.
	slices.SortStableFunc(p.levels, func(a, b *level) int { return strings.Compare(b.number, a.number) })
	p.identify()
	if d.Err == nil {
		p.build()
	}
}

// readLevel reads LSPs up to the line that counts them.
func (p *isisParser) readLevel(l *level) {
	if slices.ContainsFunc(p.levels, func(old *level) bool { return old.area == l.area && old.number == l.number }) {
		p.Fail("this is a second database of level %s; give each router's or VRF's its own file", l.number)
	}
	p.levels = append(p.levels, l)
	var node *isisNode
	for count := 0; p.Scan(); {
		line := string(bytes.TrimSpace(p.Text))
		if m := isisLSP.FindStringSubmatch(line); m != nil {
			node = p.startLSP(l, m)
			count++
		} else if m := isisCount.FindStringSubmatch(line); m != nil {
			p.CheckCount("LSPs", p.Count([]byte(m[1]), "LSPs", 1<<31-1), count)
			return
		} else if isisLevel.MatchString(line) {
			break
		} else if node != nil {
			p.readTLV(l.systems[len(l.systems)-1], node, line)
		}
	}
	p.Fail(`the database is cut short: it does not end with a count such as "5 LSPs"`)
}

// startLSP returns the node that an LSP adds to, or nil if routers would not use it.
func (p *isisParser) startLSP(l *level, header []string) *isisNode {
	shown := header[1]
	pseudonode := header[2]
	fragment := header[3]
	// Routers may share a hostname, or its first 14 characters.
	if n := len(l.systems); n == 0 || l.systems[n-1].shown != shown || l.systems[n-1].last >= pseudonode+fragment {
		l.systems = append(l.systems, &system{shown: shown, nodes: make(map[string]*isisNode)})
	}
	s := l.systems[len(l.systems)-1]
	s.last = pseudonode + fragment
	if header[4] != "" || fragment != "00" && s.nodes[pseudonode] == nil {
		p.expired = append(p.expired, shown+"."+pseudonode+"-"+fragment)
		return nil
	}
	if fragment == "00" {
		s.nodes[pseudonode] = &isisNode{wide: newVertex(""), narrow: newVertex(""), overloaded: header[6] == "1", attached: header[5] == "1"}
	}
	return s.nodes[pseudonode]
}

func (p *isisParser) readTLV(s *system, node *isisNode, line string) {
	kind, value, ok := strings.Cut(line, ": ")
	p.detailed = p.detailed || ok
	to := node.wide
	if kind == "IS Reachability" || kind == "IP Reachability" {
		to = node.narrow
	}
	switch kind {
	case "Hostname":
		s.hostname = value
	case "Extended Reachability", "IS Reachability":
		neighbour, metric := p.reach(value)
		if !isisNeighbor.MatchString(neighbour) {
			p.Fail("%.40q is not a neighbour such as 0000.0000.0001.00", neighbour)
		}
		to.report(strings.TrimSuffix(neighbour, ".00"), adjacency{metric: metric})
	case "Extended IP Reachability", "IP Reachability", "IPv6 Reachability":
		prefix, metric := p.reach(value)
		subnet, err := netip.ParsePrefix(prefix)
		if err != nil {
			p.Fail("%.60q is not a subnet", prefix)
		}
		to.subnets[subnet.Masked()], node.numbered = metric, node.numbered || !subnet.IsSingleIP()
	case "MT Reachability":
		p.topologies = append(p.topologies, line[strings.LastIndexByte(line, ' ')+1:])
	case "MT IP Reachability", "MT IPv6 Reachability":
	default:
		if strings.HasSuffix(kind, "Reachability") || strings.Contains(line, "--More--") {
			p.Fail("%.60q is garbled, perhaps by a pager; save the output of vtysh -c %s", line, isisCommand)
		}
	}
}

func (p *isisParser) reach(value string) (what string, metric int64) {
	m := isisReach.FindStringSubmatch(value)
	if m == nil {
		p.Fail("%.60q has no metric such as (Metric: 10)", value)
		return "", 0
	}
	metric, _ = text.Natural([]byte(m[2]))
	return m[1], metric
}
