package engine

// MaxBits is the capacity of a Message, and so the widest link there can be.
const MaxBits = 256

// A Message is a string of bits, written with Put and read in the same order
// with Take. The zero value is empty. It holds no pointer, so nothing but its
// bits can travel in it.
type Message struct {
	words      [MaxBits / 64]uint64
	len, taken uint16
	spoilt     bool // a Put lost bits, so Send must refuse it
}

// Len returns the number of bits put.
func (m *Message) Len() int { return int(m.len) }

// Put appends value as a field of 0 to 64 bits. If the value does not fit the
// field, or the field the message, sending the message is an error.
func (m *Message) Put(value uint64, width int) {
	at := uint(m.len)
	if uint(width) > 64 || at+uint(width) > MaxBits || value>>uint(width) != 0 {
		m.spoilt = true
		return
	}
	// A field may straddle two words. The % 4 changes nothing, and spares a bounds check.
	m.words[at/64%4] |= value << (at % 64)
	if at%64+uint(width) > 64 {
		m.words[(at/64+1)%4] |= value >> (64 - at%64)
	}
	m.len += uint16(width)
}

// Take returns the next field of 0 to 64 bits, or 0 if there are not that many left.
func (m *Message) Take(width int) uint64 {
	at := uint(m.taken)
	if uint(width) > 64 || at+uint(width) > uint(m.len) {
		return 0
	}
	value := m.words[at/64%4] >> (at % 64)
	if at%64+uint(width) > 64 {
		value |= m.words[(at/64+1)%4] << (64 - at%64)
	}
	m.taken += uint16(width)
	return value & (1<<uint(width) - 1)
}

// Spoilt reports whether a Put has lost bits of m.
func Spoilt(m *Message) bool { return m.spoilt }
