// Package layout gives every node of a graph a place in the plane: by its
// coordinates, by those of its neighbours, or by the shape of the graph. The
// same graph always gets the same places.
package layout

import (
	"math"
	"slices"

	"github.com/detour/detour/graph"
)

// Size is the length of a layout's longer side.
const Size = 1000

// A Point is a place, with Y growing downward.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Plus returns p + q.
func (p Point) Plus(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Minus returns p − q.
func (p Point) Minus(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Times returns p scaled by k.
func (p Point) Times(k float64) Point { return Point{p.X * k, p.Y * k} }

// Length returns p's distance from the origin.
func (p Point) Length() float64 { return math.Sqrt(p.X*p.X + p.Y*p.Y) }

// A Layout holds the places of a graph's nodes, between 0 and [Size].
type Layout struct {
	Points []Point
	// Guessed marks the nodes that have no coordinates in a graph drawn by coordinates.
	Guessed []bool
	// Wraps holds the links that leave a world map at one side and come back at
	// the other, with the points where the piece from U and the piece from V end.
	Wraps map[graph.LinkID][2]Point
}

// New lays out g, in O(n + m) time with a constant of some thousands.
func New(g *graph.Graph) Layout {
	n := g.NumNodes()
	l := Layout{Points: make([]Point, n), Guessed: make([]bool, n), Wraps: map[graph.LinkID][2]Point{}}
	known := project(g, l.Points)
	var anchored []graph.NodeID
	var loose [][]graph.NodeID
	for _, nodes := range components(g) {
		if slices.ContainsFunc(nodes, func(v graph.NodeID) bool { return known[v] }) {
			anchored = append(anchored, nodes...)
		} else {
			loose = append(loose, nodes)
		}
	}
	step := 1.0
	if len(anchored) > 0 {
		for v := range known {
			l.Guessed[v] = !known[v]
		}
		step = typicalLength(g, l.Points, known)
		placeNearNeighbours(g, l.Points, known, anchored, step)
		if g.Geographic() {
			l.findWraps(g, anchored)
			l.narrowOceans(anchored)
		}
	}
	for _, nodes := range loose {
		if !inTiers(g, l.Points, nodes) {
			byStress(g, l.Points, nodes)
		}
	}
	shelve(l.Points, anchored, loose, step)
	fanOut(l.Points, step/5)
	l.normalise()
	return l
}

// components lists the nodes of each component, the largest first.
func components(g *graph.Graph) [][]graph.NodeID {
	component, count := g.Components()
	lists := make([][]graph.NodeID, count)
	for v, c := range component {
		lists[c] = append(lists[c], graph.NodeID(v))
	}
	slices.SortStableFunc(lists, func(a, b []graph.NodeID) int { return len(b) - len(a) })
	return lists
}

// Bounds returns the corners of the box around some points.
func Bounds(points []Point) (low, high Point) {
	for i, p := range points {
		if i == 0 {
			low, high = p, p
		}
		low, high = Point{min(low.X, p.X), min(low.Y, p.Y)}, Point{max(high.X, p.X), max(high.Y, p.Y)}
	}
	return low, high
}

// Of returns the places of some nodes.
func Of(points []Point, nodes []graph.NodeID) []Point {
	some := make([]Point, len(nodes))
	for i, v := range nodes {
		some[i] = points[v]
	}
	return some
}

// shelve scales the loose components to links of length step, and sets them in
// rows below the anchored nodes.
func shelve(points []Point, anchored []graph.NodeID, loose [][]graph.NodeID, step float64) {
	low, high := Bounds(Of(points, anchored))
	area := 0.0
	for _, nodes := range loose {
		a, b := Bounds(Of(points, nodes))
		area += (b.X - a.X + 1) * (b.Y - a.Y + 1) * step * step
	}
	right := max(high.X, low.X+1.3*math.Sqrt(area))
	at, bottom := Point{low.X, high.Y + step}, high.Y
	for _, nodes := range loose {
		a, b := Bounds(Of(points, nodes))
		size := b.Minus(a).Times(step)
		if at.X > low.X && at.X+size.X > right {
			at = Point{low.X, bottom + step}
		}
		for _, v := range nodes {
			points[v] = points[v].Minus(a).Times(step).Plus(at)
		}
		at.X, bottom = at.X+size.X+step, max(bottom, at.Y+size.Y)
	}
}

// spiral returns the k-th point of a sunflower, whose points lie about 1 apart.
func spiral(k int) Point {
	const goldenAngle = 2.399963229728653
	y, x := math.Sincos(float64(k) * goldenAngle)
	return Point{x, y}.Times(math.Sqrt(float64(k)))
}

// fanOut sets nodes that share a place around it, so that each can be seen.
func fanOut(points []Point, gap float64) {
	seen := map[Point]int{}
	for v, p := range points {
		cell := Point{math.Round(p.X / gap * 20), math.Round(p.Y / gap * 20)}
		points[v] = p.Plus(spiral(seen[cell]).Times(gap))
		seen[cell]++
	}
}

func (l Layout) normalise() {
	low, high := Bounds(l.Points)
	scale := 1.0
	if side := max(high.X-low.X, high.Y-low.Y); side > 0 {
		scale = Size / side
	}
	move := func(p Point) Point {
		p = p.Minus(low).Times(scale * 1e4)
		return Point{math.Round(p.X) / 1e4, math.Round(p.Y) / 1e4}
	}
	for v, p := range l.Points {
		l.Points[v] = move(p)
	}
	for link, ends := range l.Wraps {
		l.Wraps[link] = [2]Point{move(ends[0]), move(ends[1])}
	}
}

// hops fills distance, for the component of the roots, with the number of links
// from the nearest root. Those entries must be negative beforehand. It returns
// the component, nearest first.
func hops(g *graph.Graph, distance []int32, roots ...graph.NodeID) []graph.NodeID {
	queue := slices.Clone(roots)
	for _, v := range roots {
		distance[v] = 0
	}
	for i := 0; i < len(queue); i++ {
		for _, a := range g.Arcs(queue[i]) {
			if distance[a.To] < 0 {
				distance[a.To] = distance[queue[i]] + 1
				queue = append(queue, a.To)
			}
		}
	}
	return queue
}

func unreached(g *graph.Graph) []int32 { return slices.Repeat([]int32{-1}, g.NumNodes()) }
