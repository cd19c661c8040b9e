package igp

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/embed"
	"github.com/detour/detour/internal/prefix"
)

// A Builder collects a network by name, in any order. The zero value is ready to use.
type Builder struct {
	nodes   graph.Builder
	links   []NamedLink
	claims  [][2]string // a router, and what it announces
	demands []namedDemand
}

// A NamedLink is a link for a [Builder]. All but its ends may be left out.
type NamedLink struct {
	From, To string
	// Cost and Capacity are from From to To. The reverse ones are the same if they are 0, except that leaving a LAN then costs nothing.
	Cost, ReverseCost         graph.Cost
	Capacity, ReverseCapacity float64
	// Groups names the shared-risk groups that it is in.
	Groups []string
	// Areas holds its OSPF area, such as "0" or "0.0.0.1", or its levels of IS-IS. Either all links have one, or none.
	Areas []string
}

type namedDemand struct {
	source, target string
	traffic        float64
}

// AddLink adds a link, and any end of it that is new. Adding the same pair again makes a parallel link.
func (b *Builder) AddLink(l NamedLink) {
	b.nodes.AddNode(l.From)
	b.nodes.AddNode(l.To)
	l.Groups = slices.Compact(slices.Sorted(slices.Values(l.Groups)))
	l.Areas = slices.Clone(l.Areas)
	b.links = append(b.links, l)
}

// SetRole gives a node a role, and adds it if it is new.
func (b *Builder) SetRole(name string, role graph.Role) { b.nodes.SetRole(name, role) }

// Announce has a router announce a prefix, or a name such as "internet". Traffic for it goes to the nearest router that does.
func (b *Builder) Announce(router, target string) {
	b.claims = append(b.claims, [2]string{router, target})
}

// AddDemand adds traffic from a router to another, or to a prefix, an address or a name that routers announce.
func (b *Builder) AddDemand(source, target string, traffic float64) {
	b.demands = append(b.demands, namedDemand{source, target, traffic})
}

// Build returns the network so far, or what is wrong with it.
func (b *Builder) Build() (*Network, error) {
	nodes, err := b.nodes.Build()
	if err != nil {
		return nil, err
	}
	links := b.orderedLinks(nodes)
	spec := nodes.Spec()
	n := new(Network)
	for i, l := range links {
		index := int32(0)
		if i > 0 && links[i-1].U == l.U && links[i-1].V == l.V {
			index = spec.ParallelIndexes[i-1] + 1
		}
		spec.Links = append(spec.Links, l.Link)
		spec.ParallelIndexes = append(spec.ParallelIndexes, index)
		n.Links = append(n.Links, Link{Groups: l.groups, Ends: [2]Interface{{Capacity: l.capacities[0]}, {Capacity: l.capacities[1]}}})
	}
	if n.Graph, err = graph.New(spec); err != nil {
		return nil, err
	}
	if err := cmp.Or(addAreas(n, links), b.addPrefixes(n)); err != nil {
		return nil, err
	}
	if err := cmp.Or(b.addDemands(n), n.check()); err != nil {
		return nil, err
	}
	return n, nil
}

// A builtLink is a NamedLink with ids, from the lower to the higher.
type builtLink struct {
	graph.Link
	capacities    [2]float64
	groups, areas []string
}

// orderedLinks returns the links in the order that the graph gives them. Parallel links
// with the same costs go by their details, so that the order of the calls has no effect.
func (b *Builder) orderedLinks(nodes *graph.Graph) []builtLink {
	links := make([]builtLink, len(b.links))
	for i, l := range b.links {
		from, _ := nodes.FindNode(l.From) // AddLink has added both
		to, _ := nodes.FindNode(l.To)
		costs := [2]graph.Cost{l.Cost, cmp.Or(l.ReverseCost, l.Cost)}
		switch {
		case l.ReverseCost != 0:
		case nodes.Role(to) == graph.LAN:
			costs[1] = 0
		case nodes.Role(from) == graph.LAN:
			costs[0] = 0
		}
		capacities := [2]float64{l.Capacity, cmp.Or(l.ReverseCapacity, l.Capacity)}
		if from > to {
			from, to = to, from
			slices.Reverse(costs[:])
			slices.Reverse(capacities[:])
		}
		links[i] = builtLink{graph.Link{U: from, V: to, Cost: costs[0], ReverseCost: costs[1]}, capacities, l.Groups, l.Areas}
	}
	slices.SortFunc(links, func(a, b builtLink) int {
		return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V), cmp.Compare(a.Cost, b.Cost), cmp.Compare(a.ReverseCost, b.ReverseCost),
			slices.Compare(a.capacities[:], b.capacities[:]), slices.Compare(a.groups, b.groups), slices.Compare(a.areas, b.areas))
	})
	return links
}

func addAreas(n *Network, links []builtLink) error {
	parts := make(map[string]*embed.Part)
	for l, link := range links {
		if len(link.areas) == 0 != (len(links[0].areas) == 0) {
			return fmt.Errorf("only one of %s and %s is in an area; give one to all links, or to none", n.Graph.LinkName(0), n.Graph.LinkName(graph.LinkID(l)))
		}
		for _, name := range link.areas {
			if name = prefix.AreaName(name); parts[name] == nil {
				parts[name] = embed.NewPart(n.Graph)
			}
			parts[name].AddLink(graph.LinkID(l), nil)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		g, err := parts[name].Build()
		if err != nil {
			return fmt.Errorf("area %s: %w", name, err)
		}
		n.Areas = append(n.Areas, Area{name, g})
	}
	return nil
}

func findRouter(g *graph.Graph, name string) (graph.NodeID, error) {
	v, err := g.FindNode(name)
	if err != nil {
		return v, err
	}
	return v, checkRouter(g, v)
}

func (b *Builder) addPrefixes(n *Network) error {
	var claims []prefix.Claim
	for _, c := range b.claims {
		v, err := findRouter(n.Graph, c[0])
		if err := cmp.Or(err, prefix.CheckClaim(n.Graph, c[1])); err != nil {
			return fmt.Errorf("%s cannot announce %q: %w", c[0], c[1], err)
		}
		claims = append(claims, prefix.Claim{Router: v, Target: c[1]})
	}
	if claims != nil {
		n.Prefixes = Prefixes(prefix.Seal(new(prefix.Table).With(claims)))
	}
	return nil
}

func (b *Builder) addDemands(n *Network) error {
	matcher := prefix.NewMatcher(n.Prefixes.table())
	for _, named := range b.demands {
		source, sourceErr := findRouter(n.Graph, named.source)
		target, targetErr := matcher.FindTarget(n.Graph, named.target)
		if err := cmp.Or(sourceErr, targetErr); err != nil {
			return fmt.Errorf("in a demand: %w", err)
		}
		n.Demands = append(n.Demands, Demand{Source: source, Target: target.Router, Prefix: target.Prefix, Traffic: named.traffic})
	}
	return nil
}
