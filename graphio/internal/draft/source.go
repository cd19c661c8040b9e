package draft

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
	MaxName  = 4096 // bytes in an id or a label
	// maxUnlisted bounds the nodes that a header may declare beyond those that
	// the records could mention, so that memory follows the size of the file.
	maxUnlisted = 1 << 21
)

// Settings are graphio.Options, with each choice in its one spelling and "auto" as "".
type Settings struct {
	Format, Cost, Records, Encoding, Header, Delimiter, Decimal, Instance, Topology, Rates, Ends string
}

// IPv6 is the Topology that is not the default.
const IPv6 = "ipv6"

// A source is the text that is being read, and what there is to say about it.
// The first failure sticks and ends the input, so parsers need not check each call.
type source struct {
	In       *text.Reader
	Settings Settings
	Notes    []string
	// Caveats holds those of the notes that may change an answer.
	Caveats []string
	Err     error
	// Name is what errors call the text, or "".
	Name string

	Line   int      // the number of the line being read
	Text   []byte   // that line, after Scan
	Ended  bool     // whether a line ending followed it
	Fields [][]byte // its fields, after ScanFields
	// unended is the number of the last line, if that has text and no line ending.
	unended int
}

// Fail ends the reading, with the current line as the place.
func (s *source) Fail(format string, args ...any) { s.FailAt(s.Line, format, args...) }

// FailAt ends the reading. Line 0 stands for the file as a whole.
func (s *source) FailAt(line int, format string, args ...any) {
	if s.Err != nil {
		return
	}
	s.Err = fmt.Errorf(format, args...)
	if line > 0 {
		s.Err = fmt.Errorf("line %d: %w", line, s.Err)
	}
	s.Err = Named(s.Name, s.Err)
}

// Named puts the name of a file, if it has one, before an error that is not nil.
func Named(name string, err error) error {
	if name == "" || err == nil {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// Note records something that had to be assumed.
func (s *source) Note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// Caveat is Note for something that may change an answer: a guess, something left out, or a way in which real routers differ.
func (s *source) Caveat(format string, args ...any) {
	s.Note(format, args...)
	s.Caveats = append(s.Caveats, s.Notes[len(s.Notes)-1])
}

// NoteLastLine warns if the last line may have lost some digits.
func (s *source) NoteLastLine() {
	if s.unended > 0 {
		s.Note("line %d, the last, has no line ending; check that the file was not cut short", s.unended)
	}
}

// DecimalMark returns the mark that the user has named, or 0.
func (s *source) DecimalMark() byte {
	if s.Settings.Decimal == "" {
		return 0
	}
	return s.Settings.Decimal[0]
}

// Scan moves to the next line and reports whether there is one.
func (s *source) Scan() bool {
	if s.Err != nil {
		return false
	}
	var err error
	if s.Text, s.Ended, err = s.In.Line(); err != nil {
		if !errors.Is(err, io.EOF) {
			s.FailAt(s.Line+1, "%w", err)
		}
		return false
	}
	s.Line++
	if !s.Ended && len(bytes.TrimSpace(s.Text)) > 0 {
		s.unended = s.Line
	}
	return true
}

// ScanFields moves to the next line that is not empty and does not start with
// a byte of comments, and splits it at blanks.
func (s *source) ScanFields(comments string) bool {
	for s.Scan() {
		s.Fields = text.Fields(s.Fields, s.Text)
		if len(s.Fields) > 0 && !text.IsComment(s.Fields[0], comments) {
			return true
		}
	}
	return false
}

// ReadAll returns the whole text, for a parser that cannot stream.
func (s *source) ReadAll(limit int64) []byte {
	data, err := io.ReadAll(io.LimitReader(s.In, limit+1))
	if err != nil {
		s.FailAt(1+bytes.Count(data, []byte{'\n'}), "%w", err)
	} else if int64(len(data)) > limit {
		s.FailAt(0, "the text is longer than this format's limit of %d MiB", limit>>20)
	}
	return data
}

// Count parses a declared number of things, which may be at most limit.
func (s *source) Count(field []byte, things string, limit int64) int {
	n, ok := text.Natural(field)
	if !ok && (len(field) == 0 || strings.Trim(string(field), "0123456789") != "") {
		s.Fail("%.40q is not a number of %s", field, things)
		return 0
	}
	if !ok || n > limit {
		s.Fail("%.40s %s are more than the limit of %d", field, things, limit)
		return 0
	}
	return int(n)
}

// CheckCount fails unless the file had as many things as its header declares.
func (s *source) CheckCount(things string, declared, found int) {
	if found < declared {
		s.Fail("the file is cut short: it has %d of the %d %s that it declares", found, declared, things)
	} else if found > declared {
		s.Fail("the file has %d %s but declares %d", found, things, declared)
	}
}

// SplitRow cuts a line into cells, and reads on if a quoted cell holds line breaks.
func (s *source) SplitRow(row *text.Row, line []byte, delimiter byte) bool {
	err := row.Split(line, delimiter)
	start := s.Line
	if errors.Is(err, text.ErrOpenQuote) && delimiter != ' ' {
		joined, open := slices.Clone(line), true
		for open && len(joined) <= text.MaxToken && s.Scan() {
			joined = append(append(joined, '\n'), s.Text...)
			open = bytes.Count(s.Text, []byte{'"'})%2 == 0
		}
		err = row.Split(joined, delimiter)
	}
	if err != nil {
		s.FailAt(start, "%w", err)
	}
	return err == nil
}

// Within reports whether depth is within the limit, and fails if it is not.
func (s *source) Within(depth int) bool {
	if depth > maxDepth {
		s.Fail("nesting is deeper than the limit of %d", maxDepth)
	}
	return s.Err == nil
}
