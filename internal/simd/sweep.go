package simd

// Width is the number of lanes in a [Vector]. Sixteen lanes of 32 bits fill one
// cache line, and two AVX2 registers.
const Width = 16

// Infinite is the greatest cost in a lane. Two of them add up without overflow.
const Infinite = 1<<30 - 1

// The assembly relies on the layout of these types and names them in full, so they are aliases.
type (
	// A Vector holds the costs of reaching one node under 16 failures, one in each lane.
	Vector = [Width]int32

	// An Arc leads into a node from a neighbour.
	Arc = struct{ From, Cost int32 }

	// A Node has a place in a preorder, and a cost when nothing has failed.
	Node = struct{ Place, Cost int32 }

	// Subtrees says which places each lane's failure affects: so many from the first on.
	// Each lane's places are among those of the lane before.
	Subtrees = struct{ First, Size [Width]int32 }

	// A Visit names a node, its Subtrees by their index, and the one arc into it
	// that has failed in its last lane, or −1.
	Visit = struct{ Node, Subtrees, FailedArc int32 }
)

// Lanes is a graph with 16 shortest-path problems on it.
type Lanes struct {
	// The arcs into node v are those from FirstArc[v] up to FirstArc[v+1].
	FirstArc []int32
	Arcs     []Arc
	Nodes    []Node
	Subtrees []Subtrees
	Labels   []Vector // by node
}

// Sweep lowers the labels of each visited node in turn to what its arcs offer, and
// returns how many visits came after the last one that lowered a label: all of
// them, if none did. In a lane whose failure affects the neighbour,
// an arc starts from the neighbour's label, and in the others from its Cost.
// Lanes whose Size is 0 end up with no meaning.
//
// All indexes must be in range. The assembly does not check them.
func (l *Lanes) Sweep(visits []Visit, backward bool) (quiet int) {
	if len(visits) == 0 {
		return 0
	}
	start, step := 0, 1
	if backward {
		start, step = len(visits)-1, -1
	}
	if hasAVX2 {
		return sweepAVX2(l.FirstArc, l.Arcs, l.Nodes, l.Subtrees, l.Labels, visits, start, step)
	}
	return sweepGo(l.FirstArc, l.Arcs, l.Nodes, l.Subtrees, l.Labels, visits, start, step)
}

func sweepGo(firstArc []int32, arcs []Arc, nodes []Node, subtrees []Subtrees, labels []Vector, visits []Visit, start, step int) (quiet int) {
	quiet = len(visits)
	for i := range visits {
		left := len(visits) - 1 - i
		visit := visits[start+i*step]
		own, within := &labels[visit.Node], &subtrees[visit.Subtrees]
		// seeds[k] is the best offer by a neighbour that only the first k lanes affect.
		var seeds [Width + 1]int32
		for k := range seeds {
			seeds[k] = Infinite
		}
		for a := firstArc[visit.Node]; a < firstArc[visit.Node+1]; a++ {
			arc := arcs[a]
			from, theirs := nodes[arc.From], &labels[arc.From]
			lane := 0
			for ; lane < Width && uint32(from.Place-within.First[lane]) < uint32(within.Size[lane]); lane++ {
				if offer := theirs[lane] + arc.Cost; offer < own[lane] {
					own[lane] = offer
					quiet = left
				}
			}
			if a != visit.FailedArc {
				seeds[lane] = min(seeds[lane], from.Cost+arc.Cost)
			}
		}
		seed := int32(Infinite)
		for lane := 0; lane < Width && within.Size[lane] > 0; lane++ {
			seed = min(seed, seeds[lane])
			if seed < own[lane] {
				own[lane] = seed
				quiet = left
			}
		}
	}
	return quiet
}
