package restore_test

import (
	"testing"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/restore"
	"github.com/detour/detour/tiebreak"
)

func gridScheme() *tiebreak.Scheme {
	return corpus.Scheme(corpus.Must(gen.Grid(5, 5)), tiebreak.Options{})
}

func TestBadIDsAreErrors(t *testing.T) {
	s := gridScheme()
	for _, bad := range []int32{-2, 1000} {
		node, link := graph.NodeID(bad), graph.LinkID(bad)
		opt := restore.Options{Destinations: []graph.NodeID{0, node}}
		errs := map[string]error{
			"Compute": restore.NewRepairs(s).Compute(t.Context(), node),
			"Protect": restore.Protect(t.Context(), s, func(*restore.Repairs) error { return nil }, opt),
			"Tables":  restore.Tables(t.Context(), s, func(*restore.Column) error { return nil }, opt),
		}
		_, errs["Compare"] = restore.Compare(t.Context(), s, opt)
		_, errs["NewProtector"] = restore.NewProtector(t.Context(), s, opt)
		_, errs["Midpoint from"] = restore.Midpoint(s, node, 1, 0)
		_, errs["Midpoint to"] = restore.Midpoint(s, 1, node, 0)
		_, errs["Midpoint without"] = restore.Midpoint(s, 0, 1, link)
		_, errs["PathLinkPath"] = restore.PathLinkPath(s, 0, 1, 0, link)
		for call, err := range errs {
			if err == nil {
				t.Errorf("%s takes the id %d", call, bad)
			}
		}
	}
}

func TestThereAreNoRepairsBeforeCompute(t *testing.T) {
	s := gridScheme()
	r := restore.NewRepairs(s)
	if r.Destination() != graph.NoNode {
		t.Errorf("the destination is %d", r.Destination())
	}
	for _, v := range corpus.Nodes(s.Graph()) {
		if segments := r.AppendSegments(nil, v); segments != nil || r.Link(v) != graph.NoLink || r.Cost(v) != graph.Inf || r.CostAfter(v) != graph.Inf {
			t.Errorf("node %d has the repair %v for link %d", v, segments, r.Link(v))
		}
	}
}

func TestAPanicInVisitReachesTheCaller(t *testing.T) {
	for threads := 1; threads <= 4; threads++ {
		func() {
			defer func() {
				if got := recover(); got != "mine" {
					t.Errorf("%d threads: recovered %v", threads, got)
				}
			}()
			_ = restore.Protect(t.Context(), gridScheme(), func(r *restore.Repairs) error {
				if r.Destination() == 7 {
					panic("mine")
				}
				return nil
			}, restore.Options{Threads: threads})
		}()
	}
}

func TestABadDestinationLeavesTheRepairsAsTheyWere(t *testing.T) {
	r := restore.NewRepairs(gridScheme())
	if err := r.Compute(t.Context(), 3); err != nil {
		t.Fatal(err)
	}
	want := r.CostAfter(0)
	if err := r.Compute(t.Context(), graph.NoNode); err == nil || r.Destination() != 3 || r.CostAfter(0) != want {
		t.Errorf("error %v, destination %d, cost %d", err, r.Destination(), r.CostAfter(0))
	}
}
