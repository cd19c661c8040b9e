package load

import (
	"math"
	"math/bits"
)

// An Amount is some traffic, or a change in it, as a whole number of 128 bits.
//
// Sums of floats depend on their order, and taking a large float away again does not bring
// back a small one: (1 + 1e17) − 1e17 is 0. Sums of amounts are exact. So a load is the same to
// the last bit whether it was found afresh or by changes, and however threads shared the work.
type Amount struct{ high, low uint64 }

// Plus returns a + b.
func (a Amount) Plus(b Amount) Amount {
	low, carry := bits.Add64(a.low, b.low, 0)
	high, _ := bits.Add64(a.high, b.high, carry)
	return Amount{high, low}
}

// Minus returns a − b, which may be negative.
func (a Amount) Minus(b Amount) Amount {
	low, borrow := bits.Sub64(a.low, b.low, 0)
	high, _ := bits.Sub64(a.high, b.high, borrow)
	return Amount{high, low}
}

// IsZero reports whether a is 0.
func (a Amount) IsZero() bool { return a.high|a.low == 0 }

// A Split divides amounts into equal parts. Dividing 128 bits is slow, so it multiplies by 2⁶⁴ ÷ parts
// and drops the lowest word. That is exact for a power of two, and is otherwise too low by less than a float could show.
type Split struct{ inverse uint64 }

// NewSplit returns the split into two parts or more.
func NewSplit(parts int32) Split {
	inverse, _ := bits.Div64(1, 0, uint64(parts))
	return Split{inverse}
}

// Of returns one part of an amount, which must not be negative.
func (s Split) Of(a Amount) Amount {
	high, middle := bits.Mul64(a.high, s.inverse)
	low, _ := bits.Mul64(a.low, s.inverse)
	return Amount{high, middle}.Plus(Amount{0, low})
}

// A Scale converts between traffic and amounts.
type Scale struct {
	// highUnit is the traffic that 1 stands for in an amount's high word. It is a power of two, so it adds no error.
	highUnit float64
}

// NewScale returns the finest scale that holds the sum of so many demands, of which none is above largest.
// Beside the largest of a million demands, one that is 1e18 times smaller still keeps 12 digits.
func NewScale(largest float64, demands int64) Scale {
	// The top bit of the high word is the sign.
	const highBits = 63
	// A float can hold no power of two below this one.
	const leastExponent = -1074
	_, exponent := math.Frexp(largest)
	return Scale{math.Ldexp(1, max(leastExponent, exponent+bits.Len64(uint64(demands))-highBits))}
}

const wordSize = 1 << 64

// Amount converts some traffic, which must not be negative.
func (s Scale) Amount(traffic float64) Amount {
	whole, fraction := math.Modf(traffic / s.highUnit)
	return Amount{uint64(whole), uint64(fraction * wordSize)}
}

// Traffic converts an amount, which must not be negative.
func (s Scale) Traffic(a Amount) float64 {
	// The processor converts signed words faster, so the low word gives up its last bit.
	return (float64(int64(a.high)) + float64(int64(a.low>>1))/(wordSize/2)) * s.highUnit
}
