package prefix

import (
	"errors"
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
)

// An Edit says how a network has changed.
type Edit struct {
	// Node and Link return the new ids, or graph.NoNode and graph.NoLink for what is gone.
	Node func(graph.NodeID) graph.NodeID
	Link func(graph.LinkID) graph.LinkID
	// Scale is what all costs have been multiplied by.
	Scale graph.Cost
	// Area, if not "", is the only one that is left.
	Area string
}

// maxMetric keeps a metric, with the costs of a route across several areas, below the limit of a search.
const maxMetric = graph.MaxTotalCost / 4

// Edited returns the table of the changed network.
func (t *Table) Edited(e Edit) (*Table, error) {
	r := editor{Edit: e}
	edited := &Table{Addresses: make(map[graph.NodeID]netip.Prefix), IsFromDatabase: t.IsFromDatabase, IsIPv6: t.IsIPv6, Dialect: t.Dialect}
	for _, entry := range t.Entries {
		entry.Origins = r.origins(entry.Origins)
		entry.Relays = r.relays(entry.Relays)
		// A name or a prefix stays known when the last of its origins has gone with a link, so that traffic to it counts as lost.
		if len(entry.Origins) > 0 || e.Area == "" {
			edited.Entries = append(edited.Entries, entry)
		}
	}
	for v, address := range t.Addresses {
		if e.Node(v) != graph.NoNode {
			edited.Addresses[e.Node(v)] = address
		}
	}
	if e.Area == "" { // and so all nodes have kept their ids
		edited.Relays = r.relays(t.Relays)
		edited.AreaKinds, edited.VirtualLinks = t.AreaKinds, t.VirtualLinks
		edited.Attached = t.Attached
		edited.HiddenASBRs = make(map[netip.Addr][]Origin)
		for id, origins := range t.HiddenASBRs {
			edited.HiddenASBRs[id] = r.origins(origins)
		}
	}
	if r.overflows {
		return nil, errors.New("the metrics of prefixes overflow with so many decimal places")
	}
	return edited, nil
}

type editor struct {
	Edit
	overflows bool
}

func (r *editor) metric(m graph.Cost) graph.Cost {
	r.overflows = r.overflows || max(m, -m) > maxMetric/r.Scale
	return m * r.Scale
}

func (r *editor) origins(old []Origin) (origins []Origin) {
	for _, o := range old {
		if r.Area != "" {
			if o.Router == graph.NoNode || r.Node(o.Router) == graph.NoNode || !o.Delivers() || o.Area != "" && o.Area != r.Area {
				continue
			}
			o.Router = r.Node(o.Router)
		}
		o.Metric = r.metric(o.Metric)
		if o.Link != graph.NoLink {
			o.Link = r.Link(o.Link)
			if o.Link == graph.NoLink && o.Kind == Internal {
				continue
			}
			if o.Link == graph.NoLink {
				external := *o.External
				external.Forward = netip.Addr{}
				o.External = &external
			}
		}
		origins = append(origins, o)
	}
	return origins
}

func (r *editor) relays(old []Relay) []Relay {
	if r.Area != "" {
		return nil
	}
	relays := slices.Clone(old)
	for i := range relays {
		relays[i].Metric = r.metric(relays[i].Metric)
	}
	return relays
}
