package draft

import (
	"cmp"
	"slices"

	"github.com/detour/detour/internal/english"

	"github.com/detour/detour/graph"
)

// An arc is one direction of a link, filed under the lower of its ends.
type arc struct {
	high graph.NodeID
	down bool // it leads from high to the lower end
	cost graph.Cost
}

// A Pairing is the links that some arcs make.
type Pairing struct {
	Links  []graph.Link
	oneWay int
	lone   graph.Link // one arc that has no opposite
}

// finishLinks turns the records into links.
func finishLinks(d *Draft, spec *graph.Spec) {
	spec.Links = d.Records
	isArc := func(i int) bool { return d.IsArc[i] || d.MayBeArcs || d.Settings.Records == "arcs" }
	arcs := 0
	for i := range d.Records {
		if isArc(i) {
			arcs++
		}
	}
	if arcs == 0 || d.Settings.Records == "links" {
		return
	}
	p := PairArcs(len(spec.Names), d.Records, isArc)
	pairs := (arcs - p.oneWay) / 2
	switch {
	case d.MayBeArcs && d.Settings.Records == "" && p.oneWay > 0:
		if pairs > 0 {
			d.Note("read each record as a link, since only some have an opposite (Options.Records = \"arcs\" joins %s)", english.Count(pairs, "opposite pair"))
		}
		return
	case d.Mutual && p.oneWay > 0:
		d.FailAt(0, "node %s lists node %s, which does not list it in turn", spec.Names[p.lone.U], spec.Names[p.lone.V])
	case d.Mutual:
	default:
		if pairs > 0 {
			d.Note("joined opposite arcs into %s (Options.Records = \"links\" keeps each as a link of its own)", english.Count(pairs, "link"))
		}
		// An edge list that names each link once is simply undirected.
		if p.oneWay > 0 && (pairs > 0 || !d.format.MayListLinksOnce) {
			d.Note("read %s as two-way, at the same cost in both directions", english.Count(p.oneWay, "one-way arc"))
		}
	}
	spec.Links, d.Records = p.Links, nil
}

// PairArcs joins opposite arcs among the records of a graph of n nodes, and
// keeps the other records as they are. It takes O(n + m log Δ) time.
func PairArcs(n int, records []graph.Link, isArc func(int) bool) Pairing {
	var p Pairing
	next := make([]int32, n+1)
	for i, r := range records {
		if isArc(i) {
			next[min(r.U, r.V)+1]++
		} else {
			p.Links = append(p.Links, r)
		}
	}
	for v := range n {
		next[v+1] += next[v]
	}
	arcs := make([]arc, next[n])
	p.Links = slices.Grow(p.Links, (len(arcs)+1)/2)
	for i, r := range records {
		if low := min(r.U, r.V); isArc(i) {
			arcs[next[low]] = arc{max(r.U, r.V), r.U > r.V, r.Cost}
			next[low]++
		}
	}
	var start int32
	var up, down []graph.Cost
	for low, end := range next[:n] {
		own := arcs[start:end]
		slices.SortFunc(own, func(a, b arc) int { return cmp.Or(int(a.high-b.high), cmp.Compare(a.cost, b.cost)) })
		for i, a := range own {
			if a.down {
				down = append(down, a.cost)
			} else {
				up = append(up, a.cost)
			}
			if i+1 == len(own) || own[i+1].high != a.high {
				p.join(graph.NodeID(low), a.high, up, down)
				up, down = up[:0], down[:0]
			}
		}
		start = end
	}
	return p
}

// join pairs the sorted costs from u to v with those back: equal costs first,
// then the rest in order. It overwrites both lists.
func (p *Pairing) join(u, v graph.NodeID, there, back []graph.Cost) {
	restThere, restBack := there[:0], back[:0]
	for len(there) > 0 || len(back) > 0 {
		switch {
		case len(back) == 0 || len(there) > 0 && there[0] < back[0]:
			restThere, there = append(restThere, there[0]), there[1:]
		case len(there) == 0 || back[0] < there[0]:
			restBack, back = append(restBack, back[0]), back[1:]
		default:
			p.Links = Push(p.Links, graph.Link{U: u, V: v, Cost: there[0], ReverseCost: back[0]})
			there, back = there[1:], back[1:]
		}
	}
	if len(restThere) < len(restBack) {
		u, v = v, u
		restThere, restBack = restBack, restThere
	}
	for i, cost := range restThere {
		link := graph.Link{U: u, V: v, Cost: cost, ReverseCost: cost}
		if i < len(restBack) {
			link.ReverseCost = restBack[i]
		} else {
			p.oneWay, p.lone = p.oneWay+1, link
		}
		p.Links = Push(p.Links, link)
	}
}
