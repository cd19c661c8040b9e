// Package preorder numbers a tree so that every subtree is a run of consecutive
// places. Whether one node is below another is then a single comparison.
package preorder

import "slices"

// A Branch is a node of a tree, and its parent.
type Branch[Node ~int32] struct{ Node, Parent Node }

// A Span is the places of one subtree. The first is that of its top node.
type Span struct{ First, Size int32 }

// End returns the place after the span's last.
func (s Span) End() int32 { return s.First + s.Size }

// Holds reports whether a place is in the span. A place before the span gives a
// negative difference, which is a huge number without its sign, so one test does for both ends.
func (s Span) Holds(place int32) bool { return uint32(place-s.First) < uint32(s.Size) }

// Number sets spans[v] for each node v of a tree, and leaves the other spans
// alone. The tree lists its root first, and every other node after its parent.
// The root gets place 0.
func Number[Node ~int32](spans []Span, tree []Branch[Node]) {
	for _, b := range tree {
		spans[b.Node] = Span{Size: 1}
	}
	// Going up, each subtree is put after those that its parent has so far.
	for _, b := range slices.Backward(tree[1:]) {
		own, parent := &spans[b.Node], &spans[b.Parent]
		own.First = parent.Size
		parent.Size += own.Size
	}
	// Going down, places that count from the parent's come to count from the root's.
	for _, b := range tree[1:] {
		spans[b.Node].First += spans[b.Parent].First
	}
}
