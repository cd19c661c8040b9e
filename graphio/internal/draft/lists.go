package draft

import (
	"fmt"
	"slices"
	"strings"
)

// Push appends with doubling. The quarter steps of append would copy a large
// slice five times over.
func Push[T any](s []T, item T) []T {
	if len(s) == cap(s) {
		s = slices.Grow(s, len(s)+1)
	}
	return append(s, item)
}

// Pad makes s at least so long.
func Pad[T any](s []T, length int, filler T) []T {
	for len(s) < length {
		s = Push(s, filler)
	}
	return s
}

// ListSome lists the first few of names, in byte order.
func ListSome(names []string) string {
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
