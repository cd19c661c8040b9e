// Package igp models routers as they are: running IS-IS or OSPF, with areas, and
// with traffic spread over all paths of equal cost. It needs no tiebreaking scheme.
//
// A [Network] wraps a graph with what else routers know. Package graphio reads one from a router's
// database or a graph file, a [Builder] makes one by name, and igp.Network{Graph: g} is one too.
//
// Routers route to prefixes, by longest match at each hop. [Routes] shows that for one destination.
// [Impact] tries every failure on all of them, and an [Evaluator] any [Scenario]. [TILFA] finds fast reroute.
package igp

import (
	"maps"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/prefix"
)

// A Network is a graph with what routers and planners know about it. All but the
// graph may be left out. The calls of this package check it, and do not change it.
type Network struct {
	Graph *graph.Graph
	// Links is nil, or has an entry for each link of the graph, by its id. A graph numbers its links by the names
	// of their ends, and not in the order in which they were added. So use a [Builder], or [graph.Graph.FindLink].
	Links []Link
	// Routers is nil, or has an entry for each node of the graph.
	Routers []Router
	// Areas holds the OSPF areas or the IS-IS levels. With none, the whole graph is one.
	Areas []Area
	// Demands is the traffic that the network carries.
	Demands []Demand
	// CapacityUnit and TrafficUnit are [BitsPerSecond], or "" where the input names no unit.
	CapacityUnit, TrafficUnit Unit
	// FileOrder lists the nodes as their file did, for a format whose demands name them by that order. It is otherwise nil.
	FileOrder []graph.NodeID
	// Prefixes holds what the routers announce. It goes by the ids of the graph that it was read or built with.
	Prefixes Prefixes
}

// Prefixes holds the prefixes and names that routers announce, and the policy of border routers.
// With its zero value, routers announce only themselves, and border routers keep to the protocol's defaults.
type Prefixes prefix.Sealed

func (p Prefixes) table() *prefix.Table { return prefix.Sealed(p).Open() }

// Names returns the prefixes, in order of address, and then the names.
func (p Prefixes) Names() []string {
	entries := p.table().Entries
	names := make([]string, len(entries))
	for i := range entries {
		names[i] = entries[i].String()
	}
	return names
}

// A Unit says what capacities or demands count.
type Unit string

// BitsPerSecond is the unit of every figure that was given with one.
const BitsPerSecond Unit = "bit/s"

// A Link holds what a graph does not say of a link.
type Link struct {
	// Groups names the shared-risk groups that it is in.
	Groups []string
	// Ends holds the interfaces at the link's U and at its V. U is the end whose name is first in byte order.
	Ends [2]Interface
	// Name may be "". Otherwise it must be the link's [graph.Graph.LinkName], so that an entry in the wrong place is refused.
	Name string
}

// An Interface is one end of a link. A zero field is unknown.
type Interface struct {
	Address netip.Addr
	// Capacity bounds the traffic that leaves by this end.
	Capacity float64
	// AdjacencySIDs holds the label that sends a packet out here to each neighbour,
	// by that router's name. Only a LAN has several.
	AdjacencySIDs map[string]uint32
}

// A Router holds what a graph does not say of a node.
type Router struct {
	// Area names the OSPF area that holds the router's own address. If it is "", that is
	// the backbone, or for a router outside the backbone the first of its areas.
	Area string
	// NodeSID is the router's index in segment routing, if HasNodeSID is set.
	NodeSID    uint32
	HasNodeSID bool
	// SRGB holds the labels that the router takes for such indexes, in their order.
	SRGB []LabelRange
}

// A LabelRange is so many MPLS labels from First on.
type LabelRange struct{ First, Size uint32 }

// An Area is an OSPF area or an IS-IS level.
type Area struct {
	// Name is an area's id, in dotted form or as one number, or a level.
	Name string
	// Graph holds the area's nodes and links, under the names that they have in the
	// whole network. Its costs and roles are the area's own: IS-IS levels may differ in them.
	Graph *graph.Graph
}

// The names of areas that have a meaning.
const (
	Backbone = "0.0.0.0"
	Level1   = "L1"
	Level2   = "L2"
)

// A Demand is the traffic from one router to another, or to a prefix.
type Demand struct {
	Source, Target graph.NodeID
	Traffic        float64
	// Prefix, unless it is "", takes the place of Target. It is a prefix, an address, or a name that routers announce.
	Prefix string
}

// A Group is a set of links that share a risk, such as a duct.
type Group struct {
	Name  string
	Links []graph.LinkID
}

// Groups returns the shared-risk groups in order of name, each with its links in order.
func (n *Network) Groups() []Group {
	links := make(map[string][]graph.LinkID)
	for l, link := range n.Links {
		for _, name := range link.Groups {
			links[name] = append(links[name], graph.LinkID(l))
		}
	}
	groups := make([]Group, 0, len(links))
	for _, name := range slices.Sorted(maps.Keys(links)) {
		groups = append(groups, Group{name, slices.Compact(links[name])})
	}
	return groups
}
