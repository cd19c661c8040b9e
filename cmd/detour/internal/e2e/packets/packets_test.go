package packets

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/oracle"
)

// byHops has a ring of four, a ring of six and a ring of eight, and a router that hangs by a bridge.
const byHops = `source,target
a,b
b,c
c,d
d,a
c,e
e,f
f,g
g,h
h,d
f,i
i,j
j,k
k,l
l,m
m,n
n,g
b,Zürich Nord
`

// withMetrics has lopsided links and a parallel one.
const withMetrics = `source,target,cost,reverse_cost
a,b,1,1
a,b,3,1
b,c,2,5
c,d,1,1
d,e,4,1
e,f,1,3
f,a,2,2
b,g,1,1
g,h,1,7
h,c,1,1
g,i,2,2
i,e,9,1
i,j,1,1
j,f,6,6
h,k,3,3
k,d,1,20
k,l,2,2
l,j,30,2
`

// A study is a lab with the links that fail in each of its trials.
type study struct {
	*export
	failed [][]graph.LinkID
}

// trial returns a cut with a probe for every pair that stays connected.
func (s *study) trial(failed []graph.LinkID, cut ...string) Trial {
	trial := Trial{Cut: cut}
	for _, l := range failed {
		trial.Down = append(trial.Down, s.port(l, s.g.Link(l).U), s.port(l, s.g.Link(l).V))
	}
	for _, from := range s.g.Routers() {
		for to, cost := range oracle.Costs(s.g, from, failed...) {
			if cost != graph.Inf && to != int(from) {
				trial.Pairs = append(trial.Pairs, [2]int{int(from), to})
			}
		}
	}
	return trial
}

func (s *study) add(failed []graph.LinkID, cut ...string) {
	s.Trials = append(s.Trials, s.trial(failed, cut...))
	s.failed = append(s.failed, failed)
}

// newStudy cuts nothing, and then so many links in turn.
func newStudy(e *export, links int, patience time.Duration) *study {
	s := &study{export: e}
	s.Patience = patience
	s.add(nil)
	for l := range graph.LinkID(min(links, e.g.NumLinks())) {
		u := e.g.Link(l).U
		s.add([]graph.LinkID{l}, e.Routers[u].Host, e.interfaceOf(l, u))
	}
	return s
}

// countProbes counts them all, and describes those that were lost and those that arrived by other links than predicted.
func (s *study) countProbes(result Result) (probes int, lost, strayed []string) {
	byPlace := func(a, b Port) int { return cmp.Or(a.Router-b.Router, a.Interface-b.Interface) }
	for i, trial := range s.Trials {
		for k, pair := range trial.Pairs {
			probes++
			got, want := result.Probes[i][k], s.predict(graph.NodeID(pair[0]), graph.NodeID(pair[1]), s.failed[i])
			what := fmt.Sprintf("cut %q, from %s to %s: by %v, predicted %v", trial.Cut, s.Routers[pair[0]].Host, s.Routers[pair[1]].Host, got.Seen, want)
			switch {
			case !got.Arrived:
				lost = append(lost, what)
			case !slices.Equal(slices.SortedFunc(slices.Values(got.Seen), byPlace), slices.SortedFunc(slices.Values(want), byPlace)):
				strayed = append(strayed, what)
			}
		}
	}
	return probes, lost, strayed
}

func TestPacketsFollowTheRepairs(t *testing.T) {
	needKernel(t)
	// A sound network gets long to deliver, as it never needs that. A broken one would use it all, in every trial.
	const all, few, long, short = 100, 6, 10 * time.Second, time.Second
	dir := t.TempDir()
	hops := newStudy(newExport(t, dir, "hops", byHops), all, long)
	stream := hops.trial([]graph.LinkID{hops.link("e--f")}, "e", "f")
	stream.Pairs = [][2]int{{int(hops.node("e")), int(hops.node("i"))}}
	hops.Stream = &stream
	metrics := newStudy(newExport(t, dir, "metrics", withMetrics, "--against", "node"), all, long)
	for _, v := range metrics.g.Routers() {
		metrics.add(oracle.LinksOf(metrics.g, v), metrics.Routers[v].Host)
	}
	bare := newStudy(newExport(t, dir, "no-backups", byHops), few, short)
	bare.dropBackups(t)
	ordinary := newStudy(newExport(t, dir, "first-found", byHops), few, short)
	ordinary.useFirstFoundTies(t)

	results := carryOut(t, dir, []Lab{hops.Lab, metrics.Lab, bare.Lab, ordinary.Lab})
	for i, s := range []*study{hops, metrics} {
		probes, lost, strayed := s.countProbes(results[i])
		t.Logf("%s: %d probes in %d trials", s.Dir, probes, len(s.Trials))
		if wrong := slices.Concat(lost, strayed); len(wrong) > 0 {
			t.Errorf("%s: %d probes were lost, and %d strayed:\n%s", s.Dir, len(lost), len(strayed), strings.Join(wrong[:min(10, len(wrong))], "\n"))
		}
	}
	for i, s := range []*study{bare, ordinary} {
		probes, lost, _ := s.countProbes(results[2+i])
		t.Logf("%s: %d of %d probes were lost", s.Dir, len(lost), probes)
		if len(lost) == 0 || strings.HasPrefix(lost[0], "cut []") {
			t.Errorf("%s must lose probes, but only after a cut: %q", s.Dir, lost)
		}
	}
	t.Logf("a stream with a probe every %v lost %d of %d at the cut", StreamInterval, results[0].Lost, results[0].Sent)
	if results[0].Lost > results[0].Sent/4 {
		t.Error("the stream did not come back after the cut")
	}
}
