package graphio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/detour/detour/graphio/internal/text"
)

// The limits that graph and text do not set.
const (
	maxDepth = 100  // nested lists, elements or subgraphs
	maxName  = 4096 // bytes in an id or a label
	// maxUnlisted bounds the nodes that a header may declare beyond those that
	// the records could mention, so that memory follows the size of the file.
	maxUnlisted = 1 << 21
)

// settings are graphio.Options, with each choice in its one spelling and "auto" as "".
type settings struct {
	Format, Cost, Records, Encoding, Header, Delimiter, Decimal string
}

// A source is the text that is being read, and what there is to say about it.
// The first failure sticks and ends the input, so parsers need not check each call.
type source struct {
	in    *text.Reader
	opt   settings
	notes []string
	err   error

	line   int      // the number of the line being read
	text   []byte   // that line, after Scan
	ended  bool     // whether a line ending followed it
	fields [][]byte // its fields, after ScanFields
	// unended is the number of the last line, if that has text and no line ending.
	unended int
}

// fail ends the reading, with the current line as the place.
func (s *source) fail(format string, args ...any) { s.failAt(s.line, format, args...) }

// failAt ends the reading. Line 0 stands for the file as a whole.
func (s *source) failAt(line int, format string, args ...any) {
	if s.err != nil {
		return
	}
	if s.err = fmt.Errorf(format, args...); line > 0 {
		s.err = fmt.Errorf("line %d: %w", line, s.err)
	}
}

// note records something that had to be assumed.
func (s *source) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

// scan moves to the next line and reports whether there is one.
func (s *source) scan() bool {
	if s.err != nil {
		return false
	}
	var err error
	if s.text, s.ended, err = s.in.Line(); err != nil {
		if !errors.Is(err, io.EOF) {
			s.failAt(s.line+1, "%w", err)
		}
		return false
	}
	if s.line++; !s.ended && len(bytes.TrimSpace(s.text)) > 0 {
		s.unended = s.line
	}
	return true
}

// scanFields moves to the next line that is not empty and does not start with
// a byte of comments, and splits it at blanks.
func (s *source) scanFields(comments string) bool {
	for s.scan() {
		if s.fields = text.Fields(s.fields, s.text); len(s.fields) > 0 && !text.IsComment(s.fields[0], comments) {
			return true
		}
	}
	return false
}

// readAll returns the whole text, for a parser that cannot stream.
func (s *source) readAll(limit int64) []byte {
	data, err := io.ReadAll(io.LimitReader(s.in, limit+1))
	if err != nil {
		s.failAt(1+bytes.Count(data, []byte{'\n'}), "%w", err)
	} else if int64(len(data)) > limit {
		s.failAt(0, "the text is longer than this format's limit of %d MiB", limit>>20)
	}
	return data
}

// count parses a declared number of things, which may be at most limit.
func (s *source) count(field []byte, things string, limit int64) int {
	n, ok := text.Natural(field)
	if !ok && (len(field) == 0 || strings.Trim(string(field), "0123456789") != "") {
		s.fail("%.40q is not a number of %s", field, things)
		return 0
	}
	if !ok || n > limit {
		s.fail("%.40s %s are more than the limit of %d", field, things, limit)
		return 0
	}
	return int(n)
}

// checkCount fails unless the file had as many things as its header declares.
func (s *source) checkCount(things string, declared, found int) {
	if found < declared {
		s.fail("the file is cut short: it has %d of the %d %s that it declares", found, declared, things)
	} else if found > declared {
		s.fail("the file has %d %s but declares %d", found, things, declared)
	}
}

// splitRow cuts a line into cells, and reads on if a quoted cell holds line breaks.
func (s *source) splitRow(row *text.Row, line []byte, delimiter byte) bool {
	err := row.Split(line, delimiter)
	start := s.line
	if errors.Is(err, text.ErrOpenQuote) && delimiter != ' ' {
		joined, open := slices.Clone(line), true
		for open && len(joined) <= text.MaxToken && s.scan() {
			joined = append(append(joined, '\n'), s.text...)
			open = bytes.Count(s.text, []byte{'"'})%2 == 0
		}
		err = row.Split(joined, delimiter)
	}
	if err != nil {
		s.failAt(start, "%w", err)
	}
	return err == nil
}

// within reports whether depth is within the limit, and fails if it is not.
func (s *source) within(depth int) bool {
	if depth > maxDepth {
		s.fail("nesting is deeper than the limit of %d", maxDepth)
	}
	return s.err == nil
}
