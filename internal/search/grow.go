package search

// Start begins a search from root that goes only as far as [Tree.Grow] or
// [Tree.Reach] takes it. Ask only about nodes that it has settled, and do not call [Tree.Fail].
func (t *Tree) Start(table Table, root Node) {
	t.plant(table, root, Leaving)
	t.queue.Reset(0, true)
	t.settled = append(t.settled, root)
	t.scanned = 0
}

// Grow settles the next node in order of cost and hops, or with uniform costs the
// next level. It reports whether there was any.
func (t *Tree) Grow() bool {
	l := &t.s.layout
	latest := t.settled[t.scanned:]
	t.scanned = len(t.settled)
	if t.cost == nil {
		t.settled = t.scanLevel(t.settled, latest, l.First)
		t.settled = t.scanLevel(t.settled, latest, l.firstHanging)
		return len(t.settled) > t.scanned
	}
	for _, u := range latest {
		t.scan(u, l.First[u], l.First[u+1])
		t.scan(u, l.firstHanging[u], l.firstHanging[u+1])
	}
	for !t.queue.Empty() {
		e := t.queue.Pop()
		if v := Node(e.Node()); e == t.entry(v) {
			t.settled = append(t.settled, v)
			return true
		}
	}
	return false
}

// Reach grows the tree until v is settled, or no node is left.
func (t *Tree) Reach(v Node) {
	for !t.isSettled(v) {
		if !t.Grow() {
			return
		}
	}
}

func (t *Tree) isSettled(v Node) bool {
	if t.cost == nil {
		return t.Reached(v)
	}
	last := t.settled[len(t.settled)-1]
	return !t.entry(last).Before(t.entry(v))
}
