package igp

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/evaluate"
	"github.com/detour/detour/igp/internal/fib"
	"github.com/detour/detour/internal/load"
)

// An Outcome is the network once it has converged after a failure, or after a [Scenario].
type Outcome struct {
	// Failure is the one that [Impact] has tried. Its Kind is [graph.NoFailure] for the intact network, and in all outcomes of an [Evaluator].
	Failure
	// These count the ordered pairs of routers whose traffic arrived, and now does not at all, or takes a dearer path.
	// Pairs with a failed router at one end are left out.
	PairsCutOff, PairsLengthened int64
	// PairsPartlyCutOff counts those of which some equal-cost branch no longer arrives, and PairsShortened those with a cheaper path.
	PairsPartlyCutOff, PairsShortened int64
	// RoutersCutOff lists those that half or more of the others can no longer reach.
	RoutersCutOff []graph.NodeID
	// PrefixesCutOff lists the prefixes and names that some router has lost, in whole or in part. It leaves out the subnets
	// of links, and the losses of routers that have no links left to the rest and are counted in PairsCutOff. It also leaves
	// out a prefix that only one failed router announces, unless that is the default route or a demand's Prefix lies in it.
	PrefixesCutOff []string
	// Longest lists up to 20 of the pairs whose paths grow most, the worst first. Only an [Evaluator] fills it.
	Longest []LongerPath
	// TrafficLost is all that does not arrive. It includes a failed router's own, and any that was lost before.
	TrafficLost float64
	// MaxLoad is the most traffic on any link in one direction. MaxUtilisation is the highest
	// ratio of that to a capacity, with no regard to their units.
	MaxLoad, MaxUtilisation float64
	// Busiest is the first link with that utilisation or, if no loaded link has a capacity, with that load.
	// It is [graph.NoLink] if no link carries anything.
	Busiest graph.LinkID

	g     *graph.Graph
	loads []float64 // by direction
}

// A LongerPath is a pair of routers whose traffic takes a dearer path than before. Of several branches, the dearest counts.
type LongerPath struct {
	From, To         graph.NodeID
	CostBefore, Cost graph.Cost
}

// Load returns the traffic that leaves a node by a link. It panics if the link is not in the graph.
func (o *Outcome) Load(l graph.LinkID, from graph.NodeID) float64 {
	to := o.g.Link(l).Other(from)
	if len(o.loads) == 0 {
		return 0
	}
	return o.loads[fib.DirectionOf(l, from, to)]
}

// An outcomeMaker turns the effects of one job into outcomes.
type outcomeMaker struct {
	*evaluate.Job
	capacities []float64 // by direction
	names      []string  // of the prefixes; found when first needed
}

func newOutcomeMaker(n *Network, j *evaluate.Job) *outcomeMaker {
	m := &outcomeMaker{Job: j, capacities: make([]float64, 2*n.Graph.NumLinks())}
	for l := range n.Links {
		for end := range 2 {
			m.capacities[2*l+end] = n.Links[l].Ends[end].Capacity
		}
	}
	return m
}

// ofChange returns the outcome of a change.
func (m *outcomeMaker) ofChange(e *evaluate.Effect) *Outcome {
	o := m.ofIntact(e)
	o.PairsCutOff, o.PairsPartlyCutOff = e.CutOff, e.PartlyCutOff
	o.PairsLengthened, o.PairsShortened = e.Lengthened, e.Shortened
	o.RoutersCutOff = e.Routers
	o.PrefixesCutOff = m.prefixNames(e.Prefixes)
	for _, p := range e.Longest {
		o.Longest = append(o.Longest, LongerPath(p))
	}
	return o
}

// ofIntact is ofChange for a state that is set beside no other. It has only the traffic.
func (m *outcomeMaker) ofIntact(e *evaluate.Effect) *Outcome {
	o := &Outcome{Failure: Failure{Router: graph.NoNode}, TrafficLost: e.TrafficLost, g: m.Graph, loads: e.Traffic}
	heaviest, fullest := fib.NoDirection, fib.NoDirection
	for d, traffic := range e.Traffic {
		capacity := m.capacities[d]
		if load.Exceeds(traffic, o.MaxLoad) {
			o.MaxLoad, heaviest = traffic, fib.Direction(d)
		}
		if capacity > 0 && load.Exceeds(traffic/capacity, o.MaxUtilisation) {
			o.MaxUtilisation, fullest = traffic/capacity, fib.Direction(d)
		}
	}
	o.Busiest = fullest.Link()
	if fullest == fib.NoDirection {
		o.Busiest = heaviest.Link()
	}
	return o
}

func (m *outcomeMaker) prefixNames(entries []int32) (names []string) {
	if len(entries) > 0 && m.names == nil {
		m.names = make([]string, len(m.Prefixes.Entries))
	}
	for _, i := range entries {
		if m.names[i] == "" {
			m.names[i] = m.Prefixes.Entries[i].String()
		}
		names = append(names, m.names[i])
	}
	return names
}
