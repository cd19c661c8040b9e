package gen

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/detour/detour/graph"
)

// GNM returns a graph drawn uniformly from those with n nodes, named 0 to n−1,
// and m links, none parallel. It need not be connected.
func GNM(n, m int, seed uint64) (*graph.Graph, error) {
	const takenBytes = 36 // an entry of a map that is as empty as it may be
	d, err := newDraft(float64(max(n, 0)), float64(max(m, 0)), takenBytes*float64(m))
	if err != nil {
		return nil, err
	}
	pairs := int64(n) * int64(n-1) / 2
	if n < 1 || m < 0 || int64(m) > pairs {
		return nil, fmt.Errorf("no graph without parallel links has %d nodes and %d links", n, m)
	}
	d.nodes("", n)
	// Floyd's sampling picks m distinct pair numbers with m draws. Pair p joins
	// node p mod n to the node 1 + p/n places further round a circle.
	rng := rand.New(rand.NewPCG(seed, 0))
	taken := make(map[int64]bool, m)
	for top := pairs - int64(m); top < pairs; top++ {
		p := rng.Int64N(top + 1)
		if taken[p] {
			p = top
		}
		taken[p] = true
		u := int(p % int64(n))
		d.link(u, (u+1+int(p/int64(n)))%n)
	}
	return d.build()
}

// Preferential returns a graph of n nodes, named 0 to n−1, grown by Barabási
// and Albert's rule. It starts as a clique of degree+1 nodes; each further node
// links to degree distinct earlier ones, drawn in proportion to their links.
func Preferential(n, degree int, seed uint64) (*graph.Graph, error) {
	if degree < 1 || n <= degree {
		return nil, fmt.Errorf("preferential attachment needs 1 ≤ degree < nodes, not degree %d with %d nodes", degree, n)
	}
	d, err := newDraft(float64(n), float64(n)*float64(degree), 0)
	if err != nil {
		return nil, err
	}
	d.nodes("", n)
	for v := range degree + 1 {
		for u := range v {
			d.link(u, v)
		}
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	var chosen []graph.NodeID
	for v := degree + 1; v < n; v++ {
		earlier := d.Links
		for chosen = chosen[:0]; len(chosen) < degree; {
			l := earlier[rng.IntN(len(earlier))]
			if u := [2]graph.NodeID{l.U, l.V}[rng.IntN(2)]; !slices.Contains(chosen, u) {
				chosen = append(chosen, u)
				d.link(int(u), v)
			}
		}
	}
	return d.build()
}
