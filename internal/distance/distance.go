// Package distance answers questions about the intact network's route between
// any two nodes: its cost, its first link, and whether it crosses a failed link.
//
// A [Table] holds every answer, in memory that grows with the square of the
// number of nodes. A [Finder] gives the same answers in O(n) memory, by searching.
package distance

import (
	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/search"
)

// Rule is a way of picking one of the shortest routes between two nodes.
type Rule int

// The rules. The first two have the values of the tables that they stand for.
const (
	Main   = Rule(search.Main)
	Detour = Rule(search.Detour)
	// Plain is an ordinary routing table, in which each node takes the first of
	// its links that starts a route of the least cost and then the fewest hops.
	Plain = Detour + 1

	rules = Plain + 1
)

// RulesForRepairs returns the rules whose next hops are needed to write
// repairs as segments. None are where a restoration lemma gives the segments.
// With compare, it adds those of the ordinary table.
func RulesForRepairs(byLemma, compare bool) []Rule {
	if byLemma && !compare {
		return nil
	}
	needed := []Rule{Main}
	if !byLemma {
		needed = append(needed, Detour)
	}
	if compare {
		needed = append(needed, Plain)
	}
	return needed
}

// Routes is what a [Table] and a [Finder] have in common.
type Routes interface {
	// Fill fills a column with the routes toward root.
	Fill(c *Column, root search.Node)
	// Cost returns the cost from one node to another, or [graph.Inf].
	Cost(from, to search.Node) graph.Cost
	// CostsTo returns the cost from each core node to one of them. The result
	// is valid until the next call, and may be in buffer, which has room for the core.
	CostsTo(to search.Node, buffer []graph.Cost) []graph.Cost
	// FirstLink returns the link by which a route leaves its start. The route
	// must exist, and have a link.
	FirstLink(rule Rule, from, to search.Node) graph.LinkID
	// Avoids reports whether a table's route, which must exist, is free of the failed links.
	Avoids(table search.Table, from, to search.Node, failed []graph.LinkID) bool
}
