// Package simd holds the inner loops that gain from vector instructions. Each
// has a portable form, and an AVX2 form that is chosen at run time. The build
// tag purego leaves the assembly out.
package simd

//go:generate go -C generate run . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg simd

import "encoding/binary"

// Block is the number of bytes that [NextSmallSum] tests at a time.
const Block = 32

// NextSmallSum finds the first block, from offset from on, in which some
// a[i] + b[i] is at most limit. Sums stop at 255. It returns the block's offset
// and a bit for each such i in it, or no bits if there is no such block.
// The offset and the length of a must be multiples of Block, and b no shorter.
func NextSmallSum(a, b []byte, from int, limit byte) (offset int, hits uint32) {
	b = b[:len(a)]
	if from < 0 || (from|len(a))%Block != 0 {
		panic("simd: not whole blocks")
	}
	if hasAVX2 {
		return nextSmallSumAVX2(a, b, from, limit)
	}
	return nextSmallSumGo(a, b, from, limit)
}

// nextSmallSumGo adds bytes four at a time, in the 16-bit lanes of a word.
func nextSmallSumGo(a, b []byte, from int, limit byte) (offset int, hits uint32) {
	const ones, evenBytes = 0x0001000100010001, 0x00ff00ff00ff00ff
	bound := uint64(limit)
	if limit == 255 {
		bound = 2 * 255
	}
	bound = (0x8000 | bound) * ones // taking a sum from this keeps the top bit if it is small
	for ; from < len(a); from += Block {
		for i := 0; i < Block; i += 8 {
			x := binary.LittleEndian.Uint64(a[from+i:])
			y := binary.LittleEndian.Uint64(b[from+i:])
			even := (bound - x&evenBytes - y&evenBytes) >> 15 & ones
			odd := (bound - x>>8&evenBytes - y>>8&evenBytes) >> 15 & ones
			hits |= uint32((even|odd<<8)*0x0102040810204080>>56) << i // gathers one bit from each byte
		}
		if hits != 0 {
			break
		}
	}
	return from, hits
}
