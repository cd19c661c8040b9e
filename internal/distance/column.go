package distance

import (
	"slices"

	"github.com/detour/detour/internal/search"
)

// A Column holds every node's route toward one destination. It is a workspace for
// one goroutine, and [Routes.Fill] fills it.
type Column struct {
	// Tree is the main table's.
	Tree *search.Tree

	rules []Rule
	next  [rules][]search.Arc // by core node; nil for a rule that was not asked for
	steps []search.Step
}

// NewColumn returns an empty column, with room for next hops under the given rules.
func NewColumn(s *search.Scheme, wanted ...Rule) *Column {
	c := &Column{Tree: s.NewTree(), rules: wanted}
	for _, rule := range wanted {
		c.next[rule] = make([]search.Arc, s.Layout().Core)
	}
	return c
}

// Next returns each core node's next arc under one of the column's rules. Only
// the nodes of the tree's core have one, and not the first of those.
func (c *Column) Next(rule Rule) []search.Arc { return c.next[rule] }

// search fills the column without a table.
func (c *Column) search(root search.Node) {
	tree := c.Tree
	if slices.Contains(c.rules, Detour) {
		tree.To(search.Detour, root)
		c.noteParents(Detour)
		tree.SwitchTable(search.Main)
	} else {
		tree.To(search.Main, root)
	}
	if slices.Contains(c.rules, Main) {
		c.noteParents(Main)
	}
	if next := c.next[Plain]; next != nil {
		for _, v := range tree.Core()[1:] {
			next[v] = tree.FirstChoice(v)
		}
	}
}

func (c *Column) noteParents(rule Rule) {
	next := c.next[rule]
	for _, v := range c.Tree.Core()[1:] {
		next[v] = c.Tree.ParentArc(v)
	}
}
