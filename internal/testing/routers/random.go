package routers

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
	"github.com/detour/detour/internal/testing/corpus"
)

// A maker builds one random network. Part 0 is the backbone, and the others are its areas.
type maker struct {
	*rand.Rand
	n      *igp.Network
	table  *prefix.Table
	isISIS bool
	// inside holds each part's own routers, and borders those that join it to the backbone.
	inside, borders [parts][]string
	names           [parts]string
	entries         map[netip.Prefix]*prefix.Entry
}

const parts = 4

// Random returns a network of about 14 routers, full of ties. By its seed it runs OSPF or IS-IS, and has some of: LANs, parallel
// links, overloaded routers, anycast, stub areas, NSSAs, ranges, filters, fixed metrics, leaking, external routes and a virtual link.
func Random(seed uint64) *igp.Network {
	m := &maker{Rand: rand.New(rand.NewPCG(seed, 7)), isISIS: seed%3 == 0, entries: make(map[netip.Prefix]*prefix.Entry)}
	m.table = &prefix.Table{
		Addresses: make(map[graph.NodeID]netip.Prefix), AreaKinds: make(map[string]prefix.AreaKind), IsFromDatabase: true,
		Dialect: prefix.Dialect{FRR: m.maybe(), RFC1583: m.maybe()},
	}
	m.addLinks()
	m.addAddresses()
	for part := 1; part < parts; part++ {
		m.addPolicy(part)
	}
	if !m.isISIS {
		m.addExternals()
	}
	for _, e := range m.entries {
		m.table.Entries = append(m.table.Entries, *e)
	}
	slices.SortFunc(m.table.Entries, func(a, b prefix.Entry) int { return a.Compare(&b) })
	m.n.Prefixes = igp.Prefixes(prefix.Seal(m.table))
	return m.n
}

func (m *maker) maybe() bool { return m.IntN(2) == 0 }

func (m *maker) node(name string) graph.NodeID { return corpus.Must(m.n.Graph.FindNode(name)) }

func (m *maker) anyOf(names []string) graph.NodeID { return m.node(names[m.IntN(len(names))]) }

// hasVirtualLink says that the last area hangs on a router of the first, which reaches the backbone through that area.
func (m *maker) hasVirtualLink() bool { return m.borders[parts-1][0] == m.inside[1][0] }

func (m *maker) addLinks() {
	var b igp.Builder
	for part := range parts {
		for i := range []int{5, 3, 3, 2}[part] {
			m.inside[part] = append(m.inside[part], fmt.Sprint("r", part, "-", i))
		}
		m.names[part] = fmt.Sprint("0.0.0.", part)
		if m.isISIS {
			m.names[part] = []string{igp.Level2, igp.Level1}[min(part, 1)]
		}
	}
	order := m.Perm(5)
	pick := func(i int) string { return m.inside[0][order[i]] }
	m.borders = [parts][]string{1: {pick(0), pick(1)}, 2: {pick(2), pick(3)}, 3: {pick(4)}}
	switch {
	case m.isISIS: // a router is in only one area of level 1
	case m.maybe():
		m.borders[3] = []string{m.inside[1][0]}
	default:
		m.borders[2][1] = pick(1)
	}
	for part := range parts {
		members := slices.Concat(m.borders[part], m.inside[part])
		m.Shuffle(len(members), func(i, k int) { members[i], members[k] = members[k], members[i] })
		join := func(from, to string) {
			if from != to {
				b.AddLink(igp.NamedLink{From: from, To: to, Cost: graph.Cost(1 + m.IntN(3)), ReverseCost: graph.Cost(m.IntN(3)), Areas: m.names[part : part+1]})
			}
		}
		for i := 1; i < len(members); i++ {
			join(members[i-1], members[i])
		}
		for range 1 + m.IntN(2) {
			join(members[m.IntN(len(members))], members[m.IntN(len(members))])
		}
		if lan := fmt.Sprint("lan", part); m.IntN(3) == 0 {
			b.SetRole(lan, graph.LAN)
			for _, name := range members[:3] {
				b.AddLink(igp.NamedLink{From: name, To: lan, Cost: graph.Cost(1 + m.IntN(3)), Areas: m.names[part : part+1]})
			}
		}
		if m.isISIS && m.IntN(4) == 0 {
			b.SetRole(members[0], graph.Overloaded)
		}
	}
	m.n = corpus.Must(b.Build())
	if m.hasVirtualLink() {
		far := m.inside[1][0]
		spec := m.n.Areas[0].Graph.Spec()
		spec.Names = append(spec.Names, far)
		if spec.Roles != nil {
			spec.Roles = append(spec.Roles, graph.Router)
		}
		m.n.Areas[0].Graph = corpus.Must(graph.New(spec))
		m.table.VirtualLinks = []prefix.VirtualLink{{Ends: [2]graph.NodeID{m.node(m.borders[1][0]), m.node(far)}, Transit: m.names[1]}}
	}
}

func (m *maker) add(p string, o prefix.Origin) *prefix.Entry {
	parsed := netip.MustParsePrefix(p)
	if m.entries[parsed] == nil {
		m.entries[parsed] = &prefix.Entry{Prefix: parsed}
	}
	e := m.entries[parsed]
	e.Origins = append(e.Origins, o)
	return e
}

func origin(kind prefix.OriginKind, v graph.NodeID, area string, metric int) prefix.Origin {
	return prefix.Origin{Kind: kind, Router: v, Link: graph.NoLink, Area: area, Metric: graph.Cost(metric)}
}

// addAddresses gives each router of part p an address in 10.p.0.0/16, and adds subnets of links and an anycast prefix.
func (m *maker) addAddresses() {
	m.n.Routers = make([]igp.Router, m.n.Graph.NumNodes())
	for part, names := range m.inside {
		for i, name := range names {
			v := m.node(name)
			m.table.Addresses[v] = m.add(fmt.Sprintf("10.%d.0.%d/32", part, i), origin(prefix.Internal, v, m.names[part], m.IntN(2))).Prefix
			if !m.isISIS {
				m.n.Routers[v].Area = m.names[part]
			}
		}
		if v := m.anyOf(names); m.maybe() {
			m.add("192.0.2.0/24", origin(prefix.Internal, v, m.names[part], m.IntN(3)))
		}
		if part > 0 && !slices.Contains(m.borders[parts-1], names[1]) {
			subnet := origin(prefix.Internal, m.node(names[1]), m.names[part], 0)
			subnet.Link = m.n.Graph.Arcs(subnet.Router)[0].Link
			m.add(fmt.Sprintf("10.%d.1.0/30", part), subnet)
		}
	}
}

// addPolicy decides what the border routers of one area announce.
func (m *maker) addPolicy(part int) {
	area, outer := m.names[part], m.names[0]
	// A transit area takes all routes as they are.
	isTransit := part == 1 && m.hasVirtualLink()
	if !m.isISIS && !isTransit {
		m.table.AreaKinds[area] = prefix.AreaKind(m.IntN(3))
	}
	for _, name := range m.borders[part] {
		v := m.node(name)
		if m.IntN(3) > 0 && !isTransit {
			m.add(fmt.Sprintf("10.%d.0.0/16", part), origin(prefix.RangeByDearest+prefix.OriginKind(m.IntN(3)), v, area, 4))
			for _, inner := range m.inside[part] {
				e := m.entries[m.table.Addresses[m.node(inner)]]
				e.Relays = append(e.Relays, prefix.Relay{Router: v, Area: outer, Rule: prefix.Rule{Action: prefix.Block}})
			}
		}
		if isTransit {
			continue
		}
		rule := []prefix.Rule{{}, {}, {Metric: 2}, {Action: prefix.Fix, Metric: 3}, {Action: prefix.Block}}[m.IntN(5)]
		m.table.Relays = append(m.table.Relays, prefix.Relay{Router: v, Area: area, Rule: rule})
		switch kind := m.table.AreaKinds[area]; {
		case m.isISIS:
			attachment := prefix.Attachment{Router: v}
			if !m.table.Dialect.FRR {
				for _, own := range m.borders[part] {
					attachment.OwnArea = append(attachment.OwnArea, m.node(own))
				}
				slices.Sort(attachment.OwnArea)
			}
			m.table.Attached = append(m.table.Attached, attachment)
		case kind == prefix.Stub:
			m.add("0.0.0.0/0", origin(prefix.StubDefault, v, area, 1+m.IntN(2)))
		case kind == prefix.NSSA && m.maybe():
			o := origin(prefix.External2, v, area, 1)
			o.External = &prefix.External{IsAreaDefault: true}
			m.add("0.0.0.0/0", o)
		}
	}
}

// addExternals has a few routers announce a default route, and a few a prefix, from outside.
func (m *maker) addExternals() {
	for _, p := range []string{"0.0.0.0/0", "198.51.100.0/24"} {
		for range m.IntN(4) {
			part := m.IntN(parts)
			v := m.anyOf(m.inside[part])
			o := origin(prefix.External1+prefix.OriginKind(m.IntN(2)), v, "", 1+m.IntN(2))
			o.External = new(prefix.External)
			switch m.table.AreaKinds[m.names[part]] {
			case prefix.Stub:
				continue
			case prefix.NSSA:
				o.Area, o.External = m.names[part], &prefix.External{Forward: m.table.Addresses[v].Addr(), IsTranslated: m.IntN(4) > 0}
			default:
			}
			m.add(p, o)
		}
	}
}
