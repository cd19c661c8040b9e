package linkstate

import (
	"slices"
	"strings"

	"github.com/detour/detour/graphio/internal/draft"
)

// A protocol is what a session needs of the database that it fills.
type protocol struct {
	name    string
	vendors []*vendor
	// anywhere holds the rules for lines that may stand outside a vendor's output, or between two.
	anywhere []rule
	// orphan matches the lines that are part of a database, and so must not come before its heading.
	orphan *pattern
	// foreign matches the headings of databases that are not read, such as those of OSPFv3.
	foreign *pattern
	// readJSON reads an object at the draft's position. If it is nil, JSON is passed over.
	readJSON func()
	// endOutput is called at each prompt, and at the end of a file.
	endOutput func()
	// found counts the LSAs or LSPs so far that are shown in detail.
	found func() int
}

// A session reads the logs of terminals: prompts, and the output of the commands typed at them.
type session struct {
	*draft.Draft
	protocol
	terminal *terminal

	// host tells apart the routers at whose prompts commands were typed.
	host string
	// speaking is the vendor whose output this is, or nil. latest is the last one that the file had.
	speaking, latest *vendor
	// inForeign says that this is the output of a database that is not read, and hadForeign that the file has had some.
	inForeign, hadForeign bool
	previous              screenLine // the last line that was not blank, or had a pager
}

// readAll reads each of the draft's files.
func (s *session) readAll() {
	var names []string
	for more := true; more; more = s.NextInput() {
		names = append(names, s.Name)
		before := s.found()
		s.readFile()
		if s.found() == before {
			s.FailAt(0, "%s", s.nothingFound())
		}
	}
	s.Name = strings.Join(slices.DeleteFunc(names, func(name string) bool { return name == "" }), ", ")
}

func (s *session) nothingFound() string {
	if why := Unread(s.In.Head, false); s.latest == nil && s.hadForeign && why != "" {
		return why
	}
	if s.latest == nil {
		return "there is no " + s.name + " database here; " + commandsFor(s.name)
	}
	return "this is a summary, or is empty: it has no links; give the output of " + s.latest.command
}

func (s *session) readFile() {
	s.terminal = newTerminal(s.Draft)
	s.host = s.Name
	s.latest = nil
	s.hadForeign = false
	s.previous = screenLine{}
	for s.Err == nil {
		l, more := s.terminal.peek(0)
		if more {
			s.readStatement(l)
			continue
		}
		if !s.terminal.jsonIsNext() {
			break
		}
		s.passJSON()
	}
	if s.previous.paged && s.previous.text == "" && s.speaking != nil {
		s.FailAt(s.previous.number, "the output is cut short at a pager; turn paging off, and give the whole output of %s", s.speaking.command)
	}
	s.Line = s.terminal.scanned
	s.closeOutput()
}

func (s *session) passJSON() {
	s.closeOutput()
	s.Line = s.terminal.scanned
	if s.readJSON == nil {
		s.Scan()
	} else {
		s.readJSON()
	}
	s.terminal.scanned = s.Line
}

func (s *session) closeOutput() {
	s.giveWayTo(nil)
	s.inForeign = false
	s.endOutput()
}

func (s *session) giveWayTo(v *vendor) {
	if s.speaking != nil && s.speaking != v && s.speaking.end != nil {
		s.speaking.end()
	}
	s.speaking = v
	if v != nil {
		s.latest = v
		s.inForeign = false
	}
}

// A statement is a line, or a few that a terminal made of one, with the rule that it matches.
type statement struct {
	rule     *rule
	captured []string
	heads    *vendor // the vendor whose heading it is, or nil
	lines    int
}

// match returns the statement that some text is. Its rule is nil if it is none.
func (s *session) match(text string) statement {
	try := func(rules []rule, heads *vendor) statement {
		for i := range rules {
			if captured := rules[i].match(text); captured != nil {
				return statement{&rules[i], captured, heads, 1}
			}
		}
		return statement{lines: 1}
	}
	if s.speaking != nil {
		if found := try(s.speaking.rules, nil); found.rule != nil {
			return found
		}
	}
	for _, v := range s.vendors {
		// Other databases have sections that are headed like those of the ones that are read.
		if found := try(v.headings, v); found.rule != nil && !s.inForeign {
			return found
		}
	}
	return try(s.anywhere, nil)
}

func (s *session) readStatement(l screenLine) {
	s.Line = l.number
	found := statement{lines: 1}
	if l.text != "" {
		found = s.unwrap(l)
	}
	switch {
	case found.rule != nil:
		if found.heads != nil {
			s.giveWayTo(found.heads)
		}
		found.rule.apply(found.captured)
	case l.text != "":
		s.readUnknown(l)
	}
	if l.text != "" || l.paged {
		s.previous = s.terminal.ahead[found.lines-1]
	}
	s.terminal.drop(found.lines)
}

// maxPieces is the most lines that one statement is looked for in. The longest has about 150 characters.
const maxPieces = 4

// unwrap returns the statement that starts with l, the terminal's next line.
//
// A log does not mark where a line was wrapped. The next line is joined on if l is as
// wide as the terminal, or is vital and makes no sense alone, and if that gives a
// statement which says more. A cut within a number leaves a line that does make
// sense, so this must not stop at the first match.
func (s *session) unwrap(l screenLine) statement {
	best := s.match(l.text)
	joined, last := l.raw, l
	for pieces := 2; pieces <= maxPieces; pieces++ {
		if !last.full && (best.rule != nil || !s.isVital(l.text)) {
			break
		}
		next, more := s.terminal.peek(pieces - 1)
		if !more || next.raw == "" {
			break
		}
		if best.rule != nil && (s.match(next.text).rule != nil || promptHost(next.text) != "") {
			break // both lines make sense alone
		}
		if !last.full {
			joined += " " // it was broken between words
		}
		joined += next.raw
		last = next
		longer := s.match(tidy(joined))
		if best.rule != nil && longer.rule != nil && len(longer.captured[0]) < len(best.captured[0]) {
			continue // only a looser rule fits, which would swallow the next line
		}
		if longer.rule != nil && (longer.rule != best.rule || !slices.Equal(longer.captured[1:], best.captured[1:])) {
			best = longer
			best.lines = pieces
		}
	}
	return best
}

func (s *session) isVital(text string) bool {
	return s.speaking != nil && s.speaking.vital.match(text) != nil
}

// readUnknown deals with a line that matches no rule. Most are details that routing does not depend on.
func (s *session) readUnknown(l screenLine) {
	switch host := promptHost(l.text); {
	case s.isVital(l.text) && !s.previous.full: // after a full line it may be the end of that one
		s.Fail("cannot make sense of %.80q; give the output of %s, unchanged", l.text, s.speaking.command)
	case s.foreign.match(l.text) != nil:
		s.closeOutput()
		s.inForeign, s.hadForeign = true, true
		s.Caveat("passed over a database of another kind, from %.60q on", l.text)
	case host != "":
		if s.speaking != nil && (l.paged || s.previous.paged && s.previous.text == "") {
			s.Caveat("the output before line %d ends at a pager, so routers may be missing", l.number)
		}
		s.closeOutput()
		s.host = host
	case s.speaking == nil && !s.inForeign && s.orphan.match(l.text) != nil:
		s.Fail("this belongs to a database whose heading is missing; %s", commandsFor(s.name))
	}
}
