package draft

import (
	"cmp"
	"fmt"
	"iter"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/rate"
	"github.com/detour/detour/graphio/internal/text"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/prefix"
)

// Traffic holds the demands of a file as they are written.
type Traffic struct {
	List []Demand
	// Heading is the name of their column, which may give a unit.
	Heading string
	// BothWays says that each stands for one in the other direction too.
	BothWays bool
	// ByFileOrder says that they name nodes by their place in the graph's file, from 0.
	ByFileOrder bool
	// Local counts those from a router to itself, which FinishDemands drops.
	Local int
}

// A Demand is one of them.
type Demand struct {
	Source, Target, Amount string
	// Times is SNDlib's routing unit, by which the amount is multiplied, or "".
	Times string
	Line  int
}

// AddDemand notes a demand in the current line. It returns it, to be added to before the next call.
func (d *Draft) AddDemand(source, target, amount []byte) *Demand {
	d.Traffic.List = Push(d.Traffic.List, Demand{text.Normal(Clip(source)), text.Normal(Clip(target)), Clip(amount), "", d.Line})
	return &d.Traffic.List[len(d.Traffic.List)-1]
}

// RateScale returns the bits a second that a bare figure stands for under a heading, or 0 if nothing says.
func (s *source) RateScale(heading string) float64 {
	given, _ := rate.Scale(s.Settings.Rates)
	return cmp.Or(rate.InHeading(heading), given)
}

func (d *Draft) rateMarks(cells iter.Seq[string]) rate.Marks {
	return rate.Marks{Decimal: d.DecimalMark(), CommaLocale: d.CommaLocale}.Settled(cells)
}

// nodeFinder returns the function that finds in n the nodes of the draft's demands.
func (d *Draft) nodeFinder(n *igp.Network) func(string) (graph.NodeID, error) {
	if d.Traffic.ByFileOrder && n.FileOrder != nil {
		return func(id string) (graph.NodeID, error) {
			if place, ok := text.Natural([]byte(id)); ok && place < int64(len(n.FileOrder)) {
				return n.FileOrder[place], nil
			}
			return graph.NoNode, fmt.Errorf("%.40q is not a node: the nodes are 0 to %d", id, len(n.FileOrder)-1)
		}
	}
	names := make(map[string]string, len(d.nodeNames))
	for v, name := range d.nodeNames {
		names[d.IDs[v]] = name
	}
	return func(id string) (graph.NodeID, error) {
		v, err := n.Graph.FindNode(cmp.Or(names[id], id))
		if err != nil && d.Traffic.ByFileOrder {
			err = fmt.Errorf("%w; these demands number the nodes as their REPETITA graph lists them, so give that graph's own file", err)
		}
		return v, err
	}
}

// FinishDemands gives n the draft's demands, or returns what is wrong with them.
func (d *Draft) FinishDemands(n *igp.Network) error {
	r := demandReader{g: n.Graph, find: d.nodeFinder(n), targets: NewTargets(n), scale: d.RateScale(d.Traffic.Heading)}
	r.marks = d.rateMarks(func(yield func(string) bool) {
		for _, written := range d.Traffic.List {
			if !yield(written.Amount) {
				return
			}
		}
	})
	var demands []igp.Demand
	for _, written := range d.Traffic.List {
		demand, err := r.read(written)
		if err != nil {
			return fmt.Errorf("line %d: %w", written.Line, err)
		}
		if demand.Traffic == 0 {
			continue
		}
		if demand.Source == demand.Target {
			d.Traffic.Local++
			continue
		}
		demands = append(demands, demand)
		if d.Traffic.BothWays && demand.Prefix == "" {
			demands = append(demands, igp.Demand{Source: demand.Target, Target: demand.Source, Traffic: demand.Traffic})
		}
	}
	n.Demands, n.TrafficUnit = demands, ""
	if r.withUnit != 0 {
		n.TrafficUnit = igp.BitsPerSecond
	}
	return nil
}

const ambiguity = `may be a fraction or a whole number; give the decimal mark with Options.Decimal = "." or Options.Decimal = ","`

// A demandReader reads demands, which must all have units or all lack them.
type demandReader struct {
	g                     *graph.Graph
	find                  func(string) (graph.NodeID, error)
	targets               *Targets
	scale                 float64
	marks                 rate.Marks
	withUnit, withoutUnit int // a line of each kind, or 0
}

func (r *demandReader) read(written Demand) (demand igp.Demand, err error) {
	source, sourceErr := r.router(written.Source)
	target, targetErr := r.target(written.Target)
	figure, ok := rate.Parse(written.Amount, r.scale, r.marks)
	times, isWhole := text.Natural([]byte(cmp.Or(written.Times, "1")))
	switch {
	case !isWhole:
		return demand, fmt.Errorf("the routing unit %.40q is not a whole number", written.Times)
	case sourceErr != nil || targetErr != nil:
		return demand, cmp.Or(sourceErr, targetErr)
	case r.marks.IsAmbiguous(written.Amount):
		return demand, fmt.Errorf("%.40q %s", written.Amount, ambiguity)
	case !ok && (strings.HasPrefix(written.Amount, "-") || strings.HasPrefix(written.Amount, "−")):
		return demand, fmt.Errorf("the demand %.40q is negative", written.Amount)
	case !ok:
		return demand, fmt.Errorf("%.40q is not an amount of traffic, such as 100, 10G or 400 Mbps", written.Amount)
	case figure.Value == 0:
	case figure.InBits:
		r.withUnit = written.Line
	default:
		r.withoutUnit = written.Line
	}
	if r.withUnit != 0 && r.withoutUnit != 0 {
		return demand, fmt.Errorf("a demand has a unit in line %d, and one has none in line %d; name the missing unit with Options.Rates", r.withUnit, r.withoutUnit)
	}
	return igp.Demand{Source: source, Target: target.Router, Prefix: target.Prefix, Traffic: float64(times) * figure.Value}, nil
}

func (r *demandReader) target(id string) (prefix.Target, error) {
	if r.targets.IsAnnounced(id) && !HasNode(r.g, id) {
		return prefix.Target{Router: graph.NoNode, Prefix: id}, nil
	}
	v, err := r.router(id)
	if err != nil && !HasNode(r.g, id) && len(r.targets.table.Entries) > 0 {
		return r.targets.matcher.FindTarget(r.g, id) // which says more of why it is none
	}
	return prefix.Target{Router: v}, err
}

func (r *demandReader) router(id string) (graph.NodeID, error) {
	v, err := r.find(id)
	if err == nil {
		err = job.NeedRouter(r.g, v)
	}
	return v, err
}
