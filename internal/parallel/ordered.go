package parallel

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"time"
)

// Ordered calls work for tasks 0 to n−1 in parallel, and then emit for each
// with the same workspace: one at a time and in order, though not always on the
// same goroutine. At most two workspaces for each thread exist at once. It
// stops at the first error or when ctx ends.
func Ordered[W any](ctx context.Context, threads, n int, newWorkspace func() W, work, emit func(w W, task int) error) error {
	threads = Threads(threads, n)
	q := &queue[W]{tasks: n, finished: make([]*lease[W], 2*threads)}
	q.changed.L = &q.mu
	spawn(threads, func(thread int) {
		// The lock is not held here, so work and emit may take their time, or panic.
		var err error
		for l := q.next(thread, nil, nil); l != nil; l = q.next(thread, l, err) {
			if l.worked {
				err = emit(l.workspace, l.task)
				continue
			}
			if !l.made {
				l.workspace = newWorkspace()
				l.made = true
			}
			if err = ctx.Err(); err == nil {
				err = work(l.workspace, l.task)
			}
		}
	}, q.abandon)
	return q.err
}

// A lease is a workspace, and the task that it is lent for.
type lease[W any] struct {
	workspace W
	made      bool // the workspace exists
	task      int
	thread    int  // that works on the task, or last did
	worked    bool // the task has only to be emitted
}

// A queue hands out tasks, and puts finished ones back in order.
//
// What a thread has written is in its core's cache, and slow for another to read.
// So a thread emits its own tasks and reuses its own workspaces, and takes another's only rather than wait.
type queue[W any] struct {
	mu      sync.Mutex
	changed sync.Cond

	tasks, taken, emitted int
	emitting              bool

	finished []*lease[W] // by task modulo its length
	free     []*lease[W]
	leases   int // how many there are
	err      error
}

// patience is how long an idle thread keeps looking before it sleeps. Waking
// it takes about as long, which is longer than many a task.
const patience = 100 * time.Microsecond

// next takes back the lease that a thread has worked in or emitted, if any.
// It returns the one that the thread is to turn to, or nil at the end.
func (q *queue[W]) next(thread int, done *lease[W], err error) *lease[W] {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.fail(err)
	if done != nil {
		q.takeBack(done)
	}
	var idleSince time.Time
	for q.err == nil {
		due := &q.finished[q.emitted%len(q.finished)]
		canEmit := *due != nil && !q.emitting
		canWork := q.taken < q.tasks && q.taken-q.emitted < len(q.finished)
		switch {
		case canEmit && ((*due).thread == thread || !canWork):
			l := *due
			*due = nil
			q.emitting = true
			return l
		case canWork:
			return q.lend(thread)
		case q.taken == q.tasks:
			return nil // whoever holds the task that is due will emit the rest
		case idleSince.IsZero():
			idleSince = time.Now()
		case time.Since(idleSince) < patience:
			q.mu.Unlock()
			runtime.Gosched()
			q.mu.Lock()
		default:
			q.changed.Wait()
		}
	}
	return nil
}

func (q *queue[W]) takeBack(l *lease[W]) {
	if !l.worked {
		l.worked = true
		q.finished[l.task%len(q.finished)] = l
		return
	}
	q.emitted++
	q.emitting = false
	q.free = append(q.free, l)
	q.changed.Broadcast()
}

// lend returns a lease for the next task.
func (q *queue[W]) lend(thread int) *lease[W] {
	i := slices.IndexFunc(q.free, func(l *lease[W]) bool { return l.thread == thread })
	if i < 0 && q.leases < len(q.finished) {
		i = len(q.free)
		q.free = append(q.free, new(lease[W]))
		q.leases++
	}
	i = max(i, 0)
	l := q.free[i]
	q.free = slices.Delete(q.free, i, i+1)
	l.task = q.taken
	l.thread = thread
	l.worked = false
	q.taken++
	return l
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
		q.changed.Broadcast()
	}
}
