// Package routers is the slow oracle for OSPF and IS-IS. Each router works out its own table from the
// adverts of the others, as the RFCs describe it, round after round until none changes its mind.
// It shares no routing code with package igp. No link between routers may cost nothing.
package routers

import (
	"maps"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
)

// never is the cost where there is no route. A few of them add up without overflow.
const never = graph.Inf / 8

// A Lab is a network with some links down.
type Lab struct {
	g        *graph.Graph
	table    *prefix.Table
	areas    []*area // in the order of their names
	backbone *area
	isISIS   bool
	down     []graph.LinkID
}

type area struct {
	name string
	// hops holds each member's ways to its neighbours, with their costs.
	hops       map[graph.NodeID]map[igp.Hop]graph.Cost
	overloaded map[graph.NodeID]bool
	costs      map[[2]graph.NodeID]graph.Cost
	links      []graph.LinkID
	// virtualEnds lists the ends of the virtual links that are up through the area.
	virtualEnds []graph.NodeID
}

// New returns the lab of a network, which must have areas. All its origins must name their areas.
func New(n *igp.Network, down ...graph.LinkID) *Lab {
	lab := &Lab{g: n.Graph, table: prefix.Sealed(n.Prefixes).Open(), down: down}
	for _, a := range n.Areas {
		lab.areas = append(lab.areas, lab.newArea(a))
		lab.isISIS = prefix.IsLevel(a.Name)
	}
	lab.backbone = lab.area(map[bool]string{false: igp.Backbone, true: igp.Level2}[lab.isISIS])
	for _, l := range lab.table.VirtualLinks {
		transit := lab.area(l.Transit)
		for end, v := range l.Ends {
			if cost := transit.cost(v, l.Ends[1-end]); cost < never {
				lab.backbone.hops[v][igp.Hop{Link: graph.NoLink, To: l.Ends[1-end]}] = cost
				transit.virtualEnds = append(transit.virtualEnds, v)
			}
		}
		lab.backbone.measure()
	}
	return lab
}

func (lab *Lab) area(name string) *area {
	return lab.areas[slices.IndexFunc(lab.areas, func(a *area) bool { return a.name == name })]
}

func (lab *Lab) newArea(own igp.Area) *area {
	g := own.Graph
	a := &area{name: own.Name, hops: make(map[graph.NodeID]map[igp.Hop]graph.Cost), overloaded: make(map[graph.NodeID]bool)}
	node := func(v graph.NodeID) graph.NodeID { id, _ := lab.g.FindNode(g.NodeName(v)); return id }
	link := func(l graph.LinkID) graph.LinkID { id, _ := lab.g.FindLink(g.LinkName(l)); return id }
	isUp := func(arc graph.Arc) bool { return !slices.Contains(lab.down, link(arc.Link)) }
	for _, v := range g.Routers() {
		hops := make(map[igp.Hop]graph.Cost)
		a.hops[node(v)], a.overloaded[node(v)] = hops, g.Role(v) == graph.Overloaded
		for _, out := range g.Arcs(v) {
			if !isUp(out) {
				continue
			}
			a.links = append(a.links, link(out.Link))
			cost := g.Link(out.Link).CostFrom(v)
			if g.Role(out.To) != graph.LAN {
				hops[igp.Hop{Link: link(out.Link), To: node(out.To), Onward: graph.NoLink}] = cost
				continue
			}
			for _, onward := range g.Arcs(out.To) {
				if onward.To != v && isUp(onward) {
					hops[igp.Hop{Link: link(out.Link), To: node(onward.To), Onward: link(onward.Link)}] = cost + g.Link(onward.Link).CostFrom(out.To)
				}
			}
		}
	}
	a.measure()
	return a
}

// measure is the method of Floyd and Warshall.
func (a *area) measure() {
	a.costs = make(map[[2]graph.NodeID]graph.Cost)
	for v, hops := range a.hops {
		a.costs[[2]graph.NodeID{v, v}] = 0
		for h, cost := range hops {
			a.costs[[2]graph.NodeID{v, h.To}] = min(a.cost(v, h.To), cost)
		}
	}
	for via := range a.hops {
		for u := range a.hops {
			for v := range a.hops {
				if cost := a.cost(u, via) + a.cost(via, v); cost < a.cost(u, v) && !a.overloaded[via] {
					a.costs[[2]graph.NodeID{u, v}] = cost
				}
			}
		}
	}
}

func (a *area) cost(from, to graph.NodeID) graph.Cost {
	if cost, known := a.costs[[2]graph.NodeID{from, to}]; known {
		return cost
	}
	return never
}

// firstHops returns those that start a shortest path. A virtual link is none.
func (a *area) firstHops(from, to graph.NodeID) (hops []igp.Hop) {
	for h, cost := range a.hops[from] {
		if h.Link != graph.NoLink && cost+a.cost(h.To, to) == a.cost(from, to) && (h.To == to || !a.overloaded[h.To]) {
			hops = append(hops, h)
		}
	}
	return hops
}

func (lab *Lab) areasOf(v graph.NodeID) []*area {
	return slices.DeleteFunc(slices.Clone(lab.areas), func(a *area) bool { return a.hops[v] == nil })
}

func (lab *Lab) hasBackboneNeighbour(v graph.NodeID) bool { return len(lab.backbone.hops[v]) > 0 }

// isBorder reports whether a router acts as an ABR, or sets the ATT bit.
func (lab *Lab) isBorder(v graph.NodeID) bool {
	if len(lab.areasOf(v)) < 2 || lab.backbone.hops[v] == nil {
		return false
	}
	if i := slices.IndexFunc(lab.table.Attached, func(a prefix.Attachment) bool { return a.Router == v && a.OwnArea != nil }); i >= 0 {
		return slices.ContainsFunc(slices.Collect(maps.Keys(lab.backbone.hops)), func(w graph.NodeID) bool {
			return lab.backbone.cost(v, w) < never && !slices.Contains(lab.table.Attached[i].OwnArea, w)
		})
	}
	if lab.isISIS || lab.hasBackboneNeighbour(v) {
		return lab.hasBackboneNeighbour(v)
	}
	isBackboneStub := func(o prefix.Origin) bool {
		return o.Router == v && o.Kind == prefix.Internal && o.Area == igp.Backbone && o.Link == graph.NoLink
	}
	return slices.ContainsFunc(lab.table.Entries, func(e prefix.Entry) bool { return slices.ContainsFunc(e.Origins, isBackboneStub) }) ||
		slices.ContainsFunc(lab.g.Arcs(v), func(a graph.Arc) bool { return slices.Contains(lab.backbone.links, a.Link) })
}
