package prefix

import (
	"fmt"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
)

// soleRouter returns the one router that has a prefix as a network of its own, or [graph.NoNode].
func (e *Entry) soleRouter() graph.NodeID {
	if routers := e.internalRouters(); len(routers) == 1 {
		return routers[0]
	}
	return graph.NoNode
}

func (e *Entry) internalRouters() (routers []graph.NodeID) {
	for _, o := range e.Origins {
		if o.Kind == Internal {
			routers = append(routers, o.Router)
		}
	}
	return slices.Compact(routers)
}

// findAddresses gives each router the host prefix of its router ID or, failing that, its first that is not on a link.
func (in *inference) findAddresses() {
	isOnLink := make(map[netip.Addr]bool)
	for _, v := range in.Graph.Routers() {
		for _, a := range in.Graph.Arcs(v) {
			isOnLink[in.Address(a.Link, v)] = true
		}
	}
	in.table.Addresses = make(map[graph.NodeID]netip.Prefix)
	for i := range in.table.Entries {
		e := &in.table.Entries[i]
		if v := e.soleRouter(); e.Prefix.IsSingleIP() && v != graph.NoNode {
			_, hasOne := in.table.Addresses[v]
			if e.Prefix.Addr() == in.db.RouterIDs[v] || !hasOne && !isOnLink[e.Prefix.Addr()] {
				in.table.Addresses[v] = e.Prefix
			}
		}
	}
}

// A segment is a link between two routers, or a LAN: the routers on it, in order, each with its link.
type segment []graph.Arc

func (in *inference) segments() (all []segment) {
	g := in.Graph
	for v := range graph.NodeID(g.NumNodes()) {
		if g.Role(v) == graph.LAN {
			all = append(all, g.Arcs(v))
			continue
		}
		for _, a := range g.Arcs(v) {
			if v < a.To && g.Role(a.To) != graph.LAN {
				all = append(all, segment{{To: v, Link: a.Link}, a})
			}
		}
	}
	return all
}

// findLinkSubnets ties the subnets of links to those links. A subnet is known by an interface's
// address or else, as IS-IS need not give one, by being announced by just the routers on the link.
func (in *inference) findLinkSubnets() {
	matcher := NewMatcher(in.table)
	unnumbered := slices.DeleteFunc(in.segments(), func(s segment) bool { return in.tieByAddress(matcher, s) })
	shared := make(map[string][]*Entry)
	for i := range in.table.Entries {
		e := &in.table.Entries[i]
		if routers := e.internalRouters(); len(routers) > 1 && !e.Prefix.IsSingleIP() {
			shared[fmt.Sprint(routers)] = append(shared[fmt.Sprint(routers)], e)
		}
	}
	// Parallel links get the subnets with their own metrics first.
	for _, needsMetrics := range []bool{true, false} {
		unnumbered = slices.DeleteFunc(unnumbered, func(s segment) bool {
			var routers []graph.NodeID
			for _, a := range s {
				routers = append(routers, a.To)
			}
			return in.tieSmallest(shared[fmt.Sprint(routers)], s, needsMetrics)
		})
	}
	in.tieForwardingAddresses()
}

// tieByAddress reports whether it has found a segment's subnet.
func (in *inference) tieByAddress(matcher *Matcher, s segment) (found bool) {
	for _, a := range s {
		address := in.Address(a.Link, a.To)
		// An unnumbered link borrows the router's own address.
		if !address.IsValid() || in.table.Addresses[a.To] == Host(address) {
			continue
		}
		for _, i := range matcher.Covering(Host(address)) {
			if e := &in.table.Entries[i]; e.Prefix.Bits() > 0 && in.tie(e, s) {
				found = true
				if !e.Prefix.IsSingleIP() { // some routers announce the two ends' addresses, besides or in place of the subnet
					break
				}
			}
		}
	}
	return found
}

// pointToPointHostBits is the most that the usual subnet of a link has: a /30 or a /126.
const pointToPointHostBits = 2

// tieSmallest ties to a segment the smallest of some prefixes that fits, and reports whether there is one.
// A customer's network on two routers looks much the same, so its metrics or its size must show that it is the link's.
func (in *inference) tieSmallest(candidates []*Entry, s segment, needsMetrics bool) bool {
	var smallest *Entry
	for _, e := range candidates {
		fits := e.Prefix.Addr().BitLen()-e.Prefix.Bits() <= pointToPointHostBits || in.CountsHops
		if needsMetrics {
			fits = !slices.ContainsFunc(s, func(a graph.Arc) bool {
				return !slices.ContainsFunc(e.Origins, func(o Origin) bool { return o.Router == a.To && o.Metric == in.Graph.Link(a.Link).CostFrom(a.To) })
			})
		}
		isTied := slices.ContainsFunc(e.Origins, func(o Origin) bool { return o.Link != graph.NoLink })
		if fits && !isTied && (smallest == nil || e.Prefix.Bits() > smallest.Prefix.Bits()) {
			smallest = e
		}
	}
	return smallest != nil && in.tie(smallest, s)
}

// tie makes the origins of a prefix depend on a segment's links, and reports whether any of its routers is one.
func (in *inference) tie(e *Entry, s segment) (found bool) {
	for i := range e.Origins {
		o := &e.Origins[i]
		k, isOnSegment := slices.BinarySearchFunc(s, o.Router, func(a graph.Arc, v graph.NodeID) int { return int(a.To - v) })
		if o.Kind != Internal || !isOnSegment {
			continue
		}
		found = true
		if o.Link == graph.NoLink {
			o.Link = s[k].Link
			o.Metric -= in.Graph.Link(o.Link).CostFrom(o.Router)
		}
	}
	return found
}

// tieForwardingAddresses notes the link of its ASBR that each forwarding address in an NSSA is on. If that
// link fails, the ASBR picks another address of its own. One of type 5 is a next hop outside OSPF, and just goes.
func (in *inference) tieForwardingAddresses() {
	for _, e := range in.table.Entries {
		for i := range e.Origins {
			o := &e.Origins[i]
			if o.External == nil || !o.External.Forward.IsValid() || o.Area == "" {
				continue
			}
			for _, a := range in.Graph.Arcs(o.Router) {
				if in.Address(a.Link, o.Router) == o.External.Forward && in.table.Addresses[o.Router] != Host(o.External.Forward) {
					o.Link = a.Link
				}
			}
		}
	}
}
