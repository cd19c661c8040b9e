package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of the types in simd's sweep.go, in bytes.
const (
	arcFrom, arcCost                                 = 0, 4
	nodePlace, nodeCost                              = 0, 4
	subtreesFirst, subtreesSize                      = 0, 64
	visitNode, visitSubtrees, visitFailed, visitSize = 0, 4, 8, 12

	pairSize      = 8 // of an Arc, and of a Node
	vectorShift   = 6 // a Vector has 2^6 bytes
	subtreesShift = 7
	halfVector    = 32 // what one register holds
)

func sweep() {
	constants := build.GLOBL("sweepConstants", build.RODATA|build.NOPTR)
	build.DATA(0, operand.U32(1<<30-1))
	build.DATA(4, operand.U32(1<<31))

	build.TEXT("sweepAVX2", build.NOSPLIT, `func(firstArc []int32, arcs []struct{ From, Cost int32 }, nodes []struct{ Place, Cost int32 },
		subtrees []struct{ First, Size [16]int32 }, labels [][16]int32, visits []struct{ Node, Subtrees, FailedArc int32 }, start, step int) (quiet int)`)
	build.Pragma("noescape")
	base := func(name string) reg.Register { return build.Load(build.Param(name).Base(), build.GP64()) }
	arcs, nodes, labels := base("arcs"), base("nodes"), base("labels")
	left := build.Load(build.Param("visits").Len(), build.GP64())
	visit, step := build.Load(build.Param("start"), build.GP64()), build.Load(build.Param("step"), build.GP64())
	build.IMUL3Q(operand.U8(visitSize), visit, visit)
	build.IMUL3Q(operand.U8(visitSize), step, step)
	build.ADDQ(base("visits"), visit)
	infinite, signBit := build.GP64(), build.YMM()
	build.LEAQ(constants, infinite)
	build.VPBROADCASTD(constants.Offset(4), signBit)
	quiet := build.GP64()
	build.MOVQ(left, quiet)
	label := func(offset reg.Register, half int) operand.Mem {
		return operand.Mem{Base: labels, Index: offset, Scale: 1, Disp: half * halfVector}
	}

	build.Label("visit")
	within := build.GP64()
	build.MOVLQSX(operand.Mem{Base: visit, Disp: visitSubtrees}, within)
	build.SHLQ(operand.Imm(subtreesShift), within)
	build.ADDQ(base("subtrees"), within)
	own, arc, end := build.GP64(), build.GP64(), build.GP64()
	build.MOVLQSX(operand.Mem{Base: visit, Disp: visitNode}, own)
	firstArc := base("firstArc")
	build.MOVLQSX(operand.Mem{Base: firstArc, Index: own, Scale: 4}, arc)
	build.MOVLQSX(operand.Mem{Base: firstArc, Index: own, Scale: 4, Disp: 4}, end)
	build.SHLQ(operand.Imm(vectorShift), own)
	build.Comment("AVX2 compares only with sign. Flipping the sign bits makes that a comparison without.")
	var first, size, best [2]reg.VecVirtual
	for half := range 2 {
		first[half], size[half], best[half] = build.YMM(), build.YMM(), build.YMM()
		build.VPXOR(operand.Mem{Base: within, Disp: subtreesFirst + half*halfVector}, signBit, first[half])
		build.VPXOR(operand.Mem{Base: within, Disp: subtreesSize + half*halfVector}, signBit, size[half])
		build.VMOVDQU(label(own, half), best[half])
	}
	build.JMP(operand.LabelRef("more"))

	build.Label("arc")
	from, unaffectedAt := build.GP64(), build.GP64()
	place, unaffected, cost := build.YMM(), build.YMM(), build.YMM()
	build.MOVLQSX(operand.Mem{Base: arcs, Index: arc, Scale: pairSize, Disp: arcFrom}, from)
	build.VPBROADCASTD(operand.Mem{Base: arcs, Index: arc, Scale: pairSize, Disp: arcCost}, cost)
	build.VPBROADCASTD(operand.Mem{Base: nodes, Index: from, Scale: pairSize, Disp: nodePlace}, place)
	build.Comment("The failed arc offers nothing in the lanes that do not affect its start.")
	build.LEAQ(operand.Mem{Base: nodes, Index: from, Scale: pairSize, Disp: nodeCost}, unaffectedAt)
	build.CMPL(arc.As32(), operand.Mem{Base: visit, Disp: visitFailed})
	build.CMOVQEQ(infinite, unaffectedAt)
	build.VPBROADCASTD(operand.Mem{Base: unaffectedAt}, unaffected)
	build.SHLQ(operand.Imm(vectorShift), from)
	for half := range 2 {
		affected, offer := build.YMM(), build.YMM()
		build.VPSUBD(first[half], place, affected)
		build.VPCMPGTD(affected, size[half], affected)
		build.VPBLENDVB(affected, label(from, half), unaffected, offer)
		build.VPADDD(cost, offer, offer)
		build.VPMINSD(offer, best[half], best[half])
	}
	build.INCQ(arc)
	build.Label("more")
	build.CMPQ(arc, end)
	build.JLT(operand.LabelRef("arc"))

	differences := [2]reg.VecVirtual{build.YMM(), build.YMM()}
	for half := range 2 {
		build.VPXOR(label(own, half), best[half], differences[half])
		build.VMOVDQU(best[half], label(own, half))
	}
	build.ADDQ(step, visit)
	build.DECQ(left)
	build.Comment("If a label fell, only the visits still to come can be quiet.")
	build.VPOR(differences[0], differences[1], differences[0])
	build.VPTEST(differences[0], differences[0])
	build.CMOVQNE(left, quiet)
	build.TESTQ(left, left)
	build.JNZ(operand.LabelRef("visit"))

	build.VZEROUPPER()
	build.Store(quiet, build.Return("quiet"))
	build.RET()
}
