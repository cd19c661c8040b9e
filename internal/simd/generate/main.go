// Command generate writes the AVX2 kernels of package simd. It is a module of
// its own, so that users of the library do not download avo.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func main() {
	build.ConstraintExpr("!purego")
	nextSmallSum()
	sweep()
	build.Generate()
}

func nextSmallSum() {
	build.TEXT("nextSmallSumAVX2", build.NOSPLIT, "func(a, b []byte, from int, limit byte) (offset int, hits uint32)")
	build.Pragma("noescape")
	a := build.Load(build.Param("a").Base(), build.GP64())
	b := build.Load(build.Param("b").Base(), build.GP64())
	end := build.Load(build.Param("a").Len(), build.GP64())
	at := build.Load(build.Param("from"), build.GP64())
	narrow, limit, sum, hits := build.XMM(), build.YMM(), build.YMM(), build.GP32()
	build.VMOVD(build.Load(build.Param("limit"), build.GP32()), narrow)
	build.VPBROADCASTB(narrow, limit)
	build.XORL(hits, hits)
	build.JMP(operand.LabelRef("test"))

	build.Label("block")
	build.VMOVDQU(operand.Mem{Base: a, Index: at, Scale: 1}, sum)
	build.VPADDUSB(operand.Mem{Base: b, Index: at, Scale: 1}, sum, sum)
	build.Comment("A sum is within the limit if the greater of the two is the limit.")
	build.VPMAXUB(limit, sum, sum)
	build.VPCMPEQB(limit, sum, sum)
	build.VPMOVMSKB(sum, hits)
	build.TESTL(hits, hits)
	build.JNZ(operand.LabelRef("done"))
	build.ADDQ(operand.Imm(32), at)
	build.Label("test")
	build.CMPQ(at, end)
	build.JLT(operand.LabelRef("block"))

	build.Label("done")
	build.VZEROUPPER()
	build.Store(at, build.Return("offset"))
	build.Store(hits, build.Return("hits"))
	build.RET()
}
