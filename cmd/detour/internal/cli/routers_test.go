package cli_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/detour/detour/internal/testing/testenv"
)

// These small networks were captured from FRR, and the costs are the routers' own.
func TestAnswersAreThoseOfRealRouters(t *testing.T) {
	t.Chdir(filepath.Dir(testenv.Data(t, "../cases/routers/README.md")))
	for _, c := range [][2]string{
		{"route overload.isis.txt ash cedar", `cost 100: `},
		{"route overload.isis.txt ash cedar --ecmp --fail ash--dogwood --json", `"cost":null,"cost_before":100,`},
		{"route overload.isis.txt ash cedar --fail ash--dogwood", `new route +no route`},
		{"tables overload.isis.txt -o -", `ash,cedar,100,dogwood,`},
		{"protect overload.isis.txt", `Only an overloaded router leads round ash--dogwood, cedar--dogwood`},
		{"whatif overload.isis.txt -o -", `ash,cedar,ash--dogwood,100,inf`},
		{"verify scheme overload.isis.txt --faults 2", `^OK`},
		{"preserve overload.isis.txt --nodes ash,cedar", `change the answer:\n +let routes pass through 1 overloaded router`},
		{"route areas-abrw.ospf.json 10.0.0.1 10.0.0.4 --ecmp --fail 10.0.0.2--10.0.0.3 --json", `"cost":null,"cost_before":120,`},
		{"route areas.ospf.txt 10.0.0.1 10.0.0.4 --ecmp --fail 10.0.0.2--10.0.0.3 --json", `"cost":null,"cost_before":120,`},
		{"route areas.ospf.txt 10.0.0.1 10.0.0.4 --area 0", `cost 120: `},
		{"whatif areas.ospf.txt", `change the answer:(?s:.*)took 2 areas .*--area`},
		{"info areas-west.ospf.json", `change the answer:\n.*border`},
		{"tables lan.isis.txt --json", `"rows":20,`},
		{"whatif lan.isis.txt --json", `"pairs":20,`},
		// Only birch toward cedar and toward elm has no alternate. Toward dogwood, ash has birch, across the LAN.
		{"protect lan.isis.txt --compare --json", `"cases":20,.*"lfa":18,`},
		{"info lan.isis.txt --also lan-second.isis.txt --json", `"links":8,.*"routers":5,"lans":1,`},
		{"info two-dumps.isis.txt --json", `"links":8,.*"routers":5,"lans":1,`},
		{"route two-abrs.ospf.json 10.0.0.1 10.0.0.4 --ecmp", `cost 120,`},
		{"info maxlink.isis.txt", `change the answer:\n.*RFC 5305`},
		{"info cutnode.csv --json", `"cut_nodes":1,.*"cut_node_names":\["birch"\]`},
		{"protect cutnode.csv --against node", `cut by 1 router: birch`},
		{"tilfa cutnode.csv --against node", `cut by 1 router: birch`},
		{"protect srlg.csv --against srlg -o -", `ash,birch,ash--birch,10,100,.*,srlg`},
		{"tilfa srlg.csv --against srlg -o -", `ash,birch,ash--birch,srlg,10,100,`},
		{"route ecmp.csv ash dogwood --ecmp --json", `"paths":2,.*("share":0.5.*){4}`},
	} {
		if got := run(t, strings.Fields(c[0])...); !regexp.MustCompile(c[1]).MatchString(got) {
			t.Errorf("detour %s lacks %q:\n%s", c[0], c[1], got)
		}
	}
}
