package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/web/picture"
	"github.com/detour/detour/cmd/detour/internal/web/scene"
	"github.com/detour/detour/graph"
)

// drawFlags say which view to draw.
type drawFlags struct {
	view                string
	state               stateFlags
	ecmp, before, costs bool
	set                 *nodeSet
	faults              int
}

// viewsOfFlag lists the views in which each flag has a meaning.
var viewsOfFlag = []struct {
	flags, views []string
}{
	{[]string{"fail", "fail-node", "fail-srlg", "set-cost"}, []string{"route", "impact", "overview"}},
	{[]string{"ecmp"}, []string{"route"}},
	{[]string{"before"}, []string{"impact"}},
	{[]string{"nodes", "nodes-file", "sample"}, []string{"preserver", "overview"}},
	{[]string{"faults"}, []string{"preserver", "spanner"}},
}

func drawCommand(a *app) *cobra.Command {
	var (
		f   drawFlags
		opt picture.Options
	)
	cmd := &cobra.Command{
		Use:   "draw GRAPH [FROM TO] -o FILE.svg",
		Short: "Draw a network, a repair, the overview or a layer as SVG",
		Long: `Write a view of 'detour serve' as a standalone SVG: the network, a route and its
repair, what some failures break, the harm that each link's failure does, a
preserver, or the spanner.`,
		Example: `  detour draw @backbone -o network.svg
  detour draw @backbone Madrid Warsaw --fail Marseille--Milan -o route.svg
  detour draw @carrier --view impact --fail-node Denver -o denver.svg
  detour draw @backbone --view overview -o harm.svg
  detour draw @backbone --view preserver --nodes Lisbon,Oslo,Athens -o core.svg`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 3 {
				return nil
			}
			return arguments(1)(cmd, args)
		},
	}
	cmd.Flags().Var(choice(&f.view, "route", "impact", "overview", "preserver", "spanner"), "view", "what to draw over the network")
	f.state.addTo(cmd)
	cmd.Flags().BoolVar(&f.ecmp, "ecmp", false, "draw the route over all equal-cost paths, as routers take it")
	cmd.Flags().BoolVar(&f.before, "before", false, "colour the links by their loads before the failures and new costs")
	cmd.Flags().BoolVar(&f.costs, "show-costs", false, "write each link's cost on it")
	a.addDemands(cmd)
	f.set = addNodeSet(cmd)
	addFaults(cmd, &f.faults)
	cmd.Flags().IntVar(&opt.Width, "width", picture.DefaultWidth, "the picture's width in `PIXELS`; a wider one has room for more labels")
	cmd.Flags().BoolVar(&opt.Crop, "crop", false, "show only the area of the route, the chosen nodes or the worst links")
	a.addOutput(cmd, "write the SVG to `FILE`, or - for standard output")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := f.check(cmd, args[1:], a.output, opt); err != nil {
			return err
		}
		state, err := a.loadState(args[0])
		if err == nil {
			state, err = f.change(a, state)
		}
		if err != nil {
			return err
		}
		m, err := scene.NewMap(displayName(args[0]), state.Read)
		if err != nil {
			return err
		}
		m.Caveats = a.notes.Caveats
		m.Unit = a.costUnit(state.Network.Graph)
		d, err := f.draw(cmd.Context(), a, state, args[1:])
		if err != nil {
			return err
		}
		if f.costs {
			d = d.WithCosts(state.Network.Graph)
		}
		err = a.writeOutput(func(w io.Writer) error {
			_, err := w.Write(picture.SVG(m, d, opt))
			return err
		})
		if err != nil {
			return err
		}
		a.notes.All = slices.Concat(d.Notes, a.notes.All)
		return a.show(drawSummary{d.Title, d.Notes})
	}
	return cmd
}

func (f *drawFlags) check(cmd *cobra.Command, ends []string, output string, opt picture.Options) error {
	for _, group := range viewsOfFlag {
		if i := slices.IndexFunc(group.flags, cmd.Flags().Changed); i >= 0 && !slices.Contains(group.views, f.view) {
			return fmt.Errorf("--%s needs --view %s", group.flags[i], strings.Join(group.views, " or --view "))
		}
	}
	switch extension := strings.ToLower(filepath.Ext(output)); {
	case output == "":
		return errors.New("name the picture with -o FILE.svg, or -o - for standard output")
	case extension != "" && extension != ".svg":
		return fmt.Errorf("draw writes only SVG, so -o cannot end in %s", extension)
	case len(ends) > 0 && f.view != "route":
		return errors.New("FROM and TO need --view route")
	case len(ends) == 0 && f.ecmp:
		return errors.New("--ecmp needs FROM and TO")
	case opt.Width < picture.MinWidth || opt.Width > picture.MaxWidth:
		return fmt.Errorf("--width must be from %d to %d", picture.MinWidth, picture.MaxWidth)
	}
	return nil
}

// change returns the state with the failures and the costs of the flags.
func (f *drawFlags) change(a *app, state scene.State) (_ scene.State, err error) {
	if state.Failures, err = f.state.find(state.Read); err != nil {
		return state, err
	}
	if f.before && !state.Traffic.HasTraffic {
		return state, errors.New("--before needs traffic; give it with --demands")
	}
	if f.view != "impact" && !f.ecmp {
		a.noteJoinedAreas(state.Read)
	} else {
		a.noteAssumedPolicy(state.Read)
	}
	state.Network, state.Costs, err = f.state.recost(a, state.Read)
	return state, err
}

func (f *drawFlags) draw(ctx context.Context, a *app, state scene.State, ends []string) (*scene.Drawing, error) {
	run := report.Run{Threads: a.threads, Progress: a.progress(f.view)}
	switch f.view {
	case "route":
		return f.drawRoute(a, state, ends)
	case "impact":
		shown := scene.After
		if f.before {
			shown = scene.Before
		}
		impact, err := scene.FindImpact(ctx, state, shown, run)
		if err != nil {
			return nil, err
		}
		return impact.Drawing, nil
	case "overview":
		return f.drawOverview(ctx, a, state, run)
	}
	return f.drawLayer(ctx, a, state.Read.Graph, run)
}

func (f *drawFlags) drawOverview(ctx context.Context, a *app, state scene.State, run report.Run) (_ *scene.Drawing, err error) {
	var nodes []graph.NodeID
	if f.set.given() {
		if nodes, err = f.set.required(a, state.Read.Graph); err != nil {
			return nil, err
		}
	}
	harm, harmErr := scene.FindHarm(ctx, state, nodes, run)
	run.Progress = a.progress("comparison")
	coverage, coverageErr := scene.FindCoverage(ctx, state, a.tiebreaking(), run)
	run.Progress = a.progress("routers")
	risks, risksErr := scene.FindRisks(ctx, state, run)
	if err := cmp.Or(harmErr, coverageErr, risksErr); err != nil {
		return nil, err
	}
	return scene.Overview(harm, coverage, risks), nil
}

func (f *drawFlags) drawLayer(ctx context.Context, a *app, g *graph.Graph, run report.Run) (*scene.Drawing, error) {
	s, err := a.scheme(g)
	if err != nil {
		return nil, err
	}
	var layer *scene.Layer
	if f.view == "spanner" {
		layer, err = scene.Spanner(ctx, s, f.faults, a.seed, run)
	} else {
		var nodes []graph.NodeID
		if nodes, err = f.set.required(a, g); err == nil {
			layer, err = scene.Preserver(ctx, s, nodes, f.faults, run)
		}
	}
	if err != nil {
		return nil, err
	}
	return layer.Drawing, nil
}

func (f *drawFlags) drawRoute(a *app, state scene.State, ends []string) (*scene.Drawing, error) {
	if len(ends) == 0 {
		return scene.Topology(state, graph.NoNode, graph.NoNode), nil
	}
	from, to, err := findEnds(state.Network, ends, f.ecmp)
	if err != nil {
		return nil, err
	}
	if f.ecmp {
		spread, err := scene.FindSpread(state, from, to)
		if err != nil {
			return nil, err
		}
		return spread.Drawing, nil
	}
	s, err := a.scheme(state.Network.Graph)
	if err != nil {
		return nil, err
	}
	return scene.FindRoute(s, state, from, to.Router).Drawing, nil
}

type drawSummary struct {
	Title string   `json:"title"`
	Notes []string `json:"-"` // JSON has them among the other notes
}

func (s drawSummary) print(p *printer) {
	p.line("%s.", s.Title)
	for _, note := range s.Notes {
		p.line("%s", note)
	}
}
