package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/detour/detour/cmd/detour/internal/cluster/part"
	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/internal/load"
)

var impactJob = rowJob[report.ImpactTally, *report.ImpactTally]{
	command: "impact", columns: always(report.ImpactColumns), summarise: summariseImpact, conclude: concludeImpact,
}

type impactFlags struct {
	state   stateFlags
	kinds   []string
	routing string
	limit   fraction
	top     int
	memory  int64
}

func impactCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "impact GRAPH",
		Short: "Report what each failure of a link, router or shared risk cuts off and overloads",
		Long: `Fail every link, router and shared-risk group in turn. Report the pairs of routers
that are cut off or get a longer route, the prefixes that are cut off, the traffic that
is lost, and the busiest link.

With --fail, --fail-node or --set-cost the network starts in that state, and the summary
sets it beside the one that was read. That shows whether maintenance or a new metric is safe.`,
		Example: `  detour impact @carrier --loads loads.csv
  detour impact @carrier --fail Ashburn--Chicago
  detour impact @backbone --demands uniform --failures nodes -o failures.csv`,
		Args: arguments(1),
	}
	var f impactFlags
	flags := cmd.Flags()
	flags.StringSliceVar(&f.kinds, "failures", []string{"links", "nodes", "srlgs"}, "the `KINDS` of failure to try")
	a.addDemands(cmd)
	flags.Var(choice(&f.routing, "ecmp", "tables"), "routing", "spread traffic over equal-cost paths as routers do, or follow detour's main table")
	flags.Var(&f.limit, "max-utilisation", "exit with status 1 if any link ever passes the fraction `X` of its capacity, such as 0.9 or 90%")
	flags.IntVar(&f.top, "top", 10, "list the `N` worst failures and links; 0 lists all")
	f.state.addTo(cmd)
	addMemory(cmd, &f.memory, "memory for the loads under way, such as 500M; a larger job goes in blocks")
	a.addOutput(cmd, rowsUsage)
	a.addLoads(cmd)
	a.addShard(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return a.impact(cmd, &f, args[0]) }
	return cmd
}

func (a *app) addLoads(cmd *cobra.Command) {
	cmd.Flags().StringVar(&a.loads, "loads", "", "write each link's load and worst load to `FILE`, as -o would")
}

// failureKinds returns the kinds that the words of --failures name, in order.
func failureKinds(words []string) (kinds []graph.FailureKind, err error) {
	all := []graph.FailureKind{graph.LinkFailure, graph.NodeFailure, graph.GroupFailure}
	for _, word := range words {
		i := slices.IndexFunc(all, func(kind graph.FailureKind) bool {
			return kind.String() == strings.TrimSuffix(strings.TrimSpace(word), "s")
		})
		if i < 0 {
			return nil, fmt.Errorf("--failures takes links, nodes and srlgs, not %q", word)
		}
		kinds = append(kinds, all[i])
	}
	if kinds == nil {
		return nil, errors.New("--failures needs one or more of links, nodes and srlgs")
	}
	slices.Sort(kinds)
	return slices.Compact(kinds), nil
}

// likelyPercent is a limit on utilisation that nobody means as a fraction.
const likelyPercent = 20

// describe checks the flags, and returns those that affect the result.
func (f *impactFlags) describe(a *app, cmd *cobra.Command) (options, error) {
	described := options{"--top": strconv.Itoa(f.top), "--routing": f.routing}
	if f.routing == "tables" {
		maps.Copy(described, a.schemeOptions())
	}
	if cmd.Flags().Changed("max-utilisation") {
		described["--max-utilisation"] = f.limit.String()
	}
	if f.limit >= likelyPercent {
		a.note("--max-utilisation is a fraction, so %v is %s; write %[1]v%% for a percentage", f.limit, share(float64(f.limit)))
	}
	if f.top < 0 {
		return nil, fmt.Errorf("--top cannot be %d", f.top)
	}
	return described, a.checkLoadsFile()
}

func (a *app) impact(cmd *cobra.Command, f *impactFlags, name string) error {
	kinds, kindsErr := failureKinds(f.kinds)
	described, err := f.describe(a, cmd)
	if err := cmp.Or(kindsErr, err); err != nil {
		return err
	}
	read, err := a.loadTraffic(name)
	if err != nil {
		return err
	}
	n, failed, err := f.state.apply(a, read)
	if err != nil {
		return err
	}
	if f.routing == "tables" {
		a.noteJoinedAreas(n)
	} else {
		a.noteAssumedPolicy(n)
	}
	if f.routing == "tables" && len(report.Prefixes(n).Entries) > 0 {
		a.caution("checked no prefixes, since the main table leads only to routers")
	}
	if slices.Equal(kinds, []graph.FailureKind{graph.GroupFailure}) && len(read.Groups()) == 0 {
		return errors.New("--failures srlgs needs shared-risk groups, and the network has none; give them in a column srlg, or with --srlg FILE")
	}
	units := a.findUnits(read)
	if described["--max-utilisation"] != "" && !units.HasUtilisation {
		return errors.New("--max-utilisation needs demands and capacities, in units that can be compared")
	}
	described["--failures"] = fmt.Sprintf("%v", kinds)
	described["uniform demands"] = strconv.FormatBool(a.input.demands == uniformDemands)
	described["network before changes"] = part.NewJob("", read.Graph, nil, 0).Fingerprint
	described[detailsOption] = describeDetails(n)
	analyse := func(ctx context.Context, n *igp.Network, down []graph.NodeID, run report.Run) (*report.ImpactTally, error) {
		opt := igp.ImpactOptions{Uniform: a.input.demands == uniformDemands, Memory: f.memory}
		opt.Failures = slices.DeleteFunc(n.Failures(kinds...), func(f igp.Failure) bool { return slices.Contains(down, f.Router) })
		if f.routing == "tables" {
			if opt.Scheme, err = a.scheme(n.Graph); err != nil {
				return nil, err
			}
		}
		return report.Impact(ctx, n, opt, units, run)
	}
	return impactJob.run(a, n.Graph, described, func(run report.Run) (*report.ImpactTally, error) {
		tally, err := analyse(cmd.Context(), n, failed.Nodes, run)
		if err == nil && n != read {
			run.Rows, run.Progress = nil, a.progress("impact before the changes")
			tally.Before, err = analyse(cmd.Context(), read, nil, run)
		}
		return tally, err
	})
}

// concludeImpact writes the loads, shows the summary, and holds the result against the limit.
// A shard leaves the first and the last to merge.
func concludeImpact(a *app, g *graph.Graph, opt options, t *report.ImpactTally) error {
	isWhole := a.shard.count == 0
	if a.loads != "" && !isWhole {
		a.note("a part holds its own loads; give --loads to merge")
	} else if a.loads != "" {
		if err := a.writeRowsTo(a.loads, g, report.LoadColumns, func(w *rows.Writer) error { return t.WriteLoads(g, w) }); err != nil {
			return err
		}
	}
	if err := a.show(summariseImpact(g, opt, t)); err != nil {
		return err
	}
	if limit, passing := overLimit(opt, t); isWhole && passing > 0 {
		a.note("a link passes %s of its capacity in %s of %s", share(limit), english.Number(passing), english.Count(1+len(t.Effects), "row"))
		return errViolation
	}
	return nil
}

// overLimit returns --max-utilisation, and the number of rows that pass it.
func overLimit(opt options, t *report.ImpactTally) (limit float64, passing int) {
	limit, err := strconv.ParseFloat(opt["--max-utilisation"], 64)
	if err != nil {
		return 0, 0
	}
	for _, e := range append([]report.Effect{t.Intact}, t.Effects...) {
		if load.Exceeds(e.Utilisation, limit) {
			passing++
		}
	}
	return limit, passing
}
