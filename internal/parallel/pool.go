package parallel

import (
	"context"
	"sync"
)

// A Pool lends workspaces to goroutines, and makes one only when all are out.
// Unlike a sync.Pool it never drops any, so their number is the most ever in use at once.
type Pool[W any] struct {
	newWorkspace func() W
	mu           sync.Mutex
	free         []W
}

// NewPool returns an empty pool.
func NewPool[W any](newWorkspace func() W) *Pool[W] { return &Pool[W]{newWorkspace: newWorkspace} }

// Get takes a workspace out.
func (p *Pool[W]) Get() W {
	p.mu.Lock()
	if last := len(p.free) - 1; last >= 0 {
		w := p.free[last]
		p.free = p.free[:last]
		p.mu.Unlock()
		return w
	}
	p.mu.Unlock()
	return p.newWorkspace()
}

// Put gives a workspace back.
func (p *Pool[W]) Put(w W) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.free = append(p.free, w)
}

// Ordered is the function [Ordered] with the pool's workspaces, which thus last from one call to the next.
func (p *Pool[W]) Ordered(ctx context.Context, threads, n int, work func(w W, task int), emit func(w W) error) error {
	return Ordered(ctx, threads, n,
		func() *W { return new(W) },
		func(borrowed *W, task int) error {
			*borrowed = p.Get()
			work(*borrowed, task)
			return nil
		},
		func(borrowed *W, _ int) error {
			defer p.Put(*borrowed)
			return emit(*borrowed)
		})
}
