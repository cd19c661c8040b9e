package rib

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/ispf"
	"github.com/detour/detour/internal/prefix"
)

// A phase finds one kind of route in some areas. What border routers announce
// in it depends only on earlier phases, so one pass over them all is enough.
type phase struct {
	tree  treeID
	areas []bool // by area
	// relays is the last source whose routes border routers announce into those areas, or noSource.
	relays source
	// takesShortcuts says that they announce the cost through a transit area, where that is lower.
	takesShortcuts bool
}

func (m *Model) findPhases() {
	where := func(test func(areaID) bool) (areas []bool) {
		for id := range areaID(len(m.Areas)) {
			areas = append(areas, test(id))
		}
		return areas
	}
	backbone := where(func(id areaID) bool { return id == m.backbone })
	others := where(func(id areaID) bool { return id != m.backbone && !m.isTransit(id) })
	if m.isISIS {
		// RFC 1195 and RFC 5302: level 1 is passed up into level 2, and level 2 is leaked down.
		m.phases = []phase{
			{tree: direct, areas: others},
			{tree: direct, areas: backbone, relays: level1Range},
			{tree: summarised, areas: others, relays: level2Range},
		}
	} else {
		// RFC 2328, section 12.4.3: intra-area routes go into the backbone, and those and the backbone's summaries into the other areas.
		m.phases = []phase{
			{tree: direct, areas: where(func(areaID) bool { return true })},
			{tree: summarised, areas: backbone, relays: ownRange},
			{tree: summarised, areas: where(m.isTransit), relays: backboneSummary},
			{tree: summarised, areas: others, relays: backboneSummary, takesShortcuts: true},
		}
	}
	// With one area and no summaries of others, a table needs only one tree.
	needsSummaries := len(m.Areas) > 1 || len(m.Prefixes.Attached)+len(m.Prefixes.HiddenASBRs) > 0 ||
		slices.ContainsFunc(m.Prefixes.Entries, func(e prefix.Entry) bool {
			return slices.ContainsFunc(e.Origins, func(o prefix.Origin) bool { return o.Kind == prefix.Hidden })
		})
	m.phases = slices.DeleteFunc(m.phases, func(p phase) bool {
		return !slices.Contains(p.areas, true) || p.tree == summarised && !needsSummaries
	})
}

// isTransit reports whether an area has a virtual link, be that up or down.
func (m *Model) isTransit(id areaID) bool {
	return slices.ContainsFunc(m.virtualLinks, func(l virtualLink) bool { return m.members[l.ends[0]].area == id })
}

// relayed returns the metric at which a border router announces a prefix into one of its areas, or ispf.Unreachable.
func (w *Worker) relayed(t *table, into memberID, p *phase) graph.Cost {
	v := w.members[into].router
	rule := w.ruleFor(t.spec, into)
	if rule.Action == prefix.Block || !w.isISIS && !w.states[v].announces {
		return ispf.Unreachable
	}
	own := w.best(t, v, p.relays)
	// A route is not announced into an area that it leads through.
	if own.source == noSource || own.member == into || !w.isISIS && w.candidate(t, into, p.relays).rank == own.rank {
		return ispf.Unreachable
	}
	if rule.Action == prefix.Fix {
		return rule.Metric
	}
	if p.takesShortcuts {
		own.cost = w.shortcut(t, own)
	}
	return max(0, own.cost+rule.Metric)
}

func (w *Worker) ruleFor(t *tableSpec, into memberID) prefix.Rule {
	m := &w.members[into]
	switch {
	case t.scope == toASBRInNSSA, t.scope == toASBR && w.kinds[m.area] != prefix.Normal, w.fallsBackToRange(t, into):
		return prefix.Rule{Action: prefix.Block}
	case t.scope == toASBR:
		return prefix.Rule{Action: prefix.Pass}
	}
	if i, found := slices.BinarySearchFunc(t.relays, into, func(r relay, id memberID) int { return int(r.member - id) }); found {
		return t.relays[i].Rule
	}
	return m.relay
}

// fallsBackToRange reports whether a router has stopped announcing a prefix within one of its ranges into a transit
// area. FRR announces such prefixes there beside the range, but only while a virtual link through the area is up.
func (w *Worker) fallsBackToRange(t *tableSpec, into memberID) bool {
	v, area := w.members[into].router, w.members[into].area
	if len(t.mutedBy) == 0 || !w.isTransit(area) || w.states[v].transit&(1<<(into-w.firstMember[v])) != 0 {
		return false
	}
	return slices.ContainsFunc(t.mutedBy, func(r rangeID) bool {
		owner := &w.members[w.ranges[r].member]
		return owner.router == v && owner.area != w.backbone && owner.area != area && !slices.Contains(t.ranges, r)
	})
}
