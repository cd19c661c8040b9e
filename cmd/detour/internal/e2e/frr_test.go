package e2e

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
	"github.com/detour/detour/internal/testing/oracle"
	"github.com/detour/detour/internal/testing/testenv"
)

// A grid of 3 by 4 with a double link, and a chord that ties with two links.
const labLinks = `source,target,cost
a1,a2,0.5
a2,a3,0.5
a3,Zürich Nord,0.5
b1,b2,0.5
b2,b3,0.5
b2,b3,0.5
b3,b4,0.5
c1,c2,0.5
c2,c3,0.5
c3,core-router-frankfurt-1,1.5
a1,b1,0.5
b1,c1,0.5
a2,b2,0.5
b2,c2,0.5
a3,b3,0.5
b3,c3,0.5
Zürich Nord,b4,0.5
b4,core-router-frankfurt-1,0.5
a1,b2,1
`

const frrDaemons = "/usr/lib/frr/"

var labProtocols = map[string]string{"main": "isis", "detour": "ospf"}

// A row is a line of a CSV file, by column.
type row map[string]string

func readRows(t *testing.T, path string) (rows []row) {
	records, err := csv.NewReader(strings.NewReader(read(t, path))).ReadAll()
	check(t, err)
	for _, record := range records[1:] {
		r := make(row)
		for i, column := range records[0] {
			r[column] = record[i]
		}
		rows = append(rows, r)
	}
	return rows
}

// A labRouter is FRR in a namespace of its own.
type labRouter struct {
	row // of routers.csv
	*testenv.Namespace
	dir    string
	ports  map[string]row // of interfaces.csv, by interface
	routes map[string][]labRoute
}

func newLabRouter(t *testing.T, r row) *labRouter {
	// The daemons drop to the user frr, who cannot enter the test's own folder.
	dir, err := os.MkdirTemp("", "frr") //nolint:usetesting // see above
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	return &labRouter{row: r, Namespace: testenv.NewNamespace(t), dir: dir, ports: make(map[string]row)}
}

func needFRR(t *testing.T) {
	for _, name := range []string{"unshare", "mount", "vtysh", frrDaemons + "zebra", frrDaemons + "isisd", frrDaemons + "ospfd"} {
		testenv.Program(t, name)
	}
	testenv.Superuser(t)
}

type labRoute struct {
	Protocol            string
	Metric              graph.Cost
	Installed, Selected bool
	Nexthops            []struct{ IP, InterfaceName string }
}

func (r *labRouter) vtysh(args ...string) string {
	return r.Run(append([]string{"vtysh", "--vty_socket", r.dir, "--config_dir", r.dir}, args...)...)
}

// start loads a configuration through vtysh, as FRR's service does, or else
// hands it to each daemon.
func (r *labRouter) start(t *testing.T, config string, throughVtysh bool) {
	file := func(name string) string { return filepath.Join(r.dir, name) }
	first := config
	if throughVtysh { // which leaves the hostname to the system
		first = "hostname " + r.row["hostname"] + "\n"
	}
	for name, text := range map[string]string{"vtysh.conf": "", "first.conf": first, "frr.conf": config} {
		check(t, os.WriteFile(file(name), []byte(text), 0o600))
	}
	r.Run("chown", "-R", "frr:frr", r.dir)
	for _, daemon := range []string{"zebra", "isisd", "ospfd"} {
		if protocol := strings.TrimSuffix(daemon, "d"); daemon != "zebra" && !strings.Contains(config, "router "+protocol) {
			continue
		}
		// ospfd keeps state in /run/frr whatever it is told, so it must not see the machine's.
		r.Start("unshare", "--mount", "sh", "-c", `mount -t tmpfs tmpfs /run && mkdir -m 777 /run/frr && exec "$@"`, "sh",
			frrDaemons+daemon, "-P", "0", "-f", file("first.conf"), "-i", file(daemon+".pid"), "-z", file("zserv"), "--vty_socket", r.dir)
		testenv.Await(t, daemon, time.Minute, func() bool { _, err := os.Stat(file(daemon + ".vty")); return err == nil })
	}
	if throughVtysh {
		if out := r.vtysh("-f", file("frr.conf")); strings.Contains(out, "%") {
			t.Fatalf("vtysh objects to the configuration:\n%s", out)
		}
	}
}

func (r *labRouter) hasNeighbours(count int) error {
	if out := r.vtysh("-c", "show isis neighbor"); strings.Count(out, " Up ") != count {
		return fmt.Errorf("%s has the neighbours\n%s", r.row["node"], out)
	}
	return nil
}

// next returns the port of the one installed route to another router in a table.
func (r *labRouter) next(table string, to *labRouter) (row, error) {
	routes := r.routes[to.row[table+"_loopback"]+"/32"]
	if len(routes) == 1 && routes[0].Protocol == labProtocols[table] && routes[0].Installed && len(routes[0].Nexthops) == 1 {
		hop := routes[0].Nexthops[0]
		if port := r.ports[hop.InterfaceName]; port["peer_address"] == hop.IP+"/31" {
			return port, nil
		}
	}
	return nil, fmt.Errorf("%s has the %s routes %+v to %s", r.row["node"], table, routes, to.row["node"])
}

// startLab cables and starts the routers of an export, and returns them by node.
func startLab(t *testing.T, export string) map[string]*labRouter {
	lab := make(map[string]*labRouter)
	routers, ports := readRows(t, filepath.Join(export, "routers.csv")), readRows(t, filepath.Join(export, "interfaces.csv"))
	for _, r := range routers {
		lab[r["node"]] = newLabRouter(t, r)
	}
	var parallel []row
	for _, p := range ports {
		r := lab[p["node"]]
		if r.ports[p["interface"]] = p; p["node"] < p["peer"] {
			r.Run("ip", "link", "add", p["interface"], "type", "veth", "peer", "name", p["peer_interface"], "netns", lab[p["peer"]].Name)
		}
		if strings.HasSuffix(p["link"], "#2") {
			parallel = append(parallel, p)
		}
		r.Run("ip", "link", "set", p["interface"], "up")
	}
	for i, r := range routers {
		lab[r["node"]].start(t, read(t, filepath.Join(export, r["hostname"], "frr.conf")), i%2 == 0)
	}
	// isisd needs parallel adjacencies to come up in the order of their
	// interfaces, so bounce the second link, as the manual says.
	for _, p := range parallel {
		r := lab[p["node"]]
		settle(t, "all neighbours", func() error { return r.hasNeighbours(len(r.ports)) })
	}
	for _, p := range parallel {
		lab[p["node"]].Run("ip", "link", "set", p["interface"], "down")
	}
	for _, p := range parallel {
		r := lab[p["node"]]
		settle(t, "the second link to go", func() error { return r.hasNeighbours(len(r.ports) - 1) })
	}
	for _, p := range parallel {
		lab[p["node"]].Run("ip", "link", "set", p["interface"], "up")
	}
	return lab
}

// settle waits for a check to pass, and logs its last complaint if it never does.
func settle(t *testing.T, what string, try func() error) {
	var err error
	defer func() {
		if err != nil {
			t.Log(err)
		}
	}()
	testenv.Await(t, what, 3*time.Minute, func() bool { err = try(); return err == nil })
}

func TestRoutersComputeTheExportedTables(t *testing.T) {
	needFRR(t)
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "lab.csv"), []byte(labLinks), 0o600))
	g, _, err := graphio.ReadFile(filepath.Join(dir, "lab.csv"), graphio.Options{})
	check(t, err)
	shell(t, dir, "detour export lab.csv -o export")
	export := filepath.Join(dir, "export")
	lab := startLab(t, export)

	// Once the databases are whole, the routes can only be moving to their last state.
	metrics := readRows(t, filepath.Join(export, "metrics.csv"))
	settle(t, "the databases to hold the exported metrics", func() error {
		for _, r := range lab {
			if err := checkDatabase(lab, metrics, "main", "hostname", r.vtysh("-c", "show isis database detail")); err != nil {
				return err
			}
			if err := checkDatabase(lab, metrics, "detour", "detour_loopback", r.vtysh("-c", "show ip ospf database router json")); err != nil {
				return err
			}
		}
		return nil
	})
	tables := readRows(t, filepath.Join(export, "tables.csv"))
	settle(t, "the routes to equal the tables", func() error { return checkRoutes(t, lab, tables) })
	repairs := readRows(t, filepath.Join(export, "repairs.csv"))
	if pairs := len(lab) * (len(lab) - 1); len(tables) != pairs || len(repairs) != pairs {
		t.Errorf("%d routes and %d repairs for %d pairs", len(tables), len(repairs), pairs)
	}
	for _, repair := range repairs {
		walkRepair(t, g, lab, repair)
	}
}

// checkDatabase compares a dump with one table's metrics. The dump names
// routers by the given column of routers.csv.
func checkDatabase(lab map[string]*labRouter, metrics []row, table, name, dump string) error {
	g, _, err := graphio.Read(strings.NewReader(dump), graphio.Options{})
	if err != nil {
		return err
	}
	var got, want []string
	for l := range graph.LinkID(g.NumLinks()) {
		link := g.Link(l)
		u, v := g.NodeName(link.U), g.NodeName(link.V)
		got = append(got, fmt.Sprintln(u, v, link.Cost, link.ReverseCost), fmt.Sprintln(v, u, link.ReverseCost, link.Cost))
	}
	for i, m := range metrics { // a link's two rows are together
		want = append(want, fmt.Sprintln(lab[m["from"]].row[name], lab[m["to"]].row[name], m[table+"_metric"], metrics[i^1][table+"_metric"]))
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		return fmt.Errorf("the %s database has\n%s\nand not\n%s", labProtocols[table], got, want)
	}
	return nil
}

// checkRoutes fetches every router's routes and compares them with the tables.
func checkRoutes(t *testing.T, lab map[string]*labRouter, tables []row) error {
	for _, r := range lab {
		r.routes = nil
		check(t, json.Unmarshal([]byte(r.vtysh("-c", "show ip route json")), &r.routes))
	}
	for _, want := range tables {
		for table := range labProtocols {
			port, err := lab[want["node"]].next(table, lab[want["destination"]])
			if err != nil {
				return err
			}
			if port["link"] != want[table+"_link"] || port["peer"] != want[table+"_next"] {
				return fmt.Errorf("the %s route takes %s, against %v", table, port["link"], want)
			}
		}
	}
	return nil
}

// walkRepair follows a repair through the routers' own routes.
func walkRepair(t *testing.T, g *graph.Graph, lab map[string]*labRouter, repair row) {
	link := func(name string) graph.LinkID {
		l, err := g.FindLink(name)
		check(t, err)
		return l
	}
	from, err := g.FindNode(repair["node"])
	check(t, err)
	var path []graph.LinkID
	at := from
	cross := func(l graph.LinkID) { path, at = append(path, l), g.Link(l).Other(at) }
	for segment := range strings.SplitSeq(repair["repair"], " > ") {
		kind, target, _ := strings.Cut(segment, ":")
		if kind == "link" {
			cross(link(target))
			continue
		}
		for g.NodeName(at) != target && len(path) <= g.NumNodes() {
			port, err := lab[g.NodeName(at)].next(kind, lab[target])
			check(t, err)
			cross(link(port["link"]))
		}
	}
	failed := link(repair["failed_link"])
	end, cost, err := oracle.Walk(g, from, path, failed)
	if err != nil || g.NodeName(end) != repair["destination"] || cost != oracle.Costs(g, from, failed)[end] || g.FormatCost(cost) != repair["cost_after"] {
		t.Errorf("%v leads to %s at cost %s (%v)", repair, g.NodeName(end), g.FormatCost(cost), err)
	}
}
