//go:build !amd64 || purego

package simd

const hasAVX2 = false

var (
	nextSmallSumAVX2 = nextSmallSumGo
	sweepAVX2        = sweepGo
)
