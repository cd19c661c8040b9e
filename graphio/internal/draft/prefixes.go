package draft

import (
	"fmt"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/prefix"
)

// A claim is what a file's line says that a node announces.
type claim struct {
	prefix.Claim
	line int
}

// TableOf returns the prefixes of a network.
func TableOf(n *igp.Network) *prefix.Table { return prefix.Sealed(n.Prefixes).Open() }

// Announce has the routers of a network also announce some prefixes or names, which CheckClaim must have passed.
func Announce(n *igp.Network, claims []prefix.Claim) {
	if len(claims) > 0 {
		n.Prefixes = igp.Prefixes(prefix.Seal(TableOf(n).With(claims)))
	}
}

// CheckClaim returns an error unless a node can announce a target.
func CheckClaim(g *graph.Graph, c prefix.Claim) error {
	err := job.NeedRouter(g, c.Router)
	if err == nil {
		err = prefix.CheckClaim(g, c.Target)
	}
	if err != nil {
		return fmt.Errorf("%s cannot announce %.80q: %w", g.NodeName(c.Router), c.Target, err)
	}
	return nil
}

// addPrefixes gives a network what its routers announce. ids holds the graph's for the draft's numbers.
func (d *Draft) addPrefixes(n *igp.Network, ids []graph.NodeID) error {
	if d.Database != nil {
		if err := d.inferPrefixes(n, ids); err != nil {
			return err
		}
	}
	claims := make([]prefix.Claim, len(d.claims))
	for i, c := range d.claims {
		claims[i] = prefix.Claim{Router: ids[c.Router], Target: c.Target}
		if err := CheckClaim(n.Graph, claims[i]); err != nil {
			return fmt.Errorf("line %d: %w", c.line, err)
		}
	}
	Announce(n, claims)
	return nil
}

func (d *Draft) inferPrefixes(n *igp.Network, ids []graph.NodeID) error {
	topology := prefix.Topology{Graph: n.Graph, Areas: make(map[string]*graph.Graph), CountsHops: d.Settings.Cost == "hops"}
	for _, a := range n.Areas {
		topology.Areas[a.Name] = a.Graph
	}
	topology.Address = func(l graph.LinkID, router graph.NodeID) netip.Addr {
		if router == n.Graph.Link(l).U {
			return n.Links[l].Ends[0].Address
		}
		return n.Links[l].Ends[1].Address
	}
	renumber(d.Database, ids)
	table, doubts, err := prefix.Infer(d.Database, topology)
	if err != nil {
		return err
	}
	for _, doubt := range doubts {
		d.Caveat("%s: %s", doubt.Text, ListSome(doubt.Names))
	}
	n.Prefixes = igp.Prefixes(prefix.Seal(table))
	return nil
}

func renumber(db *prefix.Database, ids []graph.NodeID) {
	for i := range db.Adverts {
		if a := &db.Adverts[i]; a.Router != graph.NoNode {
			a.Router = ids[a.Router]
		}
	}
	for i := range db.VirtualLinks {
		ends := &db.VirtualLinks[i].Ends
		*ends = [2]graph.NodeID{ids[ends[0]], ids[ends[1]]}
		slices.Sort(ends[:])
	}
	for i, v := range db.Attached {
		db.Attached[i] = ids[v]
	}
	routerIDs := make(map[graph.NodeID]netip.Addr, len(db.RouterIDs))
	for v, id := range db.RouterIDs {
		routerIDs[ids[v]] = id
	}
	db.RouterIDs = routerIDs
}

// Targets knows what a demand may name besides a router.
type Targets struct {
	table   *prefix.Table
	matcher *prefix.Matcher
}

// NewTargets indexes the prefixes of a network.
func NewTargets(n *igp.Network) *Targets { return &Targets{TableOf(n), prefix.NewMatcher(TableOf(n))} }

// IsAnnounced reports whether routers announce a name, or have a route for a prefix or an address.
func (t *Targets) IsAnnounced(target string) bool {
	return len(t.table.Entries)+len(t.table.Attached) > 0 && t.matcher.Check(target) == nil
}
