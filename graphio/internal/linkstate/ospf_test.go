package linkstate

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/text"
	"github.com/detour/detour/graphio/internal/unpack"
	"github.com/detour/detour/internal/prefix"
)

func readDraft(t *testing.T, read func(*draft.Draft), dump, topology string) *draft.Draft {
	t.Helper()
	in, err := text.Open(strings.NewReader(dump), "", unpack.Choice{})
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	d := draft.New(in, draft.Format{}, draft.Settings{Topology: topology})
	read(d)
	return d
}

// facts returns a line for each thing in a draft's Database, in order.
func facts(t *testing.T, d *draft.Draft) (lines []string) {
	t.Helper()
	if d.Err != nil {
		t.Fatal(d.Err)
	}
	name := func(v graph.NodeID) string {
		if v == graph.NoNode {
			return "nobody"
		}
		return strings.NewReplacer("unlisted-", "", `"`, "", "0000.0000.000", "r").Replace(d.IDs[v])
	}
	add := func(words ...any) { lines = append(lines, strings.Join(strings.Fields(fmt.Sprintln(words...)), " ")) }
	for _, a := range d.Database.Adverts {
		words := []any{a.Area, name(a.Router), []string{"reaches", "summary", "asbr", "E1", "E2"}[a.Kind], a.Prefix, a.Metric}
		if a.ASBR.IsValid() && a.ASBR.String() != name(a.Router) {
			words = append(words, "from", a.ASBR)
		}
		if a.Forward.IsValid() {
			words = append(words, "via", a.Forward)
		}
		if a.Propagates {
			words = append(words, "P")
		}
		add(words...)
	}
	for area, kind := range d.Database.AreaKinds {
		add(area, "is", []string{"normal", "stub", "NSSA"}[kind])
	}
	for _, v := range d.Database.VirtualLinks {
		add("virtual", name(v.Ends[0]), name(v.Ends[1]), "across", v.Transit)
	}
	for _, v := range d.Database.Attached {
		add(name(v), "is attached")
	}
	for v, id := range d.Database.RouterIDs {
		if id.String() != name(v) {
			add(name(v), "is", id)
		}
	}
	slices.Sort(lines)
	return lines
}

func checkFacts(t *testing.T, d *draft.Draft, want ...string) {
	t.Helper()
	if got := facts(t, d); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(slices.Sorted(slices.Values(want)), "\n"))
	}
}

// An ospfSpelling holds the formats in which a vendor prints the parts of a small network.
type ospfSpelling struct {
	dialect prefix.Dialect
	// start begins the output, and area takes a section's name and the area's ID.
	start, area string
	// header takes the type, the ID, the router, the age, the sequence number and the options.
	header string
	// types names the types 1 to 5 and 7, and options are none, the E bit and the P bit.
	types, options []string
	// links takes their number, and link the type, the ID, the data and the metric.
	links, link string
	// linkTypes names a transit link, a stub and a virtual link.
	linkTypes []string
	// mask takes a length and a mask, and external the type of metric, the metric and the forwarding address.
	mask, attached, summary, external string
}

var iosSpelling = ospfSpelling{
	dialect: prefix.Dialect{RFC1583: true},
	start:   "OSPF Router with ID (1.1.1.1) (Process ID 1)\n", area: "%s Link States (Area %s)\n",
	header:  "LS age: %[4]d\nOptions: %[6]s\nLS Type: %[1]s\nLink State ID: %[2]s\nAdvertising Router: %[3]s\nLS Seq Number: 8000000%[5]d\n",
	types:   []string{"Router Links", "Network Links", "Summary Links(Network)", "Summary Links(AS Boundary Router)", "AS External Link", "AS External Link"},
	options: []string{"(No TOS-capability, DC)", "(No TOS-capability, DC)", "(No TOS-capability, Type 7/5 translation, DC)"},
	links:   "Number of Links: %d\n", link: "Link connected to: %s\n(Link ID) ID: %s\n(Link Data) Data: %s\nTOS 0 Metrics: %d\n",
	linkTypes: []string{"a Transit Network", "a Stub Network", "a Virtual Link"},
	mask:      "Network Mask: /%[1]d\n", attached: "Attached Router: %s\n", summary: "MTID: 0 \tMetric: %d\n",
	external: "Metric Type: %d (Larger than any link state path)\nMTID: 0\nMetric: %d\nForward Address: %s\n",
}

func ospfSpellings() map[string]ospfSpelling {
	nxos, eos := iosSpelling, iosSpelling
	nxos.dialect, nxos.start = prefix.Dialect{}, "OSPF Router with ID (1.1.1.1) (Process ID 1 VRF default)\n"
	nxos.types = []string{"Router Links", "Network Links", "Network Summary", "ASBR Summary", "Type-5 AS-External", "Type-7 AS-External"}
	nxos.options = []string{"0x0 (No TOS-capability, No DC)", "0x2 (No TOS-capability, No DC)", "0x8 (No TOS-capability, No DC)"}
	nxos.summary = "TOS:   0 Metric: %d\n"
	eos.dialect, eos.start = prefix.Dialect{}, "OSPF Router with ID(1.1.1.1) (Instance ID 1) (VRF default)\n"
	eos.options = []string{"(DC)", "(E DC)", "(DC)"}
	eos.mask, eos.summary, eos.external = "Network Mask: %[2]s\n", "Metric: %d\n", "Metric Type: %d\nMetric: %d\nForwarding Address: %s\n"
	return map[string]ospfSpelling{"IOS": iosSpelling, "NX-OS": nxos, "EOS": eos, "Junos": {
		dialect: prefix.Dialect{RFC1583: true},
		area:    "OSPF database, Area %[2]s\n", header: "%[1]s *%[2]s %[3]s 0x8000000%[5]d %[4]d %[6]s 0x1a2b 36\n",
		types: []string{"Router", "Network", "Summary", "ASBRSum", "Extern", "NSSA"}, options: []string{"0x20", "0x22", "0x28"},
		links: "bits 0x0, link count %d\n", link: "id %[2]s, data %[3]s, Type %[1]s\nTopology count: 0, Default metric: %[4]d\n",
		linkTypes: []string{"Transit (2)", "Stub (3)", "Virtual (4)"},
		mask:      "mask %[2]s\n", attached: "attached router %s\n", summary: "Topology default (ID 0) -> Metric: %d\n",
		external: "Topology default (ID 0)\nType: %d, Metric: %d, Fwd addr: %s, Tag: 0.0.0.0\n",
	}, "Huawei": {
		dialect: prefix.Dialect{RFC1583: true},
		start:   "OSPF Process 1 with Router ID 1.1.1.1\n", area: "Area: %[2]s\n",
		header: "Type : %[1]s\nLs id : %[2]s\nAdv rtr : %[3]s\nLs age : %[4]d\nOptions : %[6]s\nseq# : 8000000%[5]d\n",
		types:  []string{"Router", "Network", "Sum-Net", "Sum-Asbr", "External", "NSSA"}, options: []string{"None", "E", "NP"},
		links: "Link count: %d\n", link: "Link ID: %[2]s\nData : %[3]s\nLink Type: %[1]s\nMetric : %[4]d\n",
		linkTypes: []string{"TransNet", "StubNet", "Virtual"},
		mask:      "Net mask : %[2]s\n", attached: "Attached Router %s\n", summary: "Tos 0  metric: %d\n",
		external: "TOS 0  Metric: %[2]d\nE type : %[1]d\nForwarding Address : %[3]s\n",
	}}
}

// print returns the LSAs of a network with a transit area, a stub area and a not-so-stubby one. The last is of type 5.
func (s ospfSpelling) print() string {
	const none, e, p = 0, 1, 2
	const a, b = "1.1.1.1", "2.2.2.2"
	out := s.start
	add := func(format string, values ...any) { out += fmt.Sprintf(format, values...) }
	header := func(kind int, id, router string, age, sequence, options int) {
		add(s.header, s.types[kind], id, router, age, sequence, s.options[options])
	}
	router := func(id string, options, kind int, linkID, data string, metric int) {
		header(0, id, id, 1, 1, options)
		add(s.links, 1)
		add(s.link, s.linkTypes[kind], linkID, data, metric)
	}
	route := func(kind int, id, router string, age, sequence, options int, body string, values ...any) {
		header(kind, id, router, age, sequence, options)
		add(s.mask, 24, "255.255.255.0")
		add(body, values...)
	}
	add(s.area, "Router", "0.0.0.0")
	router(a, e, 2, b, "10.0.0.1", 3)
	router(b, e, 2, a, "10.0.0.2", 4)
	add(s.area, "Router", "0.0.0.1")
	router(a, e, 0, "10.0.0.2", "10.0.0.1", 3)
	router(b, e, 0, "10.0.0.2", "10.0.0.2", 4)
	route(1, "10.0.0.2", b, 1, 1, e, s.attached+s.attached, a, b)
	route(2, "10.1.0.255", a, 1, 2, e, s.summary, 70000)
	route(2, "10.1.0.255", a, 1, 1, e, s.summary, 5)        // an older copy
	route(2, "10.2.0.0", a, 3600, 1, e, s.summary, 5)       // expired
	route(2, "10.3.0.0", a, 1, 1, e, s.summary, lsInfinity) // unreachable
	route(2, "10.4.0.0", "9.9.9.9", 1, 1, e, s.summary, 5)  // from a router that has left
	route(3, "9.9.9.9", b, 1, 1, e, s.summary, 6)
	add(s.area, "Router", "0.0.0.2")
	router(a, none, 1, "10.5.0.0", "255.255.0.0", 7)
	add(s.area, "Router", "0.0.0.3")
	router(b, none, 1, "10.6.0.0", "255.255.0.0", 8)
	add(s.area, "Type-7 AS External", "0.0.0.3")
	route(5, "10.7.0.0", b, 1, 1, p, s.external, 1, 9, "10.6.0.1")
	route(5, "10.8.0.0", b, 1, 1, none, s.external, 2, 10, "0.0.0.0")
	out += "Type-5 AS External Link States\n"
	route(4, "10.9.0.0", "9.9.9.9", 1, 1, e, s.external, 2, 11, "0.0.0.0")
	return out
}

func TestOSPFAdverts(t *testing.T) {
	for system, s := range ospfSpellings() {
		t.Run(system, func(t *testing.T) {
			want := []string{
				"virtual 1.1.1.1 2.2.2.2 across 0.0.0.1",
				"0.0.0.1 1.1.1.1 reaches 10.0.0.0/24 3", "0.0.0.1 2.2.2.2 reaches 10.0.0.0/24 4",
				"0.0.0.1 1.1.1.1 summary 10.1.0.0/24 70000", "0.0.0.1 2.2.2.2 asbr 9.9.9.9/32 6",
				"0.0.0.2 1.1.1.1 reaches 10.5.0.0/16 7", "0.0.0.3 2.2.2.2 reaches 10.6.0.0/16 8", "0.0.0.3 is NSSA",
				"0.0.0.3 2.2.2.2 E1 10.7.0.0/24 9 via 10.6.0.1 P", "0.0.0.3 2.2.2.2 E2 10.8.0.0/24 10",
				"nobody E2 10.9.0.0/24 11 from 9.9.9.9",
			}
			if system != "IOS" { // which does not show the E bit
				want = append(want, "0.0.0.2 is stub")
			}
			d := readDraft(t, readOSPF, s.print(), "")
			checkFacts(t, d, want...)
			if d.Database.Dialect != s.dialect || len(d.Database.RouterIDs) != 2 || len(d.IDs) != 3 || d.Caveats != nil {
				t.Errorf("got %+v, the nodes %q and the caveats %q", d.Database.Dialect, d.IDs, d.Caveats)
			}
		})
	}
}

func TestARouteThatIsCutShortIsRefused(t *testing.T) {
	for system, s := range ospfSpellings() {
		lines := strings.SplitAfter(s.print(), "\n")
		first := slices.Index(lines, "Type-5 AS External Link States\n") + 1
		// It is cut anywhere after its mask, which is where it differs from a line in a list of LSAs.
		for end := first + strings.Count(s.header, "\n") + 1; end < len(lines)-1; end++ {
			err := readDraft(t, readOSPF, strings.Join(lines[:end], ""), "").Err
			if want := fmt.Sprintf("line %d: this LSA is cut short", first+1); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s, cut after %q: got %v, want %q", system, lines[end-1], err, want)
			}
		}
	}
}

func TestListsOfLSAsAreNoEvidence(t *testing.T) {
	dump := ospfSpellings()["Junos"].print()
	want := facts(t, readDraft(t, readOSPF, dump, ""))
	checkFacts(t, readDraft(t, readOSPF, dump+"Extern 10.9.0.0 9.9.9.9 0x80000009 1 0x22 0x1a2b 36\n"+
		`{"asExternalLinkStates": [{"lsId": "10.10.0.0", "advertisedRouter": "1.1.1.1", "route": "10.10.0.0/24"}]}`, ""), want...)
}

func TestAVirtualLinkNeedsBothEndsAndItsArea(t *testing.T) {
	dump := iosSpelling.print()
	backbone, _, _ := strings.Cut(dump, "Router Link States (Area 0.0.0.1)")
	for _, partial := range []string{backbone, strings.Replace(dump, ") ID: 1.1.1.1", ") ID: 3.3.3.3", 1)} {
		d := readDraft(t, readOSPF, partial, "")
		if d.Database.VirtualLinks != nil || !slices.Contains(d.Caveats, `left out the virtual links of: "1.1.1.1", "2.2.2.2"`) {
			t.Errorf("got %v, with the caveats %q", d.Database.VirtualLinks, d.Caveats)
		}
	}
}

// The files are from one lab of FRR 8.4.4 and BIRD 2.0.12. Router 3 is in the backbone by a virtual link across area 1.
func TestOSPFAdvertsOfLiveRouters(t *testing.T) {
	file := func(name string) string {
		data, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	want := strings.Split(strings.TrimSpace(file("areas.facts")), "\n")
	for _, name := range []string{"areas.frr.txt", "areas.frr.json"} {
		d := readDraft(t, readOSPF, file(name), "")
		checkFacts(t, d, want...)
		if d.Database.Dialect != (prefix.Dialect{FRR: true}) || d.Caveats != nil {
			t.Errorf("%s: got %+v, with the caveats %q", name, d.Database.Dialect, d.Caveats)
		}
	}
	// BIRD is in the backbone only, and adds nothing to what FRR shows.
	checkFacts(t, readDraft(t, readOSPF, file("areas.frr.txt")+file("areas.bird.txt"), ""), want...)
	want = slices.DeleteFunc(want, func(fact string) bool { return !strings.HasPrefix(fact, "0.0.0.0 ") && !strings.HasPrefix(fact, "10.") })
	checkFacts(t, readDraft(t, readOSPF, file("areas.bird.txt"), ""), want...)
}

func TestBIRDsRoutesFromOtherAreas(t *testing.T) {
	const dump = "area 0.0.0.1\nrouter 1.1.1.1\ndistance 0\nstubnet 10.0.0.0/24 metric 3\nxrouter 9.9.9.9 metric 4\nnssa-ext 10.1.0.0/16 metric2 5 via 10.0.0.1 tag 0000002a\n" +
		"nssa-ext 10.1.0.0/24 metric 6\nother ASBRs\nrouter 9.9.9.9\nexternal 0.0.0.0/0 metric 7\n"
	checkFacts(t, readDraft(t, readOSPF, dump, ""), "0.0.0.1 is NSSA", "0.0.0.1 1.1.1.1 reaches 10.0.0.0/24 3", "0.0.0.1 1.1.1.1 asbr 9.9.9.9/32 4",
		"0.0.0.1 1.1.1.1 E2 10.1.0.0/16 5 via 10.0.0.1 P", "0.0.0.1 1.1.1.1 E1 10.1.0.0/24 6", "nobody E1 0.0.0.0/0 7 from 9.9.9.9")
	if err := readDraft(t, readOSPF, strings.TrimSuffix(dump, " 7\n"), "").Err; err == nil || !strings.Contains(err.Error(), "line 10") {
		t.Errorf("got %v for a route that is cut short", err)
	}
}
