// Package load adds up and compares traffic. Two loads that are equal on paper
// may still differ in their last bits, since a float cannot hold a third, or a tenth.
package load

import "math"

// noiseBits is how many of a float's 52 bits of fraction are not trusted. The rest make 11 digits.
const noiseBits = 16

// rounded drops the noise from an amount that is not negative. Such floats sort as their bits do.
func rounded(x float64) uint64 { return (math.Float64bits(x) + 1<<(noiseBits-1)) >> noiseBits }

// Exceeds reports whether x is above y by more than noise. It compares rounded amounts, and not their
// difference, so the first of several equal maxima is the same however they are grouped.
func Exceeds(x, y float64) bool { return x > y && rounded(x) > rounded(y) }
