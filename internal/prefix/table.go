package prefix

import (
	"cmp"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
)

// A Table holds a network's prefixes with their origins, and the policy of its border routers. Its zero
// value has no prefixes, and leaves all policy to the protocol's defaults. Do not change one that is in use.
type Table struct {
	// Entries is in the order of [Entry.Compare].
	Entries []Entry
	// Addresses holds, by router, the prefix by which others reach it. Only that router originates it.
	Addresses map[graph.NodeID]netip.Prefix
	// HiddenASBRs holds, by router ID, the summaries of each ASBR that is in none of the network's areas.
	HiddenASBRs map[netip.Addr][]Origin

	// Relays holds what border routers do with a prefix that has no relay of its own for them.
	// Without one here either, OSPF passes all on, and IS-IS passes level 1 up and nothing down.
	Relays       []Relay
	AreaKinds    map[string]AreaKind
	VirtualLinks []VirtualLink
	// Attached lists the IS-IS routers that set the ATT bit. Without a database, all do that are in both levels.
	Attached []Attachment

	IsFromDatabase, IsIPv6 bool
	Dialect                Dialect
}

// An Entry is a prefix or a name, with all who announce it.
type Entry struct {
	// Prefix is the zero value if the entry has a Name, such as "internet".
	Prefix  netip.Prefix
	Name    string
	Origins []Origin
	Relays  []Relay
}

// String returns the prefix or the name.
func (e *Entry) String() string {
	if e.Name != "" {
		return e.Name
	}
	return e.Prefix.String()
}

// Compare puts prefixes first, by address and then length, and names after them.
func (e *Entry) Compare(other *Entry) int {
	return cmp.Or(cmp.Compare(e.Name, other.Name), e.Prefix.Addr().Compare(other.Prefix.Addr()), e.Prefix.Bits()-other.Prefix.Bits())
}

// IsLinkSubnet reports whether the prefix is only that of a link between routers.
func (e *Entry) IsLinkSubnet() bool {
	return slices.ContainsFunc(e.Origins, func(o Origin) bool { return o.Kind == Internal }) &&
		!slices.ContainsFunc(e.Origins, func(o Origin) bool { return o.Kind == Internal && o.Link == graph.NoLink })
}

// An Origin is a router that announces a prefix of its own accord, and not because it has learnt it.
type Origin struct {
	Kind OriginKind
	// Router is graph.NoNode for an external route whose ASBR is hidden.
	Router graph.NodeID
	// Link is graph.NoLink, unless the origin depends on one. An Internal origin is then the link's subnet,
	// and its Metric comes on top of the link's cost. An external one has its forwarding address on that link.
	Link graph.LinkID
	// Area is "" for an external route of type 5, and for an Internal origin in the area of the router's own address.
	Area   string
	Metric graph.Cost

	// External is nil unless the kind is External1 or External2.
	External *External
}

// An OriginKind says what an origin is.
type OriginKind uint8

const (
	// Internal is a network of the router's own.
	Internal OriginKind = iota
	// External1 is a route from outside OSPF, whose metric adds to the cost of the way to the router.
	External1
	// External2 is one whose metric outweighs that cost.
	External2
	// Hidden is a border router's summary of something in an area that the network does not show. Traffic counts as delivered there.
	Hidden
	// StubDefault is the default route that a border router gives a stub area, whether it has one itself or not.
	StubDefault
	// RangeByDearest stands for the prefixes within it in Area, at the metric of the dearest (RFC 2328).
	RangeByDearest
	// RangeByCheapest has the metric of the cheapest (RFC 1583, and IS-IS).
	RangeByCheapest
	// RangeFixed has a metric of its own.
	RangeFixed
)

// IsRange reports whether the kind is one of the three ranges.
func (k OriginKind) IsRange() bool { return k >= RangeByDearest }

// External holds what only external routes have.
type External struct {
	// ASBR is the ID of the router, by which a hidden one is found.
	ASBR netip.Addr
	// Forward is where traffic is sent in place of the router, or the zero value.
	Forward netip.Addr
	// IsTranslated says that border routers pass the route on from its NSSA.
	IsTranslated bool
	// IsStandby says that they do so only once no other route to the prefix is left. A translator passes on one at a time.
	IsStandby bool
	// IsAreaDefault says that this is a border router's default route for an NSSA, and so leads nowhere by itself.
	IsAreaDefault bool
}

// Delivers reports whether traffic has arrived once it is at the origin.
func (o *Origin) Delivers() bool {
	return o.Kind <= Hidden && (o.External == nil || !o.External.IsAreaDefault)
}

// A Relay says what a border router announces into one of its areas, of a route that it has from another.
type Relay struct {
	Router graph.NodeID
	Area   string
	Rule
}

// A Rule turns a border router's own cost into the metric that it announces.
type Rule struct {
	Action Action
	Metric graph.Cost
}

// An Action is a kind of rule.
type Action uint8

const (
	// Pass announces the router's own cost, plus the rule's metric.
	Pass Action = iota
	// Fix announces the rule's metric, whatever the cost.
	Fix
	// Block announces nothing.
	Block
)

// An Attachment is a router that sets the ATT bit, and so is a default route for level 1.
type Attachment struct {
	Router graph.NodeID
	// OwnArea lists the routers of level 2 that are in its own area, in order. It sets the
	// bit for as long as level 2 takes it to any other router (ISO 10589, section 7.2.9.2).
	OwnArea []graph.NodeID
}

// Find returns the index of the entry with a prefix or a name, or where that would go.
func (t *Table) Find(p netip.Prefix, name string) (index int, found bool) {
	wanted := &Entry{Prefix: p, Name: name}
	return slices.BinarySearchFunc(t.Entries, wanted, func(e Entry, wanted *Entry) int { return e.Compare(wanted) })
}

// Within returns the entries that lie within a prefix, and are longer.
func (t *Table) Within(p netip.Prefix) []Entry {
	first, found := t.Find(p, "")
	if found {
		first++
	}
	end := first
	for end < len(t.Entries) && p.Contains(t.Entries[end].Prefix.Addr()) {
		end++
	}
	return t.Entries[first:end]
}

// DefaultRoute returns the prefix that matches every address.
func (t *Table) DefaultRoute() netip.Prefix {
	if t.IsIPv6 {
		return netip.PrefixFrom(netip.IPv6Unspecified(), 0)
	}
	return netip.PrefixFrom(netip.IPv4Unspecified(), 0)
}

// Sealed holds a table where other modules cannot see it, so that its layout is no part of the released interface.
type Sealed struct{ table *Table }

// Seal wraps a table.
func Seal(t *Table) Sealed { return Sealed{t} }

// Open returns the table, or an empty one.
func (s Sealed) Open() *Table {
	if s.table == nil {
		return new(Table)
	}
	return s.table
}
