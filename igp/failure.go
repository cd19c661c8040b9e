package igp

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp/internal/rib"
	"github.com/detour/detour/internal/job"
)

// A Failure is some links that go down together.
type Failure struct {
	// Kind may be left out. It is then a link for one of Links, and a group for several.
	Kind graph.FailureKind
	// Name is that of the link, the router or the group. If it is left out, it is made from those of the router or the links.
	Name  string
	Links []graph.LinkID
	// Router is the one that fails, if Kind is [graph.NodeFailure]. Links then lists all its links, or is left out.
	Router graph.NodeID
}

// Failures lists every link, then every router, and then every shared-risk group. If any kinds are given, it keeps to those.
func (n *Network) Failures(kinds ...graph.FailureKind) []Failure {
	g, failures := n.Graph, []Failure{}
	isWanted := func(kind graph.FailureKind) bool { return len(kinds) == 0 || slices.Contains(kinds, kind) }
	if isWanted(graph.LinkFailure) {
		for l := range graph.LinkID(g.NumLinks()) {
			failures = append(failures, Failure{graph.LinkFailure, g.LinkName(l), []graph.LinkID{l}, graph.NoNode})
		}
	}
	if isWanted(graph.NodeFailure) {
		for _, v := range g.Routers() {
			failures = append(failures, Failure{graph.NodeFailure, g.NodeName(v), linksAt(g, v), v})
		}
	}
	if isWanted(graph.GroupFailure) {
		for _, group := range n.Groups() {
			failures = append(failures, Failure{graph.GroupFailure, group.Name, group.Links, graph.NoNode})
		}
	}
	return failures
}

func linksAt(g *graph.Graph, v graph.NodeID) (links []graph.LinkID) {
	for _, a := range g.Arcs(v) {
		links = append(links, a.Link)
	}
	return links
}

func (f *Failure) check(g *graph.Graph) error {
	err := checkLinks(g, f.Links)
	if f.Kind == graph.NodeFailure {
		err = cmp.Or(err, job.Node(g, f.Router))
		if err == nil && len(f.Links) > 0 && slices.ContainsFunc(g.Arcs(f.Router), func(a graph.Arc) bool { return !slices.Contains(f.Links, a.Link) }) {
			err = fmt.Errorf("it lacks some links of %s", g.NodeName(f.Router))
		}
	}
	if f.Kind == graph.NoFailure && len(f.Links) == 0 {
		err = errors.New("it has no links; for that of a router, set its Kind to graph.NodeFailure")
	}
	if err != nil {
		return fmt.Errorf("the failure %q: %w", f.Name, err)
	}
	return nil
}

// completed returns a failure that has been checked, with what its maker has left out.
func (f Failure) completed(g *graph.Graph) Failure {
	switch {
	case f.Kind == graph.NoFailure && len(f.Links) == 1:
		f.Kind = graph.LinkFailure
	case f.Kind == graph.NoFailure && len(f.Links) > 1:
		f.Kind = graph.GroupFailure
	}
	if f.Kind == graph.NodeFailure {
		f.Name = cmp.Or(f.Name, g.NodeName(f.Router))
		if len(f.Links) == 0 {
			f.Links = linksAt(g, f.Router)
		}
		return f
	}
	f.Router = graph.NoNode
	if f.Name == "" {
		names := make([]string, len(f.Links))
		for i, l := range f.Links {
			names[i] = g.LinkName(l)
		}
		f.Name = strings.Join(names, " + ")
	}
	return f
}

func (f *Failure) scenario() rib.Scenario {
	s := rib.Scenario{Links: f.Links}
	if f.Kind == graph.NodeFailure {
		s.Routers = []graph.NodeID{f.Router}
	}
	return s
}
