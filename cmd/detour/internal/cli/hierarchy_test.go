package cli_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/detour/detour/internal/testing/testenv"
)

// The answers are what live FRR routers did in the networks that these dumps are of. @N stands for the router 10.255.0.N.
func TestAreasAndLevelsRouteAsLiveRoutersDid(t *testing.T) {
	t.Chdir(filepath.Dir(testenv.Data(t, "../cases/hierarchy/README.md")))
	for _, c := range [][2]string{
		{"impact l1l2.isis.txt -o -", `c1--c2,link,7,`},
		{"route l1l2.isis.txt c1 c2 --ecmp --fail c1--c2", `new route +no route`},
		{"route l1l2.isis.txt acc c2 --ecmp --json", `"shares":\[\{"link":"acc--b1"`},
		{"impact area-range.ospf.txt -o -", `@4--@5,link,5,`},
		{"impact area-range.ospf.txt", `cut prefixes off.*\n +link @4--@5 .*@5/32`},
		{"route area-range.ospf.txt @1 @5 --ecmp --fail @4--@5 --json", `"ends":\[\{"router":"@2","fate":"discarded","share":1,"prefix":"@4/31"`},
		{"impact totally-stubby.ospf.txt --demands stubby-traffic.csv -o -", `\n,none,0,0,0,8000000000,,@1--@2\n`},
		{"route two-exits.ospf.txt @1 0.0.0.0/0 --ecmp --json", `"ends":\[\{"router":"@3","fate":"delivered","share":1,`},
		{"route two-exits.ospf.txt @1 0.0.0.0/0 --ecmp --fail-node @3 --json", `"ends":\[\{"router":"@4","fate":"delivered","share":1,`},
		{"route max-metric-abr.ospf.txt @1 @2 --ecmp --json", `"shares":\[\{"link":"@1--@3"`},
		{"route virtual-link.ospf.txt @1 @5 --ecmp --json", `"lost":0,`},
		{"route virtual-link.ospf.txt @5 @1 --ecmp --json", `"lost":0,`},
		{"impact two-exits.ospf.txt --json", `"unreachable_prefixes":\[\]`},
		{"impact ipv6-topology.isis.txt --topology ipv6 -o -", `aa2,link,4,.*\n.*aa3,link,4,`},
	} {
		args, want := strings.ReplaceAll(c[0], "@", "10.255.0."), strings.ReplaceAll(c[1], "@", "10.255.0.")
		if got := run(t, strings.Fields(args)...); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("detour %s lacks %q:\n%s", args, want, got)
		}
	}
}

// This dump has no network LSAs, and a summary of the subnet of its LAN.
func TestASummaryGivesALANItsSubnet(t *testing.T) {
	if got := run(t, "impact", testenv.Data(t, "routers/ios-ospf-4.txt"), "--json"); !strings.Contains(got, `"unreachable_prefixes":[]`) {
		t.Error(got)
	}
}
