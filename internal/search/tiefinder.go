package search

// A Choice is one of the parents that a node could have in a tree toward a root.
type Choice struct {
	Node Node
	Arc  Arc // the node's own
}

// A TieFinder finds where tie weights fail to pick one path, without a search.
// Which parents a node can choose from depends on costs and hops alone, so one
// list of choices serves for any weights. It is for one goroutine at a time.
type TieFinder struct {
	trees  [2]Tree    // by table; only their parents are kept, for the exact rule
	sums   [][2]int64 // by node and table: the sum of weights along its path
	losers []loser
}

// A loser is a choice that the exact rule turned down. That is a tie unless a later choice beats both.
type loser struct {
	Choice
	table Table
	sum   int64
}

// NewTieFinder returns a workspace for the schemes that share the layout of s.
func (s *Scheme) NewTieFinder() *TieFinder {
	f := &TieFinder{sums: make([][2]int64, s.layout.Core)}
	for table := range f.trees {
		f.trees[table] = Tree{s: s, flow: Arriving, up: make([]Step, s.layout.Core)}
		f.trees[table].setTable(Table(table))
	}
	return f
}

// Find calls tied for each choice toward root that, in either table, only the
// exact rule turns down. The scheme must be antisymmetric. Each node's choices
// must come together, after those of the nodes that they lead to.
func (f *TieFinder) Find(s *Scheme, root Node, choices []Choice, tied func(Arc)) {
	l := &s.layout
	weights := s.weights[Leaving]
	sums := f.sums
	mainUp, detourUp := f.trees[Main].up, f.trees[Detour].up
	sums[root] = [2]int64{}
	f.losers = f.losers[:0]
	previous := NoNode
	for _, c := range choices {
		v, parent := c.Node, l.To[c.Arc]
		main := sums[parent][Main] - int64(weights[c.Arc])
		detour := sums[parent][Detour] + int64(weights[c.Arc])
		via := NewStep(parent, l.Twin[c.Arc])
		own := &sums[v]
		if v != previous {
			own[Main], own[Detour] = main, detour
			mainUp[v], detourUp[v] = via, via
			previous = v
			continue
		}
		if main == own[Main] {
			f.settle(Main, c, via)
		}
		if detour == own[Detour] {
			f.settle(Detour, c, via)
		}
		mainUp[v] = stepIf(main < own[Main], via, mainUp[v])
		detourUp[v] = stepIf(detour < own[Detour], via, detourUp[v])
		own[Main], own[Detour] = min(own[Main], main), min(own[Detour], detour)
	}
	for _, c := range f.losers {
		if c.sum == sums[c.Node][c.table] {
			tied(c.Arc)
		}
	}
}

// stepIf returns one of two steps. The compiler makes it a conditional move, with no branch to mispredict.
func stepIf(condition bool, then, otherwise Step) Step {
	if condition {
		return then
	}
	return otherwise
}

// settle applies the exact rule to a choice that is as good as its node's best so far.
func (f *TieFinder) settle(table Table, c Choice, via Step) {
	t := &f.trees[table]
	if old := t.up[c.Node]; t.exactlyBefore(c.Node, via, old) {
		t.up[c.Node] = via
		c.Arc = t.s.layout.Twin[old.Arc()]
	}
	f.losers = append(f.losers, loser{c, table, f.sums[c.Node][table]})
}
