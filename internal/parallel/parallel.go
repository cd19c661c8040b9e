// Package parallel spreads numbered tasks over cores, with a reusable
// workspace for each task under way.
package parallel

import (
	"context"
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
	})
	return workspaces, first
}

// Do is [Each] for tasks that need no workspace.
func Do(ctx context.Context, threads, n int, work func(task int) error) error {
	_, err := Each(ctx, threads, n, func() struct{} { return struct{}{} }, func(_ struct{}, task int) error { return work(task) })
	return err
}

// spawn runs body once for each thread, the first of them on the caller's goroutine.
func spawn(threads int, body func(thread int)) {
	var wg sync.WaitGroup
	for thread := 1; thread < threads; thread++ {
		wg.Go(func() { body(thread) })
	}
	body(0)
	wg.Wait()
}

// Ordered calls work for tasks 0 to n−1 in parallel, and then emit for each
// with the same workspace: one at a time and in order, though not always on the
// same goroutine. At most two workspaces for each thread exist at once. It
// stops at the first error or when ctx ends.
func Ordered[W any](ctx context.Context, threads, n int, newWorkspace func() W, work, emit func(w W, task int) error) error {
	threads = Threads(threads, n)
	q := &queue[W]{finished: make([]*seat[W], 2*threads)}
	q.room.L = &q.mu
	spawn(threads, func(thread int) {
		for {
			task, s := q.take(n, thread)
			if task < 0 {
				return
			}
			if s == nil {
				s = &seat[W]{workspace: newWorkspace()}
			}
			s.thread = thread
			err := ctx.Err()
			if err == nil {
				err = work(s.workspace, task)
			}
			q.finish(task, s, err, emit)
		}
	})
	return q.err
}

// A seat is a workspace, and the thread that last worked in it.
type seat[W any] struct {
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
	finished []*seat[W] // by task modulo its length
	free     []*seat[W]
	seats    int // how many there are
	err      error
}

// take returns the next task, or -1 at the end, and a seat unless a new one is to be made.
func (q *queue[W]) take(n, thread int) (task int, s *seat[W]) {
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
	i := slices.IndexFunc(q.free, func(s *seat[W]) bool { return s.thread == thread })
	if i < 0 && q.seats < len(q.finished) {
		q.seats++
		return q.taken - 1, nil
	}
	i = max(i, 0)
	s = q.free[i]
	q.free = slices.Delete(q.free, i, i+1)
	return q.taken - 1, s
}

func (q *queue[W]) finish(task int, s *seat[W], err error, emit func(W, int) error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.fail(err)
	q.finished[task%len(q.finished)] = s
	for q.err == nil && !q.emitting && q.finished[q.emitted%len(q.finished)] != nil {
		task, slot := q.emitted, q.emitted%len(q.finished)
		s, q.finished[slot], q.emitting = q.finished[slot], nil, true
		q.mu.Unlock()
		err := emit(s.workspace, task)
		q.mu.Lock()
		q.fail(err)
		q.emitted, q.emitting, q.free = task+1, false, append(q.free, s)
		q.room.Broadcast()
	}
}

func (q *queue[W]) fail(err error) {
	if err != nil && q.err == nil {
		q.err = err
		q.room.Broadcast()
	}
}
