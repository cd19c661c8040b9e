// Package linkstate reads the link-state databases of routers.
//
// lsdb.go, isis.go and ospf.go say what a database means, whichever router printed
// it. Each of the other files parses one vendor's way of printing it.
package linkstate

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"strconv"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
)

// lanPrefix starts the name of a node that stands for a broadcast LAN.
const lanPrefix = "lan:"

// maxParallel bounds the adjacencies from one router to another, which are
// paired in quadratic time.
const maxParallel = 1024

// A vertex is a router or a LAN (the word is RFC 2328's), as one area or level of a link-state database has it.
type vertex struct {
	id, label   string
	adjacencies map[string][]adjacency // by the neighbour's id
	subnets     map[netip.Prefix]int64 // with their metrics
}

// An adjacency is one direction of a link. Only OSPF gives its address.
type adjacency struct {
	metric  int64
	address netip.Addr
}

func newVertex(id string) *vertex {
	return &vertex{id: id, adjacencies: make(map[string][]adjacency), subnets: make(map[netip.Prefix]int64)}
}

func (s *vertex) name() string { return cmp.Or(s.label, s.id) }

func (s *vertex) report(neighbour string, a adjacency) {
	s.adjacencies[neighbour] = append(s.adjacencies[neighbour], a)
}

// A circuit is two adjacencies that make a link, and its subnet if that is known.
type circuit struct {
	there, back int64
	subnet      netip.Prefix
}

// An lsdb gathers the areas or levels of a link-state database into one graph.
type lsdb struct {
	*draft.Draft
	// earlier is nil unless one link can be in several levels. It holds the
	// subnets of the links so far, by their ends.
	earlier map[[2]string][]netip.Prefix

	oneSided, guessed, lans []string
}

// addArea adds the vertices, and the links that both ends report.
func (db *lsdb) addArea(vertices []*vertex) {
	byID := make(map[string]*vertex)
	sharers := make(map[netip.Prefix]int)
	for _, s := range vertices {
		if byID[s.id] != nil {
			db.FailAt(0, "the database lists %.60q twice", s.name())
		}
		byID[s.id] = s
		for subnet := range s.subnets {
			sharers[subnet]++
		}
		if !db.Has([]byte(s.id)) {
			db.Label(db.Declare([]byte(s.id)), []byte(s.label))
		}
	}
	for _, s := range vertices {
		for _, id := range slices.Sorted(maps.Keys(s.adjacencies)) {
			switch other := byID[id]; {
			case len(s.adjacencies[id]) > maxParallel:
				db.FailAt(0, "%.60q has more links to one neighbour than the limit of %d", s.name(), maxParallel)
			case other == nil:
				db.drop(s, id, len(s.adjacencies[id]))
			case other == s:
				db.SelfLoops += (len(s.adjacencies[id]) + 1) / 2
			default:
				db.drop(s, other.name(), len(s.adjacencies[id])-len(other.adjacencies[s.id]))
				if s.id < id && len(other.adjacencies[s.id]) <= maxParallel {
					db.addLinks(s, other, db.pair(s, other, sharers))
				}
			}
		}
	}
}

func (db *lsdb) drop(from *vertex, to string, count int) {
	for range count {
		db.oneSided = append(db.oneSided, from.name()+" to "+to)
	}
}

// pair joins the adjacencies of a and b to each other by subnet, and any that
// are left by rising metric. IS-IS does not say which subnet an adjacency is
// on, but a router gives a subnet the metric of its interface.
func (db *lsdb) pair(a, b *vertex, sharers map[netip.Prefix]int) (circuits []circuit) {
	there := slices.Clone(a.adjacencies[b.id])
	back := slices.Clone(b.adjacencies[a.id])
	for _, subnet := range sharedSubnets(a, b) {
		on := func(s *vertex) func(adjacency) bool {
			return func(x adjacency) bool {
				if x.address.IsValid() {
					return subnet.Contains(x.address)
				}
				return sharers[subnet] == 2 && !subnet.IsSingleIP() && x.metric == s.subnets[subnet]
			}
		}
		if i, j := slices.IndexFunc(there, on(a)), slices.IndexFunc(back, on(b)); i >= 0 && j >= 0 {
			circuits = append(circuits, circuit{there[i].metric, back[j].metric, subnet})
			there = slices.Delete(there, i, i+1)
			back = slices.Delete(back, j, j+1)
		}
	}
	if len(there) == 0 || len(back) == 0 {
		return circuits
	}
	varied := func(list []adjacency) bool {
		slices.SortFunc(list, func(x, y adjacency) int { return cmp.Compare(x.metric, y.metric) })
		return list[0].metric != list[len(list)-1].metric
	}
	if x, y := varied(there), varied(back); x && y || x && len(there) > len(back) || y && len(back) > len(there) {
		db.guessed = append(db.guessed, a.name()+"--"+b.name())
	}
	for i := range min(len(there), len(back)) {
		circuits = append(circuits, circuit{there: there[i].metric, back: back[i].metric})
	}
	return circuits
}

// sharedSubnets returns the subnets that both advertise: IPv4 first, and the smallest first.
func sharedSubnets(a, b *vertex) (shared []netip.Prefix) {
	if len(b.subnets) < len(a.subnets) {
		a, b = b, a
	}
	for subnet := range a.subnets {
		if _, ok := b.subnets[subnet]; ok {
			shared = append(shared, subnet)
		}
	}
	slices.SortFunc(shared, func(p, q netip.Prefix) int {
		return cmp.Or(p.Addr().BitLen()-q.Addr().BitLen(), q.Bits()-p.Bits(), p.Addr().Compare(q.Addr()))
	})
	return shared
}

// addLinks adds the circuits, but for those that an earlier level may have had.
func (db *lsdb) addLinks(a, b *vertex, circuits []circuit) {
	ends := [2]string{a.id, b.id}
	earlier := db.earlier[ends]
	for _, c := range circuits {
		if slices.ContainsFunc(earlier, func(p netip.Prefix) bool { return p == c.subnet || !p.IsValid() || !c.subnet.IsValid() }) {
			continue
		}
		if db.earlier != nil {
			db.earlier[ends] = append(db.earlier[ends], c.subnet)
		}
		db.Add(db.vertexNode(a), db.vertexNode(b), false)
		db.Attribute("metric", strconv.AppendInt(nil, c.there, 10))
		db.Attribute("reverse_metric", strconv.AppendInt(nil, c.back, 10))
	}
}

func (db *lsdb) vertexNode(s *vertex) graph.NodeID { return db.Mention([]byte(s.id)) }

// noteAll adds a note that ends with the names it is about, if there are any.
func (db *lsdb) noteAll(text string, names []string) {
	slices.Sort(names)
	if len(names) > 0 {
		db.Note("%s: %s", text, draft.ListSome(slices.Compact(names)))
	}
}

// close reports what the areas had in common.
func (db *lsdb) close() {
	if len(db.IDs) == 0 {
		db.FailAt(0, "the database has no routers")
	}
	db.noteAll("dropped each adjacency that only one side reports", db.oneSided)
	db.noteAll("paired the directions of parallel links by rising metric, as no subnet shows which belong together", db.guessed)
	if db.Settings.Cost == "hops" {
		db.noteAll("read each broadcast LAN as a node, so crossing it counts as two hops", db.lans)
	} else {
		db.noteAll("gave each broadcast LAN a node of its own, which costs nothing to leave", db.lans)
	}
}
