package cli

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/detour/detour/cmd/detour/internal/cluster/part"
	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/rows"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
)

// shardFlag is --shard I/N. Its count is 0 until it is given.
type shardFlag struct{ index, count int }

func (f *shardFlag) Type() string { return "I/N" }

func (f *shardFlag) String() string {
	if f.count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", f.index, f.count)
}

func (f *shardFlag) Set(text string) error {
	index, count, _ := strings.Cut(text, "/")
	var indexErr, countErr error
	f.index, indexErr = strconv.Atoi(index)
	f.count, countErr = strconv.Atoi(count)
	if indexErr != nil || countErr != nil || f.index < 0 || f.index >= f.count || f.count > part.MaxShards {
		return fmt.Errorf("it must be I/N, with I from 0 to N-1 and N at most %d", part.MaxShards)
	}
	return nil
}

func (a *app) addShard(cmd *cobra.Command) {
	cmd.Flags().Var(&a.shard, "shard", "do only part I of N, counting from 0, and write it to -o for merge")
}

// options are the settings that affect a job's result, by the names that users know.
type options = map[string]string

// schemeOptions returns the options that pick the tiebreaking.
func (a *app) schemeOptions() options {
	if a.ties == "exact" {
		return options{"--ties": a.ties}
	}
	return options{"--ties": a.ties, "--seed": strconv.FormatUint(a.seed, 10)}
}

// describeSet returns a short stand-in for a set of nodes.
func describeSet(nodes []graph.NodeID) string {
	return fmt.Sprintf("%s (%.8x)", english.Count(len(nodes), "node"), sha256.Sum256(fmt.Append(nil, nodes)))
}

// describeDetails returns a short stand-in for all that a network has besides its graph.
func describeDetails(n *igp.Network) string {
	sum := sha256.New()
	fmt.Fprint(sum, n.Links, n.Routers, n.Demands, n.CapacityUnit, n.TrafficUnit)
	_ = json.NewEncoder(sum).Encode(report.Prefixes(n)) // it holds nothing that JSON cannot
	for _, a := range n.Areas {
		spec := a.Graph.Spec()
		fmt.Fprintf(sum, "%s%v %v %v %v", a.Name, spec.Names, spec.Links, spec.Roles, spec.ParallelIndexes)
	}
	return fmt.Sprintf("%.8x", sum.Sum(nil))
}

// detailsOption is the name under which a job's options hold that.
const detailsOption = "digest of areas, groups and traffic"

// writePart writes the shard that --shard names. When submit only wants to know
// what the job is, it reports that and does no work.
func writePart[Tally any](a *app, command string, g *graph.Graph, opt options, fill func(pieces io.Writer) (Tally, error)) error {
	job := part.NewJob(command, g, opt, a.shard.count)
	if a.plan != nil {
		return a.plan(job)
	}
	if a.output == "" {
		return errors.New("--shard needs -o, for the part")
	}
	a.note("the summary will cover part %v only", &a.shard)
	return a.writeOutput(func(w io.Writer) error { return part.Write(w, job, a.shard.index, a.notes, g, fill) })
}

// A merger joins the checked parts of one command's job, and shows its summary.
type merger func(ctx context.Context, a *app, g *graph.Graph, parts []part.Part) error

// A tally sums up some rows, and can take in the tally of others.
type tally[T any] interface {
	*T
	Add(other *T)
	// Fits reports whether its ids are those of g.
	Fits(g *graph.Graph) bool
}

// A rowJob is a command whose result is rows, and can be made in parts.
type rowJob[T any, P tally[T]] struct {
	command   string
	columns   func(opt options) []rows.Column
	summarise func(g *graph.Graph, opt options, tally *T) summary
	// conclude, if not nil, takes the place of showing the summary.
	conclude func(a *app, g *graph.Graph, opt options, tally *T) error
}

func (j rowJob[T, P]) finish(a *app, g *graph.Graph, opt options, tally *T) error {
	if j.conclude != nil {
		return j.conclude(a, g, opt, tally)
	}
	return a.show(j.summarise(g, opt, tally))
}

// always returns the columns of a job in which no option changes them.
func always(columns []rows.Column) func(options) []rows.Column {
	return func(options) []rows.Column { return columns }
}

// run does the job, or one shard of it, and shows the summary of what it did.
func (j rowJob[T, P]) run(a *app, g *graph.Graph, opt options, work func(report.Run) (*T, error)) error {
	var result *T
	fill := func(w *rows.Writer) (err error) {
		result, err = work(report.Run{Rows: w, Shard: a.shard.index, Shards: a.shard.count, Threads: a.threads, Progress: a.progress(j.command)})
		return err
	}
	var err error
	if a.shard.count == 0 {
		err = a.writeRows(g, j.columns(opt), fill)
	} else {
		err = writePart(a, j.command, g, opt, func(pieces io.Writer) (*T, error) {
			w, err := rows.NewWriter(pieces, g, rows.Packed, j.columns(opt))
			if err == nil {
				err = fill(w)
			}
			return result, err
		})
	}
	if err != nil {
		return err
	}
	return j.finish(a, g, opt, result)
}

func (j rowJob[T, P]) merge(ctx context.Context, a *app, g *graph.Graph, parts []part.Part) error {
	total := new(T)
	err := a.writeRows(g, j.columns(parts[0].Job.Options), func(w *rows.Writer) error {
		visitor := part.Visitor{Tally: func(data []byte) error {
			one := new(T)
			if json.Unmarshal(data, one) != nil || !P(one).Fits(g) {
				return errors.New("its tally does not fit its graph")
			}
			P(total).Add(one)
			return nil
		}}
		if w == nil {
			return readParts(ctx, a, parts, visitor)
		}
		unpacker := w.NewUnpacker(a.threads)
		visitor.Piece = func(packed []byte) error { return unpacker.Add(ctx, packed) }
		if err := readParts(ctx, a, parts, visitor); err != nil {
			return err
		}
		return unpacker.Flush(ctx)
	})
	if err != nil {
		return err
	}
	return j.finish(a, g, parts[0].Job.Options, total)
}

func readParts(ctx context.Context, a *app, parts []part.Part, visitor part.Visitor) error {
	progress := a.progress("merge")
	for i, p := range parts {
		if err := p.Read(ctx, visitor); err != nil {
			return err
		}
		if progress != nil {
			progress(int64(i+1), int64(len(parts)))
		}
	}
	return nil
}
