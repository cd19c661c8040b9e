package congest

import "github.com/detour/detour/congest/internal/engine"

// A Program is the code and state of one node.
type Program interface {
	// Step runs in round 0, in each round in which a message arrives, and in the
	// rounds asked for with [Node.WakeAt]. The inbox is valid only during the call.
	Step(node *Node, inbox []Delivery)
}

// A Delivery is a message that a neighbour sent in the round before.
type Delivery struct {
	Port    int
	Message Message
}

// An adapter lets the engine step a Program. All adapters of a run share one inbox.
type adapter struct {
	program Program
	inbox   *[]Delivery
}

func (a adapter) Step(node *engine.Node, deliveries []engine.Delivery) {
	inbox := (*a.inbox)[:0]
	for _, d := range deliveries {
		inbox = append(inbox, Delivery{d.Port, Message(d.Message)})
	}
	*a.inbox = inbox
	a.program.Step((*Node)(node), inbox)
}

// A Node is all that a [Program] can see of the network. Its links are ports,
// numbered from 0 in the order of the graph's arcs; it is not told what lies behind them.
type Node engine.Node

func (n *Node) inner() *engine.Node { return (*engine.Node)(n) }

// ID returns the node's number, from 0 to N()−1.
func (n *Node) ID() int { return n.inner().ID() }

// N returns the number of nodes, in all components.
func (n *Node) N() int { return n.inner().N() }

// Degree returns the number of ports.
func (n *Node) Degree() int { return n.inner().Degree() }

// Source reports whether the node is a source.
func (n *Node) Source() bool { return n.inner().Source() }

// Bandwidth returns the bits that a port can send in a round.
func (n *Node) Bandwidth() int { return n.inner().Bandwidth() }

// Round returns the current round, counted from 0.
func (n *Node) Round() int64 { return n.inner().Round() }

// Random returns 64 of the node's private random bits.
func (n *Node) Random() uint64 { return n.inner().Random() }

// Busy reports whether the port has sent its message for this round.
func (n *Node) Busy(port int) bool { return n.inner().Busy(port) }

// Send sends a copy of m, to arrive in the next round. A port takes one message
// a round, of 1 to Bandwidth() bits; anything else ends the run with an error.
func (n *Node) Send(port int, m *Message) { n.inner().Send(port, m.inner()) }

// WakeAt asks for a step in a later round, whether or not a message arrives.
func (n *Node) WakeAt(round int64) { n.inner().WakeAt(round) }

// Halt says that the node knows its part is over. It takes no further step.
func (n *Node) Halt() { n.inner().Halt() }

// Phase names what the node does from now on. It affects only the statistics.
func (n *Node) Phase(name string) { n.inner().Phase(name) }

// A Message is a string of up to 256 bits, written with Put and read in the same
// order with Take. The zero value is empty.
type Message engine.Message

func (m *Message) inner() *engine.Message { return (*engine.Message)(m) }

// Len returns the number of bits put.
func (m *Message) Len() int { return m.inner().Len() }

// Put appends value as a field of 0 to 64 bits. If the value does not fit the
// field, or the field the message, sending the message is an error.
func (m *Message) Put(value uint64, width int) { m.inner().Put(value, width) }

// Take returns the next field of 0 to 64 bits, or 0 if there are not that many left.
func (m *Message) Take(width int) uint64 { return m.inner().Take(width) }
