package export

import (
	"context"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/job"
	"github.com/detour/detour/internal/parallel"
	"github.com/detour/detour/internal/search"
	"github.com/detour/detour/tiebreak"
)

// A tieCheck finds the links that start a route which ties with the scheme's own,
// whatever K and H are. The search for metrics asks that for hundreds of draws of r.
//
// Only routes of equal cost and hops can tie, and which those are does not depend
// on r. Moreover, if all of a node's routes to a destination pass one other node,
// a tie among them shows toward that node too. So each destination keeps only the
// routes that first meet again at the destination itself, and a draw takes no search.
type tieCheck struct {
	s       *search.Scheme // with any weights
	threads int
	// choices holds, by core node, the choices of next hop on those routes to it.
	// Where held is not set they did not fit in memory, and are found anew each time.
	choices [][]search.Choice
	held    []bool
	workers *parallel.Pool[*tieWorker]
}

type tieWorker struct {
	finder *search.TieFinder
	tied   []bool // by link

	tree    *search.Tree
	choices []search.Choice
	// By core node: its nearest node that all its routes pass, and whether its choices are kept.
	passes []search.Node
	kept   []bool
}

func newTieCheck(ctx context.Context, g *graph.Graph, opt Options) (*tieCheck, error) {
	scheme, err := tiebreak.New(g, tiebreak.Options{})
	if err != nil {
		return nil, err
	}
	s := (*search.Scheme)(scheme)
	core := int(s.Layout().Core)
	c := &tieCheck{s: s, threads: opt.Threads, choices: make([][]search.Choice, core), held: make([]bool, core)}
	c.workers = parallel.NewPool(func() *tieWorker {
		return &tieWorker{
			finder: s.NewTieFinder(), tied: make([]bool, g.NumLinks()),
			tree: s.NewTree(), passes: make([]search.Node, core), kept: make([]bool, core),
		}
	})
	var bytes atomic.Int64
	advance := job.Counter(opt.progress("ties"), int64(core))
	return c, c.eachDestination(ctx, func(w *tieWorker, root search.Node) {
		defer advance(1)
		if bytes.Load() > job.Memory(opt.Memory) {
			return
		}
		choices := w.listChoices(root)
		if bytes.Add(int64(len(choices))*int64(unsafe.Sizeof(search.Choice{}))) <= job.Memory(opt.Memory) {
			c.choices[root], c.held[root] = slices.Clone(choices), true
		}
	}, nil)
}

// eachDestination calls work for every core node, and then finish, if not nil, for each worker.
func (c *tieCheck) eachDestination(ctx context.Context, work func(*tieWorker, search.Node), finish func(*tieWorker)) error {
	workers, err := parallel.Each(ctx, c.threads, len(c.choices), c.workers.Get, func(w *tieWorker, root int) error {
		work(w, search.Node(root))
		return nil
	})
	for _, w := range workers {
		if finish != nil {
			finish(w)
		}
		c.workers.Put(w)
	}
	return err
}

// find returns the links that tie under r, which holds each link's weight from U to V.
// Since the last call only the redrawn links have changed, and they include all that tied then.
func (c *tieCheck) find(ctx context.Context, r []int32, redrawn []graph.LinkID) ([]graph.LinkID, error) {
	s := c.s.WithWeights(opposite(r))
	tied := make([]bool, len(r))
	links, changed := s.Layout().Link, make([]bool, len(r))
	for _, l := range redrawn {
		changed[l] = true
	}
	err := c.eachDestination(ctx, func(w *tieWorker, root search.Node) {
		choices := c.choices[root]
		if !c.held[root] {
			choices = w.listChoices(root)
		}
		if !slices.ContainsFunc(choices, func(c search.Choice) bool { return changed[links[c.Arc]] }) {
			return
		}
		w.finder.Find(s, root, choices, func(arc search.Arc) { w.tied[links[arc]] = true })
	}, func(w *tieWorker) {
		for l := range tied {
			tied[l] = tied[l] || w.tied[l]
		}
		clear(w.tied)
	})
	var found []graph.LinkID
	for l := range graph.LinkID(len(tied)) {
		if tied[l] {
			found = append(found, l)
		}
	}
	return found, err
}

// listChoices returns the choices on the routes that part at some node and first meet again at root.
func (w *tieWorker) listChoices(root search.Node) []search.Choice {
	tree, l := w.tree, w.tree.Scheme().Layout()
	tree.To(search.Main, root)
	nodes := tree.Core()[1:]
	for _, v := range nodes {
		w.passes[v], w.kept[v] = tree.Parent(v), false
		if !tree.Tied(v) {
			continue
		}
		count := 0
		for arc := l.First[v]; arc < l.First[v+1]; arc++ {
			if tree.IsChoice(v, arc) {
				w.passes[v] = w.meeting(w.passes[v], l.To[arc])
				count++
			}
		}
		w.kept[v] = count > 1 && w.passes[v] == root
	}

	w.choices = w.choices[:0]
	for _, v := range slices.Backward(nodes) {
		for arc := l.First[v]; w.kept[v] && arc < l.First[v+1]; arc++ {
			if tree.IsChoice(v, arc) {
				w.kept[l.To[arc]] = true
				w.choices = append(w.choices, search.Choice{Node: v, Arc: arc})
			}
		}
	}
	slices.Reverse(w.choices)
	return w.choices
}

// meeting returns the first node that all routes from both u and v pass.
func (w *tieWorker) meeting(u, v search.Node) search.Node {
	for u != v {
		if w.tree.Hops(u) < w.tree.Hops(v) {
			u, v = v, u
		}
		u = w.passes[u]
	}
	return u
}

// opposite returns both directions' weights, given those from U to V.
func opposite(r []int32) [][2]int32 {
	both := make([][2]int32, len(r))
	for l, weight := range r {
		both[l] = [2]int32{weight, -weight}
	}
	return both
}
