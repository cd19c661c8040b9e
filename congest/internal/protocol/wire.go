package protocol

import "github.com/detour/detour/congest/internal/engine"

// A kind is the first field of every message.
type kind uint64

const (
	explore kind = iota // election.go
	echo
	welcome
	probe // barrier.go
	report
	proceed
	hello // program.go
	keep
	treeOffer // waves.go
	searchOffer
	ask // searches.go
	follow
	tailLink
)

// headerBits covers the bit that says whether more frames follow, and the kind.
const headerBits = 5

func newMessage(k kind) (m engine.Message) {
	m.Put(uint64(k)<<1, headerBits)
	return m
}

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

// A wire carries messages of any length over a node's ports, in order. One that
// does not fit a round is cut into frames, each led by a bit that says whether
// more follow. A message has that bit already, so a short one is its own frame.
type wire struct {
	node    *engine.Node
	backlog []int // the ports whose queues hold frames
	queues  []queue
	partial []engine.Message // by port: what has come of a message that is cut up
}

type queue struct {
	frames []engine.Message
	head   int
}

// rounds returns the time that a message of that many bits, header included, takes.
func (w *wire) rounds(bits int) int64 {
	room := w.node.Bandwidth() - 1
	return int64((bits - 1 + room - 1) / room)
}

// flush sends the next frame of each queue. It comes first in a step, so a port
// with a queue is always busy and nothing overtakes.
func (w *wire) flush() {
	waiting := w.backlog[:0]
	for _, port := range w.backlog {
		q := &w.queues[port]
		w.node.Send(port, &q.frames[q.head])
		q.head++
		if 2*q.head >= len(q.frames) {
			q.frames, q.head = q.frames[:copy(q.frames, q.frames[q.head:])], 0
		}
		if len(q.frames) > 0 {
			waiting = append(waiting, port)
		}
	}
	w.backlog = waiting
}

func (w *wire) send(port int, m *engine.Message) {
	if m.Len() <= w.node.Bandwidth() || engine.Spoilt(m) {
		w.sendFrame(port, m)
		return
	}
	rest, room := *m, w.node.Bandwidth()-1
	rest.Take(1)
	for left := m.Len() - 1; left > 0; left -= room {
		var frame engine.Message
		frame.Put(bit(left > room), 1)
		move(&frame, &rest, min(left, room))
		w.sendFrame(port, &frame)
	}
}

func (w *wire) sendFrame(port int, frame *engine.Message) {
	if !w.node.Busy(port) {
		w.node.Send(port, frame)
		return
	}
	if w.queues == nil {
		w.queues = make([]queue, w.node.Degree())
	}
	q := &w.queues[port]
	if len(q.frames) == 0 {
		w.backlog = append(w.backlog, port)
	}
	q.frames = append(q.frames, *frame)
}

// assemble takes in a frame. If that ends a message, it reports true and leaves
// the message in d, ready for its kind to be read.
func (w *wire) assemble(d *engine.Delivery) bool {
	more := d.Message.Take(1) == 1
	if !more && (w.partial == nil || w.partial[d.Port].Len() == 0) {
		return true
	}
	if w.partial == nil {
		w.partial = make([]engine.Message, w.node.Degree())
	}
	whole := &w.partial[d.Port]
	move(whole, &d.Message, d.Message.Len()-1)
	if !more {
		d.Message, *whole = *whole, engine.Message{}
	}
	return !more
}

func move(to, from *engine.Message, bits int) {
	for ; bits > 0; bits -= 64 {
		to.Put(from.Take(min(bits, 64)), min(bits, 64))
	}
}
