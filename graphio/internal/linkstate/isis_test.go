package linkstate

import (
	"strings"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/internal/testing/dumps"
)

// isisLSPs holds one LSP in each system's spelling.
var isisLSPs = map[string]string{
	"IOS": `IS-IS Level-1 Link State Database:
r1.00-00 * 0x00000001 0x1A2B 912/1199 1/0/0
  Topology: IPv4 (0x0)
            IPv6 (0x4002 ATT)
  IP Address: 10.0.0.1
  Metric: 63 IP 10.0.0.1 255.255.255.255
  Metric: 70 IP 10.0.0.1/32
  Metric: 2 IP-External 10.2.0.0 255.255.0.0
  Metric: 3 IP-Interarea 10.3.0.0/16
  Metric: 4261412865 IP 10.4.0.0/16
  Metric: 5 IPv6 (MT-IPv6) 2001:db8:5::/48
  Metric: 6 IPv6-Interarea (MT-IPv6) 2001:db8:6::/48
`,
	"IOS-XR": `IS-IS core (Level-1) Link State Database
r1.00-00 * 0x00000001 0x1a2b 912 /* 1/0/0
  Router Cap: 10.0.0.1 D:0 S:0
  MT: IPv6 Unicast 1/0/0
  Metric: 70 IP-Extended 10.0.0.1/32
  Metric: 63 IP 10.0.0.1/32
  Metric: 2 IP-External 10.2.0.0/16
  Metric: 3 IP-Extended-Interarea 10.3.0.0/16
  Metric: 5 MT (IPv6 Unicast) IPv6 2001:db8:5::/48
  Metric: 6 MT (IPv6 Unicast) IPv6-Interarea 2001:db8:6::/48
  Metric: 7 MT (IPv4 Multicast) IP-Extended 10.7.0.0/16
`,
	"NX-OS": `IS-IS Level-1 Link State Database
r1.00-00 0x00000001 0x1A2B 912 1/0/0/3
  Router ID : 10.0.0.1
  MT TopoId : TopoId:0 Att: 0 Ol: 0
              TopoId:2 Att: 1 Ol: 0
  Extended IP : 10.0.0.1/32 Metric : 70 (U)
                10.2.0.0/16 Metric : 2 (U)
  Extended IP : 10.3.0.0/16 Metric : 3 (D)
  MT-IPv6 Prefx : TopoId : 2
                2001:db8:5::/48 Metric : 5 (U/I)
                2001:db8:6::/48 Metric : 6 (D/I)
`,
	"EOS": `IS-IS Level 1 Link State Database
r1.00-00 1 6699 912 200 L1 0000.0000.0001.00-00 <DefaultAtt>
  TE IPv4 router ID: 10.0.0.1
  Reachability (Narrow metrics, unsupported): 10.0.0.1/32 Metric: 63 Type: 1
  Reachability : 10.0.0.1/32 Metric: 70 Type: 1 Up
  Reachability : 10.2.0.0/16 Metric: 2 Type: 1 Up
  Reachability : 10.3.0.0/16 Metric: 3 Type: 1 Down
  Reachability (MT-IPv6): 2001:db8:5::/48 Metric: 5 Type: 1 Up
  Reachability (MT-IPv6): 2001:db8:6::/48 Metric: 6 Type: 1 Down
  Router Capabilities: Router Id: 10.9.9.9 Flags: []
`,
	"Junos": `IS-IS level 1 link-state database:
r1.00-00 Sequence: 0x1, Checksum: 0x1a2b, Lifetime: 912 secs
   IP IPV4 Unicast prefix: 10.2.0.0/16 Metric: 2 External Up
   IP IPV4 Unicast prefix: 10.3.0.0/16 Metric: 3 Internal Down
   V6 IPV6 Unicast prefix: 2001:db8:5::/48 Metric: 5 Internal Up
   V6 IPV6 Unicast prefix: 2001:db8:6::/48 Metric: 6 Internal Down
    Checksum: 0x1a2b, Sequence: 0x1, Attributes: 0xb <L1 L2 Attached>
    IP router id: 10.0.0.1
    IP prefix: 10.0.0.1/32, Internal, Metric: default 63, Up
    IP external prefix: 10.2.0.0/16, Internal, Metric: default 2, Up
    IP extended prefix: 10.0.0.1/32 metric 70 up
    IP extended prefix: 10.3.0.0/16 metric 3 down
`,
	"SR OS": `Displaying Level 1 database
LSP ID : r1.00-00 Level : L1
Sequence : 0x1 Checksum : 0x1a2b Lifetime : 912
Attributes: L1L2 ATT Max Area : 3
  Router ID :
    Router ID : 10.0.0.1
  Internal Reach :
    IP Prefix : 10.2.0.0/16 (Dir. :Up) Metric : 2 (I)
  TE IP Reach :
    Default Metric : 3
    Control Info: D , prefLen 16
    Prefix : 10.3.0.0
    Default Metric : 70
    Control Info:   , prefLen 32
    Prefix : 10.0.0.1
  MT IPv6 Reach. :
    MT ID : 2
    Metric: ( I ) 5
    Prefix : 2001:db8:5::/48
    Metric: (DI ) 6
    Prefix : 2001:db8:6::/48
  SRv6 Locator :
    MT ID : 2
    Metric: ( ) 1 Algo:0
    Prefix : 2001:db8:7::/48
`,
	"FRR": `1 0000.0000.0001 r1
IS-IS Level-1 link-state database:
r1.00-00 * 130 0x00000001 0x1a2b 912 1/0/0
  MT Router Info: ipv6-unicast
  IPv4 Interface Address: 10.9.9.9
  TE Router ID: 10.0.0.1
  IP Reachability: 10.0.0.1/32 (Metric: 63)
  Extended IP Reachability: 10.0.0.1/32 (Metric: 70)
  Extended IP Reachability: 10.2.0.0/16 (Metric: 9)
  Extended IP Reachability: 10.2.0.0/16 (Metric: 2)
  Extended IP Reachability: 10.3.0.0/16 (Metric: 3) Down
  MT IP Reachability: 10.7.0.0/16 (Metric: 7) ipv4-mgmt
  MT IPv6 Reachability: 2001:db8:5::/48 (Metric: 5) External ipv6-unicast
  MT IPv6 Reachability: 2001:db8:6::/48 (Metric: 6) Down ipv6-unicast
    1 LSPs
`,
}

func TestISISAdverts(t *testing.T) {
	for system, dump := range isisLSPs {
		t.Run(system, func(t *testing.T) {
			d := readDraft(t, readISIS, dump, "")
			checkFacts(t, d, "r1 is 10.0.0.1", "r1 is attached", "L1 r1 reaches 10.0.0.1/32 70", "L1 r1 reaches 10.2.0.0/16 2", "L1 r1 summary 10.3.0.0/16 3")
			want := []string{"r1 is attached", "L1 r1 reaches 2001:db8:5::/48 5", "L1 r1 summary 2001:db8:6::/48 6"}
			if system != "IOS" { // whose sample has only an interface's address
				want = append(want, "r1 is 10.0.0.1")
			}
			ipv6 := readDraft(t, readISIS, dump, draft.IPv6)
			checkFacts(t, ipv6, want...)
			if d.Database.IsIPv6 || !ipv6.Database.IsIPv6 || d.Database.Dialect.FRR != (system == "FRR") {
				t.Errorf("got %+v and %+v", d.Database, ipv6.Database)
			}
		})
	}
}

func TestIPv6InTheStandardTopology(t *testing.T) {
	const dump = "IS-IS Level-2 Link State Database:\nr1.00-00 0x1 0x1A2B 912 0/0/0\nIPv6 Address: 2001:db8::1\nMetric: 1 IPv6-Interarea 2001:db8:1::/48\n" +
		"Metric: 2 IPv6 2001:db8::1/128\n"
	want := []string{"r1 is 2001:db8::1", "L2 r1 reaches 2001:db8:1::/48 1", "L2 r1 reaches 2001:db8::1/128 2"}
	checkFacts(t, readDraft(t, readISIS, dump, ""), want...)
	checkFacts(t, readDraft(t, readISIS, dump+"Metric: 3 IP 10.0.0.0/8\n", draft.IPv6), want...)
	checkFacts(t, readDraft(t, readISIS, dump+"Metric: 3 IP 10.0.0.0/8\n", ""), "L2 r1 reaches 10.0.0.0/8 3")
}

func TestEveryRouterAnnouncesTheSubnetsOfItsLinks(t *testing.T) {
	g := dumps.Network(6, 2, 99, "r%d", 1)
	want := 0
	for _, router := range g.Routers() {
		want += len(g.Arcs(router))
	}
	for _, v := range dumps.Vendors {
		read := readISIS
		if v.IsOSPF {
			read = readOSPF
		}
		d := readDraft(t, read, v.Print(g, 1), "")
		for _, a := range d.Database.Adverts {
			if a.Router == graph.NoNode || strings.HasPrefix(d.IDs[a.Router], lanPrefix) {
				t.Errorf("%s %s: no router has %v", v.System, v.Format, a)
			}
		}
		if got := len(d.Database.Adverts); got != want {
			t.Errorf("%s %s has %d adverts, want %d", v.System, v.Format, got, want)
		}
	}
}
