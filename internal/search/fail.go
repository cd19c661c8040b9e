package search

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/queue"
)

// A failureLog records what the calls of Fail have changed, as stacks.
type failureLog struct {
	marks []mark
	links []graph.LinkID // the failed links
	down  []uint64       // the same, as a bit for each arc; nil until the first failure
	moved []movedNode
	ids   []graph.NodeID // of the moved nodes

	// children is each node's number of children, once counted is set
	// here and in every mark. It spares most nodes a search for theirs.
	children []int32
	counted  bool

	// Scratch space for one call.
	entrances []movedNode
	seeds     []queue.Entry
	starts    []int32
	list      []Node
}

// A movedNode is a node and a path for it.
type movedNode struct {
	label
	node Node
}

// A mark holds the heights of the stacks before one call of Fail.
type mark struct {
	links, moved int
	counted      bool
}

// has reports whether an arc's link has failed.
func (log *failureLog) has(arc Arc) bool {
	return len(log.links) > 0 && log.down[arc>>6]>>(arc&63)&1 != 0 // 64 arcs to a word: arc 70 is bit 6 of word 1
}

func (t *Tree) toggle(l graph.LinkID) {
	for _, arc := range t.s.layout.arcs[l] {
		t.failures.down[arc>>6] ^= 1 << (arc & 63)
	}
}

// Fail takes links out, beyond any that have failed already, and repairs the
// tree in place. It returns the graph's ids of the nodes whose paths crossed them.
func (t *Tree) Fail(links ...graph.LinkID) []graph.NodeID {
	l, log := &t.s.layout, &t.failures
	start := len(log.moved)
	t.countChildren()
	log.marks = append(log.marks, mark{links: len(log.links), moved: start})
	for _, link := range links {
		if link == graph.NoLink || log.has(l.arcs[link][0]) {
			continue
		}
		log.links = append(log.links, link)
		t.toggle(link)
		for _, arc := range l.arcs[link] {
			if v := l.To[arc]; t.up[v].Arc() == arc {
				t.detach(v)
			}
		}
	}
	for i := start; i < len(log.moved); i++ {
		u := log.moved[i].node
		left := log.children[u]
		if left > 0 {
			left = t.detachChildren(u, l.To[l.First[u]:l.First[u+1]], left)
		}
		if left > 0 {
			t.detachChildren(u, l.To[l.firstHanging[u]:l.firstHanging[u+1]], left)
		}
	}
	t.regrow(log.moved[start:])
	return log.ids[start:len(log.ids):len(log.ids)]
}

// countChildren brings the counts up to date. A repair that is undone before
// the next one, as most are, is never counted.
func (t *Tree) countChildren() {
	log := &t.failures
	if log.down == nil {
		log.down = make([]uint64, len(t.s.layout.To)/64+1)
		log.children = make([]int32, len(t.up))
	}
	if !log.counted {
		clear(log.children)
		for _, up := range t.up {
			if up != NoStep {
				log.children[up.Node()]++
			}
		}
		log.counted = true
	}
	if last := len(log.marks) - 1; last >= 0 && !log.marks[last].counted {
		t.addChildren(log.moved[log.marks[last].moved:], 1)
		log.marks[last].counted = true
	}
}

// addChildren counts moved nodes under their new parents in place of their old, or with -1 the reverse.
func (t *Tree) addChildren(moved []movedNode, change int32) {
	for i := range moved {
		t.failures.children[moved[i].up.Node()] -= change
		if up := t.up[moved[i].node]; up != NoStep {
			t.failures.children[up.Node()] += change
		}
	}
}

func (t *Tree) detach(v Node) {
	log := &t.failures
	log.moved = append(log.moved, movedNode{label{t.rank[v], t.Cost(v), t.up[v]}, v})
	log.ids = append(log.ids, t.s.layout.ID[v])
	t.forget(v)
}

// detachChildren looks for so many children of u, and returns how many it has not found.
func (t *Tree) detachChildren(u Node, neighbours []Node, left int32) int32 {
	up := t.up
	for _, v := range neighbours {
		if up[v].Node() == u {
			t.detach(v)
			left--
			if left == 0 {
				break
			}
		}
	}
	return left
}

// Undo takes back the latest call of [Tree.Fail] that still stands. It does
// nothing if there is none.
func (t *Tree) Undo() {
	log := &t.failures
	if len(log.marks) == 0 {
		return
	}
	m := log.marks[len(log.marks)-1]
	moved := log.moved[m.moved:]
	if m.counted {
		t.addChildren(moved, -1)
	}
	for i := range moved {
		t.set(moved[i].node, moved[i].label)
	}
	for _, l := range log.links[m.links:] {
		t.toggle(l)
	}
	log.marks = log.marks[:len(log.marks)-1]
	log.links = log.links[:m.links]
	log.moved = log.moved[:m.moved]
	log.ids = log.ids[:m.moved]
}
