package draft

import (
	"bytes"
	"fmt"
	"math"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/text"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
)

// A nodeSet holds the nodes of a draft. A format either gives them ids, with
// Node and Declare, or has a header that numbers them, with Number and Nth.
type nodeSet struct {
	*source

	IDs      []string
	index    idIndex
	byNumber []graph.NodeID // 1 + the node whose id is this small integer
	arena    strings.Builder

	// Undeclared holds, for a format that declares its nodes, the line that
	// first mentions each node, or 0 once it is declared.
	Undeclared []int

	Numbered, base int // the nodes are base to base+Numbered-1
	HeaderLine     int

	Labels    []string // as far as the last node that has one
	Positions []graph.Position
	// flatAt marks the positions that are x and y. They are dropped if any
	// others are on the globe.
	flatAt  []bool
	onGlobe bool
	// MaybeGlobe says that x and y are degrees if they are all in range.
	MaybeGlobe bool

	// Each list goes as far as the last node that has an entry.
	roles   []graph.Role
	routers []igp.Router
	members map[string][]NodeInArea // by area
	claims  []claim
}

var nowhere = graph.Position{X: math.NaN(), Y: math.NaN()}

// Node returns the node with this id, and adds it if it is new. Small integers
// go through an array, which spares most large files the hash map.
func (s *nodeSet) Node(id []byte) graph.NodeID {
	n, small := text.Natural(id)
	small = small && (id[0] != '0' || len(id) == 1) && n < int64(16*len(s.IDs)+2*len(s.In.Head.Text))
	if small && n < int64(len(s.byNumber)) && s.byNumber[n] != 0 {
		return s.byNumber[n] - 1
	}
	if !small && norm.NFC.QuickSpan(id) < len(id) {
		id = norm.NFC.Bytes(id)
	}
	slot := s.index.find(id, s.IDs)
	v, known := slot.nodeAfter-1, slot.nodeAfter != 0
	if !known {
		switch {
		case len(id) == 0:
			s.Fail("a node has no name")
		case len(s.IDs) == graph.MaxNodes:
			s.Fail("there are more nodes than the limit of %d", graph.MaxNodes)
		}
		v = graph.NodeID(len(s.IDs))
		s.IDs = Push(s.IDs, s.keep(id))
	}
	if small {
		s.byNumber = Pad(s.byNumber, int(n)+1, 0)
		s.byNumber[n] = v + 1
	} else if !known {
		s.index.fill(slot, v)
	}
	return v
}

// Has reports whether a node has this id, which must be in normal form.
func (s *nodeSet) Has(id []byte) bool {
	n, ok := text.Natural(id)
	if ok && (id[0] != '0' || len(id) == 1) && n < int64(len(s.byNumber)) && s.byNumber[n] != 0 {
		return true
	}
	return s.index.find(id, s.IDs).nodeAfter != 0
}

// keep copies a name into a block that it shares with others.
func (s *nodeSet) keep(name []byte) string {
	if len(name) > MaxName {
		s.Fail("the name %.20q… is longer than the limit of %d bytes", name, MaxName)
		name = name[:MaxName]
	}
	if size := s.arena.Cap(); size-s.arena.Len() < len(name) {
		s.arena.Reset()
		s.arena.Grow(min(2*size, 1<<20) + len(name))
	}
	s.arena.Write(name)
	return s.arena.String()[s.arena.Len()-len(name):]
}

// Mention is Node for a format in which each node must be declared somewhere.
func (s *nodeSet) Mention(id []byte) graph.NodeID {
	v := s.Node(id)
	s.Undeclared = Pad(s.Undeclared, len(s.IDs), max(s.Line, 1))
	return v
}

// Declare adds a node that must not be declared twice.
func (s *nodeSet) Declare(id []byte) graph.NodeID {
	v := s.Mention(id)
	if s.Undeclared[v] == 0 {
		s.Fail("two nodes have the id %.60q", id)
	}
	s.Undeclared[v] = 0
	return v
}

// Number declares as many nodes as the field says, numbered from 1.
func (s *nodeSet) Number(field []byte) {
	s.Numbered = s.Count(field, "nodes", graph.MaxNodes)
	s.base = 1
	s.HeaderLine = s.Line
}

// Nth returns the numbered node that the field names.
func (s *nodeSet) Nth(field []byte) graph.NodeID {
	n, ok := text.Natural(field)
	n -= int64(s.base)
	if !ok || n < 0 || n >= int64(s.Numbered) {
		s.Fail("%.40q is not a node: the nodes are %d to %d", field, s.base, s.base+s.Numbered-1)
		return 0
	}
	return graph.NodeID(n)
}

// Label names v, unless the label is blank.
func (s *nodeSet) Label(v graph.NodeID, label []byte) {
	label = bytes.TrimSpace(label)
	if len(label) > 0 && s.mayDescribe(v) {
		s.Labels = Pad(s.Labels, int(v)+1, "")
		s.Labels[v] = s.keep(norm.NFC.Bytes(label))
	}
}

// mayDescribe keeps one line about a far-off numbered node from taking memory
// for all the nodes before it.
func (s *nodeSet) mayDescribe(v graph.NodeID) bool {
	if int(v) > len(s.IDs)+s.Line+maxUnlisted {
		s.Fail("node %d skips more nodes than the limit of %d", int(v)+s.base, maxUnlisted)
	}
	return s.Err == nil
}

// SetRole gives v a role.
func (s *nodeSet) SetRole(v graph.NodeID, role graph.Role) {
	if s.mayDescribe(v) {
		s.roles = Pad(s.roles, int(v)+1, graph.Router)
		s.roles[v] = role
	}
}

// Router returns what is known of the router v, to be filled in.
func (s *nodeSet) Router(v graph.NodeID) *igp.Router {
	s.routers = Pad(s.routers, int(v)+1, igp.Router{})
	return &s.routers[v]
}

// ParseRole reads a value of the role attribute. Engineers call a router that carries no transit a stub, and IS-IS calls it overloaded.
func ParseRole(value string) (graph.Role, error) {
	switch strings.ToLower(value) {
	case "", graph.Router.String():
		return graph.Router, nil
	case "stub", graph.Overloaded.String():
		return graph.Overloaded, nil
	case graph.LAN.String():
		return graph.LAN, nil
	}
	return graph.Router, fmt.Errorf("%s is %.40q; it takes router, stub, overloaded or lan", RoleAttribute, value)
}

// describeRouter gives v the role, the area and the announcements in p.
func (s *nodeSet) describeRouter(v graph.NodeID, p Place) {
	switch role, err := ParseRole(p.Role); {
	case err != nil:
		s.Fail("%w", err)
	case role != graph.Router:
		s.SetRole(v, role)
	}
	for _, target := range SplitTargets(p.Announces) {
		s.claims = append(s.claims, claim{prefix.Claim{Router: v, Target: target}, s.Line})
	}
	switch {
	case p.Area == "":
	case prefix.AreaID(p.Area) == "":
		s.Fail("%s is %.40q, which is not an OSPF area such as 0.0.0.1", AreaAttribute, p.Area)
	case s.mayDescribe(v):
		s.Router(v).Area = prefix.AreaID(p.Area)
	}
}

// Describe gives v all that p holds. Coordinates that are not numbers count as missing.
func (s *nodeSet) Describe(v graph.NodeID, p Place) {
	s.describeRouter(v, p)
	s.Label(v, []byte(p.Name))
	s.Label(v, []byte(p.Label))
	at, global := ParsePosition(p.Longitude, p.Latitude)
	if !global {
		var ok bool
		at, ok = ParsePosition(p.X, p.Y)
		if !ok {
			return
		}
	}
	if s.mayDescribe(v) {
		s.Positions = Pad(s.Positions, int(v)+1, nowhere)
		s.flatAt = Pad(s.flatAt, int(v)+1, false)
		s.Positions[v], s.flatAt[v] = at, !global
		s.onGlobe = s.onGlobe || global
	}
}
