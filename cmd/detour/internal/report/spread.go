package report

import (
	"encoding/json"

	"golang.org/x/text/unicode/norm"

	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/prefix"
)

// A Spread is a route as today's routers take it: over all paths of equal cost.
type Spread struct {
	// Cost is the one in the first router's table, or no route if none of the traffic arrives. If that
	// router has only a shorter prefix, such as a default route, it is that of the dearest path that arrives.
	Cost       rows.Amount `json:"cost"`
	CostBefore rows.Amount `json:"cost_before"`
	// A count of paths can pass 64 bits, on a grid.
	Paths       json.Number  `json:"paths"`
	PathsBefore json.Number  `json:"paths_before"`
	Shares      []NamedShare `json:"shares"`
	Lost        float64      `json:"lost"`
	// Match is that shorter prefix, or "". Ends says where the traffic arrives, is dropped, or loops.
	Match      string     `json:"match"`
	Ends       []NamedEnd `json:"ends"`
	IsToPrefix bool       `json:"-"`
	// Segments steers traffic onto the new route before other routers have heard of the failures.
	Segments     json.RawMessage `json:"segments"`
	SegmentsText string          `json:"-"`

	// The same by ids, for drawing.
	Before, After igp.Flow      `json:"-"`
	Steering      []igp.Segment `json:"-"`
}

// A NamedShare is an [igp.Share] as users see it.
type NamedShare struct {
	Link  string  `json:"link"`
	From  string  `json:"from"`
	To    string  `json:"to"`
	Share float64 `json:"share"`
}

// A NamedEnd is an [igp.End] as users see it.
type NamedEnd struct {
	Router string   `json:"router"`
	Fate   igp.Fate `json:"fate"`
	Share  float64  `json:"share"`
	// Prefix is the one that the router has matched, or "".
	Prefix string `json:"prefix"`
}

// Where says, for people, at which router the traffic ends and why.
func (e NamedEnd) Where() string {
	switch e.Fate {
	case igp.NoRoute:
		return "at " + e.Router + ", which has no route"
	case igp.Loops:
		return "in a loop, from " + e.Router + " on"
	case igp.Discarded:
		return "at " + e.Router + ", which announces " + e.Prefix + " and has no way on"
	}
	return "at " + e.Router
}

// IsLossOnTheWay reports whether some of the traffic is lost at one of its ends.
// A first router with no route at all does not count, since the cost says that already.
func (s *Spread) IsLossOnTheWay(e NamedEnd) bool {
	return e.Fate != igp.Delivered && (len(s.Shares) > 0 || e.Fate != igp.NoRoute)
}

// Prefixes returns the table of what a network's routers announce.
func Prefixes(n *igp.Network) *prefix.Table { return prefix.Sealed(n.Prefixes).Open() }

// FindTarget looks up a router, a prefix, an address, or a name that routers announce.
func FindTarget(n *igp.Network, name string) (prefix.Target, error) {
	return prefix.NewMatcher(Prefixes(n)).FindTarget(n.Graph, norm.NFC.String(name))
}

// FindSpread follows the traffic from a router, before and after some links fail.
func FindSpread(n *igp.Network, from graph.NodeID, to prefix.Target, failed []graph.LinkID) (*Spread, error) {
	g := n.Graph
	routes, err := igp.NewRoutes(n)
	if err != nil {
		return nil, err
	}
	follow := func(failed []graph.LinkID) (rows.Amount, igp.Flow, error) {
		if to.Prefix != "" {
			err = routes.ComputePrefix(to.Prefix, failed...)
		} else {
			err = routes.Compute(to.Router, failed...)
		}
		flow := routes.Flow(from)
		if _, isShorter := routes.Match(from); isShorter || flow.Cost == graph.Inf {
			return rows.AmountOf(g, flow.Cost), flow, err
		}
		return rows.AmountOf(g, routes.Cost(from)), flow, err
	}
	costBefore, before, err := follow(nil)
	if err != nil {
		return nil, err
	}
	cost, after, err := follow(failed)
	if err != nil {
		return nil, err
	}
	segments := routes.Segments(from)
	s := &Spread{
		Cost: cost, CostBefore: costBefore, Paths: json.Number(after.Paths.String()), PathsBefore: json.Number(before.Paths.String()),
		Shares: []NamedShare{}, Lost: after.Lost, IsToPrefix: to.Prefix != "",
		Segments: rows.SpreadJSON(g, segments), SegmentsText: rows.SpreadText(g, segments),
		Before: before, After: after, Steering: segments,
	}
	if match, isShorter := routes.Match(from); isShorter {
		s.Match = match
	}
	for _, part := range after.Shares {
		next := g.Link(part.Link).Other(part.From)
		s.Shares = append(s.Shares, NamedShare{g.LinkName(part.Link), g.NodeName(part.From), g.NodeName(next), part.Share})
	}
	for _, end := range after.Ends {
		match, _ := routes.Match(end.Router)
		s.Ends = append(s.Ends, NamedEnd{g.NodeName(end.Router), end.Fate, end.Share, match})
	}
	return s, nil
}
