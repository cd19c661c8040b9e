// Package engine steps node programs through synchronous rounds and enforces
// the bandwidth. Its time follows the messages and wake-ups: a silent link or
// an empty round costs nothing.
package engine

import (
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// An End is the far end of a port.
type End struct{ Node, Port int32 }

// A Spec describes one node to Run.
type Spec struct {
	Ports   []End
	Source  bool
	Program Program
}

// A Phase is a named part of a run.
type Phase struct {
	Name             string
	Rounds, Messages int64
}

// Stats is what a run cost.
type Stats struct {
	Rounds, Messages, Bits int64
	MaxBits                int
	// Phases has the rounds of the node that stopped last, and everyone's messages.
	Phases []Phase
	// Sent counts the messages out of each port, node after node.
	Sent []int64
}

type arc struct {
	to, port         int32
	freeAt, messages int64
}

// A mark records that a node entered a phase.
type mark struct {
	node, phase int32
	round       int64
}

type network struct {
	nodes     []Node
	bandwidth int
	round     int64
	next      batch
	alarms    calendar
	phases    []Phase
	marks     []mark
	stats     Stats
	err       error
}

// workPerCheck is how many steps and messages pass between looks at the context: about a millisecond's worth.
const workPerCheck = 1 << 12

// Log returns ⌈log₂ n⌉, and at least 1: the width of a node's id.
func Log(n int) int { return bits.Len(uint(max(n, 2) - 1)) }

// Run steps the programs until none has anything left to do. By then each node
// that has sent or received must have halted, because no node can see that the
// network has gone quiet.
func Run(ctx context.Context, specs []Spec, bandwidth int, seed uint64) (Stats, error) {
	net := newNetwork(specs, bandwidth, seed)
	var (
		now   = batch{newest: make([]int32, len(specs))}
		inbox []Delivery
		last  int32
		work  int
	)
	for net.err == nil && net.advance() {
		now, net.next = net.next, now
		now.order()
		for _, id := range now.awake {
			inbox = now.collect(id, inbox[:0])
			work -= 1 + len(inbox)
			if work < 0 {
				work = workPerCheck
				if ctx.Err() != nil {
					return Stats{}, ctx.Err()
				}
			}
			node := &net.nodes[id]
			if len(inbox) > 0 {
				node.touched, net.stats.Rounds = true, net.round
			}
			if !node.halted {
				last, net.stats.Rounds = id, net.round
				specs[id].Program.Step(node, inbox)
			}
		}
		now.awake, now.letters = now.awake[:0], now.letters[:0]
	}
	if stuck := slices.IndexFunc(net.nodes, func(n Node) bool { return n.touched && !n.halted }); stuck >= 0 && net.err == nil {
		net.err = fmt.Errorf("the network went quiet after round %d, but node %d has not halted", net.stats.Rounds, stuck)
	}
	if net.err != nil {
		return Stats{}, net.err
	}
	return net.summarise(last), ctx.Err()
}

func newNetwork(specs []Spec, bandwidth int, seed uint64) *network {
	net := &network{nodes: make([]Node, len(specs)), bandwidth: bandwidth, round: -1, phases: []Phase{{}}}
	net.next.newest = make([]int32, len(specs))
	net.alarms.nodes = map[int64]*[]int32{}
	total := 0
	for _, s := range specs {
		total += len(s.Ports)
	}
	arcs, seeds := make([]arc, total), rand.NewPCG(seed, 0)
	for id, s := range specs {
		node := &net.nodes[id]
		*node = Node{net: net, id: int32(id), source: s.Source}
		node.random.Seed(seeds.Uint64(), seeds.Uint64())
		node.arcs, arcs = arcs[:len(s.Ports)], arcs[len(s.Ports):]
		for port, end := range s.Ports {
			node.arcs[port] = arc{to: end.Node, port: end.Port}
		}
		net.next.wake(node.id)
	}
	return net
}

// advance moves to the next round in which anything happens, if there is one.
// The rounds that it passes over still count.
func (net *network) advance() bool {
	switch rounds := net.alarms.rounds; {
	case len(net.next.awake) > 0:
		net.round++
	case len(rounds) > 0:
		net.round = rounds[len(rounds)-1]
	default:
		return false
	}
	net.alarms.ring(net.round, &net.next)
	return true
}

func (net *network) summarise(last int32) Stats {
	stats, since := net.stats, mark{}
	for _, m := range append(net.marks, mark{node: last, round: stats.Rounds}) {
		if m.node == last {
			net.phases[since.phase].Rounds += m.round - since.round
			since = m
		}
	}
	for _, p := range net.phases {
		stats.Messages += p.Messages
		if p.Rounds+p.Messages > 0 {
			stats.Phases = append(stats.Phases, p)
		}
	}
	for i := range net.nodes {
		for _, a := range net.nodes[i].arcs {
			stats.Sent = append(stats.Sent, a.messages)
		}
	}
	return stats
}
