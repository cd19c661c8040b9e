package spanner

import (
	"math"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/linkset"
	"github.com/detour/detour/internal/queue"
)

// cluster adds to kept the links that tie each node to the centres: faults+1 of
// them if it has so many, those already kept first, and otherwise all its links.
// If selfServed, a centre needs none: it is its own centre, whatever fails.
func cluster(g *graph.Graph, centres []graph.NodeID, faults int, selfServed bool, kept *linkset.Set) {
	n := g.NumNodes()
	isCentre, toCentres := make([]bool, n), make([]int, n)
	for _, c := range centres {
		isCentre[c] = true
		for _, a := range g.Arcs(c) {
			toCentres[a.To]++
		}
	}
	var clustered []graph.NodeID
	for v := range graph.NodeID(n) {
		switch {
		case selfServed && isCentre[v]:
		case toCentres[v] > faults:
			clustered = append(clustered, v)
		default:
			for _, a := range g.Arcs(v) {
				kept.Add(a.Link)
			}
		}
	}
	for _, v := range clustered {
		need := faults + 1
		for _, a := range g.Arcs(v) {
			if isCentre[a.To] && kept.Has(a.Link) {
				need--
			}
		}
		for _, a := range g.Arcs(v) {
			if need > 0 && isCentre[a.To] && kept.Add(a.Link) {
				need--
			}
		}
	}
}

// greedyCentres orders the useful centres. Each is the node that does most to
// cluster the others, where a node is worth the links that it could then drop.
// Gains only fall, so a stale one is an upper bound and is recomputed on demand.
func greedyCentres(g *graph.Graph, faults int) []graph.NodeID {
	n := g.NumNodes()
	need, worth := make([]int64, n), make([]int64, n)
	for v := range graph.NodeID(n) {
		if spare := len(g.Arcs(v)) - 1 - faults; spare > 0 {
			need[v], worth[v] = int64(faults)+1, int64(spare)
		}
	}
	gain := func(c graph.NodeID) int64 {
		sum := need[c] * worth[c]
		for _, a := range g.Arcs(c) {
			if need[a.To] > 0 {
				sum += worth[a.To]
			}
		}
		return sum
	}
	// The heap has the least cost on top, so gains go in with a minus sign.
	var waiting queue.Heap
	offer := func(v graph.NodeID, gain int64) {
		if gain > 0 {
			waiting.Push(queue.NewEntry(graph.Cost(-gain), 0, int32(v)))
		}
	}
	for v := range graph.NodeID(n) {
		offer(v, gain(v))
	}
	var centres []graph.NodeID
	for len(waiting) > 0 {
		top := waiting.Pop()
		v := graph.NodeID(top.Node())
		if now := gain(v); now < int64(-top.Cost) {
			offer(v, now)
			continue
		}
		centres = append(centres, v)
		need[v] = 0
		for _, a := range g.Arcs(v) {
			need[a.To] = max(need[a.To]-1, 0)
		}
	}
	return slices.Clip(centres)
}

// firstHorizon returns how many centres to try before any has helped. A node
// drops nothing until it has faults+1, so the first ones may show no gain. This
// looks past them, as far as the clusters alone need to save a tenth of the links.
func firstHorizon(g *graph.Graph, centres []graph.NodeID, faults int) int {
	const least = 8
	most := min(float64(len(centres)), (float64(faults)+1)*math.Sqrt(float64(g.NumNodes())))
	for k := least; float64(k) <= most; k += k / 4 {
		kept := linkset.New(g)
		cluster(g, centres[:k], faults, true, kept)
		if kept.Len() <= g.NumLinks()-g.NumLinks()/10 {
			return k
		}
	}
	return min(len(centres), least)
}
