package export

import (
	"fmt"
	"io"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/tiebreak"
)

// The parts of a router's frr.conf. They have no "exit" lines, so that a daemon
// that is given the whole file can skip the other daemons' blocks.
//
// IS-IS takes the main loopback through a filter. On the interface it would
// take both, and carry the detour loopback on main routes while OSPF starts.
// The timers come before "net", which would start the default ones.
const (
	configHead = `! Written by detour export. IS-IS carries the main table, and OSPF the detour table.
hostname %[1]s
ip forwarding
!
ip prefix-list main-loopback seq 5 permit %[2]s/32
!
route-map main-loopback permit 10
 match ip address prefix-list main-loopback
!
router isis main
 is-type level-2-only
 metric-style wide
 lsp-gen-interval 1
 spf-interval 1
 net 49.0001.%[4]s.00
 redistribute ipv4 connected level-2 route-map main-loopback
!
router ospf
 ospf router-id %[3]s
 network %[3]s/32 area 0
 network 10.128.0.0/9 area 0
!
interface lo
 ip address %[2]s/32
 ip address %[3]s/32
!
`
	configInterface = `interface %s
 description to %s
 ip address %s
 ip router isis main
 isis network point-to-point
 isis metric %d
 ip ospf network point-to-point
 ip ospf cost %d
!
`
)

// writeConfig writes one router's configuration. Of the user's text it holds only hostnames.
func (m *Metrics) writeConfig(w io.Writer, v graph.NodeID, hosts []string) error {
	text := fmt.Appendf(nil, configHead, hosts[v], loopback(tiebreak.Main, v), loopback(tiebreak.Detour, v), systemID(v))
	for i, a := range m.g.Arcs(v) {
		text = fmt.Appendf(text, configInterface, interfaceName(i), hosts[a.To], address(m.g, a.Link, v),
			m.Metric(tiebreak.Main, a.Link, v), m.Metric(tiebreak.Detour, a.Link, v))
	}
	_, err := w.Write(text)
	return err
}
