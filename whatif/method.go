package whatif

import (
	"context"

	"github.com/detour/detour/graph"
)

// A method is a way of finding the rows.
type method struct {
	name string
	// costs is the widest class of costs that it can handle.
	costs graph.CostClass
	// toAll says that the targets may be all nodes, whatever the sources.
	toAll bool
	run   func(context.Context, *plan) error

	// terms returns the parts of its time for a job, or nil if it is not to be chosen for that job.
	terms func(shape) []term
	// winsOn, if not nil, takes the place of terms: it reports whether the method beats all others.
	winsOn func(*plan) bool
}

// A term is one part of a method's time: so many things, each taking so long.
//
// Time is counted in arcs read by a plain search, about 13 ns each. To fit the weights again, see
// BenchmarkFitWeights in package whatif.
type term struct {
	what          string
	count, weight float64
}

// A shape is what the time of a job depends on. The counts are floats so that their products cannot overflow.
type shape struct {
	// size is nodes plus links.
	nodes, size float64
	// tree is the work of building one tree: the size, or twice that if costs differ.
	tree float64
	// held counts the nodes that are a source or a target.
	sources, held, pairs float64
	// depth is the usual number of links on a route.
	depth float64
	// searchWork is the work of a search from both ends of a pair, or 0 if trials of that gave up.
	searchWork float64
}
