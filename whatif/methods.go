package whatif

import (
	"fmt"
	"slices"

	"github.com/detour/detour/graph"
)

// methods lists the ways of finding rows. A new one needs its own package, and a line here.
// Of those with equal estimates, the first is chosen.
var methods = []method{
	searchMethod,
	repairMethod,
	crossingMethod,
	guidedMethod,
	treesMethod,
}

// findMethod returns the named method, if it can do the job.
func findMethod(name Method, p *plan) (method, error) {
	i := slices.IndexFunc(methods, func(m method) bool { return m.name == string(name) })
	if i < 0 {
		return method{}, fmt.Errorf("there is no method %q", name)
	}
	return methods[i], checkFit(methods[i], p.g, p.opt.ToAll)
}

func checkFit(m method, g *graph.Graph, toAll bool) error {
	switch {
	case toAll && !m.toAll:
		return fmt.Errorf("the %s method works only within a set of nodes; the repair method reaches all", m.name)
	case g.CostClass() > m.costs:
		return fmt.Errorf("the %s method does not work with %v costs", m.name, g.CostClass())
	}
	return nil
}
