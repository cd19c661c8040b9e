package e2e

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/detour/detour/internal/testing/testenv"
)

// A liveNet is a random network of routers. It is a plan until create has put them in namespaces.
type liveNet struct {
	*rand.Rand
	routers []*liveRouter
	// segments holds the ends of each link and each LAN. Segment i has the subnet 10.1.i.0/24.
	segments [][]*liveEnd
	// overloaded is the router that sets the overload bit in IS-IS.
	overloaded *liveRouter
	// apart holds two routers that get no link.
	apart [2]int
}

type liveRouter struct {
	*labRouter
	name, loopback string
	area           int // of the loopback
	ends           []*liveEnd
	// extra holds further addresses of the loopback, kernel routes from outside the IGP, and config what its protocol's section gets besides.
	extra, kernel []string
	config        string
}

// A liveEnd is an interface.
type liveEnd struct {
	router        *liveRouter
	name, address string
	segment       int
	area, cost    int
	onLAN         bool
	// lacksIPv6 keeps it out of the IPv6 topology of IS-IS.
	lacksIPv6 bool
}

// addRouters adds one for each of the areas. A loopback is 10.0.AREA.N.
func (n *liveNet) addRouters(areas ...int) {
	for _, area := range areas {
		i := len(n.routers)
		n.routers = append(n.routers, &liveRouter{name: fmt.Sprint("r", i), loopback: fmt.Sprintf("10.0.%d.%d", area, i+1), area: area})
	}
}

// cost picks from two, which makes many ties. A dear backbone tempts routes to go through the other areas.
func (n *liveNet) cost(area int) int {
	if area == 0 {
		return 20 + 20*n.IntN(2)
	}
	return 10 + 10*n.IntN(2)
}

func (n *liveNet) addSegment(area int, routers []int, costs ...int) {
	var ends []*liveEnd
	for i, v := range routers {
		r, segment := n.routers[v], len(n.segments)
		end := &liveEnd{
			router: r, name: fmt.Sprint("eth", len(r.ends)), address: fmt.Sprintf("10.1.%d.%d", segment, i+1),
			segment: segment, area: area, cost: costs[i%len(costs)], onLAN: len(routers) > 2,
		}
		r.ends, ends = append(r.ends, end), append(ends, end)
	}
	n.segments = append(n.segments, ends)
}

// join adds a link, unless the two routers are one or have one. FRR's isisd can mix up parallel links.
func (n *liveNet) join(u, v, area int) {
	if n.apart == [2]int{u, v} {
		return
	}
	for _, own := range n.routers[u].ends {
		if slices.ContainsFunc(n.segments[own.segment], func(end *liveEnd) bool { return end.router == n.routers[v] }) {
			return
		}
	}
	there := n.cost(area)
	back := there
	if n.IntN(4) == 0 {
		back = n.cost(area)
	}
	n.addSegment(area, []int{u, v}, there, back)
}

// addBackbone joins the first five routers in a ring, which a LAN closes.
func (n *liveNet) addBackbone() {
	order := n.Perm(5)
	for i := range 4 {
		n.join(order[i], order[i+1], 0)
	}
	n.join(order[1], order[3], 0)
	// All pay the same to enter. Otherwise a router's own link to the LAN could tie with a
	// way there through a neighbour, which the OSPF of FRR and BIRD leaves unused.
	n.addSegment(0, []int{order[0], order[2], order[4]}, n.cost(0))
}

// addArea joins some routers in a chain, whose ends are its border routers, and tries so many links more.
func (n *liveNet) addArea(area int, chain []int, chords int) {
	for i := 1; i < len(chain); i++ {
		n.join(chain[i-1], chain[i], area)
	}
	for range chords {
		n.join(chain[1+n.IntN(len(chain)-2)], chain[n.IntN(len(chain))], area)
	}
}

// threeAreas plans a backbone of five routers, and two areas of three more, each with two border routers.
func threeAreas(seed uint64) *liveNet {
	n := &liveNet{Rand: rand.New(rand.NewPCG(seed, 0))}
	n.addRouters(0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 2)
	n.overloaded = n.routers[n.IntN(5)]
	n.addBackbone()
	for area := 1; area <= 2; area++ {
		borders, first := n.Perm(5), 2+3*area
		n.addArea(area, []int{borders[0], first, first + 1, first + 2, borders[1]}, 3)
	}
	return n
}

// create makes the namespaces, the links and the addresses. The interface down, which may be nil, is left down.
func (n *liveNet) create(t *testing.T, down *liveEnd) {
	for _, r := range n.routers {
		r.labRouter = newLabRouter(t, row{"hostname": r.name})
	}
	hub := testenv.NewNamespace(t)
	for i, ends := range n.segments {
		if !ends[0].onLAN {
			ends[0].router.Run("ip", "link", "add", ends[0].name, "type", "veth", "peer", "name", ends[1].name, "netns", ends[1].router.Name)
			continue
		}
		bridge := fmt.Sprint("lan", i)
		hub.Run("ip", "link", "add", bridge, "up", "type", "bridge")
		for k, end := range ends {
			port := fmt.Sprint(bridge, "port", k)
			hub.Run("ip", "link", "add", port, "type", "veth", "peer", "name", end.name, "netns", end.router.Name)
			hub.Run("ip", "link", "set", port, "master", bridge, "up")
		}
	}
	for _, r := range n.routers {
		for _, address := range append([]string{r.loopback + "/32"}, r.extra...) {
			r.Run("ip", "address", "add", address, "dev", "lo")
		}
		for _, prefix := range r.kernel {
			r.Run("ip", "route", "add", "blackhole", prefix)
		}
		for _, end := range r.ends {
			r.Run("ip", "address", "add", end.address+"/24", "dev", end.name)
			if end != down {
				r.Run("ip", "link", "set", end.name, "up")
			}
		}
	}
}
