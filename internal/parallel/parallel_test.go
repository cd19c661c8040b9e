package parallel

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"
	"testing"
)

func TestOrderedEmitsEachResultInOrderFromFewWorkspaces(t *testing.T) {
	for _, threads := range []int{1, 2, 7} {
		var made atomic.Int32
		next := 0
		err := Ordered(t.Context(), threads, 2000,
			func() *int { made.Add(1); return new(int) },
			func(w *int, task int) error {
				for range task % 5 {
					runtime.Gosched()
				}
				*w = task * task
				return nil
			},
			func(w *int, task int) error {
				if task != next || *w != task*task {
					t.Errorf("emitted task %d with %d, want task %d", task, *w, next)
				}
				next++
				return nil
			})
		if err != nil || next != 2000 || int(made.Load()) > 2*threads {
			t.Errorf("%d threads: error %v, %d emitted, %d workspaces", threads, err, next, made.Load())
		}
	}
}

func TestErrorsAndCancellationStopTheRun(t *testing.T) {
	broken := errors.New("broken")
	fine := func(*int, int) error { return nil }
	failing := func(_ *int, task int) error {
		if task == 10 {
			return broken
		}
		return nil
	}
	fresh := func() *int { return new(int) }
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	const forever = 1 << 30
	_, eachFailed := Each(t.Context(), 3, forever, fresh, failing)
	_, eachCancelled := Each(cancelled, 3, forever, fresh, fine)
	for i, c := range []struct{ got, want error }{
		{Ordered(t.Context(), 3, forever, fresh, failing, fine), broken},
		{Ordered(t.Context(), 3, forever, fresh, fine, failing), broken},
		{Ordered(cancelled, 3, forever, fresh, fine, fine), context.Canceled},
		{eachFailed, broken},
		{eachCancelled, context.Canceled},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("case %d: got %v, want %v", i, c.got, c.want)
		}
	}
}

// recovered returns what a call panics with.
func recovered(call func()) (value any) {
	defer func() { value = recover() }()
	call()
	return nil
}

func TestAPanicInAnyTaskReachesTheCaller(t *testing.T) {
	for _, threads := range []int{1, 2, 7} {
		for bad := range 20 {
			var running atomic.Int32
			task := func(_ int, task int) error {
				running.Add(1)
				defer running.Add(-1)
				runtime.Gosched()
				if task == bad {
					panic(task)
				}
				return nil
			}
			fine, workspace := func(int, int) error { return nil }, func() int { return 0 }
			for name, call := range map[string]func(){
				"Each": func() { _, _ = Each(t.Context(), threads, 100, workspace, task) },
				"work": func() { _ = Ordered(t.Context(), threads, 100, workspace, task, fine) },
				"emit": func() { _ = Ordered(t.Context(), threads, 100, workspace, fine, task) },
			} {
				if got := recovered(call); got != bad || running.Load() != 0 {
					t.Fatalf("%s on %d threads: recovered %v, want %d; %d tasks still run", name, threads, got, bad, running.Load())
				}
			}
		}
	}
}

func TestGoexitInATaskEndsTheCaller(t *testing.T) {
	for bad := range 10 {
		returned := make(chan bool)
		go func() {
			finished := false
			defer func() { returned <- finished }()
			_ = Do(t.Context(), 3, 10, func(task int) error {
				if task == bad {
					runtime.Goexit()
				}
				runtime.Gosched()
				return nil
			})
			finished = true
		}()
		if <-returned {
			t.Fatalf("Do returned although task %d did not", bad)
		}
	}
}
