package graphio

import (
	"bytes"
	"math"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/text"
)

// A nodeSet holds the nodes of a draft. A format either gives them ids, with
// node and declare, or has a header that numbers them, with number and nth.
type nodeSet struct {
	*source

	ids      []string
	index    map[string]graph.NodeID
	byNumber []graph.NodeID // 1 + the node whose id is this small integer
	arena    strings.Builder

	// undeclared holds, for a format that declares its nodes, the line that
	// first mentions each node, or 0 once it is declared.
	undeclared []int

	numbered, base int // the nodes are base to base+numbered-1
	headerLine     int

	labels    []string // as far as the last node that has one
	positions []graph.Position
	// flatAt marks the positions that are x and y. They are dropped if any
	// others are on the globe.
	flatAt  []bool
	onGlobe bool
	// maybeGlobe says that x and y are degrees if they are all in range.
	maybeGlobe bool
}

var nowhere = graph.Position{X: math.NaN(), Y: math.NaN()}

// node returns the node with this id, and adds it if it is new. Small integers
// go through an array, which spares most large files the hash map.
func (s *nodeSet) node(id []byte) graph.NodeID {
	n, small := text.Natural(id)
	small = small && (id[0] != '0' || len(id) == 1) && n < int64(16*len(s.ids)+2*len(s.in.Head.Text))
	if small && n < int64(len(s.byNumber)) && s.byNumber[n] != 0 {
		return s.byNumber[n] - 1
	}
	if !small && norm.NFC.QuickSpan(id) < len(id) {
		id = norm.NFC.Bytes(id)
	}
	v, known := s.index[string(id)]
	if !known {
		switch {
		case len(id) == 0:
			s.fail("a node has no name")
		case len(s.ids) == graph.MaxNodes:
			s.fail("there are more nodes than the limit of %d", graph.MaxNodes)
		}
		v = graph.NodeID(len(s.ids))
		s.ids = push(s.ids, s.keep(id))
	}
	if small {
		s.byNumber = pad(s.byNumber, int(n)+1, 0)
		s.byNumber[n] = v + 1
	} else if !known {
		if s.index == nil {
			s.index = make(map[string]graph.NodeID)
		}
		s.index[s.ids[v]] = v
	}
	return v
}

// has reports whether a node has this id, which must be in normal form.
func (s *nodeSet) has(id []byte) bool {
	n, ok := text.Natural(id)
	if ok && (id[0] != '0' || len(id) == 1) && n < int64(len(s.byNumber)) && s.byNumber[n] != 0 {
		return true
	}
	_, ok = s.index[string(id)]
	return ok
}

// keep copies a name into a block that it shares with others.
func (s *nodeSet) keep(name []byte) string {
	if len(name) > maxName {
		s.fail("the name %.20q… is longer than the limit of %d bytes", name, maxName)
		name = name[:maxName]
	}
	if size := s.arena.Cap(); size-s.arena.Len() < len(name) {
		s.arena.Reset()
		s.arena.Grow(min(2*size, 1<<20) + len(name))
	}
	s.arena.Write(name)
	return s.arena.String()[s.arena.Len()-len(name):]
}

// mention is node for a format in which each node must be declared somewhere.
func (s *nodeSet) mention(id []byte) graph.NodeID {
	v := s.node(id)
	s.undeclared = pad(s.undeclared, len(s.ids), max(s.line, 1))
	return v
}

// declare adds a node that must not be declared twice.
func (s *nodeSet) declare(id []byte) graph.NodeID {
	v := s.mention(id)
	if s.undeclared[v] == 0 {
		s.fail("two nodes have the id %.60q", id)
	}
	s.undeclared[v] = 0
	return v
}

// number declares as many nodes as the field says, numbered from 1.
func (s *nodeSet) number(field []byte) {
	s.numbered, s.base, s.headerLine = s.count(field, "nodes", graph.MaxNodes), 1, s.line
}

// nth returns the numbered node that the field names.
func (s *nodeSet) nth(field []byte) graph.NodeID {
	n, ok := text.Natural(field)
	if n -= int64(s.base); !ok || n < 0 || n >= int64(s.numbered) {
		s.fail("%.40q is not a node: the nodes are %d to %d", field, s.base, s.base+s.numbered-1)
		return 0
	}
	return graph.NodeID(n)
}

// label names v, unless the label is blank.
func (s *nodeSet) label(v graph.NodeID, label []byte) {
	if label = bytes.TrimSpace(label); len(label) > 0 && s.mayDescribe(v) {
		s.labels = pad(s.labels, int(v)+1, "")
		s.labels[v] = s.keep(norm.NFC.Bytes(label))
	}
}

// mayDescribe keeps one line about a far-off numbered node from taking memory
// for all the nodes before it.
func (s *nodeSet) mayDescribe(v graph.NodeID) bool {
	if int(v) > len(s.ids)+s.line+maxUnlisted {
		s.fail("node %d skips more nodes than the limit of %d", int(v)+s.base, maxUnlisted)
	}
	return s.err == nil
}

// describe gives v the label and the coordinates in p. Coordinates that are
// not numbers count as missing.
func (s *nodeSet) describe(v graph.NodeID, p place) {
	s.label(v, []byte(p.name))
	s.label(v, []byte(p.label))
	at, global := parsePosition(p.longitude, p.latitude)
	if !global {
		var ok bool
		if at, ok = parsePosition(p.x, p.y); !ok {
			return
		}
	}
	if s.mayDescribe(v) {
		s.positions, s.flatAt = pad(s.positions, int(v)+1, nowhere), pad(s.flatAt, int(v)+1, false)
		s.positions[v], s.flatAt[v] = at, !global
		s.onGlobe = s.onGlobe || global
	}
}
