// Package branchless helps inner loops avoid branches that the processor cannot
// predict. A wrong guess costs as much as some twenty simple instructions.
//
// The usual use is to filter a list. Every item is written to the end of the
// result, and the end then moves on by 1 or 0:
//
//	result[count] = item
//	count += branchless.OneIf(wanted)
//
// The result needs room for one item more than it keeps.
package branchless

// OneIf returns 1 or 0. The compiler makes it one instruction that reads a flag.
func OneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
