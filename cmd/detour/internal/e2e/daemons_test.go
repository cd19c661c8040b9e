package e2e

import (
	"encoding/json"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/testenv"
)

// A daemon is one way of running a liveNet.
type daemon struct {
	name  string
	need  func(t *testing.T)
	start func(t *testing.T, n *liveNet, r *liveRouter)
	// dump returns a router's database as its user would print it.
	dump func(r *liveRouter) string
	// nodeName is what a dump calls a router.
	nodeName func(r *liveRouter) string
	// routes returns a router's table.
	routes func(t *testing.T, r *liveRouter) map[netip.Prefix]liveRoute
}

type liveRoute struct {
	cost graph.Cost
	hops []string // each "INTERFACE ADDRESS", or in IPv6 the interface alone; none for a route of the router's own
}

func byLoopback(r *liveRouter) string { return r.loopback }

var daemons = []daemon{
	{
		name: "FRR/IS-IS", need: needFRR, start: startISIS, routes: frrRoutes,
		dump: func(r *liveRouter) string {
			return r.vtysh("-c", "show isis hostname", "-c", "show isis database detail")
		},
		nodeName: func(r *liveRouter) string { return r.name },
	},
	{
		name: "FRR/OSPF", need: needFRR, start: startOSPF, routes: frrRoutes, nodeName: byLoopback,
		dump: func(r *liveRouter) string {
			// Half of the routers give text, and half JSON.
			if len(r.ends)%2 == 0 {
				return r.vtysh("-c", "show ip ospf database router json", "-c", "show ip ospf database network json")
			}
			return r.vtysh("-c", "show ip ospf database router", "-c", "show ip ospf database network", "-c", "show ip ospf database opaque-area")
		},
	},
	{
		name: "BIRD/OSPF", start: startBIRD, routes: birdRoutes, nodeName: byLoopback,
		need: func(t *testing.T) { testenv.Program(t, "bird"); testenv.Program(t, "birdc") },
		dump: func(r *liveRouter) string { return r.birdc("show ospf state all") },
	},
}

// segmentRouting is the same in both protocols. A router's index is the last byte of its loopback.
func segmentRouting(r *liveRouter) string {
	return fmt.Sprintf(" segment-routing on\n segment-routing global-block 16000 23999\n segment-routing prefix %s/32 index %s\n", r.loopback, r.number())
}

func (r *liveRouter) number() string { return r.loopback[strings.LastIndex(r.loopback, ".")+1:] }

func startISIS(t *testing.T, n *liveNet, r *liveRouter) {
	var config strings.Builder
	fmt.Fprintf(&config, "hostname %s\nrouter isis core\n is-type level-2-only\n metric-style wide\n lsp-gen-interval 1\n spf-interval 1\n", r.row["hostname"])
	fmt.Fprintf(&config, " net 49.0001.0000.0000.%04s.00\n%s", r.number(), segmentRouting(r))
	if r == n.overloaded {
		config.WriteString(" set-overload-bit\n")
	}
	config.WriteString("interface lo\n ip router isis core\n isis passive\n isis metric 0\n")
	for _, end := range r.ends {
		fmt.Fprintf(&config, "interface %s\n ip router isis core\n isis metric %d\n isis hello-interval 1\n isis hello-multiplier 5\n", end.name, end.cost)
		if !end.onLAN {
			config.WriteString(" isis network point-to-point\n")
		}
	}
	r.start(t, config.String(), false)
}

func startOSPF(t *testing.T, _ *liveNet, r *liveRouter) {
	// The packets of a virtual link cross other routers.
	r.Run("sh", "-c", "echo 1 > /proc/sys/net/ipv4/ip_forward")
	var config strings.Builder
	fmt.Fprintf(&config, "interface lo\n ip ospf area %d\n", r.area)
	for _, end := range r.ends {
		fmt.Fprintf(&config, "interface %s\n ip ospf area %d\n ip ospf cost %d\n ip ospf hello-interval 1\n ip ospf dead-interval 5\n", end.name, end.area, end.cost)
		if !end.onLAN {
			config.WriteString(" ip ospf network point-to-point\n")
		}
	}
	fmt.Fprintf(&config, "router ospf\n ospf router-id %s\n timers throttle lsa all 1000\n timers lsa min-arrival 0\n%s", r.loopback, r.config)
	r.start(t, config.String(), false)
}

func frrRoutes(t *testing.T, r *liveRouter) map[netip.Prefix]liveRoute {
	routes := make(map[netip.Prefix]liveRoute)
	for _, command := range []string{"show ip route json", "show ipv6 route json"} {
		var table map[netip.Prefix][]labRoute
		check(t, json.Unmarshal([]byte(r.vtysh("-c", command)), &table))
		for prefix, entries := range table {
			best := entries[max(0, slices.IndexFunc(entries, func(e labRoute) bool { return e.Selected }))]
			route := liveRoute{cost: best.Metric}
			for _, hop := range best.Nexthops {
				switch {
				case hop.IP == "":
				case prefix.Addr().Is6():
					route.hops = append(route.hops, hop.InterfaceName)
				default:
					route.hops = append(route.hops, hop.InterfaceName+" "+hop.IP)
				}
			}
			routes[prefix] = route
		}
	}
	return routes
}

func (r *liveRouter) birdc(command string) string {
	return r.Run("birdc", "-s", filepath.Join(r.dir, "bird.ctl"), command)
}

func startBIRD(t *testing.T, _ *liveNet, r *liveRouter) {
	interfaces := map[int]string{r.area: "interface \"lo\" { stub; };\n"}
	for _, end := range r.ends {
		kind := "ptp"
		if end.onLAN {
			kind = "broadcast"
		}
		interfaces[end.area] += fmt.Sprintf("interface %q { type %s; cost %d; hello 1; dead 5; wait 2; retransmit 2; };\n", end.name, kind, end.cost)
	}
	var config strings.Builder
	fmt.Fprintf(&config, "router id %s;\nprotocol device {}\nprotocol ospf v2 {\nipv4 { import all; };\necmp yes;\n", r.loopback)
	for area, text := range interfaces {
		fmt.Fprintf(&config, "area %d {\n%s};\n", area, text)
	}
	config.WriteString("}\n")
	path, socket := filepath.Join(r.dir, "bird.conf"), filepath.Join(r.dir, "bird.ctl")
	check(t, os.WriteFile(path, []byte(config.String()), 0o600))
	r.Start("bird", "-f", "-c", path, "-s", socket)
	testenv.Await(t, "bird", time.Minute, func() bool { _, err := os.Stat(socket); return err == nil })
}

var (
	birdRoute = regexp.MustCompile(`^(\S+/\d+) +unicast .*\(150/(\d+)\)`)
	birdHop   = regexp.MustCompile(`^\s+via (\S+) on (\S+)`)
)

func birdRoutes(t *testing.T, r *liveRouter) map[netip.Prefix]liveRoute {
	routes := make(map[netip.Prefix]liveRoute)
	var address netip.Prefix
	for line := range strings.Lines(r.birdc("show route")) {
		if m := birdRoute.FindStringSubmatch(line); m != nil {
			cost, err := strconv.Atoi(m[2])
			check(t, err)
			address = netip.MustParsePrefix(m[1])
			routes[address] = liveRoute{cost: graph.Cost(cost)}
		} else if m := birdHop.FindStringSubmatch(line); m != nil {
			routes[address] = liveRoute{routes[address].cost, append(routes[address].hops, m[2]+" "+m[1])}
		}
	}
	return routes
}
