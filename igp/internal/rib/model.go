// Package rib chooses routes as OSPF and IS-IS do. The name is the field's: routing information base.
//
// Routers route to prefixes. A prefix has a table (table.go): two trees of shortest paths that span all
// areas, one seeded by the prefix's origins and one by what border routers announce of it (relay.go). One
// comparison ranks the routes that a router finds there (route.go), or to an ASBR (external.go). A
// destination (destination.go) lists the prefixes that match it, and a router takes the longest that it has a route for.
//
// A [Worker] tries a change on one destination. It repairs the trees, has the routers that moved choose again, and hands their next hops to package fib.
package rib

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/igp/internal/ispf"
	"github.com/detour/detour/internal/embed"
	"github.com/detour/detour/internal/prefix"
)

// A Network is what a model is made from.
type Network struct {
	Graph *graph.Graph
	// Areas has at least one, and only OSPF's areas or only the levels of IS-IS.
	Areas    []Area
	Prefixes *prefix.Table
	// HomeArea returns the name of the area that holds a router's own address, or "" if the network does not say.
	HomeArea func(graph.NodeID) string
	// Owners holds the router that has each interface address.
	Owners map[netip.Addr]graph.NodeID
	// AllowsFreeHops says that a scenario may make a link cost nothing.
	AllowsFreeHops bool
}

// An Area is an OSPF area or an IS-IS level, with the whole network's ids for its nodes and links.
type Area struct {
	Name  string
	Graph *graph.Graph
	embed.Embedding
}

// An areaID is an index into the model's areas.
type areaID int32

const noArea areaID = -1

// A member is a router in one of its areas. The searches take each area as a graph of its own.
type member struct {
	router graph.NodeID
	area   areaID
	// vertex has the router's own routes, and entry is where those of others lead to. They differ for an overloaded
	// router: no arc leads to its vertex and none leaves its entry, so no route can pass through it.
	vertex, entry ispf.Vertex
	// relay is what it announces into the area, unless a prefix has its own rule.
	relay prefix.Rule
}

// A memberID is an index into the model's members.
type memberID int32

const noMember memberID = -1

// A Model is a network laid out for routing. It is safe for concurrent use.
type Model struct {
	Network
	matcher *prefix.Matcher

	isISIS bool
	// backbone is the area that joins the others: OSPF's backbone, or level 2. It may be noArea.
	backbone areaID
	kinds    []prefix.AreaKind // by area
	phases   []phase

	// members is in order of router and then area. Those of v are from firstMember[v] up to firstMember[v+1].
	members     []member
	firstMember []memberID
	// ids is by node, and routerOf by vertex. A router's first vertex has the same number as its id.
	ids      []fib.RouterID
	routerOf []graph.NodeID
	// borders lists the routers that are in several areas.
	borders         []graph.NodeID
	hasBackboneStub map[graph.NodeID]bool

	layout
	virtualLinks []virtualLink
	ranges       []areaRange
	// rangesOf holds, by an entry of the prefixes, the indexes of its ranges.
	rangesOf map[int][]rangeID
	ownAreas map[graph.NodeID][]graph.NodeID
}

// NewModel lays out a network. It takes O(n + m) memory, and O(k²) for a LAN of k routers.
func NewModel(n Network) (*Model, error) {
	m := &Model{Network: n, matcher: prefix.NewMatcher(n.Prefixes), backbone: noArea, ownAreas: make(map[graph.NodeID][]graph.NodeID)}
	m.Areas = slices.SortedStableFunc(slices.Values(n.Areas), compareAreas)
	for id, a := range m.Areas {
		m.isISIS = prefix.IsLevel(a.Name)
		m.kinds = append(m.kinds, n.Prefixes.AreaKinds[a.Name])
		if a.Name == prefix.Backbone || a.Name == prefix.Level2 {
			m.backbone = areaID(id)
		}
	}
	if err := checkIDs(n.Prefixes, n.Graph); err != nil {
		return nil, err
	}
	m.numberRouters()
	m.findMembers()
	for _, r := range n.Prefixes.Relays {
		if id := m.member(r.Router, m.area(r.Area)); id != noMember {
			m.members[id].relay = r.Rule
		}
	}
	for _, a := range n.Prefixes.Attached {
		m.ownAreas[a.Router] = a.OwnArea
	}
	if err := m.layOut(); err != nil {
		return nil, err
	}
	m.findRanges()
	m.findBackboneStubs()
	m.findPhases()
	return m, nil
}

// compareAreas orders OSPF's areas by their ids, as numbers, and level 1 before level 2.
func compareAreas(a, b Area) int {
	idA, _ := netip.ParseAddr(a.Name)
	idB, _ := netip.ParseAddr(b.Name)
	return cmp.Or(idA.Compare(idB), cmp.Compare(a.Name, b.Name))
}

// checkIDs refuses prefixes that were read with a larger graph.
func checkIDs(t *prefix.Table, g *graph.Graph) error {
	for i := range t.Entries {
		for _, o := range t.Entries[i].Origins {
			if int(o.Router) >= g.NumNodes() || int(o.Link) >= g.NumLinks() || o.Router != graph.NoNode && g.Role(o.Router) == graph.LAN {
				return fmt.Errorf("the origins of %s are not routers of the network's graph", &t.Entries[i])
			}
		}
	}
	return nil
}

// numberRouters goes depth first, so that routers which are near each other in the network are near in memory too.
func (m *Model) numberRouters() {
	g := m.Graph
	m.ids = slices.Repeat([]fib.RouterID{fib.NoRouter}, g.NumNodes())
	for start := range graph.NodeID(g.NumNodes()) {
		for stack := []graph.NodeID{start}; len(stack) > 0; {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if m.ids[v] != fib.NoRouter {
				continue
			}
			m.ids[v] = fib.RouterID(len(m.routerOf))
			m.routerOf = append(m.routerOf, v)
			for _, a := range g.Arcs(v) {
				stack = append(stack, a.To)
			}
		}
	}
}

// ID returns a node's number in the forwarding graphs.
func (m *Model) ID(v graph.NodeID) fib.RouterID { return m.ids[v] }

// Node is the reverse of ID.
func (m *Model) Node(id fib.RouterID) graph.NodeID { return m.routerOf[id] }

func (m *Model) findMembers() {
	g := m.Graph
	isOverloaded := make(map[member]bool)
	isPlaced := make([]bool, g.NumNodes())
	for id, a := range m.Areas {
		for own, v := range a.Nodes {
			role, in := a.Graph.Role(graph.NodeID(own)), member{router: v, area: areaID(id)}
			if role != graph.LAN {
				m.members = append(m.members, in)
				isPlaced[v] = true
			}
			if role == graph.Overloaded {
				isOverloaded[in] = true
			}
		}
	}
	for v := range graph.NodeID(g.NumNodes()) {
		if !isPlaced[v] && g.Role(v) != graph.LAN {
			m.members = append(m.members, member{router: v}) // it has no links there, and reaches only itself
		}
	}
	slices.SortStableFunc(m.members, func(a, b member) int { return int(a.router - b.router) })

	newVertex := func(router graph.NodeID) ispf.Vertex {
		m.routerOf = append(m.routerOf, router)
		return ispf.Vertex(len(m.routerOf) - 1)
	}
	m.firstMember = make([]memberID, g.NumNodes()+1)
	for i := range m.members {
		in := &m.members[i]
		splits := isOverloaded[*in]
		m.firstMember[in.router+1]++
		in.vertex = ispf.Vertex(m.ids[in.router])
		if m.firstMember[in.router+1] > 1 {
			in.vertex = newVertex(in.router)
			m.borders = append(m.borders, in.router)
		}
		in.entry = in.vertex
		if splits {
			in.entry = newVertex(in.router)
		}
		if m.isISIS && in.area != m.backbone {
			in.relay.Action = prefix.Block // nothing is leaked down unless a router is told to
		}
	}
	m.borders = slices.Compact(m.borders)
	for v := range g.NumNodes() {
		m.firstMember[v+1] += m.firstMember[v]
	}
}

// area returns the area with a name, or noArea. A network of one area has all that names any.
func (m *Model) area(name string) areaID {
	if len(m.Areas) == 1 {
		return 0
	}
	return areaID(slices.IndexFunc(m.Areas, func(a Area) bool { return a.Name == name }))
}

// membersOf returns a router's members: those from first up to end.
func (m *Model) membersOf(v graph.NodeID) (first, end memberID) {
	return m.firstMember[v], m.firstMember[v+1]
}

func (m *Model) isBorder(v graph.NodeID) bool { return m.firstMember[v+1]-m.firstMember[v] > 1 }

// member returns a router in an area, or noMember.
func (m *Model) member(v graph.NodeID, area areaID) memberID {
	for id, end := m.membersOf(v); id < end; id++ {
		if m.members[id].area == area {
			return id
		}
	}
	return noMember
}

// homes returns the members that announce a router's own address. In OSPF that is one: in the
// area that the network names, or else the backbone, or else the first. In IS-IS it is both levels.
func (m *Model) homes(v graph.NodeID) (first, end memberID) {
	first, end = m.membersOf(v)
	if m.isISIS || end-first < 2 {
		return first, end
	}
	home := m.member(v, m.area(m.HomeArea(v)))
	if home == noMember {
		home = m.member(v, m.backbone)
	}
	if home == noMember {
		home = first
	}
	return home, home + 1
}

// Hop returns the next hop that an arc stands for.
func (m *Model) Hop(a ispf.ArcID) fib.Hop { return m.forwarding.Hops[a] }

// Forwarding returns the topology that the model's graphs are on.
func (m *Model) Forwarding() *fib.Topology { return m.forwarding }
