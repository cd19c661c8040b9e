package trim

import (
	"math"
	"slices"

	"github.com/detour/detour/graph"
)

// A joiner is the workspace for finding a pair's two-part repairs.
type joiner struct {
	sides [2]crossings
	best  []midpoint // for each link on both of the pair's paths
}

type midpoint struct {
	node graph.NodeID
	hops int
}

// crossings counts, lazily, how many of a pair's shared links each path of a
// tree crosses. They lie along one path from the root, so the count says which.
type crossings struct {
	count []int32 // one more than the count; 0 while unknown
	known []graph.NodeID
}

func (c *crossings) reset(n int) {
	if c.count == nil {
		c.count = make([]int32, n)
	}
	for _, v := range c.known {
		c.count[v] = 0
	}
	c.known = c.known[:0]
}

func (c *crossings) set(v graph.NodeID, count int) {
	c.count[v] = int32(count + 1)
	c.known = append(c.known, v)
}

func (c *crossings) of(tree *source, v graph.NodeID) int {
	top := v
	for c.count[top] == 0 {
		top = tree.Parent(top)
	}
	count := int(c.count[top] - 1)
	for ; v != top; v = tree.Parent(v) {
		c.set(v, count)
	}
	return count
}

// keepRepairs keeps a shortest route between the roots of s and t round each
// link of s's path to t. By restorability one has the form π(s,x) + π(t,x), so
// one scan serves every link and no tree has to change.
func (w *worker) keepRepairs(s, t *source) {
	if s.Hops(t.Root()) < 0 {
		return
	}
	n, j := w.s.Graph().NumNodes(), &w.joiner
	j.sides[0].reset(n)
	j.sides[1].reset(n)
	j.sides[0].set(s.Root(), 0)
	j.sides[1].set(t.Root(), 0)

	// t's path to s is a repair for any link that it avoids. The rest are shared.
	var shared []graph.NodeID // their ends nearer to t, starting from t
	avoided := false
	for v := t.Root(); v != s.Root(); v = s.Parent(v) {
		switch l := s.ParentLink(v); {
		case w.bridges.Has(l):
		case t.ParentLink(s.Parent(v)) == l && crosses(t, s.Root(), s.Parent(v)):
			shared = append(shared, v)
		default:
			avoided = true
		}
	}
	if avoided {
		w.keepPath(t, s.Root())
	}
	if len(shared) == 0 {
		return
	}
	j.best = j.best[:0]
	for i, v := range shared {
		j.sides[0].set(v, len(shared)-i)
		j.sides[1].set(s.Parent(v), i+1)
		j.best = append(j.best, midpoint{graph.NoNode, math.MaxInt})
	}
	j.scan(s, t)
	for _, m := range slices.Compact(j.best) {
		if m.node != graph.NoNode {
			w.keepPath(s, m.node)
			w.keepPath(t, m.node)
		}
	}
}

// crosses reports whether the tree's path to v passes through u.
func crosses(tree *source, v, u graph.NodeID) bool {
	for range tree.Hops(v) - tree.Hops(u) {
		v = tree.Parent(v)
	}
	return v == u
}

// scan finds each shared link's best midpoint. It takes levels from both ends,
// the smaller first. A node outside the first a levels of s and b of t offers at
// least a+b hops, since failures only add hops, so most nodes are never looked at.
func (j *joiner) scan(s, t *source) {
	worst, least := math.MaxInt, s.Hops(t.Root())
	for a, b := 0, 0; max(a+b, least) < worst && a < len(s.levels) && b < len(t.levels); {
		level := s.levels[a]
		if len(level) <= len(t.levels[b]) {
			a++
		} else {
			level = t.levels[b]
			b++
		}
		for _, x := range level {
			if hops := s.Hops(x) + t.Hops(x); uint(hops) < uint(worst) { // negative where x is out of reach
				worst = j.offer(s, t, midpoint{x, hops}, worst)
				if worst == least {
					return
				}
			}
		}
	}
}

// offer tries m for the shared links that both its paths avoid, and returns the hops of the worst repair.
func (j *joiner) offer(s, t *source, m midpoint, worst int) int {
	improved := false
	for i, end := j.sides[0].of(s, m.node), len(j.best)-j.sides[1].of(t, m.node); i < end; i++ {
		if m.hops < j.best[i].hops {
			j.best[i], improved = m, true
		}
	}
	if !improved {
		return worst
	}
	return slices.MaxFunc(j.best, func(a, b midpoint) int { return a.hops - b.hops }).hops
}
