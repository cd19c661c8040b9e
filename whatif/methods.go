package whatif

import (
	"fmt"
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/whatif/internal/crossing"
	"github.com/detour/detour/whatif/internal/guided"
	"github.com/detour/detour/whatif/internal/pairs"
	"github.com/detour/detour/whatif/internal/repair"
	"github.com/detour/detour/whatif/internal/trees"
	"github.com/detour/detour/whatif/internal/twoway"
)

// methods lists the ways of finding rows. A new one needs its own package, and a line here.
// Of those with equal estimates, the first is chosen.
var methods = []pairs.Method{
	twoway.Method,
	repair.Method,
	crossing.Method,
	guided.Method,
	trees.Method,
}

// findMethod returns the named method, if it can do the job.
func findMethod(name Method, p *pairs.Plan) (pairs.Method, error) {
	i := slices.IndexFunc(methods, func(m pairs.Method) bool { return m.Name == string(name) })
	if i < 0 {
		return pairs.Method{}, fmt.Errorf("there is no method %q", name)
	}
	return methods[i], checkFit(methods[i], p.Graph, p.Settings.ToAll)
}

func checkFit(m pairs.Method, g *graph.Graph, toAll bool) error {
	switch {
	case toAll && !m.ToAll:
		return fmt.Errorf("the %s method works only within a set of nodes; the repair method reaches all", m.Name)
	case g.CostClass() > m.Costs:
		return fmt.Errorf("the %s method does not work with %v costs", m.Name, g.CostClass())
	}
	return nil
}
