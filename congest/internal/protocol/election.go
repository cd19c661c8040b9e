package protocol

import (
	"math/bits"

	"github.com/detour/detour/congest/internal/engine"
)

// An election gives each component a leader and a breadth-first tree from it,
// by the echo algorithm with extinction: each candidate floods a ticket, and a node
// passes on only the lowest that it has seen. So only the lowest
// can hear all its echoes. Tickets are random, so a node changes its mind
// O(log n) times on average, and never if there is one candidate.
//
// Nodes speak only at multiples of the longest message's time, once on each
// link, so nothing queues and the flood advances evenly.
type election struct {
	ticket           uint64
	unheard          int // ports yet to answer for this ticket
	toFlood, toReply bool
}

// portWidthBits is enough to say how wide a port number is, which is under 32 bits.
const portWidthBits = 5

// electionTick is the time of an echo, which holds a ticket, a height, a count and a width.
func (p *Program) electionTick() int64 { return p.rounds(headerBits + 4*p.log + 1 + portWidthBits) }

// stand makes the node a candidate. Its ticket is a random number followed by its id, so no two are equal.
func (p *Program) stand() {
	draw := p.node.Random() >> (64 - p.log)
	p.adopt(draw<<p.log|uint64(p.node.ID()), noPort, 0)
	p.campaign()
}

func (p *Program) adopt(ticket uint64, parent, depth int) {
	p.election = election{ticket: ticket, unheard: p.node.Degree(), toFlood: true, toReply: true}
	p.parent = parent
	p.depth = depth
	p.height = depth
	p.children = p.children[:0]
	p.tally = tally{count: int(bit(p.source))}
	p.portBits = bits.Len(uint(p.node.Degree()))
}

func (p *Program) onElection(k kind, port int, m *engine.Message) {
	ticket := m.Take(2 * p.log)
	depth := int(m.Take(p.log))
	if ticket < p.ticket {
		p.adopt(ticket, port, depth+1)
	}
	if ticket != p.ticket {
		return
	}
	p.unheard--
	if k == echo {
		count := int(m.Take(p.log + 1))
		p.children = append(p.children, child{port, count})
		p.tally.count += count
		p.height = max(p.height, depth)
		p.portBits = max(p.portBits, int(m.Take(portWidthBits)))
	}
	tick := p.electionTick()
	nextTick := (p.now + tick - 1) / tick * tick
	p.at(nextTick, (*Program).campaign)
}

// campaign floods a newly adopted ticket, and echoes it once all neighbours have answered.
func (p *Program) campaign() {
	if p.toFlood {
		p.toFlood = false
		m := newMessage(explore)
		m.Put(p.ticket, 2*p.log)
		m.Put(uint64(p.depth), p.log)
		for port := range p.node.Degree() {
			if port != p.parent {
				p.send(port, &m)
			}
		}
	}
	if p.unheard > 0 || !p.toReply {
		return
	}
	p.toReply = false
	if p.parent == noPort {
		p.seed = p.node.Random()
		p.announce(welcome, p.tally, 0)
		return
	}
	m := newMessage(echo)
	m.Put(p.ticket, 2*p.log)
	m.Put(uint64(p.height), p.log)
	m.Put(uint64(p.tally.count), p.log+1)
	m.Put(uint64(p.portBits), portWidthBits)
	p.send(p.parent, &m)
}
