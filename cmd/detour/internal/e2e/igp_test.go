package e2e

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/igp"
)

// liveSeeds is the number of random networks for each daemon.
const liveSeeds = 2

// Real routers are started on a random network, and their databases are dumped once. From that
// alone, every router's cost and next hops must be predicted: as it is, and after each of two cuts.
func TestLiveRoutersTakeOurNextHops(t *testing.T) {
	for _, d := range daemons {
		for seed := range uint64(liveSeeds) {
			t.Run(fmt.Sprint(d.name, "/", seed), func(t *testing.T) {
				d.need(t)
				t.Parallel() // it mostly waits
				lab := &predictedLab{daemon: d, liveNet: threeAreas(seed)}
				lab.create(t, nil)
				for _, r := range lab.routers {
					d.start(t, lab.liveNet, r)
				}
				// A summary that no router uses can still be out of date when the routes are first right, and would pass for policy.
				lab.settleForGood(t, "", "the routes to be those of the dumps", func() error {
					if err := lab.readDumps(); err != nil {
						return err
					}
					return lab.checkRoutes(t)
				})
				lab.checkDetails(t)
				random := rand.New(rand.NewPCG(seed, 1))
				for range 2 {
					link := lab.cut(random)
					settle(t, "the routes without "+link, func() error { return lab.checkRoutes(t) })
				}
			})
		}
	}
}

// A predictedLab is a running network beside what was read of it.
type predictedLab struct {
	daemon
	*liveNet

	network *igp.Network
	byNode  map[graph.NodeID]*liveRouter
	failed  []graph.LinkID
	// Both are as of the last comparison.
	used      []graph.LinkID
	multipath int
}

// readDumps merges the dumps of the routers in the backbone, which between them see all areas.
func (lab *predictedLab) readDumps() (err error) {
	var inputs []graphio.Input
	for _, r := range lab.routers[:5] {
		inputs = append(inputs, graphio.Input{Name: r.name, Reader: strings.NewReader(lab.dump(r))})
	}
	if lab.network, _, err = graphio.ReadNetwork(inputs, graphio.Options{}); err != nil {
		return err
	}
	g := lab.network.Graph
	lab.byNode = make(map[graph.NodeID]*liveRouter)
	for _, r := range lab.routers {
		v, err := g.FindNode(lab.nodeName(r))
		if err != nil {
			return err
		}
		if len(g.Arcs(v)) != len(r.ends) {
			return fmt.Errorf("%s has %d of its %d links", g.NodeName(v), len(g.Arcs(v)), len(r.ends))
		}
		lab.byNode[v] = r
	}
	if lans := g.NumWithRole(graph.LAN); lans != 1 {
		return fmt.Errorf("there are %d LANs", lans)
	}
	return nil
}

// endAt returns the interface by which a router is on a link.
func (lab *predictedLab) endAt(v graph.NodeID, l graph.LinkID) *liveEnd {
	peer, ends := lab.byNode[lab.network.Graph.Link(l).Other(v)], lab.byNode[v].ends
	return ends[slices.IndexFunc(ends, func(own *liveEnd) bool {
		if peer == nil || own.onLAN {
			return peer == nil && own.onLAN
		}
		return slices.ContainsFunc(peer.ends, func(other *liveEnd) bool { return other.segment == own.segment })
	})]
}

// hopsOf returns our next hops of a router, as a live one shows them.
func (lab *predictedLab) hopsOf(routes *igp.Routes, v graph.NodeID, isIPv6 bool) (hops []string) {
	for _, hop := range routes.NextHops(v) {
		last, text := hop.Link, lab.endAt(v, hop.Link).name
		if hop.Onward != graph.NoLink {
			last = hop.Onward
		}
		if !isIPv6 {
			text += " " + lab.endAt(hop.To, last).address
		}
		hops = append(hops, text)
		lab.used = append(lab.used, hop.Link)
	}
	if len(hops) > 1 {
		lab.multipath++
	}
	return sortedSet(hops)
}

// sortedSet also drops repeats, since FRR lists a hop once for each border router that it leads to.
func sortedSet(hops []string) []string { return slices.Compact(slices.Sorted(slices.Values(hops))) }

func (lab *predictedLab) readTables(t *testing.T) map[graph.NodeID]map[netip.Prefix]liveRoute {
	tables := make(map[graph.NodeID]map[netip.Prefix]liveRoute)
	for v, r := range lab.byNode {
		tables[v] = lab.routes(t, r)
	}
	return tables
}

// checkRoutes compares every router's routes to the others with ours.
func (lab *predictedLab) checkRoutes(t *testing.T) error {
	tables := lab.readTables(t)
	routes, err := igp.NewRoutes(lab.network)
	check(t, err)
	lab.used, lab.multipath = nil, 0
	for destination, target := range lab.byNode {
		check(t, routes.Compute(destination, lab.failed...))
		for v, r := range lab.byNode {
			want := liveRoute{routes.Cost(v), lab.hopsOf(routes, v, false)}
			got, found := tables[v][netip.MustParsePrefix(target.loopback+"/32")]
			if !found {
				got.cost = graph.Inf
			}
			if v != destination && (got.cost != want.cost || !slices.Equal(sortedSet(got.hops), want.hops)) {
				return fmt.Errorf("%s has the route %v to %s, and we have %v", r.loopback, got, target.loopback, want)
			}
		}
	}
	return nil
}

// checkDetails makes sure that the network has all that the test is for.
func (lab *predictedLab) checkDetails(t *testing.T) {
	n := lab.network
	if lab.multipath == 0 {
		t.Error("no route has several next hops")
	}
	if strings.HasSuffix(lab.name, "OSPF") {
		if len(n.Areas) != 3 {
			t.Errorf("there are %d areas", len(n.Areas))
		}
		return
	}
	for v, r := range lab.byNode {
		if (n.Graph.Role(v) == graph.Overloaded) != (r == lab.overloaded) {
			t.Errorf("%s has the role %v", r.loopback, n.Graph.Role(v))
		}
		got := n.Routers[v]
		if fmt.Sprint(got.NodeSID) != r.number() || !slices.Equal(got.SRGB, []igp.LabelRange{{First: 16000, Size: 8000}}) {
			t.Errorf("%s has the segment ids %+v", r.loopback, got)
		}
	}
}

// cut takes down a link that some route uses, and returns its name.
func (lab *predictedLab) cut(random *rand.Rand) string {
	slices.Sort(lab.used)
	g, l := lab.network.Graph, lab.used[random.IntN(len(lab.used))]
	v := g.Link(l).U
	if g.Role(v) == graph.LAN {
		v = g.Link(l).V
	}
	lab.byNode[v].Run("ip", "link", "set", lab.endAt(v, l).name, "down")
	lab.failed = append(lab.failed, l)
	return g.LinkName(l)
}
