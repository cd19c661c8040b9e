package cli

import (
	"context"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/distance"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/search"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
)

var protectJob = rowJob[report.ProtectTally, *report.ProtectTally]{
	command:   "protect",
	columns:   func(opt options) []rows.Column { return report.ProtectColumns(failureKind(opt["--against"])) },
	summarise: summariseProtect,
}

func protectCommand(a *app) *cobra.Command {
	var (
		opt          restore.Options
		state        stateFlags
		against      againstFlag
		destinations destinationsFlag
	)
	cmd := &cobra.Command{
		Use:   "protect GRAPH",
		Short: "Find a shortest repair on the two tables for every router and destination",
		Long: `For every router and destination, fail the next link in the main table and find
a shortest repair, made of routes that the two tables already hold.

The repairs hold only on those two tables, which export deploys. On routers that
spread traffic over equal-cost paths they can cross the failure: use tilfa there.

The two tables win from the head of a route: with equal costs, one midpoint gets
round any link on it, where TI-LFA may need two labels. Beside the failure TI-LFA
is as good. Against routers and shared risks neither promises a short stack.`,
		Example: `  detour protect @backbone --compare
  detour protect @carrier --against srlg -o repairs.csv`,
		Args: arguments(1),
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		n, _, err := state.load(a, args[0])
		if err != nil {
			return err
		}
		a.noteJoinedAreas(n)
		s, err := a.scheme(n.Graph)
		if err != nil {
			return err
		}
		described := a.schemeOptions()
		described["--compare"] = strconv.FormatBool(opt.Compare)
		if opt.Destinations, err = destinations.find(n.Graph, described); err != nil {
			return err
		}
		if opt.Against, opt.Groups, err = against.find(n, described); err != nil {
			return err
		}
		a.noteMissingTable((*search.Scheme)(s), opt)
		return protectJob.run(a, n.Graph, described, func(run report.Run) (*report.ProtectTally, error) {
			return a.protect(cmd.Context(), n, s, opt, run)
		})
	}
	against.addTo(cmd)
	state.addTo(cmd)
	destinations.addTo(cmd)
	cmd.Flags().BoolVar(&opt.Compare, "compare", false, "also count what LFA, remote LFA, TI-LFA and one ordinary table do for the loss of the link")
	addMemory(cmd, &opt.Memory, routeTableUsage)
	a.addOutput(cmd, rowsUsage)
	a.addShard(cmd)
	return cmd
}

// protect writes the repairs, and then makes any comparison.
func (a *app) protect(ctx context.Context, n *igp.Network, s *tiebreak.Scheme, opt restore.Options, run report.Run) (*report.ProtectTally, error) {
	// The comparison is for links. Against anything else it takes a run of its own.
	ownRun := opt.Compare && opt.Against != graph.LinkFailure
	repairs := opt
	repairs.Compare = opt.Compare && !ownRun
	tally, err := report.Protect(ctx, s, repairs, run)
	if err != nil {
		return nil, err
	}
	if opt.Against == graph.GroupFailure {
		tally.Cutting = report.CuttingGroups(n)
	}
	run.Rows = nil
	if ownRun {
		opt.Against = graph.LinkFailure
		run.Progress = a.progress("LFA")
		compared, err := report.Protect(ctx, s, opt, run)
		if err != nil {
			return nil, err
		}
		tally.Coverage = compared.Coverage
	}
	if opt.Compare {
		run.Progress = a.progress("TI-LFA")
		tally.Comparison, err = report.Compare(ctx, s, opt, run)
	}
	return tally, err
}

// noteMissingTable says so if the run will be slow for want of a table of routes.
func (a *app) noteMissingTable(s *search.Scheme, opt restore.Options) {
	rules := distance.RulesForRepairs(s.Restorable() && opt.Against == graph.LinkFailure, opt.Compare)
	if len(rules) == 0 {
		return
	}
	const megabyte = 1 << 20
	switch need := distance.Bytes(s, rules...); {
	case need == math.MaxInt64:
		a.note("this network is too large for a table of all routes, whatever --memory is, so this takes many times as long")
	case need > job.Memory(opt.Memory):
		a.note("a table of all routes does not fit in --memory, so this takes many times as long; the table needs %dM", (need-1)/megabyte+1)
	}
}
