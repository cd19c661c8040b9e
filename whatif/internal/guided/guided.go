// Package guided is the method of whatif that finds distances from 64 nodes at a
// time, and steers small searches by them.
package guided

import (
	"context"
	"math"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/parallel"
	"github.com/detour/detour/whatif/internal/network"
	"github.com/detour/detour/whatif/internal/pairs"
)

// Method steers tiny searches by the distances to both ends of a pair.
var Method = pairs.Method{
	Name: "guided", Costs: graph.Uniform, Run: runGuided,
	Terms: func(s pairs.Shape) []pairs.Term {
		if s.SearchWork == 0 {
			return nil // the graph is deep, so 64 searches would share little
		}
		return []pairs.Term{
			{What: "nodes and links to arrange", Count: s.Size, Weight: 17},
			{What: "nodes and links on each level of 64 searches", Count: math.Ceil(s.Held/64) * s.Size * s.Depth, Weight: 7.8},
			{What: "steps round the links of a pair's path", Count: s.Pairs * s.Depth * s.Depth, Weight: 9.5},
		}
	},
}

func runGuided(ctx context.Context, p *pairs.Plan) error {
	m, err := newGuided(ctx, p.Graph, p.Targets, p.Settings.Threads)
	if err != nil {
		return err
	}
	return p.RunHeld(ctx, m)
}

// guided holds the distances from each node of the set.
//
// A failure raises a cost only if the link is on every shortest path, that is,
// if it is the only way across its level. Knowing every node's distance to both
// ends, a pair walks inward from them over shortest paths alone, always from the
// side with fewer links, so it seldom reads a hub's list. The way round such a
// link is nearly always one hop longer, which a stored bit shows at once.
type guided struct {
	net       *network.Network
	bridge    []bool
	parallel  bool // some two nodes have more than one link
	bitSlices []bitSlices
}

func newGuided(ctx context.Context, g *graph.Graph, set []graph.NodeID, threads int) (*guided, error) {
	m := new(guided)
	preparations := []func(){
		func() { m.bridge = network.BridgeSet(g) },
		func() {
			nodes, degree := network.Prune(g, set)
			m.net = network.New(g, network.ByFallingDegree(nodes, degree), degree)
		},
	}
	err := parallel.Do(ctx, threads, len(preparations), func(i int) error { preparations[i](); return nil })
	for l := graph.LinkID(1); int(l) < g.NumLinks() && !m.parallel; l++ {
		a, b := g.Link(l-1), g.Link(l)
		m.parallel = a.V == b.V && a.U == b.U
	}
	return m, err
}

// BytesPerNode is one byte for each node: a bit in each of the four words of its
// cell, one for reached, and three more bits of distance, which is enough for 31 hops.
func (m *guided) BytesPerNode() int64 { return int64(m.net.Size()) }
func (m *guided) NodesPerLoad() int   { return 64 }
func (m *guided) Reserve(count int)   { m.bitSlices = make([]bitSlices, (count+63)/64) }

func (m *guided) NewLoader() func(pairs.Slots) {
	f := newMultiSourceSearch(m.net)
	return func(s pairs.Slots) {
		roots := make([]int32, len(s.Nodes))
		for i, v := range s.Nodes {
			roots[i] = m.net.Index[v]
		}
		f.run(&m.bitSlices[s.First/64], roots)
	}
}

func (m *guided) NewSolver() pairs.Solver {
	return &guidedSolver{guided: m, seen: newStamps(m.net.Size())}
}

type guidedSolver struct {
	*guided
	ends  [2]walker
	spare []int32
	seen  stamps
	trail []visited
}

// A walker moves from one end of a pair toward the other.
type walker struct {
	start int32
	// cells and bit select the distances to the other end.
	cells []cell
	bit   uint64

	nodes []int32 // every node of a shortest path that is left hops from the other end
	left  int32
	arcs  int32 // how many links those have
}

// at reports whether v, a neighbour of a node at about that distance, is the given hops from the other end.
//
// It compares the two lowest bits of the distance. Negating a bit of hops gives a
// word of all ones or all zeros, so each exclusive or is 0 in the searches whose bit agrees.
// For hops = 6, which ends in 10, that asks for low0 = 0 and low1 = 1.
func (w *walker) at(v, hops int32) bool {
	c := &w.cells[v]
	return ((c.low0^-uint64(hops&1))|(c.low1^-uint64(hops>>1&1)))&w.bit == 0
}

func (w *walker) forks(v int32) bool    { return w.cells[v].several&w.bit != 0 }
func (w *walker) hasLevel(v int32) bool { return w.cells[v].level&w.bit != 0 }

func (s *guidedSolver) Solve(ctx context.Context, source, targets pairs.Slots, out *pairs.Batch) (int, error) {
	from := s.net.Index[source.Nodes[0]]
	own := &s.bitSlices[source.First/64]
	lane := uint(source.First % 64)
	a, b := &s.ends[0], &s.ends[1]
	a.start = from
	b.cells = own.cells
	b.bit = 1 << lane
	for i, target := range targets.Nodes {
		if out.Full() || i%pairs.PairsPerCheck == pairs.PairsPerCheck-1 && ctx.Err() != nil {
			return i, ctx.Err()
		}
		slot := targets.First + i
		theirs := &s.bitSlices[slot/64]
		hops := theirs.distance(uint(slot%64), from)
		if hops < 0 {
			continue
		}
		b.start = s.net.Index[target]
		a.cells = theirs.cells
		a.bit = 1 << (slot % 64)
		out.Begin(source.Nodes[0], target, graph.Cost(hops))
		s.walk(hops, out)
		out.End()
	}
	return len(targets.Nodes), nil
}

// walk moves the two walkers together until no level between them can have a single link.
func (s *guidedSolver) walk(hops int32, out *pairs.Batch) {
	for i := range s.ends {
		w := &s.ends[i]
		w.nodes = append(w.nodes[:0], w.start)
		w.left = hops
		w.arcs = s.net.Degree(w.start)
	}
	a, b := &s.ends[0], &s.ends[1]
	wideA, wideB := s.wideAhead(a), s.wideAhead(b)
	for gap := hops; gap > wideA+wideB; gap-- {
		if b.arcs < a.arcs {
			a, b = b, a
			wideA, wideB = wideB, wideA
		}
		if wideA > 0 {
			s.advance(a)
		} else {
			u := a.nodes[0]
			arc := s.nearer(a, s.net.First[u], a.left)
			v := s.net.To[arc]
			out.Add(s.net.Link[arc], s.without(a, b, u, v, s.net.Link[arc], hops))
			a.nodes[0] = v
			a.left--
			a.arcs = s.net.Degree(v)
		}
		wideA = s.wideAhead(a)
	}
}

// wideAhead returns how many levels ahead of w are known to have several links.
func (s *guidedSolver) wideAhead(w *walker) int32 {
	switch {
	case len(w.nodes) > 1:
		return 1
	case !w.forks(w.nodes[0]):
		return 0
	case s.parallel:
		return 1
	}
	return 2 // the fork leads to two nodes, and each has a link onward
}

// nearer returns the first arc, from the given one on, that leads nearer from a node with left hops to go.
func (s *guidedSolver) nearer(w *walker, arc, left int32) int32 {
	for !w.at(s.net.To[arc], left-1) {
		arc++
	}
	return arc
}

// advance moves w one level on.
func (s *guidedSolver) advance(w *walker) {
	s.seen.clear()
	next, arcs := s.spare[:0], int32(0)
	for _, u := range w.nodes {
		forks := w.forks(u)
		for _, v := range s.net.To[s.net.First[u]:s.net.First[u+1]] {
			if !w.at(v, w.left-1) {
				continue
			}
			if s.seen.add(v) {
				next, arcs = append(next, v), arcs+s.net.Degree(v)
			}
			if !forks {
				break
			}
		}
	}
	s.spare = w.nodes
	w.nodes = next
	w.left--
	w.arcs = arcs
}

// without returns the hops between the ends once the link fails by which a
// would step from u to v, and which every shortest path crosses.
func (s *guidedSolver) without(a, b *walker, u, v int32, link graph.LinkID, hops int32) graph.Cost {
	if s.bridge[link] {
		return graph.Inf
	}
	if a.hasLevel(u) || b.hasLevel(v) {
		return graph.Cost(hops + 1)
	}
	if 2*a.left > hops {
		return graph.Cost(hops + s.wastedHops(a, u, a.left, hops))
	}
	return graph.Cost(hops + s.wastedHops(b, v, hops-a.left+1, hops))
}

// visited is a node that wastedHops has reached, and its hops to the other end.
type visited struct{ node, left int32 }

// wastedHops returns the hops that w must waste to get past bottleneck, whose one link
// onward has failed. It is past once it is at any other node as near as the
// bottleneck. A step nearer wastes nothing, a level one wastes 1 and one away wastes 2;
// each round tries the steps that waste one more than those before.
func (s *guidedSolver) wastedHops(w *walker, bottleneck, bottleneckLeft, hops int32) int32 {
	s.seen.clear()
	s.trail = s.trail[:0]
	s.descend(w, visited{w.start, hops}, bottleneck, bottleneckLeft)
	twoBack, oneBack := 0, 0 // where the nodes that waste two less and one less begin in the trail
	for waste := int32(1); ; waste++ {
		end := len(s.trail)
		for i := end - 1; i >= twoBack; i-- {
			x := s.trail[i]
			if i < oneBack {
				x.left++
			} else if !w.hasLevel(x.node) {
				continue
			}
			for _, y := range s.net.To[s.net.First[x.node]:s.net.First[x.node+1]] {
				if w.at(y, x.left) && s.descend(w, visited{y, x.left}, bottleneck, bottleneckLeft) {
					return waste
				}
			}
		}
		twoBack, oneBack = oneBack, end
	}
}

// descend visits x and all that it leads to without waste, and reports whether that gets past the bottleneck.
func (s *guidedSolver) descend(w *walker, x visited, bottleneck, bottleneckLeft int32) bool {
	if !s.seen.add(x.node) {
		return false
	}
	i := len(s.trail)
	for s.trail = append(s.trail, x); i < len(s.trail); i++ {
		x = s.trail[i]
		if x.node == bottleneck {
			continue
		}
		forks := w.forks(x.node)
		if x.left <= bottleneckLeft || x.left == bottleneckLeft+1 && forks && !s.parallel {
			return true
		}
		for _, y := range s.net.To[s.net.First[x.node]:s.net.First[x.node+1]] {
			if !w.at(y, x.left-1) {
				continue
			}
			if s.seen.add(y) {
				s.trail = append(s.trail, visited{y, x.left - 1})
			}
			if !forks {
				break
			}
		}
	}
	return false
}

// stamps is a set of nodes that empties in constant time.
type stamps struct {
	of  []uint32
	now uint32
}

func newStamps(n int) stamps { return stamps{of: make([]uint32, n)} }

func (s *stamps) clear() {
	s.now++
	if s.now == 0 {
		clear(s.of)
		s.now = 1
	}
}

// add reports whether v was new.
func (s *stamps) add(v int32) bool {
	fresh := s.of[v] != s.now
	s.of[v] = s.now
	return fresh
}
