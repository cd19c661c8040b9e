package graphio

import (
	"fmt"
	"slices"
	"strings"
)

// push appends with doubling. The quarter steps of append would copy a large
// slice five times over.
func push[T any](s []T, item T) []T {
	if len(s) == cap(s) {
		s = slices.Grow(s, len(s)+1)
	}
	return append(s, item)
}

// pad makes s at least so long.
func pad[T any](s []T, length int, filler T) []T {
	for len(s) < length {
		s = push(s, filler)
	}
	return s
}

// some lists the first few of names, in byte order.
func some(names []string) string {
	const few = 10
	slices.Sort(names)
	var quoted []string
	for _, name := range names[:min(few, len(names))] {
		quoted = append(quoted, fmt.Sprintf("%.60q", name))
	}
	if len(names) > few {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-few)
	}
	return strings.Join(quoted, ", ")
}
