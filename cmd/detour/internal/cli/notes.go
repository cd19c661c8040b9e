package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/detour/detour/cmd/detour/internal/report"
	"github.com/detour/detour/cmd/detour/internal/web/scene"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/igp"
	"github.com/detour/detour/internal/english"
	"github.com/detour/detour/internal/prefix"
)

// note tells the user something about the run itself, on standard error.
func (a *app) note(format string, args ...any) { a.tell("note:", fmt.Sprintf(format, args...)) }

func (a *app) tell(prefix, text string) {
	a.console.print(prefix + " " + printable(text) + "\n")
}

// assume is note for something that the result rests on. It goes into the JSON summary too.
func (a *app) assume(format string, args ...any) {
	a.note(format, args...)
	a.notes.All = append(a.notes.All, fmt.Sprintf(format, args...))
}

// caution is assume for what may change the answer: a guess, something left out, or a way in which real routers differ.
// It stands out from other notes, and goes into every summary.
func (a *app) caution(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	a.tell("important note:", text)
	a.notes.All = append(a.notes.All, text)
	a.notes.Caveats = append(a.notes.Caveats, text)
}

// noteJoinedAreas is for commands that take all areas or levels as one graph.
func (a *app) noteJoinedAreas(n *igp.Network) {
	if len(n.Areas) < 2 {
		return
	}
	kind := "area"
	if hasLevels(n) {
		kind = "level"
	}
	a.caution("took %s (%s) as one graph, though routers prefer a route within one; --area picks one",
		english.Count(len(n.Areas), kind), firstFew(areaNames(n), 4))
}

// noteAssumedPolicy is for commands that follow the routers' rules. The reader of a database says what that one lacks.
func (a *app) noteAssumedPolicy(n *igp.Network) {
	switch {
	case len(n.Areas) < 2 || report.Prefixes(n).IsFromDatabase:
	case hasLevels(n):
		a.caution("assumed that level 1 is passed up, that nothing is leaked down, and that level 1 is left at the nearest router in both levels; a router's database shows what they really do")
	default:
		a.caution("assumed that border routers pass on every router's address, with no stub areas, ranges or filters; a router's database shows what they really do")
	}
}

// hasLevels reports whether the areas of n are the levels of IS-IS.
func hasLevels(n *igp.Network) bool {
	return slices.ContainsFunc(n.Areas, func(a igp.Area) bool { return prefix.IsLevel(a.Name) })
}

func areaNames(n *igp.Network) []string {
	names := []string{}
	for _, area := range n.Areas {
		names = append(names, area.Name)
	}
	return names
}

// noteIgnoredRoles is for commands that take every node as an ordinary router.
func (a *app) noteIgnoredRoles(g *graph.Graph) {
	for _, caveat := range scene.IgnoredRoles(g) {
		a.caution("%s", caveat)
	}
}

// firstFew lists up to so many names, and counts the rest.
func firstFew(names []string, most int) string {
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return strings.Join(names[:most], ", ") + " and " + english.Number(len(names)-most) + " more"
}
