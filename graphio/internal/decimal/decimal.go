// Package decimal reads decimal numbers exactly, as programs and people write them.
package decimal

import (
	"bytes"
	"math"
	"strconv"
)

// A Number is Digits × 10^Exp, with no trailing zero in Digits.
type Number struct {
	Digits int64
	Exp    int32
	// Mark is the decimal mark that the text shows: '.', ',' or 0.
	Mark byte
	// Doubtful says that Mark may set off thousands instead, as in 1,234.
	Doubtful bool
	// Inexact says that Digits had no room for all the digits.
	Inexact bool
	// Valid tells a parsed zero from the zero value.
	Valid bool
}

// Parse reads a number such as 12, -0.5, 1e-3, 2,5, 1 000 or 1.234,5. The
// decimal mark is mark, or whichever the text shows if mark is 0. The result
// is not Valid if text is no number.
func Parse(text []byte, mark byte) Number {
	text, negative := bytes.CutPrefix(text, []byte("-"))
	if !negative {
		text, negative = bytes.CutPrefix(text, []byte("−"))
		if !negative {
			text = bytes.TrimPrefix(text, []byte("+"))
		}
	}
	var n Number
	point, marks := -1, 0
	for i, c := range text {
		if c == 'e' || c == 'E' {
			exp, err := strconv.ParseInt(string(text[i+1:]), 10, 16)
			if err != nil {
				return Number{}
			}
			n.Exp, text = int32(exp), text[:i]
			break
		}
		if c == '.' || c == ',' {
			point, marks = i, marks+1
		}
	}
	whole, fraction := text, []byte(nil)
	if point >= 0 {
		n.Mark = text[point]
		if mark != 0 && n.Mark != mark || bytes.IndexByte(text, n.Mark) < point {
			n.Mark ^= '.' ^ ',' // this one sets off thousands, so the other is the decimal mark
		} else {
			whole, fraction = text[:point], text[point+1:]
			n.Doubtful = mark == 0 && marks == 1 && n.Exp == 0 && len(fraction) == 3 && point >= 1 && point <= 3 && text[0] != '0'
		}
	}
	if len(whole)+len(fraction) == 0 || !n.takeWhole(whole) {
		return Number{}
	}
	for _, c := range fraction {
		if c-'0' > 9 {
			return Number{}
		}
		n.take(c)
		n.Exp--
	}
	if negative {
		n.Digits = -n.Digits
	}
	n.Valid = true
	return n.trim()
}

// New returns digits × 10^exp.
func New(digits int64, exp int32) Number { return Number{Digits: digits, Exp: exp, Valid: true}.trim() }

func (n Number) trim() Number {
	if n.Digits == 0 {
		n.Exp = 0
	}
	for n.Digits != 0 && n.Digits%10 == 0 {
		n.Digits, n.Exp = n.Digits/10, n.Exp+1
	}
	return n
}

// takeWhole reads digits that may be set off in threes.
func (n *Number) takeWhole(text []byte) bool {
	run, grouped := 0, false
	for _, c := range string(text) {
		switch c {
		case '.', ',', ' ', '\'', '’', '\u00a0', '\u202f':
			if c == rune(n.Mark) || run == 0 || run > 3 || grouped && run != 3 || text[0] == '0' {
				return false
			}
			run, grouped = 0, true
		default:
			if c < '0' || c > '9' {
				return false
			}
			n.take(byte(c))
			run++
		}
	}
	return !grouped || run == 3
}

func (n *Number) take(digit byte) {
	if n.Digits < math.MaxInt64/10 {
		n.Digits = n.Digits*10 + int64(digit-'0')
		return
	}
	n.Exp++
	n.Inexact = n.Inexact || digit != '0'
}

// Places returns the number of decimal places that n needs.
func (n Number) Places() int { return max(0, -int(n.Exp)) }

// Magnitude returns the number of digits before the decimal mark, which is
// negative where zeros follow the mark.
func (n Number) Magnitude() int {
	size := int(n.Exp)
	for d := n.Digits; d != 0; d /= 10 {
		size++
	}
	return size
}

// Float reports whether n looks like a printed binary floating-point number:
// a fraction with 15 or more significant digits.
func (n Number) Float() bool { return n.Exp < 0 && (n.Inexact || n.Digits >= 1e14) }

// Scale returns n × 10^places, rounded half up, and whether that fits an
// int64. n must not be negative.
func (n Number) Scale(places int) (int64, bool) {
	value, shift := n.Digits, int(n.Exp)+places
	for ; shift > 0 && value != 0; shift-- {
		if value > math.MaxInt64/10 {
			return 0, false
		}
		value *= 10
	}
	for ; shift < -1 && value != 0; shift++ {
		value /= 10
	}
	if shift == -1 {
		value = value/10 + value%10/5
	}
	return value, true
}
