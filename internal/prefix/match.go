package prefix

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"sort"
	"strings"
	"unicode"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/job"
)

// Parse reads a prefix, or an address, which it returns as the prefix of that address alone. It reports false for anything else.
func Parse(text string) (netip.Prefix, bool) {
	if address, err := netip.ParseAddr(text); err == nil && address.Zone() == "" {
		return Host(address), true
	}
	p, err := netip.ParsePrefix(text)
	return p.Masked(), err == nil
}

// Host returns the prefix that holds only one address.
func Host(address netip.Addr) netip.Prefix { return netip.PrefixFrom(address, address.BitLen()) }

// A Matcher finds the entries that cover a prefix. It is safe for concurrent use.
type Matcher struct {
	table   *Table
	indexes map[netip.Prefix]int
	lengths []int // that any entry has, the longest first
}

// NewMatcher indexes a table.
func NewMatcher(t *Table) *Matcher {
	m := &Matcher{table: t, indexes: make(map[netip.Prefix]int, len(t.Entries))}
	for i := range t.Entries {
		if p := t.Entries[i].Prefix; p.IsValid() {
			m.indexes[p] = i
			if !slices.Contains(m.lengths, p.Bits()) {
				m.lengths = append(m.lengths, p.Bits())
			}
		}
	}
	slices.Sort(m.lengths)
	slices.Reverse(m.lengths)
	return m
}

// Covering returns the indexes of the entries that hold all of p, the longest first. That is the order in which a router tries them.
func (m *Matcher) Covering(p netip.Prefix) (indexes []int) {
	for _, length := range m.lengths {
		if length > p.Bits() {
			continue
		}
		if i, found := m.indexes[netip.PrefixFrom(p.Addr(), length).Masked()]; found {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// Check returns an error unless a target is a name that some router announces, or a prefix or an address that some router may have a route for.
func (m *Matcher) Check(target string) error {
	t := m.table
	p, isPrefix := Parse(target)
	if _, isName := t.Find(netip.Prefix{}, target); isName && target != "" {
		return nil
	}
	switch {
	case !isPrefix:
		return fmt.Errorf("no router announces %.80q", target)
	case m.Covering(p) == nil && (len(t.Attached) == 0 || p.Addr().Is6() != t.IsIPv6):
		return fmt.Errorf("no router announces %s, or a prefix that holds it", target)
	}
	return nil
}

// A Target is where traffic goes: a router or, if that is graph.NoNode, a prefix, an address or a name.
type Target struct {
	Router graph.NodeID
	Prefix string
}

// Name returns the target as a user would name it.
func (t Target) Name(g *graph.Graph) string {
	if t.Prefix != "" {
		return t.Prefix
	}
	return g.NodeName(t.Router)
}

// FindTarget looks up what a user has named. A router comes first, since in OSPF its name is an address too.
func (m *Matcher) FindTarget(g *graph.Graph, name string) (Target, error) {
	if v, isNode := sort.Find(g.NumNodes(), func(v int) int { return strings.Compare(name, g.NodeName(graph.NodeID(v))) }); isNode {
		return Target{Router: graph.NodeID(v)}, job.NeedRouter(g, graph.NodeID(v))
	}
	err := m.Check(name)
	if _, isPrefix := Parse(name); err != nil && (!isPrefix || len(m.table.Entries) == 0) {
		_, err = g.FindNode(name) // which lists the nearest
		if names := m.table.names(); names != nil {
			err = fmt.Errorf("%w; the names that routers announce are %s", err, strings.Join(names[:min(len(names), namesListed)], ", "))
		}
	}
	return Target{graph.NoNode, name}, err
}

const namesListed = 5

func (t *Table) names() (names []string) {
	first, _ := t.Find(netip.Prefix{}, "\x00")
	for _, e := range t.Entries[first:] {
		names = append(names, e.Name)
	}
	return names
}

// CheckClaim refuses a target that could not be told from a node, or that looks like a prefix and is none.
func CheckClaim(g *graph.Graph, target string) error {
	_, isPrefix := Parse(target)
	_, isNode := sort.Find(g.NumNodes(), func(v int) int { return strings.Compare(target, g.NodeName(graph.NodeID(v))) })
	switch {
	case target == "":
		return errors.New("the name is empty")
	case isPrefix:
		return nil
	case strings.ContainsFunc(target, func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) }):
		return errors.New("a name cannot hold a blank, a comma or a semicolon, which part the names in a file")
	case isNode:
		return errors.New("a node has that name")
	case strings.Trim(target, "0123456789./") == "" && strings.Contains(target, "."):
		return errors.New("it is not a prefix, such as 192.0.2.0/24")
	}
	return nil
}

// A Claim says that a router announces a name or a prefix.
type Claim struct {
	Router graph.NodeID
	Target string
}

// With returns a copy of the table in which routers also announce some targets, at no cost and in the area of their own address.
func (t *Table) With(claims []Claim) *Table {
	all := *t
	all.Entries = slices.Clone(t.Entries)
	for _, c := range claims {
		e := Entry{Name: c.Target, Origins: []Origin{{Kind: Internal, Router: c.Router, Link: graph.NoLink}}}
		if p, isPrefix := Parse(c.Target); isPrefix {
			e.Prefix, e.Name = p, ""
		}
		all.Entries = append(all.Entries, e)
	}
	slices.SortStableFunc(all.Entries, func(a, b Entry) int { return a.Compare(&b) })
	joined := all.Entries[:0]
	for _, e := range all.Entries {
		last := len(joined) - 1
		switch {
		case last < 0 || joined[last].Compare(&e) != 0:
			joined = append(joined, e)
		case !slices.ContainsFunc(joined[last].Origins, func(o Origin) bool { return o.Router == e.Origins[0].Router && o.Delivers() }):
			joined[last].Origins = append(slices.Clip(joined[last].Origins), e.Origins...)
		}
	}
	all.Entries = joined
	return &all
}

// Claims returns what With has added, in the order of the entries.
func (t *Table) Claims() (claims []Claim) {
	for i := range t.Entries {
		for _, o := range t.Entries[i].Origins {
			if o.Kind == Internal && o.Area == "" {
				claims = append(claims, Claim{o.Router, t.Entries[i].String()})
			}
		}
	}
	return claims
}
