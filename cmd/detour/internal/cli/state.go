package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/detour/detour/cmd/detour/internal/metric"
	"github.com/detour/detour/cmd/detour/internal/web/scene"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
)

// failureFlags name the links, nodes and shared-risk groups that have failed.
type failureFlags struct{ linkNames, nodeNames, groupNames []string }

func (f *failureFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.linkNames, "fail", nil, "fail a `LINK`, such as A--B or A--B#2; repeat for more")
	cmd.Flags().StringArrayVar(&f.nodeNames, "fail-node", nil, "fail every link of a `NODE`; repeat for more")
	cmd.Flags().StringArrayVar(&f.groupNames, "fail-srlg", nil, "fail every link of the shared-risk `GROUP`; repeat for more")
}

func (f *failureFlags) find(n *igp.Network) (scene.Failures, error) {
	links, linkErr := findLinks(n.Graph, f.linkNames)
	nodes, nodeErr := findNodes(n.Graph, f.nodeNames)
	groups, groupErr := scene.FindGroups(n, f.groupNames)
	if err := cmp.Or(linkErr, nodeErr, groupErr); err != nil {
		return scene.Failures{}, cmp.Or(f.mixUp(n), err)
	}
	return scene.Failures{Links: links, Nodes: nodes, Groups: groups}, nil
}

// mixUp returns an error if a name was given to the flag for another kind of thing.
func (f *failureFlags) mixUp(n *igp.Network) error {
	kinds := []struct {
		what, flag string
		given      []string
		has        func(name string) bool
	}{
		{"a link", "--fail", f.linkNames, func(name string) bool { _, err := findLinks(n.Graph, []string{name}); return err == nil }},
		{"a node", "--fail-node", f.nodeNames, func(name string) bool { _, err := findNode(n.Graph, name); return err == nil }},
		{"a group", "--fail-srlg", f.groupNames, func(name string) bool { _, err := scene.FindGroups(n, []string{name}); return err == nil }},
	}
	for _, kind := range kinds {
		for _, name := range slices.DeleteFunc(slices.Clone(kind.given), kind.has) {
			for _, other := range kinds {
				if other.has(name) {
					return fmt.Errorf("%q is %s; to fail it, use %s", name, other.what, other.flag)
				}
			}
		}
	}
	return nil
}

func (f *failureFlags) names() []string { return slices.Concat(f.linkNames, f.nodeNames, f.groupNames) }

// stateFlags say how the network to analyse differs from the one that was read.
type stateFlags struct {
	failureFlags
	costs []string
}

func (f *stateFlags) addTo(cmd *cobra.Command) {
	f.failureFlags.addTo(cmd)
	cmd.Flags().StringArrayVar(&f.costs, "set-cost", nil, "change a link's cost, as `LINK=COST` or LINK=COST/REVERSE; repeat for more")
}

// recost returns n with the new costs, under the same ids, and those costs.
func (f *stateFlags) recost(a *app, n *igp.Network) (*igp.Network, igp.Changes, error) {
	if len(f.costs) == 0 {
		return n, igp.Changes{}, nil
	}
	n, costs, err := metric.Set(n, f.costs)
	if err != nil {
		return nil, costs, fmt.Errorf("--set-cost: %w", err)
	}
	a.assume("set the costs %s", strings.Join(f.costs, ", "))
	return n, costs, nil
}

// apply returns n with the new costs and without the failed links. Nodes keep their ids.
func (f *stateFlags) apply(a *app, n *igp.Network) (*igp.Network, scene.Failures, error) {
	failed, findErr := f.find(n)
	n, _, costErr := f.recost(a, n)
	if err := errors.Join(findErr, costErr); err != nil || len(f.names()) == 0 {
		return n, failed, err
	}
	a.assume("started without %s", strings.Join(f.names(), ", "))
	n, err := n.Edit(igp.Changes{Remove: failed.Down(n.Graph)})
	return n, failed, err
}

// load reads a GRAPH argument, and returns it in the state that the flags give, with the nodes that have failed.
func (f *stateFlags) load(a *app, name string) (*igp.Network, []graph.NodeID, error) {
	n, _, err := a.loadNetwork(name)
	if err != nil {
		return nil, nil, err
	}
	n, failed, err := f.apply(a, n)
	return n, failed.Nodes, err
}
