// Package parallel spreads numbered tasks over cores, with a reusable
// workspace for each task under way. A panic in a task reaches the caller.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Threads returns how many goroutines to use for n tasks when asked for
// threads, where 0 or less means one for each core.
func Threads(threads, n int) int {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	return max(1, min(threads, n))
}

// Each calls work for tasks 0 to n−1 in no fixed order, and returns the
// workspaces, one for each thread. It stops at the first error or when ctx ends.
func Each[W any](ctx context.Context, threads, n int, newWorkspace func() W, work func(w W, task int) error) ([]W, error) {
	workspaces := make([]W, Threads(threads, n))
	var (
		next  atomic.Int64
		once  sync.Once
		first error
	)
	spawn(len(workspaces), func(thread int) {
		workspaces[thread] = newWorkspace()
		for task := next.Add(1) - 1; task < int64(n); task = next.Add(1) - 1 {
			err := ctx.Err()
			if err == nil {
				err = work(workspaces[thread], int(task))
			}
			if err != nil {
				once.Do(func() { first = err })
				next.Store(int64(n))
			}
		}
	}, func() { next.Store(int64(n)) })
	return workspaces, first
}

// Do is [Each] for tasks that need no workspace.
func Do(ctx context.Context, threads, n int, work func(task int) error) error {
	_, err := Each(ctx, threads, n, func() struct{} { return struct{}{} }, func(_ struct{}, task int) error { return work(task) })
	return err
}

// spawn runs body once for each thread, the first of them on the caller's goroutine.
// If one panics, it calls stop, waits for the others, and lets the panic go on from there.
func spawn(threads int, body func(thread int), stop func()) {
	if threads == 1 {
		body(0)
		return
	}
	var (
		wg    sync.WaitGroup
		relay Relay
	)
	for thread := 1; thread < threads; thread++ {
		wg.Go(func() { relay.Guard(func() { body(thread) }, stop) })
	}
	returned := false
	defer func() {
		if !returned {
			stop()
		}
		wg.Wait()
		if returned {
			relay.Raise()
		}
	}()
	body(0)
	returned = true
}
