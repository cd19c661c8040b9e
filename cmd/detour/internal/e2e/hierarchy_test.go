package e2e

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/igp"
)

// A hierarchy is a kind of live network with areas or levels. Its first router is in all of them but one.
type hierarchy struct {
	name     string
	plan     func(seed uint64) *liveNet
	start    func(t *testing.T, n *liveNet, r *liveRouter)
	commands []string
	restart  string // a command, or ""
	nodeName func(r *liveRouter) string
	// topologies lists those to read from the dump, and prefixes some that it must have.
	topologies, prefixes []string
	virtualLinks         int
}

const (
	anycast   = "192.0.2.1/32"
	external1 = "198.51.100.0/24"
	external2 = "203.0.113.0/24"
)

var hierarchies = []hierarchy{
	{
		name: "OSPF", plan: ospfHierarchy, start: startOSPF, nodeName: byLoopback, topologies: []string{"ipv4"}, restart: "clear ip ospf process", virtualLinks: 1,
		commands: []string{
			"show ip ospf database router", "show ip ospf database network", "show ip ospf database summary",
			"show ip ospf database asbr-summary", "show ip ospf database external", "show ip ospf database nssa-external",
		},
		prefixes: []string{"0.0.0.0/0", anycast, external1, external2, "10.0.2.0/24", "10.0.4.13/32"},
	},
	{
		name: "IS-IS", plan: isisHierarchy, start: startLevels, nodeName: func(r *liveRouter) string { return r.name },
		commands: []string{"show isis hostname", "show isis database detail"}, topologies: []string{"ipv4", "ipv6"},
		prefixes: []string{"0.0.0.0/0", anycast, "2001:db8::1/128"},
	},
}

// ospfHierarchy has a backbone and four areas. 1 carries a virtual link, beyond which lies 4. 2 is a stub
// area, which by the seed is totally stubby, and has a range. 3 is an NSSA. One border router may have max-metric.
func ospfHierarchy(seed uint64) *liveNet {
	n := &liveNet{Rand: rand.New(rand.NewPCG(seed, 2))}
	n.addRouters(0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 3, 4)
	n.addBackbone()
	r, others := n.routers, n.Perm(4)
	border := func(area int) int { return 1 + others[area] }
	// FRR gives a virtual link between two neighbours a next hop on the wrong interface.
	n.apart = [2]int{6, border(1)}
	n.addArea(1, []int{0, 5, 6, 7, border(1)}, 2)
	n.addArea(2, []int{0, 8, 9, border(2)}, 1)
	n.addArea(3, []int{0, 10, 11, border(3)}, 1)
	n.join(6, 12, 4)
	configure := func(line string, routers ...int) {
		for _, v := range routers {
			r[v].config += " " + line + "\n"
		}
	}
	for _, ends := range [][2]int{{6, border(1)}, {border(1), 6}} {
		configure("area 1 virtual-link "+r[ends[1]].loopback+" hello-interval 1 dead-interval 5", ends[0])
	}
	configure("area 2 stub", 8, 9)
	configure([]string{"area 2 stub", "area 2 stub no-summary"}[seed%2], 0, border(2))
	configure("area 2 range 10.0.2.0/24", 0, border(2))
	configure("area 3 nssa", 0, 10, 11, border(3))
	if seed%2 == 0 {
		configure("max-metric router-lsa administrative", border(2))
	}
	// The backbone's ASBR is in no NSSA, into which it would announce its routes too.
	exits := []int{border(0), 5 + 2*n.IntN(2)}
	for _, v := range exits {
		r[v].kernel = []string{external1}
		configure(fmt.Sprint("redistribute kernel metric-type 1 metric ", 10*n.IntN(3)), v)
		configure("default-information originate always", v)
	}
	r[10].kernel = []string{external2}
	configure("redistribute kernel", 10)
	for _, v := range []int{n.IntN(5), 5 + n.IntN(3), 11} {
		r[v].extra = []string{anycast}
	}
	return n
}

// isisHierarchy has a level 2 of five routers, and an area of level 1 with two of them for its exits. A router of
// level 2 announces a default route, and some links are not in the IPv6 topology. FRR passes no prefixes between levels.
func isisHierarchy(seed uint64) *liveNet {
	n := &liveNet{Rand: rand.New(rand.NewPCG(seed, 3))}
	n.addRouters(0, 0, 0, 0, 0, 1, 1, 1, 1)
	n.addBackbone()
	others := n.Perm(4)
	n.addArea(1, []int{0, 5, 6, 7, 8, 1 + others[0]}, 3)
	n.routers[1+others[1]].config = " default-information originate ipv4 level-2 always\n"
	n.overloaded = n.routers[[]int{1 + others[2], 1 + others[0], 6}[seed%3]]
	for i, r := range n.routers {
		r.extra = []string{fmt.Sprintf("2001:db8::%d/128", i+1)}
	}
	for _, v := range []int{1 + others[3], 5 + n.IntN(4)} {
		n.routers[v].extra = append(n.routers[v].extra, anycast)
	}
	for range 2 {
		if ends := n.segments[n.IntN(len(n.segments))]; !ends[0].onLAN {
			ends[0].lacksIPv6, ends[1].lacksIPv6 = true, true
		}
	}
	return n
}

func (r *liveRouter) isIn(area int) bool {
	return slices.ContainsFunc(r.ends, func(end *liveEnd) bool { return end.area == area })
}

func startLevels(t *testing.T, n *liveNet, r *liveRouter) {
	level, area := "level-1-2", 1
	switch {
	case !r.isIn(1):
		level, area = "level-2-only", 0
	case !r.isIn(0):
		level = "level-1"
	}
	var config strings.Builder
	fmt.Fprintf(&config, "hostname %s\nrouter isis core\n is-type %s\n metric-style wide\n topology ipv6-unicast\n lsp-gen-interval 1\n spf-interval 1\n", r.name, level)
	fmt.Fprintf(&config, " net 49.000%d.0000.0000.%04s.00\n%s", area, r.number(), r.config)
	if r == n.overloaded {
		config.WriteString(" set-overload-bit\n")
	}
	config.WriteString("interface lo\n ip router isis core\n ipv6 router isis core\n isis passive\n")
	for _, end := range r.ends {
		fmt.Fprintf(&config, "interface %s\n ip router isis core\n isis metric %d\n isis hello-interval 1\n isis hello-multiplier 5\n", end.name, end.cost)
		fmt.Fprintf(&config, " isis circuit-type %s\n", []string{"level-2-only", "level-1"}[end.area])
		if end.lacksIPv6 {
			config.WriteString(" no isis topology ipv6-unicast\n")
		} else {
			config.WriteString(" ipv6 router isis core\n")
		}
		if !end.onLAN {
			config.WriteString(" isis network point-to-point\n")
		}
	}
	r.start(t, config.String(), false)
}

// hierarchyCuts is the number of links that are cut in each network, one at a time.
const hierarchyCuts = 2

// liveSeedRange returns the seeds to run: the usual ones, or those that DETOUR_LIVE_SEEDS gives as FIRST-END.
func liveSeedRange() (first, end uint64) {
	from, to, _ := strings.Cut(os.Getenv("DETOUR_LIVE_SEEDS"), "-")
	first, _ = strconv.ParseUint(from, 10, 64)
	end, _ = strconv.ParseUint(to, 10, 64)
	return first, max(end, first+liveSeeds)
}

// One router's database is dumped once. From that alone, every router's longest match and next hops must be
// predicted for every prefix: as it is, and without each of some links. FRR's equal-cost next hops can depend
// on its history, so each cut has a network of its own.
func TestLiveRoutersWithAreasAndLevelsTakeOurNextHops(t *testing.T) {
	first, end := liveSeedRange()
	for _, h := range hierarchies {
		for seed := first; seed < end; seed++ {
			t.Run(fmt.Sprint(h.name, "/", seed), func(t *testing.T) {
				needFRR(t)
				t.Parallel()
				var (
					networks sync.WaitGroup
					dump     string
					isDumped = make(chan struct{})
				)
				for cut := range hierarchyCuts {
					networks.Go(func() {
						t.Run(fmt.Sprint("cut ", cut), func(t *testing.T) { h.runCut(t, seed, cut, func() string { <-isDumped; return dump }) })
					})
				}
				t.Run("intact", func(t *testing.T) {
					defer close(isDumped)
					dump = h.runIntact(t, seed)
				})
				networks.Wait()
			})
		}
	}
}

func (h hierarchy) startAll(t *testing.T, n *liveNet, down *liveEnd) {
	n.create(t, down)
	for _, r := range n.routers {
		h.start(t, n, r)
	}
}

// quietTime is how long the routes must stay right. It is longer than FRR waits before it announces summaries again.
const quietTime = 8 * time.Second

// patience is how long the routes may be wrong before the routers start afresh. On a busy
// machine FRR's ospfd can keep an LSA, or lack one, because of the order in which its neighbours came up.
const patience = 75 * time.Second

// settleForGood is settle for a check that must go on passing, so that no passing state is taken for the last.
// restart is the command that starts a router afresh, or "".
func (n *liveNet) settleForGood(t *testing.T, restart, what string, try func() error) {
	since, started := time.Now(), time.Now()
	settle(t, what, func() error {
		defer time.Sleep(time.Second) // reading all the tables takes time from the routers
		if err := try(); err != nil {
			since = time.Now()
			if restart != "" && time.Since(started) > patience {
				t.Log("starting afresh:", err)
				for _, r := range n.routers {
					r.vtysh("-c", restart)
				}
				started = time.Now()
			}
			return err
		}
		if time.Since(since) < quietTime {
			return fmt.Errorf("they have been right only since %v", since)
		}
		return nil
	})
}

// runIntact returns a dump that predicts the network it was taken from.
func (h hierarchy) runIntact(t *testing.T, seed uint64) (dump string) {
	n := h.plan(seed)
	h.startAll(t, n, nil)
	n.settleForGood(t, h.restart, "the routes to be those of the dump", func() error {
		dump = n.routers[0].vtysh("-c", strings.Join(h.commands, "\n"))
		if ends := strings.Count(dump, "Virtual Link"); ends != 2*h.virtualLinks {
			return fmt.Errorf("%d ends of virtual links are up", ends)
		}
		return h.check(t, n, dump, nil)
	})
	return dump
}

func (h hierarchy) runCut(t *testing.T, seed uint64, cut int, awaitDump func() string) {
	n := h.plan(seed)
	// The first cut is in the backbone, and the second in another area that the dump shows.
	segments := slices.DeleteFunc(slices.Clone(n.segments), func(ends []*liveEnd) bool {
		// No dump shows which forwarding address an NSSA's ASBR picks once the link of its present one is down.
		isAtASBR := slices.ContainsFunc(ends, func(end *liveEnd) bool { return end.area == 3 && end.router.kernel != nil })
		return ends[0].area == 4 || isAtASBR || (ends[0].area == 0) != (cut == 0)
	})
	down := segments[n.IntN(len(segments))][0]
	h.startAll(t, n, down)
	dump := awaitDump()
	if dump == "" {
		t.Fatal("there is no dump of the intact network")
	}
	n.settleForGood(t, h.restart, "the routes without "+down.address, func() error { return h.check(t, n, dump, down) })
}

// check compares the routers with what a dump predicts once an interface is down.
func (h hierarchy) check(t *testing.T, n *liveNet, dump string, down *liveEnd) error {
	var known []string
	for _, topology := range h.topologies {
		network, _, err := graphio.ReadNetwork([]graphio.Input{{Reader: strings.NewReader(dump)}}, graphio.Options{Topology: topology})
		if err != nil {
			return err
		}
		lab := &predictedLab{daemon: daemon{routes: frrRoutes}, liveNet: n, network: network, byNode: make(map[graph.NodeID]*liveRouter)}
		if err := lab.findRouters(h.nodeName, topology == "ipv6"); err != nil {
			return err
		}
		for v, r := range lab.byNode {
			for _, a := range network.Graph.Arcs(v) {
				if down != nil && r == down.router && lab.endAt(v, a.Link) == down {
					lab.failed = []graph.LinkID{a.Link}
				}
			}
		}
		if err := lab.checkPrefixes(t, topology == "ipv6"); err != nil {
			return err
		}
		known = append(known, network.Prefixes.Names()...)
	}
	for _, p := range h.prefixes {
		if !slices.Contains(known, p) {
			return fmt.Errorf("the dump lacks %s", p)
		}
	}
	return nil
}

// findRouters finds the node of each router outside area 4, and makes sure that it has all its links.
func (lab *predictedLab) findRouters(nodeName func(*liveRouter) string, isIPv6 bool) error {
	g := lab.network.Graph
	for _, r := range lab.routers {
		if r.area == 4 {
			continue
		}
		v, err := g.FindNode(nodeName(r))
		if err != nil {
			return err
		}
		links := slices.DeleteFunc(slices.Clone(r.ends), func(end *liveEnd) bool { return end.area == 4 || isIPv6 && end.lacksIPv6 })
		if len(g.Arcs(v)) != len(links) {
			return fmt.Errorf("%s has %d of its %d links", g.NodeName(v), len(g.Arcs(v)), len(links))
		}
		lab.byNode[v] = r
	}
	return nil
}

func longestMatch(table map[netip.Prefix]liveRoute, p netip.Prefix) (netip.Prefix, bool) {
	for length := p.Bits(); length >= 0; length-- {
		if _, found := table[netip.PrefixFrom(p.Addr(), length).Masked()]; found {
			return netip.PrefixFrom(p.Addr(), length).Masked(), true
		}
	}
	return p, false
}

// mayLoseTranslator reports whether a cut may leave a router without the NSSA's external route, in one of the two
// ways of FRR that the manual lists as not modelled. Both come from the first router being in the NSSA and in other areas.
func (lab *predictedLab) mayLoseTranslator(r *liveRouter) bool {
	return lab.failed != nil && r != lab.routers[0] && (r.isIn(0) && r.isIn(2) || r.isIn(1))
}

// checkPrefixes compares every router's longest match for every prefix with ours.
func (lab *predictedLab) checkPrefixes(t *testing.T, isIPv6 bool) error {
	tables := lab.readTables(t)
	routes, err := igp.NewRoutes(lab.network)
	check(t, err)
	for _, name := range lab.network.Prefixes.Names() {
		check(t, routes.ComputePrefix(name, lab.failed...))
		for v, r := range lab.byNode {
			match, found := longestMatch(tables[v], netip.MustParsePrefix(name))
			got, want := tables[v][match], liveRoute{routes.Cost(v), lab.hopsOf(routes, v, isIPv6)}
			ourMatch, _ := routes.Match(v)
			// Traffic that ends at a router may go on in an area that the dump lacks. The default of an ASBR is not in its own table.
			ends := routes.Flow(v).Ends
			if ends[0].Router == v && ends[0].Fate != igp.NoRoute && (r == lab.routers[6] || ourMatch == "0.0.0.0/0") {
				continue
			}
			if name == external2 && match.String() != external2 && lab.mayLoseTranslator(r) {
				continue
			}
			// A live router shows the metric of type 2 in place of the cost.
			hasCost := len(want.hops) > 0 && ourMatch != "0.0.0.0/0" && ourMatch != external2
			if found != (ourMatch != "") || found && match.String() != ourMatch || !slices.Equal(sortedSet(got.hops), want.hops) || hasCost && got.cost != want.cost {
				return fmt.Errorf("for %s, %s has %v %v, and we have %q %v", name, r.name, match, got, ourMatch, want)
			}
		}
	}
	return nil
}
