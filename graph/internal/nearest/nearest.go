// Package nearest finds the names that a mistyped name most likely meant.
package nearest

import (
	"slices"
	"strconv"
	"strings"
)

const (
	kept      = 3  // suggestions in a hint
	maxLength = 96 // bytes of a name that are compared
)

// A Finder keeps the best few of the names offered to it.
type Finder struct {
	wanted string
	best   []match
	row    []int
}

type match struct {
	name     string
	distance int
}

// New returns a Finder for names like wanted.
func New(wanted string) *Finder {
	wanted = fold(wanted)
	return &Finder{wanted: wanted, row: make([]int, len(wanted)+1)}
}

func fold(s string) string { return strings.ToLower(s[:min(len(s), maxLength)]) }

// Offer compares one spelling of a name with the wanted one. Case is ignored,
// and a spelling that starts with the wanted text counts as one edit away.
func (f *Finder) Offer(spelling, name string) {
	spelling = fold(spelling)
	d := f.distance(spelling)
	if f.wanted != "" && strings.HasPrefix(spelling, f.wanted) {
		d = min(d, 1)
	}
	if len(f.best) == kept && d >= f.best[kept-1].distance {
		return
	}
	f.best = append(f.best, match{name, d})
	slices.SortStableFunc(f.best, func(a, b match) int { return a.distance - b.distance })
	seen := false
	f.best = slices.DeleteFunc(f.best, func(m match) bool {
		repeat := seen && m.name == name
		seen = seen || m.name == name
		return repeat
	})
	f.best = f.best[:min(len(f.best), kept)]
}

// distance is the Levenshtein distance from s to the wanted name, in bytes.
func (f *Finder) distance(s string) int {
	for j := range f.row {
		f.row[j] = j
	}
	for i := range len(s) {
		diagonal := f.row[0]
		f.row[0] = i + 1
		for j := range len(f.wanted) {
			if s[i] != f.wanted[j] {
				diagonal++
			}
			diagonal, f.row[j+1] = f.row[j+1], min(diagonal, f.row[j]+1, f.row[j+1]+1)
		}
	}
	return f.row[len(f.wanted)]
}

// Hint returns the suggestions as the tail of an error message, or "" if
// nothing was offered.
func (f *Finder) Hint() string {
	if len(f.best) == 0 {
		return ""
	}
	quoted := make([]string, len(f.best))
	for i, m := range f.best {
		quoted[i] = strconv.Quote(m.name)
	}
	return "; nearest: " + strings.Join(quoted, ", ")
}
