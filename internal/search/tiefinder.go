package search

// A Choice is one of the parents that a node could have in a tree toward a root.
type Choice struct {
	Node Node
	Arc  Arc // the node's own
}

// A TieFinder finds where tie weights fail to pick one path, without a search.
// Which parents a node can choose from depends on costs and hops alone, so one
// list of choices serves for any weights. It is for one goroutine at a time.
type TieFinder struct{ tree Tree }

// NewTieFinder returns a workspace for schemes that share the layout of s.
func (s *Scheme) NewTieFinder() *TieFinder {
	n := s.layout.Core
	return &TieFinder{Tree{flow: Arriving, rank: make([]Rank, n), up: make([]Step, n)}}
}

// Find calls tied for each choice toward root that only the exact rule turns down.
// Each node's choices must come together, after those of the nodes that they lead to.
func (f *TieFinder) Find(s *Scheme, table Table, root Node, choices []Choice, tied func(Arc)) {
	t := &f.tree
	t.s = s
	t.setTable(table)
	t.rank[root], t.up[root] = s.Hop()/2, NoStep
	l, weights, hop := &s.layout, s.Weights(table, Leaving), s.Hop()
	offer := func(arc Arc) Rank { return t.rank[l.To[arc]] + hop + Rank(weights[arc]) }
	for len(choices) > 0 {
		v, count := choices[0].Node, 0
		t.rank[v] = unreached
		for ; count < len(choices) && choices[count].Node == v; count++ {
			arc := choices[count].Arc
			t.offerRank(v, offer(arc), NewStep(l.To[arc], l.Twin[arc]))
		}
		for i := 0; count > 1 && i < count; i++ {
			if arc := choices[i].Arc; offer(arc) == t.rank[v] && l.Twin[arc] != t.up[v].Arc() {
				tied(arc)
			}
		}
		choices = choices[count:]
	}
}
