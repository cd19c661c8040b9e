package layout

import (
	"math"
	"math/rand/v2"

	"github.com/detour/detour/graph"
)

// A spring wants node v to lie at some distance from node w, and moves only v.
type spring struct {
	v, w           graph.NodeID
	length, weight float32
}

// byStress places one component so that distances in the plane resemble those
// in hops. It is the stochastic descent of Zheng, Pawar and Goodman, "Graph
// Drawing by Stochastic Gradient Descent", with springs to neighbours and to a
// few far-apart pivots in place of all pairs.
func byStress(g *graph.Graph, points []Point, nodes []graph.NodeID) {
	if len(nodes) == 1 {
		points[nodes[0]] = Point{}
		return
	}
	springs, diameter := findSprings(g, nodes)
	random := rand.New(rand.NewPCG(1, 2))
	random.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
	// Descent can end with a twist in it, so a small graph gets several tries.
	var best []Point
	least := math.Inf(1)
	for range max(1, min(8, 100_000/len(springs))) {
		for _, v := range nodes {
			points[v] = Point{random.Float64(), random.Float64()}
		}
		if stress := descend(points, springs, diameter); stress < least {
			best, least = Of(points, nodes), stress
		}
	}
	for i, p := range level(best) {
		points[nodes[i]] = p
	}
}

func findSprings(g *graph.Graph, nodes []graph.NodeID) (springs []spring, diameter float64) {
	pivots := min(len(nodes), max(50, 400_000/len(nodes)))
	share := float32(len(nodes)) / float32(pivots) // the nodes that a pivot stands for
	distance := unreached(g)
	nearest := make([]int32, len(nodes))
	pivot := nodes[0]
	for k := range pivots {
		hops(g, distance, pivot)
		farthest := 0
		for i, v := range nodes {
			d := distance[v]
			if d > 1 {
				springs = append(springs, spring{v, pivot, float32(d), min(share, float32(d)) / float32(d*d)})
			}
			if k == 0 || d < nearest[i] {
				nearest[i] = d
			}
			if nearest[i] > nearest[farthest] {
				farthest = i
			}
			distance[v], diameter = -1, max(diameter, float64(d))
		}
		pivot = nodes[farthest]
	}
	for _, v := range nodes {
		for _, a := range g.Arcs(v) {
			springs = append(springs, spring{v, a.To, 1, 1})
		}
	}
	return springs, diameter
}

// descend relaxes the springs in ever smaller steps, and returns the stress left.
func descend(points []Point, springs []spring, diameter float64) (stress float64) {
	const rounds, lastRate = 60, 0.02
	rate := diameter * diameter
	cooling := math.Pow(lastRate/rate, 1.0/(rounds-1))
	for range rounds {
		stress = 0
		for _, s := range springs {
			away := points[s.v].Minus(points[s.w])
			length := max(away.Length(), 1e-9)
			slack := float64(s.length) - length
			points[s.v] = points[s.v].Plus(away.Times(min(1, rate*float64(s.weight)) * slack / length / 2))
			stress += float64(s.weight) * slack * slack
		}
		rate *= cooling
	}
	return stress
}

// level turns points so that their longest axis is horizontal, as screens are.
func level(points []Point) []Point {
	var mean Point
	for _, p := range points {
		mean = mean.Plus(p.Times(1 / float64(len(points))))
	}
	var xy, wider float64
	for _, p := range points {
		p = p.Minus(mean)
		xy, wider = xy+p.X*p.Y, wider+p.X*p.X-p.Y*p.Y
	}
	sin, cos := math.Sincos(math.Atan2(2*xy, wider) / 2)
	for i, p := range points {
		points[i] = Point{p.X*cos + p.Y*sin, p.Y*cos - p.X*sin}
	}
	return points
}
