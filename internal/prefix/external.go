package prefix

import (
	"net/netip"
	"slices"

	"github.com/detour/detour/graph"
)

// addExternals adds the origins of OSPF's external routes.
//
// A border router of an NSSA translates a route of type 7 into one of type 5, and another takes over if it fails. So
// the translation is no origin. It only shows that the route is passed on.
func (in *inference) addExternals() {
	in.findHiddenASBRs()
	byPrefix, hasType5 := make(map[netip.Prefix][]Advert), false
	for _, a := range in.db.Adverts {
		if a.Kind >= ExternalType1 {
			byPrefix[a.Prefix] = append(byPrefix[a.Prefix], a)
			hasType5 = hasType5 || a.Area == ""
		}
	}
	var unreachable, redirected []string
	for p, adverts := range byPrefix {
		for _, a := range adverts {
			isTranslation := slices.ContainsFunc(adverts, func(other Advert) bool { return in.translates(a, other) })
			if a.Router == graph.NoNode && in.table.HiddenASBRs[a.ASBR] == nil {
				unreachable = append(unreachable, a.ASBR.String())
				continue
			}
			if isTranslation {
				continue
			}
			external := &External{ASBR: a.ASBR, Forward: a.Forward, IsAreaDefault: a.Area != "" && p.Bits() == 0 && in.isBorder(a.Router)}
			external.IsTranslated = a.Propagates && a.Forward.IsValid() && !hasType5
			external.IsStandby = hasType5 && a.Area != ""
			for _, other := range adverts {
				if in.translates(other, a) {
					external.IsTranslated = true
					external.IsStandby = external.IsStandby && other.Forward.IsValid() && other.Forward != a.Forward
					if !other.Forward.IsValid() {
						redirected = append(redirected, p.String())
					}
				}
			}
			kind := External1
			if a.Kind == ExternalType2 {
				kind = External2
			}
			e := in.entry(p)
			e.Origins = append(e.Origins, Origin{Kind: kind, Router: a.Router, Link: graph.NoLink, Area: a.Area, Metric: a.Metric, External: external})
		}
	}
	in.doubt("left out the external routes of ASBRs to which the dump shows no way; its ASBR summaries may be missing", unreachable)
	in.doubt("routed toward the NSSA's own ASBR, though the translator hides the forwarding address and so draws the traffic to itself, for", redirected)
	in.doubtASBRSummaries()
}

// doubtASBRSummaries names the border routers between an NSSA and a normal area that FRR may keep from announcing
// the way to the NSSA's translator. The engine follows the way to the NSSA's own ASBR, and would miss that loss.
func (in *inference) doubtASBRSummaries() {
	var names []string
	for _, v := range in.Graph.Routers() {
		isIn := func(kind AreaKind) bool {
			return slices.ContainsFunc(in.areasOf[v], func(a *area) bool { return a.name != Backbone && in.table.AreaKinds[a.name] == kind })
		}
		if in.db.Dialect.FRR && in.isBorder(v) && isIn(NSSA) && isIn(Normal) {
			names = append(names, in.Graph.NodeName(v))
		}
	}
	in.doubt("a part of an area may lose an NSSA's external routes, unseen by detour, if a failure leaves it only a border router of that NSSA", names)
}

// translates reports whether one advert of a prefix is a border router's translation of another.
func (in *inference) translates(type5, type7 Advert) bool {
	return type5.Area == "" && type7.Area != "" && type7.Propagates && type5.Router != type7.Router && in.isIn(type5.Router, type7.Area)
}

// findHiddenASBRs takes the summaries of ASBRs that are in no area of the dump for the ends of the ways to them.
func (in *inference) findHiddenASBRs() {
	isShown, isInBackbone := make(map[netip.Addr]bool), make(map[netip.Addr]bool)
	for _, id := range in.db.RouterIDs {
		isShown[id] = true
	}
	for _, a := range in.db.Adverts {
		if a.Kind == ASBRSummary && a.Area == Backbone {
			isInBackbone[a.Prefix.Addr()] = true
		}
	}
	in.table.HiddenASBRs = make(map[netip.Addr][]Origin)
	for _, a := range in.db.Adverts {
		// Those in other areas follow from the backbone's.
		if id := a.Prefix.Addr(); a.Kind == ASBRSummary && !isShown[id] && (a.Area == Backbone || !isInBackbone[id]) {
			in.table.HiddenASBRs[id] = append(in.table.HiddenASBRs[id], Origin{Kind: Hidden, Router: a.Router, Link: graph.NoLink, Area: a.Area, Metric: a.Metric})
		}
	}
}
