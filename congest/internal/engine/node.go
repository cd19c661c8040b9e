package engine

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// A Program is the code and state of one node.
type Program interface {
	// Step runs in round 0, in each round in which a message arrives, and in the
	// rounds asked for with WakeAt. The inbox is valid only during the call.
	Step(node *Node, inbox []Delivery)
}

// A Delivery is a message that a neighbour sent in the round before.
type Delivery struct {
	Port    int
	Message Message
}

// A Node is all that a program can see of the network. Its links are ports,
// numbered from 0; it is not told what lies behind them.
type Node struct {
	net                     *network
	arcs                    []arc
	id, phase               int32
	source, halted, touched bool
	random                  rand.PCG
}

// ID returns the node's number, from 0 to N()−1.
func (n *Node) ID() int { return int(n.id) }

// N returns the number of nodes, in all components.
func (n *Node) N() int { return len(n.net.nodes) }

// Degree returns the number of ports.
func (n *Node) Degree() int { return len(n.arcs) }

// Source reports whether the node is a source.
func (n *Node) Source() bool { return n.source }

// Bandwidth returns the bits that a port can send in a round.
func (n *Node) Bandwidth() int { return n.net.bandwidth }

// Round returns the current round, counted from 0.
func (n *Node) Round() int64 { return n.net.round }

// Random returns 64 of the node's private random bits.
func (n *Node) Random() uint64 { return n.random.Uint64() }

// Busy reports whether the port has sent its message for this round.
func (n *Node) Busy(port int) bool {
	return uint(port) < uint(len(n.arcs)) && n.arcs[port].freeAt > n.net.round
}

// Send sends a copy of m, to arrive in the next round. A port takes one message
// a round, of 1 to Bandwidth() bits; anything else ends the run with an error.
func (n *Node) Send(port int, m *Message) {
	net := n.net
	if uint(port) >= uint(len(n.arcs)) || n.arcs[port].freeAt > net.round || m.spoilt || m.len == 0 || int(m.len) > net.bandwidth {
		n.refuse(port, m)
		return
	}
	a := &n.arcs[port]
	a.freeAt = net.round + 1
	a.messages++
	n.touched = true
	net.phases[n.phase].Messages++
	net.stats.Bits += int64(m.len)
	net.stats.MaxBits = max(net.stats.MaxBits, int(m.len))
	net.next.post(a.to, a.port, m)
}

func (n *Node) refuse(port int, m *Message) {
	switch {
	case uint(port) >= uint(len(n.arcs)):
		n.fail("sent on port %d, and has %d ports", port, len(n.arcs))
	case n.Busy(port):
		n.fail("sent twice on port %d", port)
	case m.spoilt:
		n.fail("sent a value that does not fit its field, or more than %d bits", MaxBits)
	default:
		n.fail("sent %d bits, and a link carries 1 to %d a round", m.len, n.net.bandwidth)
	}
}

func (n *Node) fail(format string, args ...any) {
	if n.net.err == nil {
		n.net.err = fmt.Errorf("in round %d node %d %s", n.net.round, n.id, fmt.Sprintf(format, args...))
	}
}

// WakeAt asks for a step in a later round, whether or not a message arrives.
func (n *Node) WakeAt(round int64) {
	switch net := n.net; {
	case round <= net.round:
		n.fail("asked to wake in round %d", round)
	case round == net.round+1:
		net.next.wake(n.id)
	default:
		net.alarms.add(round, n.id)
	}
}

// Halt says that the node knows its part is over. It takes no further step.
func (n *Node) Halt() { n.halted = true }

// Phase names what the node does from now on. It affects only the statistics.
func (n *Node) Phase(name string) {
	net := n.net
	i := slices.IndexFunc(net.phases, func(p Phase) bool { return p.Name == name })
	if i < 0 {
		i = len(net.phases)
		net.phases = append(net.phases, Phase{Name: name})
	}
	if n.phase != int32(i) {
		n.phase = int32(i)
		net.marks = append(net.marks, mark{n.id, n.phase, net.round})
	}
}
