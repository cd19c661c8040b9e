package graphio

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/tables"
	"github.com/detour/detour/graphio/internal/text"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
)

// ReadDemands returns n with other demands, and a note for each thing that it had to assume. The input is a table
// with the columns source, target and traffic; a square matrix with the routers' names along both sides; a REPETITA file
// of demands; or an SNDlib, TopoHub or pyNTM file. A target may also be a prefix, an address, or a name that routers announce.
// It passes over the options that are only about links.
func ReadDemands(input Input, n *igp.Network, opt Options) (*igp.Network, []string, error) {
	in, err := open(&input, &opt, tables.HoldsDemands)
	if err != nil {
		return nil, nil, err
	}
	defer in.Close()
	opt.Cost, opt.Records, opt.Format = "hops", "", ""
	format, isGraph := detect(in.Head, bySignature)
	d := newDraft(input, in, format, opt)
	if isGraph {
		format.Read(d)
		d.Finish()
		d.Notes = nil // they are about its graph
	} else {
		targets := draft.NewTargets(n)
		tables.ReadDemands(d, func(name string) bool {
			return draft.HasNode(n.Graph, text.Normal(name)) || targets.IsAnnounced(text.Normal(name))
		})
		d.NoteLastLine()
	}
	if len(d.Traffic.List) == 0 {
		d.FailAt(0, "the file has no demands")
	}
	if d.Err != nil {
		return nil, nil, d.Err
	}
	loaded := *n
	notes, err := finishDemands(d, &loaded)
	if err != nil {
		return nil, nil, err
	}
	return &loaded, append(d.Notes, notes...), nil
}

func finishDemands(d *draft.Draft, n *igp.Network) (notes []string, err error) {
	if err := d.FinishDemands(n); err != nil {
		return nil, draft.Named(d.Name, err)
	}
	if d.Traffic.Local > 0 {
		notes = append(notes, "left out "+english.Count(d.Traffic.Local, "demand")+" from a router to itself")
	}
	switch {
	case d.Traffic.BothWays:
		notes = append(notes, "sent each demand both ways, as TopoHub does")
	case len(n.Demands) > 1 && !hasOpposites(n.Demands):
		notes = append(notes, "sent each demand one way only, from its source to its target; none is listed the other way")
	}
	return notes, nil
}

func hasOpposites(demands []igp.Demand) bool {
	seen := make(map[[2]graph.NodeID]bool)
	return slices.ContainsFunc(demands, func(d igp.Demand) bool {
		seen[[2]graph.NodeID{d.Source, d.Target}] = true
		return seen[[2]graph.NodeID{d.Target, d.Source}]
	})
}
