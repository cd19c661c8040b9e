package linkstate

import (
	"cmp"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
)

// maxPathMetric is the highest metric of a prefix that routers use (RFC 5305, section 4).
const maxPathMetric = 0xfe000000

// A reach is an LSP's entry for a prefix.
type reach struct {
	prefix netip.Prefix
	metric int64
	style  style
	isDown bool
}

// beats reports whether r counts before another entry of its router for the same prefix:
// a wide metric before a narrow one, then one that is not leaked, and then the lower metric.
func (r reach) beats(other reach) bool {
	if r.style == other.style && r.isDown != other.isDown {
		return other.isDown
	}
	return cmp.Or(cmp.Compare(r.style, other.style), cmp.Compare(r.metric, other.metric)) < 0
}

// An identity is an address by which a router may be known.
type identity struct {
	address netip.Addr
	source  identitySource
}

// An identitySource is a TLV that gives an identity. The surest comes first.
type identitySource int

const (
	teRouterID identitySource = iota
	routerCapability
	interfaceAddress // which counts only if the router also announces it as a host
)

// addPrefixes adds to the draft's Database what a router says in one level.
func (db *isisDatabase) addPrefixes(level string, router *isisNode) {
	node := db.Mention([]byte(router.id))
	reaches := db.chooseReaches(router)
	for _, r := range reaches {
		advert := prefix.Advert{Prefix: r.prefix, Router: node, Area: level, Metric: graph.Cost(r.metric)}
		if r.isDown && level == igp.Level1 {
			advert.Kind = prefix.Summary
		}
		db.Database.Adverts = append(db.Database.Adverts, advert)
	}
	if router.attached && level == igp.Level1 {
		db.Database.Attached = append(db.Database.Attached, node)
	}
	if id := db.routerID(router, reaches); id.IsValid() && !db.Database.RouterIDs[node].IsValid() {
		db.Database.RouterIDs[node] = id
	}
}

// chooseReaches returns one entry for each usable prefix that a router has in the chosen topology.
func (db *isisDatabase) chooseReaches(router *isisNode) (chosen []reach) {
	places := make(map[netip.Prefix]int)
	for _, l := range router.fragments {
		for _, r := range l.prefixes {
			inTopology := r.style < ipv6Style
			if db.isIPv6 && db.isMultiTopology {
				inTopology = r.style == ipv6Style
			}
			switch place, known := places[r.prefix]; {
			case !inTopology || !r.prefix.IsValid() || r.prefix.Addr().Is6() != db.isIPv6:
			case !known:
				places[r.prefix] = len(chosen)
				chosen = append(chosen, r)
			case r.beats(chosen[place]):
				chosen[place] = r
			}
		}
	}
	return slices.DeleteFunc(chosen, func(r reach) bool { return r.metric > maxPathMetric })
}

// routerID returns a router's surest identity, if it has any. For IPv6, one of IPv4 is the last resort.
func (db *isisDatabase) routerID(router *isisNode, reaches []reach) netip.Addr {
	hosts := make(map[netip.Addr]bool)
	for _, r := range reaches {
		if r.prefix.IsSingleIP() && !r.isDown {
			hosts[r.prefix.Addr()] = true
		}
	}
	var fit []identity
	for _, l := range router.fragments {
		for _, id := range l.identities {
			if (db.isIPv6 || id.address.Is4()) && (id.source != interfaceAddress || hosts[id.address]) {
				fit = append(fit, id)
			}
		}
	}
	if fit == nil {
		return netip.Addr{}
	}
	return slices.MinFunc(fit, func(a, b identity) int {
		return cmp.Or(b.address.BitLen()-a.address.BitLen(), cmp.Compare(a.source, b.source))
	}).address
}
