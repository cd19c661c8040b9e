package layout

import (
	"math"
	"slices"

	"github.com/detour/detour/graph"
)

// project places the nodes that have coordinates, and reports which those are.
// Coordinates that are all the same say nothing, and are ignored.
func project(g *graph.Graph, points []Point) (known []bool) {
	known = make([]bool, len(points))
	var nodes []graph.NodeID
	for v := range graph.NodeID(len(points)) {
		if p, ok := g.Position(v); ok && !math.IsInf(p.X, 0) && !math.IsInf(p.Y, 0) {
			points[v], nodes = Point{p.X, -p.Y}, append(nodes, v)
		}
	}
	low, high := Bounds(Of(points, nodes))
	if low == high {
		clear(points)
		return known
	}
	seam := findSeam(Of(points, nodes))
	largest := max(-low.X, -low.Y, high.X, high.Y)
	for _, v := range nodes {
		known[v] = true
		p := &points[v]
		if !g.Geographic() {
			*p = Point{p.X / largest, p.Y / largest} // so that squares cannot overflow
			continue
		}
		if p.X < seam {
			p.X += 360
		}
		// Miller's cylindrical projection keeps regions in shape and the poles in reach.
		p.Y = 1.25 * math.Asinh(math.Tan(0.8*max(-90, min(90, p.Y))*math.Pi/180)) * 180 / math.Pi
	}
	return known
}

// findSeam returns the longitude at which the map starts: the usual one, unless
// the network lies across it and leaves a far wider gap elsewhere.
func findSeam(points []Point) float64 {
	xs := longitudes(points)
	seam, widest := -180.0, xs[0]+360-xs[len(xs)-1]+45
	for i := 1; i < len(xs); i++ {
		if gap := xs[i] - xs[i-1]; gap > widest {
			seam, widest = xs[i], gap
		}
	}
	return seam
}

// longitudes returns the X of each point, from west to east.
func longitudes(points []Point) []float64 {
	xs := make([]float64, len(points))
	for i, p := range points {
		xs[i] = p.X
	}
	slices.Sort(xs)
	return xs
}

// findWraps sends each link that spans over half the globe the short way round.
func (l Layout) findWraps(g *graph.Graph, nodes []graph.NodeID) {
	low, high := Bounds(Of(l.Points, nodes))
	for id := range graph.LinkID(g.NumLinks()) {
		link := g.Link(id)
		west, east := l.Points[link.U], l.Points[link.V]
		flipped := west.X > east.X
		if flipped {
			west, east = east, west
		}
		if east.X-west.X <= 180 {
			continue
		}
		left, right := low.X-4, high.X+4
		y := west.Y + (east.Y-west.Y)*(west.X-left)/(west.X-left+right-east.X)
		ends := [2]Point{{left, y}, {right, y}}
		if flipped {
			slices.Reverse(ends[:])
		}
		l.Wraps[id] = ends
	}
}

// narrowOceans shrinks any band of longitudes that has no node and takes up
// over a quarter of the map, where it parts two crowds of nodes that need the room.
func (l Layout) narrowOceans(nodes []graph.NodeID) {
	const crowd = 10
	xs := longitudes(Of(l.Points, nodes))
	width := xs[len(xs)-1] - xs[0]
	for i := len(xs) - crowd; i >= crowd; i-- { // from the east, so that xs stays true
		gap := xs[i] - xs[i-1]
		if gap <= width/4 {
			continue
		}
		move := func(p *Point) {
			if p.X >= xs[i] {
				p.X -= gap - (width-gap)/8
			}
		}
		for _, v := range nodes {
			move(&l.Points[v])
		}
		for link, ends := range l.Wraps {
			move(&ends[0])
			move(&ends[1])
			l.Wraps[link] = ends
		}
	}
}

// typicalLength returns the median length of the links between known places.
func typicalLength(g *graph.Graph, points []Point, known []bool) float64 {
	var lengths []float64
	for id := range graph.LinkID(g.NumLinks()) {
		link := g.Link(id)
		if length := points[link.U].Minus(points[link.V]).Length(); known[link.U] && known[link.V] && length > 0 {
			lengths = append(lengths, length)
		}
	}
	if len(lengths) == 0 {
		low, high := Bounds(points)
		return max(high.Minus(low).Length()/math.Sqrt(float64(len(points))), 1e-9)
	}
	slices.Sort(lengths)
	return lengths[len(lengths)/2]
}

// placeNearNeighbours draws each node without coordinates toward the mean of its
// neighbours, as in Tutte's embedding. Neighbours and their neighbours push it
// away when very near, or a spur would fold onto the node it hangs from.
func placeNearNeighbours(g *graph.Graph, points []Point, known []bool, nodes []graph.NodeID, step float64) {
	roots := slices.DeleteFunc(slices.Clone(nodes), func(v graph.NodeID) bool { return !known[v] })
	distance := unreached(g)
	free := hops(g, distance, roots...)[len(roots):]
	for i, v := range free {
		nearer := slices.IndexFunc(g.Arcs(v), func(a graph.Arc) bool { return distance[a.To] < distance[v] })
		offset := spiral(i + 1)
		points[v] = points[g.Arcs(v)[nearer].To].Plus(offset.Times(step / offset.Length()))
	}
	const rounds, pushers = 100, 12
	spur := step / 2
	for range rounds {
		for _, v := range free {
			var sum Point
			weight := 0.0
			pull := func(w graph.NodeID, onlyIfNear bool) {
				away := points[v].Minus(points[w])
				if length := away.Length(); length > 0 && (!onlyIfNear || length < spur) {
					sum = sum.Plus(points[w]).Plus(away.Times(spur / length))
					weight++
				}
			}
			for _, a := range g.Arcs(v) {
				pull(a.To, false)
				for _, b := range g.Arcs(a.To)[:min(len(g.Arcs(a.To)), pushers)] {
					pull(b.To, true)
				}
			}
			if weight > 0 {
				points[v] = sum.Times(1 / weight)
			}
		}
	}
}
