package prefix

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/embed"
)

// A Topology holds the links that a database was read with.
type Topology struct {
	Graph *graph.Graph
	Areas map[string]*graph.Graph
	// Address returns that of a router's end of a link, or the zero value.
	Address func(l graph.LinkID, router graph.NodeID) netip.Addr
	// CountsHops says that the links' costs are not their metrics. Those of prefixes are then left out too.
	CountsHops bool
}

// A Doubt is something that the database could not settle, with the areas or prefixes that it is about.
type Doubt struct {
	Text  string
	Names []string
}

// An inference holds a table while it is being found.
type inference struct {
	Topology
	db     *Database
	table  *Table
	doubts []Doubt

	isISIS bool
	// backbone is the area that joins the others, whether the dump has it or not.
	backbone string
	areas    map[string]*area
	areasOf  map[graph.NodeID][]*area
	entries  map[netip.Prefix]*Entry
	// announced holds, with their metrics, the prefixes that a router may have learnt in one area and passed into another.
	announced map[gateway]map[netip.Prefix]graph.Cost
	// inBackbone holds the adverts of those that are announced into the backbone.
	inBackbone map[netip.Prefix][]Advert
}

type area struct {
	name  string
	graph *graph.Graph
	embed.Embedding
	// costs holds, by node of the area, those from the router that is being looked at.
	costs []graph.Cost
}

// A gateway is a router, in an area that it announces prefixes into.
type gateway struct {
	router graph.NodeID
	area   string
}

// Infer returns the table that explains a database, and what it had to assume.
//
// A border router is taken to go on announcing what it does now, for as long as it can reach that, at a
// metric that follows its own cost. What it could announce and does not is taken to be filtered.
func Infer(db *Database, t Topology) (*Table, []Doubt, error) {
	in := &inference{
		Topology: t, db: db, backbone: Backbone,
		table: &Table{AreaKinds: maps.Clone(db.AreaKinds), VirtualLinks: db.VirtualLinks, IsFromDatabase: true, IsIPv6: db.IsIPv6, Dialect: db.Dialect},
		areas: make(map[string]*area), areasOf: make(map[graph.NodeID][]*area), entries: make(map[netip.Prefix]*Entry),
		announced: make(map[gateway]map[netip.Prefix]graph.Cost), inBackbone: make(map[netip.Prefix][]Advert),
	}
	if in.table.AreaKinds == nil {
		in.table.AreaKinds = make(map[string]AreaKind)
	}
	if err := in.placeAreas(); err != nil {
		return nil, nil, err
	}
	in.sortAdverts()
	in.listEntries()
	if err := in.findPolicy(); err != nil {
		return nil, nil, err
	}
	in.addExternals()
	in.listEntries()
	in.findAddresses()
	in.findLinkSubnets()
	in.findAttached()
	if t.CountsHops {
		in.dropMetrics()
	}
	return in.table, in.doubts, nil
}

func (in *inference) placeAreas() error {
	for _, name := range slices.Sorted(maps.Keys(in.Areas)) {
		e, err := embed.Find(in.Areas[name], in.Graph)
		if err != nil {
			return err
		}
		a := &area{name: name, graph: in.Areas[name], Embedding: e}
		in.areas[name] = a
		for _, v := range a.Nodes {
			in.areasOf[v] = append(in.areasOf[v], a)
		}
		if IsLevel(name) {
			in.isISIS, in.backbone = true, Level2
		}
	}
	return nil
}

func (in *inference) isIn(v graph.NodeID, name string) bool {
	return slices.ContainsFunc(in.areasOf[v], func(a *area) bool { return a.name == name })
}

func (in *inference) isBorder(v graph.NodeID) bool {
	return len(in.areasOf[v]) > 1 && in.isIn(v, in.backbone) && in.Graph.Role(v) != graph.LAN
}

func (in *inference) doubt(text string, names []string) {
	if len(names) > 0 {
		slices.Sort(names)
		in.doubts = append(in.doubts, Doubt{text, slices.Compact(names)})
	}
}

func (in *inference) entry(p netip.Prefix) *Entry {
	if in.entries[p] == nil {
		in.entries[p] = &Entry{Prefix: p}
	}
	return in.entries[p]
}

func (in *inference) addOrigin(p netip.Prefix, kind OriginKind, at gateway, metric graph.Cost) {
	e := in.entry(p)
	e.Origins = append(e.Origins, Origin{Kind: kind, Router: at.router, Link: graph.NoLink, Area: at.area, Metric: metric})
}

// sortAdverts tells routers' own networks from what they may have passed on. IS-IS does not mark a prefix
// that is passed up into level 2. One of a router in both levels is surely its own only if it has it in level 1 too.
func (in *inference) sortAdverts() {
	isOwn := func(a Advert) bool {
		if a.Area != Level2 || !in.isBorder(a.Router) {
			return true
		}
		e := in.entries[a.Prefix]
		return e != nil && slices.ContainsFunc(e.Origins, func(o Origin) bool { return o.Router == a.Router })
	}
	for _, isLevel2 := range []bool{false, true} {
		for _, a := range in.db.Adverts {
			at := gateway{a.Router, a.Area}
			switch {
			case a.Kind > Summary, (a.Area == Level2) != isLevel2:
			case a.Kind == Reachable && isOwn(a):
				in.addOrigin(a.Prefix, Internal, at, a.Metric)
			default:
				if in.announced[at] == nil {
					in.announced[at] = make(map[netip.Prefix]graph.Cost)
				}
				in.announced[at][a.Prefix] = a.Metric
				in.entry(a.Prefix)
				if a.Area == in.backbone {
					in.inBackbone[a.Prefix] = append(in.inBackbone[a.Prefix], a)
				}
			}
		}
	}
}

// listEntries puts a copy of the entries into the table, in an order that does not depend on that of the dump.
func (in *inference) listEntries() {
	in.table.Entries = in.table.Entries[:0]
	for _, e := range slices.SortedFunc(maps.Values(in.entries), (*Entry).Compare) {
		slices.SortFunc(e.Origins, func(a, b Origin) int {
			return cmp.Or(cmp.Compare(a.Router, b.Router), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Area, b.Area), cmp.Compare(a.Metric, b.Metric))
		})
		in.table.Entries = append(in.table.Entries, *e)
	}
}

// findAttached lists the routers that set the ATT bit, each with the routers of level 2 that do not count as another area.
func (in *inference) findAttached() {
	level1, level2 := in.areas[Level1], in.areas[Level2]
	if level1 == nil {
		return
	}
	component, count := level1.graph.Components()
	ownAreas := make([][]graph.NodeID, count)
	for own, v := range level1.Nodes {
		if in.isBorder(v) {
			ownAreas[component[own]] = append(ownAreas[component[own]], v)
		}
	}
	for _, v := range slices.Compact(slices.Sorted(slices.Values(in.db.Attached))) {
		if level1.Node(v) == graph.NoNode {
			continue
		}
		a := Attachment{Router: v}
		// FRR sets the bit for any neighbour in level 2. So must a router that sets it with no other area in sight.
		if own := ownAreas[component[level1.Node(v)]]; in.isBorder(v) && !in.db.Dialect.FRR && len(own) < len(level2.graph.Routers()) {
			a.OwnArea = own
		}
		in.table.Attached = append(in.table.Attached, a)
	}
}

// dropMetrics keeps only those of type 2, which are not added to the costs of links.
func (in *inference) dropMetrics() {
	drop := func(origins []Origin) {
		for i := range origins {
			if origins[i].Kind != External2 {
				origins[i].Metric = 0
			}
		}
	}
	for i := range in.table.Entries {
		drop(in.table.Entries[i].Origins)
	}
	for _, origins := range in.table.HiddenASBRs {
		drop(origins)
	}
}
