package protocol

import (
	"slices"

	"github.com/detour/detour/congest/internal/engine"
)

// searches finds paths that avoid one link, and then two. Each level has three stages:
//
//  1. A node learns the tail of each path of the level before: its last links, as
//     many as the window holds. It joins the search round each of those links.
//  2. It asks its neighbours about each search. Those that are not in it answer
//     with a path that they know already.
//  3. The searches run as waves among their members.
//
// Invariant: a node whose distance from the root without the links F is at most
// the window more than the root's distance to F ends up with its true path for F.
type searches struct {
	level     int // the number of links that the current searches avoid
	newest    int // where the paths of the latest level begin
	joined    []search
	index     map[key]int32 // into paths
	tails     [][]link      // by path, from the last link backwards
	followers []follower
	tailStep  int64
}

// A search is the rest of paths[trees+i].
type search struct {
	key key
	// horizon is the most hops that an offer may have. Beyond it a path could hold
	// a failed link too far back for its tail to show.
	horizon int32
}

// A follower is a neighbour whose path for key continues one of this node's.
type follower struct {
	key             key
	port, path, got int32
}

var levelNames = [...]string{1: "1 failure", 2: "2 failures"}

func (p *Program) keyOf(i int) key {
	if i < p.trees {
		return key{root: int32(i)}
	}
	return p.joined[i-p.trees].key
}

func (p *Program) keyBits(failures int) int { return p.log + failures*p.linkBits() }

func (p *Program) putKey(m *engine.Message, k key) {
	m.Put(uint64(k.root), p.log)
	if k.a != 0 {
		m.Put(uint64(k.a), p.linkBits())
	}
	if k.b != 0 {
		m.Put(uint64(k.b), p.linkBits())
	}
}

// takeKey reads a key of the current level.
func (p *Program) takeKey(m *engine.Message) key {
	k := key{root: int32(m.Take(p.log))}
	if p.level > 0 {
		k.a = link(m.Take(p.linkBits()))
	}
	if p.level > 1 {
		k.b = link(m.Take(p.linkBits()))
	}
	return k
}

// find returns the node's own path for k, if it is in that tree or search.
func (p *Program) find(k key) (int, bool) {
	if k.a == 0 {
		return int(k.root), true
	}
	i, ok := p.index[k]
	return int(i), ok
}

// standIn returns the path of a lower level that serves a node which is not in
// the search for k: its tree path, or if that shows a failed link, the way round
// that link. The other failed link is not in that one's tail, or it would be in.
func (p *Program) standIn(k key) int {
	for _, l := range p.tails[k.root] {
		if k.avoids(l) {
			return int(p.index[key{root: k.root, a: l}])
		}
	}
	return int(k.root)
}

// tailLength returns how many links of path i the next level needs.
func (p *Program) tailLength(i int) int {
	path := &p.paths[i]
	if path.parent == noPort || int(path.levels) <= p.level {
		return 0
	}
	return min(int(path.hops), p.plan.Window[path.levels])
}

// measurePaths gives the depth of the latest paths, and how many will need tails.
func (p *Program) measurePaths() (t tally) {
	for _, path := range p.paths[p.newest:] {
		if path.parent != noPort && int(path.levels) > p.level {
			t.add(tally{deepest: int(path.hops), load: t.load + 1})
		}
	}
	return t
}

func (p *Program) measureTails() (t tally) {
	for i := p.newest; i < len(p.paths); i++ {
		t.load += p.tailLength(i)
	}
	return t
}

// learnTails asks the parent on each path for its tail. That comes a link at a
// time, in steps long enough for every path to move one.
func (p *Program) learnTails() {
	p.node.Phase("tails, " + levelNames[p.level+1])
	p.running, p.start = false, p.now
	p.tailStep = int64(p.total.load)*p.rounds(headerBits+p.keyBits(p.level+1)) + p.reportRounds()
	room := make([]link, p.measureTails().load)
	p.tails = slices.Grow(p.tails, len(p.paths)-p.newest)
	for i := p.newest; i < len(p.paths); i++ {
		length, parent := p.tailLength(i), int(p.paths[i].parent)
		p.tails = append(p.tails, room[:0:length])
		room = room[length:]
		if length > 0 {
			p.tails[i] = append(p.tails[i], p.ports[parent].name)
		}
		if length > 1 {
			m := newMessage(follow)
			p.putKey(&m, p.keyOf(i))
			p.send(parent, &m)
			p.worked = true
		}
	}
	p.await((*Program).measureTails, (*Program).openSearches)
}

func (p *Program) onFollow(port int, m *engine.Message) {
	k := p.takeKey(m)
	i, ok := p.find(k)
	if !ok {
		i = p.standIn(k)
	}
	p.followers = append(p.followers, follower{key: k, port: int32(port), path: int32(i)})
	p.at(p.start+(p.now-p.start+p.tailStep-1)/p.tailStep*p.tailStep, (*Program).passTails)
}

func (p *Program) passTails() {
	p.worked = true
	waiting := p.followers[:0]
	for _, f := range p.followers {
		if tail := p.tails[f.path]; int(f.got) < len(tail) {
			m := newMessage(tailLink)
			p.putKey(&m, f.key)
			m.Put(uint64(tail[f.got]), p.linkBits())
			p.send(int(f.port), &m)
			f.got++
		}
		if path := &p.paths[f.path]; int(f.got) < min(int(path.hops), p.plan.Window[path.levels]-1) {
			waiting = append(waiting, f)
		}
	}
	p.followers = waiting
	if len(waiting) > 0 {
		p.at(p.now+p.tailStep, (*Program).passTails)
	}
}

func (p *Program) onTailLink(m *engine.Message) {
	i, _ := p.find(p.takeKey(m))
	p.tails[i] = append(p.tails[i], link(m.Take(p.linkBits())))
}

// openSearches joins a search for each link of each tail, and begins to ask.
func (p *Program) openSearches() {
	count, end := p.measureTails().load, len(p.paths)
	if p.index == nil {
		p.index = make(map[key]int32, count)
	}
	p.paths = slices.Grow(p.paths, count)
	p.joined = slices.Grow(p.joined, count)
	p.followers = nil
	for i := p.newest; i < end; i++ {
		for back, l := range p.tails[i] {
			from := p.paths[i]
			s := search{p.keyOf(i).and(l), from.hops - int32(back+1) + int32(p.plan.Window[from.levels])}
			if i >= p.trees {
				s.horizon = min(s.horizon, p.joined[i-p.trees].horizon)
			}
			if _, ok := p.index[s.key]; !ok {
				p.index[s.key] = int32(len(p.paths))
				p.joined = append(p.joined, s)
				p.paths = append(p.paths, path{hops: unreached, parent: noPort})
			}
		}
	}
	p.level++
	p.node.Phase("offers, " + levelNames[p.level])
	p.newest = end
	p.asked = end
	p.toBeAsked = len(p.paths)
	p.await(func(p *Program) tally { return tally{load: len(p.paths) - p.newest} }, (*Program).runSearches)
}

// askNext leaves room after each question for an answer to one from the other end.
func (p *Program) askNext() {
	k, m := p.keyOf(p.asked), newMessage(ask)
	p.putKey(&m, k)
	p.broadcast(k, noPort, &m)
	p.asked++
	p.nextTurn = p.now + p.rounds(m.Len()) + p.offerRounds(p.level)
}

func (p *Program) onAsk(port int, m *engine.Message) {
	k := p.takeKey(m)
	if _, member := p.find(k); member {
		return
	}
	if path := &p.paths[p.standIn(k)]; path.hops != unreached {
		answer := p.offer(k, path)
		p.send(port, &answer)
	}
}

func (p *Program) onSearchOffer(port int, m *engine.Message) {
	if i, member := p.find(p.takeKey(m)); member {
		p.consider(i, port, m, p.joined[i-p.trees].horizon)
	}
}

func (p *Program) runSearches() {
	p.node.Phase("searches, " + levelNames[p.level])
	p.startWaves(p.total.load)
	for i := p.newest; i < len(p.paths); i++ {
		if p.paths[i].parent != noPort {
			p.schedule(i)
		}
	}
	if p.level < p.config.Levels {
		p.await((*Program).measurePaths, (*Program).learnTails)
	} else {
		p.await((*Program).measurePaths, (*Program).finish)
	}
}
