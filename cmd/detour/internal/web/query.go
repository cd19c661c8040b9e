package web

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/detour/detour/cmd/detour/internal/metric"
	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/web/scene"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/prefix"
)

// A query is the parameters of a request, checked against the graph.
type query struct {
	view  string
	from  graph.NodeID  // NoNode if not given
	to    prefix.Target // with neither a router nor a prefix if not given
	state scene.State
	// stateKey is the same for two queries that name their state alike.
	stateKey         string
	isECMP, hasCosts bool
	loads            scene.Moment
	nodes            []graph.NodeID
	faults           int
}

// parseQuery refuses a parameter that is not allowed, since a misspelt failure
// would otherwise give a wrong answer in silence.
func parseQuery(state scene.State, raw string, allowed []string) (query, error) {
	q := query{view: "route", from: graph.NoNode, to: prefix.Target{Router: graph.NoNode}, state: state, loads: scene.After, faults: 1}
	values, err := url.ParseQuery(raw)
	if err != nil {
		return q, err
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(allowed, key) {
			return q, fmt.Errorf("there is no parameter %q here; there are %q", key, allowed)
		}
		if err := q.set(key, values[key]); err != nil {
			return q, fmt.Errorf("%s: %w", key, err)
		}
		if slices.Contains(stateParameters, key) {
			q.stateKey += fmt.Sprintf("%s%q", key, values[key])
		}
	}
	return q, nil
}

// stateParameters say how the network differs from the one that was read. Each may be repeated.
var stateParameters = []string{"fail", "fail-node", "fail-srlg", "set-cost"}

// isSecond reports which of two words a value is.
func isSecond(value, first, second string) (bool, error) {
	if value != first && value != second {
		return false, fmt.Errorf("the choices are %s, %s", first, second)
	}
	return value == second, nil
}

func (q *query) set(key string, values []string) (err error) {
	g, most := q.state.Read.Graph, 1
	if key == "node" || slices.Contains(stateParameters, key) {
		most = maxNames
	}
	if len(values) > most {
		return fmt.Errorf("it is given %d times, and the limit is %d", len(values), most)
	}
	findRouter := func(name string) (graph.NodeID, error) {
		v, err := g.FindNode(name)
		if err != nil {
			return v, err
		}
		return v, job.NeedRouter(g, v)
	}
	switch key {
	case "view":
		q.view = values[0]
	case "from":
		q.from, err = findRouter(norm.NFC.String(values[0]))
	case "to":
		q.to, err = report.FindTarget(q.state.Read, values[0])
	case "fail":
		q.state.Failures.Links, err = findAll(values, g.FindLink)
	case "fail-node":
		q.state.Failures.Nodes, err = findAll(values, g.FindNode)
	case "fail-srlg":
		q.state.Failures.Groups, err = scene.FindGroups(q.state.Read, values)
	case "set-cost":
		q.state.Network, q.state.Costs, err = metric.Set(q.state.Read, values)
	case "routing":
		q.isECMP, err = isSecond(values[0], "tables", "ecmp")
	case "costs":
		q.hasCosts, err = isSecond(values[0], "hide", "show")
	case "loads":
		var isBefore bool
		if isBefore, err = isSecond(values[0], "after", "before"); isBefore {
			q.loads = scene.Before
		}
	case "node":
		q.nodes, err = findAll(values, findRouter)
	case "faults":
		if q.faults, err = strconv.Atoi(values[0]); err != nil || q.faults < 0 || q.faults > maxFaults {
			err = fmt.Errorf("it must be from 0 to %d; for more, use 'detour preserve' or 'detour spanner'", maxFaults)
		}
	}
	return err
}

// findAll returns the ids of some names, in order and without repeats.
func findAll[ID cmp.Ordered](names []string, find func(string) (ID, error)) (ids []ID, err error) {
	ids = make([]ID, len(names))
	for i, name := range names {
		if ids[i], err = find(norm.NFC.String(name)); err != nil {
			return nil, err
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}
