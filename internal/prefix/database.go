package prefix

import (
	"net/netip"

	"github.com/detour/detour/graph"
)

// A Database is what a dump of OSPF or IS-IS shows besides its links, line for line and with nothing inferred.
type Database struct {
	Adverts []Advert
	// AreaKinds holds the OSPF areas that a heading or an LSA's options show to be stub or not-so-stubby.
	AreaKinds map[string]AreaKind
	// VirtualLinks holds those that both ends report.
	VirtualLinks []VirtualLink
	// Attached lists the IS-IS routers that set the ATT bit in level 1.
	Attached []graph.NodeID
	// RouterIDs holds each OSPF router's ID, and for IS-IS the address by which a router says that it is known.
	RouterIDs map[graph.NodeID]netip.Addr
	// IsIPv6 says that the links and the adverts are those of IPv6.
	IsIPv6  bool
	Dialect Dialect
}

// An Advert is one router's announcement of one prefix: a stub network, an LSA, or an entry of an LSP.
type Advert struct {
	Kind AdvertKind
	// Prefix has no bits set beyond its length. For an ASBRSummary it is the ASBR's router ID, as a /32.
	Prefix netip.Prefix
	// Router is graph.NoNode for an external route whose ASBR is in none of the dump's areas.
	Router graph.NodeID
	// Area is an OSPF area or an IS-IS level. It is "" for an external route of type 5, which is in no area.
	Area   string
	Metric graph.Cost

	// The rest is for external routes. ASBR is the ID of the advertising router.
	ASBR netip.Addr
	// Forward is the forwarding address. It is the zero value where the LSA has 0.0.0.0.
	Forward netip.Addr
	// Propagates is the P bit of an LSA of type 7: it asks a border router to pass the route on.
	Propagates bool
}

// An AdvertKind says how a prefix is announced.
type AdvertKind uint8

const (
	// Reachable is a stub network or a LAN's subnet in OSPF, and any prefix without the down bit in IS-IS.
	// A LAN's subnet has an advert from each of its routers, at that router's cost into the LAN.
	Reachable AdvertKind = iota
	// Summary is an LSA of type 3, or an IS-IS prefix with the down bit.
	Summary
	// ASBRSummary is an LSA of type 4.
	ASBRSummary
	// ExternalType1 is an LSA of type 5 or 7 whose metric is of type 1.
	ExternalType1
	// ExternalType2 is one whose metric is of type 2.
	ExternalType2
)

// An AreaKind says which external routes an OSPF area takes.
type AreaKind uint8

const (
	// Normal areas take all of them.
	Normal AreaKind = iota
	// Stub areas take none.
	Stub
	// NSSA is a not-so-stubby area, which takes only those of its own routers (RFC 3101).
	NSSA
)

// A VirtualLink joins two routers in OSPF's backbone, by their shortest path through another area.
type VirtualLink struct {
	Ends    [2]graph.NodeID
	Transit string
}

// A Dialect holds the choices in which routers differ, and which no database shows.
// They are the defaults of the system that printed the dump.
type Dialect struct {
	// RFC1583 says that routers choose among paths to ASBRs by cost alone. Otherwise
	// they prefer one within a non-backbone area (RFC 2328, section 16.4.1).
	RFC1583 bool
	// FRR says that FRRouting printed all of the dump.
	FRR bool
}
