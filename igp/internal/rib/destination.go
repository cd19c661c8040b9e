package rib

import (
	"cmp"
	"encoding/binary"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/igp/internal/ispf"
	"github.com/detour/detour/internal/branchless"
	"github.com/detour/detour/internal/prefix"
)

// A Destination is all that is routed alike: a router, or prefixes with the same origins and metrics. It is safe for concurrent use.
type Destination struct {
	// prefixes lists those that match, the longest first. Traffic has arrived only at an origin of the first.
	prefixes []match
	tables   []*tableSpec
	// router, unless it is graph.NoNode, is the only one at which traffic has arrived.
	router graph.NodeID
	// metric is that of the router's own address, which a cost to the router leaves out.
	metric graph.Cost
	// Origins lists the routers at which traffic may arrive.
	Origins []graph.NodeID

	hasExternals bool
	// isPlain says that all routers use one tree. Traffic then goes where each router's table says, and need not be followed.
	isPlain bool
}

// A match is one prefix of a destination.
type match struct {
	// name is that of the first prefix that was found to be routed so.
	name string
	// internal is an index into the destination's tables, or noTable.
	internal  int
	externals []external
}

const noTable = -1

// MatchName returns the prefix that a [Choice] has matched. It is "" for the address of a router that the network gives none.
func (d *Destination) MatchName(i int) string { return d.prefixes[i].name }

// Bytes returns about how much memory a destination's routes take.
func (m *Model) Bytes(d *Destination) int64 {
	trees := int64(len(d.tables)) * int64(m.numTrees())
	return trees*ispf.LabelBytes*int64(len(m.routerOf)) + fib.BytesPerRouter*int64(m.Graph.NumNodes())
}

// dependsOn reports whether a change makes one of the destination's external routes come, go, or lead elsewhere.
func (d *Destination) dependsOn(w *Worker, c *Change) bool {
	if !d.hasExternals {
		return false
	}
	for _, p := range d.prefixes {
		for i := range p.externals {
			e := &p.externals[i]
			if !w.routes.tables[e.asbr].isInUse && !e.isAreaDefault {
				continue
			}
			if e.link != graph.NoLink && slices.ContainsFunc(c.costs, func(s setting[costID, graph.Cost]) bool { return s.index == costID(2*e.link) }) ||
				e.isAreaDefault && slices.ContainsFunc(c.borders, func(s setting[graph.NodeID, borderState]) bool { return s.index == e.router }) {
				return true
			}
		}
	}
	return false
}

// A Catalogue makes destinations, and gives the same one for all that is routed alike. It is for one goroutine.
type Catalogue struct {
	*Model
	tables       map[string]*tableSpec
	tableNumbers map[*tableSpec]int64
	destinations map[string]*Destination
	// isExact says that metrics are told apart even where only their differences count.
	isExact bool
}

// NewCatalogue returns an empty one. Unless isExact is set, two prefixes whose metrics differ by
// the same amount at all origins are one destination, whose [Choice] has the costs of the first.
func (m *Model) NewCatalogue(isExact bool) *Catalogue {
	hasFixedMetric := slices.ContainsFunc(m.members, func(m member) bool { return m.relay.Action == prefix.Fix })
	return &Catalogue{m, make(map[string]*tableSpec), make(map[*tableSpec]int64), make(map[string]*Destination), isExact || hasFixedMetric}
}

// Router returns the destination of traffic to a router, which must not be a LAN.
func (c *Catalogue) Router(v graph.NodeID) *Destination {
	if address, known := c.Prefixes.Addresses[v]; known {
		return c.destination(v, nil, c.matcher.Covering(address), address)
	}
	own := &prefix.Entry{Origins: []prefix.Origin{{Kind: prefix.Internal, Router: v, Link: graph.NoLink}}}
	return c.destination(v, own, c.matcher.Covering(c.Prefixes.DefaultRoute()), c.Prefixes.DefaultRoute())
}

// Entry returns the destination of one of the network's prefixes or names.
func (c *Catalogue) Entry(index int) *Destination {
	e := &c.Prefixes.Entries[index]
	if e.Name != "" {
		return c.destination(graph.NoNode, e, c.matcher.Covering(c.Prefixes.DefaultRoute()), c.Prefixes.DefaultRoute())
	}
	return c.destination(graph.NoNode, nil, c.matcher.Covering(e.Prefix), e.Prefix)
}

// Target returns the destination of a name, a prefix or an address.
func (c *Catalogue) Target(target string) (*Destination, error) {
	if err := c.matcher.Check(target); err != nil {
		return nil, err
	}
	if index, isName := c.Prefixes.Find(netip.Prefix{}, target); isName {
		return c.Entry(index), nil
	}
	p, _ := prefix.Parse(target)
	return c.destination(graph.NoNode, nil, c.matcher.Covering(p), p), nil
}

// destination takes an entry with no prefix, or nil, and then the entries that hold an address.
func (c *Catalogue) destination(router graph.NodeID, named *prefix.Entry, covering []int, address netip.Prefix) *Destination {
	d := &Destination{router: router}
	// The shortest comes first, so that its tables have the same indexes in all destinations.
	if address.Addr().Is6() == c.Prefixes.IsIPv6 {
		if attached := c.attachedDefault(); attached != nil {
			c.addMatch(d, attached, noEntry, netip.Prefix{})
		}
	}
	for _, index := range slices.Backward(covering) {
		c.addMatch(d, &c.Prefixes.Entries[index], index, address)
	}
	if named != nil {
		c.addMatch(d, named, noEntry, netip.Prefix{})
	}
	slices.Reverse(d.prefixes)
	c.findOrigins(d)

	first := &d.prefixes[0]
	d.isPlain = len(d.tables) == 1 && !d.hasExternals && c.numTrees() == 1 && first.internal == 0 && !d.tables[0].hasLinkOrigins
	// Where nothing else is an origin, a router is routed as its prefixes are.
	if len(d.Origins) == 1 {
		d.router = graph.NoNode
	}
	if first.internal != noTable && (router != graph.NoNode || !c.isExact) {
		d.metric = leastMetric(d.tables[first.internal].origins)
	}
	key := c.destinationKey(d)
	if known := c.destinations[key]; known != nil {
		return known
	}
	c.destinations[key] = d
	return d
}

const noEntry = -1

// attachedDefault returns the default route that the ATT bit gives level 1, or nil. Routers prefer one that is announced as a prefix.
func (m *Model) attachedDefault() *prefix.Entry {
	e := &prefix.Entry{Prefix: m.Prefixes.DefaultRoute()}
	add := func(v graph.NodeID) {
		kind := prefix.StubDefault
		if !m.isBorder(v) {
			kind = prefix.Hidden // the network does not show level 2
		}
		e.Origins = append(e.Origins, prefix.Origin{Kind: kind, Router: v, Link: graph.NoLink, Area: prefix.Level1})
	}
	for _, a := range m.Prefixes.Attached {
		add(a.Router)
	}
	if m.isISIS && !m.Prefixes.IsFromDatabase {
		for _, v := range m.borders {
			if m.Graph.Role(v) != graph.Overloaded {
				add(v)
			}
		}
	}
	if e.Origins == nil {
		return nil
	}
	return e
}

func (c *Catalogue) findOrigins(d *Destination) {
	add := func(t *tableSpec) {
		for _, o := range t.origins {
			if o.kind != prefix.StubDefault {
				d.Origins = append(d.Origins, c.members[o.member].router)
			}
		}
	}
	first := &d.prefixes[0]
	if first.internal != noTable {
		add(d.tables[first.internal])
	}
	for _, e := range first.externals {
		if !e.isAreaDefault {
			add(d.tables[e.asbr])
		}
	}
	slices.Sort(d.Origins)
	d.Origins = slices.Compact(d.Origins)
}

// addMatch appends an entry's prefix. index is its place among the network's, and address is what is being looked up.
func (c *Catalogue) addMatch(d *Destination, e *prefix.Entry, index int, address netip.Prefix) {
	p := match{internal: noTable}
	if e.Name != "" || e.Prefix.IsValid() {
		p.name = e.String()
	}
	if t := c.internalTable(e, index, address); t != nil {
		p.internal = d.addTable(c.share(t, c.isExact))
	}
	for _, o := range e.Origins {
		if o.External == nil {
			continue
		}
		x := external{router: o.Router, source: sourceOf(o.Kind), metric: o.Metric, link: o.Link, isAreaDefault: o.External.IsAreaDefault, isStandby: o.External.IsStandby}
		x.asbr = d.addTable(c.share(c.asbrTable(o), true))
		if forward := o.External.Forward; forward.IsValid() {
			x.hasForward = true
			for _, i := range c.matcher.Covering(prefix.Host(forward)) {
				if t := c.internalTable(&c.Prefixes.Entries[i], i, prefix.Host(forward)); t != nil {
					x.forward = append(x.forward, d.addTable(c.share(t, true)))
				}
			}
		}
		p.externals = append(p.externals, x)
		d.hasExternals = true
	}
	d.prefixes = append(d.prefixes, p)
}

func (d *Destination) addTable(t *tableSpec) int {
	if !slices.Contains(d.tables, t) {
		d.tables = append(d.tables, t)
	}
	return slices.Index(d.tables, t)
}

// origins returns those of an entry's origins that seed a tree, in order of member.
func (m *Model) origins(all []prefix.Origin) (origins []origin) {
	for _, o := range all {
		if o.External != nil || o.Kind.IsRange() {
			continue
		}
		first, end := m.homes(o.Router)
		if o.Area != "" {
			first = m.member(o.Router, m.area(o.Area))
			end = first + 1
		}
		link := noCost
		if o.Link != graph.NoLink {
			link = costID(fib.DirectionOf(o.Link, o.Router, m.Graph.Link(o.Link).Other(o.Router)))
		}
		for id := max(first, 0); id < end; id++ {
			origins = append(origins, origin{id, o.Kind, link, o.Metric})
		}
	}
	slices.SortStableFunc(origins, func(a, b origin) int { return int(a.member - b.member) })
	return origins
}

// internalTable returns the table of an entry, or nil if it has only external routes.
func (c *Catalogue) internalTable(e *prefix.Entry, index int, address netip.Prefix) *tableSpec {
	t := &tableSpec{origins: c.origins(e.Origins), ranges: c.rangesOf[index], owner: graph.NoNode}
	if len(t.origins)+len(t.ranges) == 0 {
		return nil
	}
	for _, r := range e.Relays {
		if id := c.member(r.Router, c.area(r.Area)); id != noMember {
			t.relays = append(t.relays, relay{id, r.Rule})
		}
	}
	slices.SortFunc(t.relays, func(a, b relay) int { return int(a.member - b.member) })
	// RFC 2328 has a router ignore summaries of its own range. FRR also ignores those of all that lies within it.
	if c.Prefixes.Dialect.FRR && len(c.ranges) > 0 {
		for _, i := range c.matcher.Covering(e.Prefix) {
			t.mutedBy = append(t.mutedBy, c.rangesOf[i]...)
		}
	}
	t.hasLinkOrigins = slices.ContainsFunc(t.origins, func(o origin) bool { return o.link != noCost })
	t.hasAreaDefault = slices.ContainsFunc(t.origins, func(o origin) bool { return o.kind == prefix.StubDefault })
	if owner, known := c.Owners[address.Addr()]; known && t.hasLinkOrigins && address.IsSingleIP() {
		t.owner = owner
	}
	return t
}

// asbrTable returns the table that leads to the origin of an external route.
func (c *Catalogue) asbrTable(o prefix.Origin) *tableSpec {
	t := &tableSpec{owner: graph.NoNode, scope: toASBR}
	if o.Router == graph.NoNode {
		t.origins = c.origins(c.Prefixes.HiddenASBRs[o.External.ASBR])
		return t
	}
	if o.Area != "" && !o.External.IsTranslated {
		t.scope = toASBRInNSSA
	}
	for id, end := c.membersOf(o.Router); id < end; id++ {
		if area := c.members[id].area; o.Area == "" && c.kinds[area] == prefix.Normal || o.Area != "" && area == c.area(o.Area) {
			t.origins = append(t.origins, origin{member: id, kind: prefix.Internal, link: noCost})
		}
	}
	return t
}

func leastMetric(origins []origin) graph.Cost {
	if len(origins) == 0 {
		return 0
	}
	return slices.MinFunc(origins, func(a, b origin) int { return cmp.Compare(a.metric, b.metric) }).metric
}

// A key collects numbers, by which equal things are found.
type key []byte

func (k key) with(numbers ...int64) key {
	for _, n := range numbers {
		k = binary.AppendVarint(k, n)
	}
	return k
}

// share returns an earlier table that routes as t does, or else t. If isExact is set, that has the same costs too.
func (c *Catalogue) share(t *tableSpec, isExact bool) *tableSpec {
	k := key{}.with(int64(branchless.OneIf(isExact)), int64(t.owner), int64(t.scope), int64(len(t.origins)), int64(len(t.relays)), int64(len(t.ranges)))
	least := graph.Cost(0)
	isAbsolute := func(r relay) bool { return r.Action == prefix.Fix || r.Metric < 0 }
	if !isExact && !t.hasLinkOrigins && t.ranges == nil && !slices.ContainsFunc(t.relays, isAbsolute) {
		least = leastMetric(t.origins)
	}
	for _, o := range t.origins {
		k = k.with(int64(o.member), int64(o.kind), int64(o.link), int64(o.metric-least))
	}
	for _, r := range t.relays {
		k = k.with(int64(r.member), int64(r.Action), int64(r.Metric))
	}
	for _, r := range slices.Concat(t.ranges, t.mutedBy) {
		k = k.with(int64(r))
	}
	if known := c.tables[string(k)]; known != nil {
		return known
	}
	c.tables[string(k)] = t
	c.tableNumbers[t] = int64(len(c.tableNumbers))
	return t
}

func (c *Catalogue) destinationKey(d *Destination) string {
	k := key{}.with(int64(d.router), int64(d.metric), int64(len(d.tables)))
	for _, t := range d.tables {
		k = k.with(c.tableNumbers[t])
	}
	for _, p := range d.prefixes {
		k = k.with(int64(p.internal), int64(len(p.externals)))
		for _, e := range p.externals {
			metric := e.metric
			if !c.isExact {
				metric -= p.externals[0].metric
			}
			k = k.with(int64(e.router), int64(e.source), int64(metric), int64(e.asbr), int64(e.link), int64(len(e.forward)))
			k = k.with(int64(branchless.OneIf(e.isAreaDefault)), int64(branchless.OneIf(e.hasForward)), int64(branchless.OneIf(e.isStandby)))
			for _, t := range e.forward {
				k = k.with(int64(t))
			}
		}
	}
	return string(k)
}
