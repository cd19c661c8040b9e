package graph

import "slices"

// Components numbers the connected components from 0, in order of their first
// nodes. It returns each node's component and how many there are, in O(n + m) time.
func (g *Graph) Components() (component []int32, count int) {
	component = slices.Repeat([]int32{-1}, len(g.names))
	var stack []NodeID
	for start := range component {
		if component[start] >= 0 {
			continue
		}
		component[start] = int32(count)
		for stack = append(stack, NodeID(start)); len(stack) > 0; {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, a := range g.Arcs(v) {
				if component[a.To] < 0 {
					component[a.To] = int32(count)
					stack = append(stack, a.To)
				}
			}
		}
		count++
	}
	return component, count
}

// A Bridge is a link whose failure splits its component in two.
type Bridge struct {
	Link LinkID
	// Side is the end of the link in the smaller part, and CutOff the number
	// of nodes in that part.
	Side   NodeID
	CutOff int
}

// Bridges returns the bridges in link order. It is Tarjan's low-link search,
// without recursion, in O(n + m) time.
func (g *Graph) Bridges() []Bridge {
	type frame struct {
		node NodeID
		via  LinkID
		next int32 // the arc to try next
		low  int32 // the earliest node that the subtree reaches by another link than via
	}
	var (
		bridges []Bridge
		stack   []frame
		clock   int32
	)
	entered := make([]int32, len(g.names)) // 0 until visited
	for root := range entered {
		if entered[root] != 0 {
			continue
		}
		before := len(bridges)
		clock++
		entered[root] = clock
		for stack = append(stack, frame{NodeID(root), NoLink, g.first[root], clock}); len(stack) > 0; {
			top := &stack[len(stack)-1]
			if top.next < g.first[top.node+1] {
				a := g.arcs[top.next]
				top.next++
				if entered[a.To] == 0 {
					clock++
					entered[a.To] = clock
					stack = append(stack, frame{a.To, a.Link, g.first[a.To], clock})
				} else if a.Link != top.via {
					top.low = min(top.low, entered[a.To])
				}
				continue
			}
			stack = stack[:len(stack)-1]
			if len(stack) > 0 {
				parent := &stack[len(stack)-1]
				parent.low = min(parent.low, top.low)
				if top.low == entered[top.node] {
					bridges = append(bridges, Bridge{top.via, top.node, int(clock - top.low + 1)})
				}
			}
		}
		size := int(clock - entered[root] + 1)
		for i, b := range bridges[before:] {
			if 2*b.CutOff > size {
				bridges[before+i] = Bridge{b.Link, g.links[b.Link].Other(b.Side), size - b.CutOff}
			}
		}
	}
	slices.SortFunc(bridges, func(a, b Bridge) int { return int(a.Link - b.Link) })
	return bridges
}
