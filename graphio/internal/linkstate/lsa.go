package linkstate

import (
	"cmp"
	"math"
	"net/netip"
	"strings"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
)

// From RFC 2328, but for the metric of RFC 6987 and the flag of RFC 1793.
const (
	ospfMaxAge    = 3600
	ospfDoNotAge  = 0x8000
	ospfMaxMetric = 0xffff
	// These are the bits B, E and V of a router LSA.
	ospfBorderBit, ospfExternalBit, ospfVirtualBit = 1, 2, 4
)

// These are among an LSA's options: E says that the area takes external routes. N/P marks
// a not-so-stubby area in a router LSA, and in one of type 7 asks for it to be passed on.
const externalOption, nssaOption = 0x02, 0x08

// lsaOptions holds the options that a vendor shows, and those of them that are set.
type lsaOptions struct{ shown, set uint32 }

func hexOptions(hex string) lsaOptions {
	return lsaOptions{externalOption | nssaOption, hexNumber(hex)}
}

// namedOptions is for a list such as "E DC" or "*|-|-|-|N/P|-|E|-", which can show some of the options.
func namedOptions(list string, shown uint32) lsaOptions {
	options := lsaOptions{shown: shown}
	for name := range strings.FieldsFuncSeq(list, func(r rune) bool { return strings.ContainsRune(" |,", r) }) {
		switch name {
		case "E":
			options.set |= externalOption
		case "NP", "N/P":
			options.set |= nssaOption
		}
	}
	return options
}

type lsaKind int

const (
	otherLSA lsaKind = iota
	routerLSA
	networkLSA
	opaqueLSA
	summaryLSA     // type 3
	asbrSummaryLSA // type 4
	externalLSA    // type 5
	nssaLSA        // type 7
)

func (k lsaKind) isRoute() bool    { return k >= summaryLSA }
func (k lsaKind) isExternal() bool { return k >= externalLSA }

// kindOfLSA knows the vendors' names for the kinds.
func kindOfLSA(name string) lsaKind {
	name = strings.ToLower(name)
	has := func(part string) bool { return strings.Contains(name, part) }
	switch {
	case has("opaq"):
		return opaqueLSA
	case has("sum") && (has("asb") || has("boundary")):
		return asbrSummaryLSA
	case has("sum"):
		return summaryLSA
	case has("nssa"), has("type-7"):
		return nssaLSA
	case has("extern"):
		return externalLSA
	case strings.HasPrefix(name, "router"):
		return routerLSA
	case strings.HasPrefix(name, "network"):
		return networkLSA
	}
	return otherLSA
}

// noArea is the area of the LSAs of type 5, which are flooded through all.
const noArea = ""

// An lsaKey is what all copies of one LSA have in common.
type lsaKey struct {
	area       string
	kind       lsaKind
	id, router string
}

// An lsa is one copy of a link-state advertisement.
type lsa struct {
	lsaKey
	instance instance
	line     int
	// sequence is noSequence for a vendor that prints none.
	sequence int64
	checksum uint32
	age      int64
	options  lsaOptions
	// areaKind is what the area's heading says, and dialect is that of the vendor.
	areaKind prefix.AreaKind
	dialect  prefix.Dialect
	// mayBeBrief says that its first line is also all that a list of LSAs shows of it.
	mayBeBrief bool

	// A router LSA has these. declared is -1 if the number of links is not given.
	links                           []*routerLink
	declared                        int
	border, isASBR, endsVirtualLink bool
	// A network LSA has the routers on the LAN.
	attached []string
	// A network LSA or a route has a mask. Its length is -1 until it is read.
	maskLength int
	route
	// An opaque LSA has any of these.
	annotations []*annotation
	nodeSIDs    []prefixSID
	srgb        []igp.LabelRange
}

const noSequence = math.MinInt64

// A prefixSID is the index of an address in segment routing.
type prefixSID struct {
	address netip.Addr
	index   int64
}

// setSequence takes the 32 bits as they are printed. They are signed, so that 80000001 is the first.
func (l *lsa) setSequence(hex string) { l.sequence = int64(int32(hexNumber(hex))) }

// setBits takes those of a router LSA.
func (l *lsa) setBits(bits uint32) {
	l.border = bits&ospfBorderBit != 0
	l.isASBR = bits&ospfExternalBit != 0
	l.endsVirtualLink = bits&ospfVirtualBit != 0
}

func (l *lsa) isExpired() bool { return l.age&^ospfDoNotAge >= ospfMaxAge }

// isDetailed reports whether more than a line of a summary was shown.
func (l *lsa) isDetailed() bool {
	if l.kind.isRoute() {
		return !l.mayBeBrief || l.maskLength >= 0 || l.metric >= 0
	}
	return l.declared >= 0 || l.links != nil || l.attached != nil || l.annotations != nil || l.nodeSIDs != nil || l.srgb != nil
}

// replaces reports whether l is newer than another copy, by RFC 2328, section 13.1.
// Of equal copies the fuller one counts, and of those without numbers the later in the input.
func (l *lsa) replaces(old *lsa) bool {
	if l.sequence == noSequence && old.sequence == noSequence {
		return true
	}
	order := cmp.Or(cmp.Compare(l.sequence, old.sequence), cmp.Compare(l.checksum, old.checksum))
	if order == 0 && l.isExpired() != old.isExpired() {
		return l.isExpired()
	}
	return cmp.Or(order, len(l.links)+len(l.attached)-len(old.links)-len(old.attached)) > 0
}

type linkKind int

const (
	unknownLink linkKind = iota
	pointToPoint
	transit
	stub
	virtual
)

// kindOfLink knows the vendors' names for the kinds of link in a router LSA.
func kindOfLink(d *draft.Draft, name string) linkKind {
	switch folded := draft.Fold(strings.NewReplacer("(", "", ")", "").Replace(name)); {
	case strings.Contains(folded, "pointtopoint"), folded == "p2p":
		return pointToPoint
	case strings.Contains(folded, "trans"):
		return transit
	case strings.Contains(folded, "stub"):
		return stub
	case strings.Contains(folded, "virtual"):
		return virtual
	}
	d.Fail("%.40q is not a type of OSPF link", name)
	return unknownLink
}

// A routerLink is one entry of a router LSA.
type routerLink struct {
	kind linkKind
	// id is the neighbour's router ID, the address of a LAN's designated router, or a stub's address.
	id string
	// data is the address of the interface, or a stub's mask. BIRD prints no interfaces.
	data netip.Addr
	// metric is -1 until it is read.
	metric int64
	line   int
}

// stubNetwork returns the prefix of a stub link. For other links it is not valid.
func (link *routerLink) stubNetwork() netip.Prefix {
	if link.kind != stub {
		return netip.Prefix{}
	}
	address, _ := netip.ParseAddr(link.id)
	return masked(address, link.data)
}
