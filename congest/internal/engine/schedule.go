package engine

import (
	"math/bits"
	"slices"
)

// A batch holds the work of one round: the nodes to step, and their mail.
type batch struct {
	awake   []int32
	newest  []int32 // by node: its latest letter, noMail if it is only to wake, or asleep
	letters []letter
}

const (
	asleep = 0
	noMail = -1
)

// A letter is a link in its receiver's list. Letters are numbered from 1.
type letter struct {
	message       Message
	port, earlier int32
}

func (b *batch) wake(node int32) {
	if b.newest[node] == asleep {
		b.newest[node] = noMail
		b.awake = append(b.awake, node)
	}
}

func (b *batch) post(node, port int32, m *Message) {
	b.wake(node)
	// Here and in collect, filling the new element in place saves a slow copy.
	b.letters = append(b.letters, letter{})
	l := &b.letters[len(b.letters)-1]
	l.message = *m
	l.port = port
	l.earlier = b.newest[node]
	l.message.taken = 0
	b.newest[node] = int32(len(b.letters))
}

// collect appends a node's mail to inbox, and puts the node to sleep.
func (b *batch) collect(node int32, inbox []Delivery) []Delivery {
	for i := b.newest[node]; i != noMail; i = b.letters[i-1].earlier {
		inbox = append(inbox, Delivery{})
		l, d := &b.letters[i-1], &inbox[len(inbox)-1]
		d.Port = int(l.port)
		d.Message = l.message
	}
	b.newest[node] = asleep
	return inbox
}

// order sorts the nodes to step, so that the order of an inbox tells a program
// nothing about why other nodes woke, and memory is walked in one direction.
// A full round is cheaper to scan than to sort.
func (b *batch) order() {
	if len(b.awake)*bits.Len(uint(len(b.awake)))*4 < len(b.newest) {
		slices.Sort(b.awake)
		return
	}
	b.awake = b.awake[:0]
	for node, newest := range b.newest {
		if newest != asleep {
			b.awake = append(b.awake, int32(node))
		}
	}
}

// A calendar holds the nodes to wake in later rounds.
type calendar struct {
	rounds []int64 // falling, so that the next is last
	nodes  map[int64]*[]int32
	spare  []*[]int32
}

func (c *calendar) add(round int64, node int32) {
	list := c.nodes[round]
	if list == nil {
		if last := len(c.spare) - 1; last >= 0 {
			list, c.spare = c.spare[last], c.spare[:last]
		} else {
			list = new([]int32)
		}
		c.nodes[round] = list
		at, _ := slices.BinarySearchFunc(c.rounds, round, func(a, b int64) int { return int(max(-1, min(1, b-a))) })
		c.rounds = slices.Insert(c.rounds, at, round)
	}
	*list = append(*list, node)
}

// ring wakes the nodes that asked for this round.
func (c *calendar) ring(round int64, b *batch) {
	last := len(c.rounds) - 1
	if last < 0 || c.rounds[last] != round {
		return
	}
	list := c.nodes[round]
	for _, node := range *list {
		b.wake(node)
	}
	delete(c.nodes, round)
	*list = (*list)[:0]
	c.rounds, c.spare = c.rounds[:last], append(c.spare, list)
}
