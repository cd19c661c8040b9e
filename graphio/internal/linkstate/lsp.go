package linkstate

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
)

// A listing is one router's print of one level.
type listing struct {
	instance instance
	level    string
	systems  []*system // in the order printed, which is that of their system IDs
	// byFRR says that FRRouting printed it.
	byFRR bool
}

// A system is a router with its LSPs, and those of the LANs for which it is the designated router.
type system struct {
	shown    string // as in an LSP ID: the system ID, or the hostname or its start
	hostname string
	id       string // "" until it is known
	lsps     []*lsp

	// nodes is what assemble makes of the LSPs: the router under ownNode, and each LAN under its number.
	nodes map[string]*isisNode
}

// ownNode is the number of the router itself among its pseudonodes, and firstFragment that of an LSP's start.
const ownNode, firstFragment = "00", "00"

func (s *system) name() string { return cmp.Or(s.hostname, s.shown) }

// An lsp is one copy of one fragment of a link-state packet.
type lsp struct {
	pseudonode, fragment string
	sequence             uint32
	purged               bool
	// attached and overloaded are the bits in the header. The IPv6 topology has its own, which not all vendors show.
	attached, overloaded                              bool
	showsIPv6Bits, attachedForIPv6, overloadedForIPv6 bool
	// statements counts the lines of its body that meant something.
	statements int

	hostname string
	reports  []*report
	prefixes []reach
	// subnets holds those of the prefixes that may be on the router's own links, with their metrics.
	subnets    map[netip.Prefix]int64
	addresses  []netip.Addr
	identities []identity
	router     igp.Router
}

func (l *lsp) part() string { return l.pseudonode + "-" + l.fragment }

func (l *lsp) setIPv6Bits(attached, overloaded bool) {
	l.showsIPv6Bits, l.attachedForIPv6, l.overloadedForIPv6 = true, attached, overloaded
}

// replaces reports whether l is newer than another copy, by ISO 10589, section 7.3.16.
// Of equal copies the fuller one counts, since some commands print more than others.
func (l *lsp) replaces(old *lsp) bool {
	if l.sequence == old.sequence && l.purged != old.purged {
		return l.purged
	}
	return cmp.Or(cmp.Compare(l.sequence, old.sequence), l.statements-old.statements) > 0
}

// A report is an LSP's entry for a neighbour.
type report struct {
	// neighbour is a router as the dump shows it, until it is replaced by that router's id.
	neighbour, pseudonode string
	style                 style
	adjacency
}

// A style is a way of reporting neighbours or prefixes. A router that uses several is taken by the first.
type style int

const (
	wideStyle   style = iota
	listedStyle       // without saying how they came, as in Junos's list above the TLVs
	narrowStyle
	ipv6Style // in the IPv6 topology of RFC 5120
	otherStyle
	riskStyle // not an adjacency, but the shared-risk groups of one (RFC 5307)
)

// splitNode parts a name such as r1.02 into the router and the pseudonode.
func splitNode(node string) (router, pseudonode string) {
	dot := strings.LastIndexByte(node, '.')
	return node[:dot], strings.ToLower(node[dot+1:])
}

// nodeID returns the id of the vertex for a router or one of its LANs.
func nodeID(router, pseudonode string) string {
	if pseudonode == ownNode {
		return router
	}
	return router + "." + pseudonode
}

// An isisNode joins the fragments of a router or a LAN.
type isisNode struct {
	*vertex
	fragments []*lsp
	attached  bool
	numbered  bool // it advertises more than single addresses
}

// assemble sets nodes, for the standard topology or that of IPv6. It returns the LSPs that
// routers would not use: those that are purged, or whose first fragment is missing.
func (s *system) assemble(forIPv6 bool) (unused []string) {
	s.nodes = make(map[string]*isisNode)
	byNode := make(map[string][]*lsp)
	for _, l := range slices.SortedFunc(slices.Values(s.lsps), func(a, b *lsp) int { return strings.Compare(a.part(), b.part()) }) {
		if l.purged || l.fragment != firstFragment && byNode[l.pseudonode] == nil {
			unused = append(unused, s.shown+"."+l.part())
		} else {
			byNode[l.pseudonode] = append(byNode[l.pseudonode], l)
		}
	}
	for pseudonode, fragments := range byNode {
		node := joinFragments(fragments, forIPv6 && pseudonode == ownNode) // all topologies share a LAN's LSP
		node.id = nodeID(s.id, pseudonode)
		node.label = s.name()
		if pseudonode != ownNode {
			node.label = lanPrefix + node.label + "." + pseudonode
			node.role = graph.LAN
		}
		s.nodes[pseudonode] = node
	}
	return unused
}

func joinFragments(fragments []*lsp, forIPv6 bool) *isisNode {
	first := fragments[0] // only its bits count
	node := &isisNode{vertex: newVertex(""), fragments: fragments, attached: first.attached}
	if forIPv6 && first.showsIPv6Bits {
		node.attached = first.attachedForIPv6
	}
	if first.overloaded || forIPv6 && first.overloadedForIPv6 {
		node.role = graph.Overloaded
	}
	taken := narrowStyle
	for _, l := range fragments {
		for _, r := range l.reports {
			taken = min(taken, r.style)
		}
	}
	if forIPv6 {
		taken = ipv6Style
	}
	for _, l := range fragments {
		for _, r := range l.reports {
			if r.style == taken {
				node.report(nodeID(r.neighbour, r.pseudonode), r.adjacency)
			}
		}
		for subnet, metric := range l.subnets {
			node.subnets[subnet] = metric
			node.numbered = node.numbered || !subnet.IsSingleIP()
		}
		node.addresses = append(node.addresses, l.addresses...)
		completeRouter(&node.router, l.router)
	}
	slices.SortFunc(node.addresses, netip.Addr.Compare)
	for _, l := range fragments {
		for _, r := range l.reports {
			if r.style == riskStyle {
				node.annotate(annotation{nodeID(r.neighbour, r.pseudonode), r.adjacency})
			}
		}
	}
	return node
}
