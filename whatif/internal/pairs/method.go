package pairs

import (
	"context"

	"github.com/detour/detour/graph"
)

// A Method is a way of finding the rows.
type Method struct {
	Name string
	// Costs is the widest class of costs that it can handle.
	Costs graph.CostClass
	// ToAll says that the targets may be all nodes, whatever the sources.
	ToAll bool
	Run   func(context.Context, *Plan) error

	// Terms returns the parts of its time for a job. If it is nil, or returns nil, the method is not chosen.
	Terms func(Shape) []Term
	// WinsOn, if not nil, reports whether the method beats all others on a job, whatever the terms say.
	WinsOn func(*Plan) bool
}

// A Term is one part of a method's time: so many things, each taking so long.
//
// The weight is in nanoseconds, though only the ratios between weights matter.
// BenchmarkFitWeights, in package whatif, fits them again.
type Term struct {
	What          string
	Count, Weight float64
}

// A Shape is what the time of a job depends on. The counts are floats so that their products cannot overflow.
type Shape struct {
	Nodes float64
	// Size is nodes plus links.
	Size float64
	// Tree is the work of building one tree: the size, or twice that if costs differ.
	Tree           float64
	Sources, Pairs float64
	// Held counts the nodes that are a source or a target.
	Held float64
	// Depth is the usual number of links on a route.
	Depth float64
	// SearchWork is the work of a search from both ends of a pair, or 0 if trials of that gave up.
	SearchWork float64
}
