// Package parallel spreads numbered tasks over cores, with a reusable
// workspace for each task under way. A panic in a task reaches the caller.
package parallel

import (
	"context"
	"errors"
	"runtime"
	"slices"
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

// Ordered calls work for tasks 0 to n−1 in parallel, and then emit for each
// with the same workspace: one at a time and in order, though not always on the
// same goroutine. At most two workspaces for each thread exist at once. It
// stops at the first error or when ctx ends.
func Ordered[W any](ctx context.Context, threads, n int, newWorkspace func() W, work, emit func(w W, task int) error) error {
	threads = Threads(threads, n)
	q := &queue[W]{finished: make([]*lease[W], 2*threads)}
	q.room.L = &q.mu
	spawn(threads, func(thread int) {
		for {
			task, s := q.take(n, thread)
			if task < 0 {
				return
			}
			if s == nil {
				s = &lease[W]{workspace: newWorkspace()}
			}
			s.thread = thread
			err := ctx.Err()
			if err == nil {
				err = work(s.workspace, task)
			}
			q.finish(task, s, err, emit)
		}
	}, q.abandon)
	return q.err
}

// A lease is a workspace, and the thread that last worked in it.
type lease[W any] struct {
	workspace W
	thread    int
}

// A queue puts finished tasks back in order. Whichever thread finds the next
// one ready emits it, so no thread waits while there is room to run ahead.
type queue[W any] struct {
	mu       sync.Mutex
	room     sync.Cond
	taken    int
	emitted  int
	emitting bool
	finished []*lease[W] // by task modulo its length
	free     []*lease[W]
	leases   int // how many there are
	err      error
}

// take returns the next task, or -1 at the end, and a lease unless a new one is to be made.
func (q *queue[W]) take(n, thread int) (task int, s *lease[W]) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.err == nil && q.taken < n && q.taken-q.emitted == len(q.finished) {
		q.room.Wait()
	}
	if q.err != nil || q.taken == n {
		return -1, nil
	}
	q.taken++
	// Another thread's workspace is in another core's cache, so it is the last resort.
	i := slices.IndexFunc(q.free, func(s *lease[W]) bool { return s.thread == thread })
	if i < 0 && q.leases < len(q.finished) {
		q.leases++
		return q.taken - 1, nil
	}
	i = max(i, 0)
	s = q.free[i]
	q.free = slices.Delete(q.free, i, i+1)
	return q.taken - 1, s
}

// finish files a task, and emits all whose turn has come unless another thread is at it.
func (q *queue[W]) finish(task int, s *lease[W], err error, emit func(W, int) error) {
	task, s = q.file(task, s, err)
	for s != nil {
		// The lock is not held here, so emit may take its time, or panic.
		task, s = q.release(s, emit(s.workspace, task))
	}
}

// file puts a finished task in its place, and returns what [queue.claim] does.
func (q *queue[W]) file(task int, s *lease[W], err error) (int, *lease[W]) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.fail(err)
	q.finished[task%len(q.finished)] = s
	return q.claim()
}

// release frees the lease of the task just emitted, and returns what [queue.claim] does.
func (q *queue[W]) release(s *lease[W], err error) (int, *lease[W]) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.fail(err)
	q.emitted++
	q.emitting = false
	q.free = append(q.free, s)
	q.room.Broadcast()
	return q.claim()
}

// claim returns the next task to emit and its lease, or nil if that is not for this thread to do now.
func (q *queue[W]) claim() (task int, s *lease[W]) {
	next := &q.finished[q.emitted%len(q.finished)]
	if q.err != nil || q.emitting || *next == nil {
		return 0, nil
	}
	s, *next = *next, nil
	q.emitting = true
	return q.emitted, s
}

// abandon lets all threads end.
func (q *queue[W]) abandon() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.fail(errors.New("a task has panicked"))
}

func (q *queue[W]) fail(err error) {
	if err != nil && q.err == nil {
		q.err = err
		q.room.Broadcast()
	}
}
