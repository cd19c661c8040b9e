package protocol

import "github.com/detour/detour/congest/internal/engine"

// A barrier finds the end of a stage, over the leader's tree. A node reports
// once its children have and it has nothing left to send, and says whether
// anyone in its subtree has worked since their last report. The leader probes
// again until no one has. Then all were idle at once, when that probe set out,
// and no message was under way. At most three probes end after the work does.
type barrier struct {
	parent, depth, height int
	children              []child

	probed, worked bool
	awaited        int   // children yet to report
	tally          tally // of the subtree
	measure        func(*Program) tally
	then           func(*Program)

	// What the last announcement told.
	total  tally
	number int // this node's place among those counted
}

type child struct{ port, count int }

// A tally is what the nodes learn about each other between stages.
type tally struct {
	count   int // a sum: the nodes that are about to root a tree
	deepest int // a maximum: the depth of the trees
	load    int // a maximum: the paths or searches that a node has in the next stage
}

const loadBits = 32

func (p *Program) tallyBits() int { return 2*p.log + 1 + loadBits }

// reportRounds is the longest that a probe or a report holds up a link.
func (p *Program) reportRounds() int64 { return p.rounds(headerBits + 1 + p.tallyBits()) }

func (p *Program) putTally(m *engine.Message, t tally) {
	m.Put(uint64(t.count), p.log+1)
	m.Put(uint64(t.deepest), p.log)
	m.Put(uint64(t.load), loadBits)
}

func (p *Program) takeTally(m *engine.Message) tally {
	return tally{int(m.Take(p.log + 1)), int(m.Take(p.log)), int(m.Take(loadBits))}
}

func (t *tally) add(u tally) {
	*t = tally{t.count + u.count, max(t.deepest, u.deepest), max(t.load, u.load)}
}

// await has the whole component call then in one round, after this stage is
// over, with total made of what measure gave. A stage's start is its first probe.
func (p *Program) await(measure func(*Program) tally, then func(*Program)) {
	p.measure, p.then = measure, then
	p.probed = true
	p.awaited = len(p.children)
	p.tally = tally{}
}

func (p *Program) passProbe() {
	p.await(p.measure, p.then)
	m := newMessage(probe)
	for _, c := range p.children {
		p.send(c.port, &m)
	}
}

func (p *Program) onReport(port int, m *engine.Message) {
	p.worked = m.Take(1) == 1 || p.worked
	t := p.takeTally(m)
	p.tally.add(t)
	p.awaited--
	p.children[p.ports[port].child].count = t.count
}

// answerProbe is called when the node is idle and its children have reported.
func (p *Program) answerProbe() {
	worked := p.worked
	p.probed, p.worked = false, false
	p.tally.add(p.measure(p))
	switch {
	case p.parent != noPort:
		m := newMessage(report)
		m.Put(bit(worked), 1)
		p.putTally(&m, p.tally)
		p.send(p.parent, &m)
	case worked:
		p.passProbe()
	default:
		p.announce(proceed, p.tally, 0)
	}
}

// announce passes the totals down, and deals out consecutive numbers from first
// to the nodes that were counted. The links are clear, so each node can tell
// from its depth when the last will have heard, and all go on in that round.
func (p *Program) announce(k kind, total tally, first int) {
	m := newMessage(k)
	if k == welcome {
		m.Put(p.seed, 64)
		m.Put(uint64(p.height), p.log)
		m.Put(uint64(p.portBits), portWidthBits)
	}
	p.putTally(&m, total)
	for _, c := range p.children {
		own := m
		own.Put(uint64(first), p.log+1)
		p.send(c.port, &own)
		first += c.count
	}
	p.total, p.number = total, first
	p.at(p.now+int64(p.height-p.depth)*p.rounds(m.Len()+p.log+1), p.then)
}

func (p *Program) onAnnouncement(k kind, m *engine.Message) {
	if k == welcome {
		p.seed = m.Take(64)
		p.height = int(m.Take(p.log))
		p.portBits = int(m.Take(portWidthBits))
	}
	total := p.takeTally(m)
	p.announce(k, total, int(m.Take(p.log+1)))
}
