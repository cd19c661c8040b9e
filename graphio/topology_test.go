package graphio_test

import (
	"strings"
	"testing"
)

// In IPv6 the two parallel links cross in metric, b is overloaded, and c is not on the LAN.
const twoTopologies = `IS-IS core (Level-2) Link State Database
a.00-00 0x1 0x1a2b 912 0/0/0
  Metric: 9 IS-Extended a.01
  Metric: 8 MT (IPv6 Unicast) IS-Extended a.01
  Metric: 1 MT (IPv6 Unicast) IS-Extended b.00
  Metric: 2 MT (IPv6 Unicast) IS-Extended b.00
  Metric: 1 MT (IPv6 Unicast) IPv6 2001:db8:1::/64
  Metric: 2 MT (IPv6 Unicast) IPv6 2001:db8:2::/64
a.01-00 0x1 0x1a2b 912 0/0/0
  Metric: 0 IS-Extended a.00
  Metric: 0 IS-Extended c.00
b.00-00 0x1 0x1a2b 912 0/0/0
  MT: IPv6 Unicast 0/0/1
  Metric: 3 MT (IPv6 Unicast) IS-Extended a.00
  Metric: 4 MT (IPv6 Unicast) IS-Extended a.00
  Metric: 4 MT (IPv6 Unicast) IPv6 2001:db8:1::/64
  Metric: 3 MT (IPv6 Unicast) IPv6 2001:db8:2::/64
c.00-00 0x1 0x1a2b 912 0/0/0
  Metric: 7 IS-Extended a.01
`

func TestTopology(t *testing.T) {
	const standard = "a-lan:a.01:9/0 c-lan:a.01:7/0 b lan:a.01=lan"
	for topology, want := range map[string]string{
		"": standard, "auto": standard, "ipv4": standard, "ipv6": "a-b:1/4 a-b:2/3 a-lan:a.01:8/0 c b=overloaded lan:a.01=lan",
	} {
		n, report, err := readTexts(options{Topology: topology}, twoTopologies)
		if err != nil {
			t.Fatal(err)
		}
		namesOption := strings.Contains(strings.Join(report.Notes, "\n"), "Options.Topology")
		if got := withRoles(n.Graph); got != want || report.Caveats != nil || namesOption == (topology == "ipv6") {
			t.Errorf("%q: got %s with %q, want %s", topology, got, report.Notes, want)
		}
	}
}

func init() {
	ipv6 := options{Topology: "ipv6"}
	refusals = append(refusals,
		sample{text: twoTopologies, opt: options{Topology: "6"}, want: `Options.Topology is "6"`},
		sample{text: "a b\n", opt: ipv6, want: "picks a topology of IS-IS"},
		sample{text: dump("lan.ospf.json"), opt: ipv6, want: "OSPFv2 carries only IPv4"},
		sample{text: "IS-IS Level-2 Link State Database:\nr1.00-00 0x1 0x1A2B 912 0/0/0\nMetric: 3 IP 10.0.0.0/8\n", opt: ipv6, want: "no topology or prefixes of IPv6"},
	)
}
