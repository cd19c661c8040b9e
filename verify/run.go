package verify

import (
	"context"
	"errors"

	"github.com/detour/detour/internal/parallel"
)

// An outcome is what one task of a check found.
type outcome struct {
	checked        int64
	counterexample *Counterexample
}

// run does a check's tasks in parallel. It reads their outcomes in order and
// stops at the first counterexample, so the thread count cannot change the result.
func run[W any](ctx context.Context, opt Options, exhaustive bool, tasks int, newWorkspace func() W, check func(w W, task int) (outcome, error)) (Result, error) {
	type slot struct {
		workspace W
		outcome
	}
	result := Result{Exhaustive: exhaustive}
	found := errors.New("found a counterexample")
	err := parallel.Ordered(ctx, opt.Threads, tasks,
		func() *slot { return &slot{workspace: newWorkspace()} },
		func(s *slot, task int) (err error) {
			s.outcome, err = check(s.workspace, task)
			return err
		},
		func(s *slot, task int) error {
			result.Checked += s.checked
			result.Counterexample = s.counterexample
			if s.counterexample != nil {
				return found
			}
			if opt.Progress != nil {
				opt.Progress(int64(task+1), int64(tasks))
			}
			return nil
		})
	if err != nil && !errors.Is(err, found) {
		return Result{}, err
	}
	return result, nil
}
