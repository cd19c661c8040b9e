package gen

import (
	"fmt"
	"math"
	"strconv"

	"github.com/detour/detour/graph"
)

// A WorstCase is a graph on which a consistent, stable and symmetric way of
// breaking ties makes the overlay of all replacement paths as large as it can be.
type WorstCase struct {
	Graph *graph.Graph
	// Sources are the nodes named s0, s1, …
	Sources []graph.NodeID
	// Forced holds the links from the leaves (z0, z1, …) to the set X (x0, x1, …),
	// in rising order. Under [WorstCase.Weight] the overlay holds them all.
	Forced []graph.LinkID

	weights []int32
}

// Weight gives the bad tie weights, for tiebreak.Options. They are the same in
// both directions, so their scheme is not restorable.
func (h *WorstCase) Weight(l graph.LinkID, _ graph.NodeID) int32 { return h.weights[l] }

// LowerBound returns the graph of n nodes from the lower bound in Bodwin and
// Parter, "Restorable Shortest Path Tiebreaking for Edge-Faulty Graphs".
//
// Each source is the root of a tree G_faults(d), with d as large as lets the
// trees fit in half the nodes. The rest are X, which is linked to every leaf.
// Square roots are rounded up. The paper leaves its node v* undefined; here each
// tree has one, between the end of its top path and all of X.
func LowerBound(n, faults, sources int) (*WorstCase, error) {
	if faults < 1 || sources < 1 {
		return nil, fmt.Errorf("the lower bound needs at least 1 failure and 1 source, not %d and %d", faults, sources)
	}
	used := func(d int) float64 {
		nodes, _ := combSize(min(faults, 64), d) // each failure at least doubles the size
		return float64(sources) * (nodes + 1)
	}
	if least := 2 * used(2); float64(n) < least {
		return nil, fmt.Errorf("the lower bound with these failures and sources needs at least %.0f nodes, not %d", least, n)
	}
	d := 2
	for 2*used(d+1) <= float64(min(n, graph.MaxNodes)) {
		d++
	}
	_, leaves := combSize(faults, d)
	xs := n - int(used(d))
	b, err := newDraft(float64(n), used(d)+float64(sources)*(leaves+1)*float64(xs), 0)
	if err != nil {
		return nil, err
	}
	c := &comb{draft: b}
	x, s := b.nodes("x", xs), b.nodes("s", sources)
	for i := range sources {
		star := c.node("v", i)
		b.link(c.grow(s+i, faults, d), star)
		for _, v := range append([]int{star}, c.leaves[i*int(leaves):]...) {
			for j := range xs {
				b.link(v, x+j)
			}
		}
	}
	g, err := b.build()
	if err != nil {
		return nil, err
	}
	return c.hard(g, s, sources, int(leaves)), nil
}

func root(d int) int { return int(math.Ceil(math.Sqrt(float64(d)))) }

// combSize counts the nodes and leaves of G_f(d), where G_0 is a single leaf.
func combSize(f, d int) (nodes, leaves float64) {
	if f == 0 {
		return 1, 1
	}
	nodes, leaves = combSize(f-1, root(d))
	w := float64(d)
	return w*(w+1)/2 + w*nodes, w * leaves
}

// A comb builds the trees G_f(d).
type comb struct {
	*draft
	leaves []int // from left to right
}

func (c *comb) node(prefix string, number int) int {
	c.Names = append(c.Names, prefix+strconv.Itoa(number))
	return len(c.Names) - 1
}

// extend links a new inner node to v.
func (c *comb) extend(v int) int {
	u := c.node("u", len(c.Names))
	c.link(v, u)
	return u
}

// grow hangs G_f(d) from top, and returns the end of its top path. The teeth
// shorten along that path, so all leaves are equally deep.
func (c *comb) grow(top, f, d int) int {
	if f == 0 {
		c.Names[top] = "z" + strconv.Itoa(len(c.leaves))
		c.leaves = append(c.leaves, top)
		return top
	}
	for i := range d {
		if i > 0 {
			top = c.extend(top)
		}
		tip := top
		for range d - i {
			tip = c.extend(tip)
		}
		c.grow(tip, f-1, root(d))
	}
	return top
}

// hard weighs the links so that X prefers the last leaf that a source can still reach.
func (c *comb) hard(g *graph.Graph, firstSource, sources, leavesEach int) *WorstCase {
	id := func(index int) graph.NodeID {
		v, _ := g.FindNode(c.Names[index]) // g was built from these names
		return v
	}
	h := &WorstCase{Graph: g, weights: make([]int32, g.NumLinks())}
	for i := range sources {
		h.Sources = append(h.Sources, id(firstSource+i))
	}
	for j, leaf := range c.leaves {
		for _, a := range g.Arcs(id(leaf)) {
			if g.NodeName(a.To)[0] == 'x' {
				h.weights[a.Link] = int32(leavesEach - j%leavesEach)
			}
		}
	}
	for l, w := range h.weights {
		if w > 0 {
			h.Forced = append(h.Forced, graph.LinkID(l))
		}
	}
	return h
}
