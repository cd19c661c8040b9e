package text

import (
	"bytes"
	"errors"
)

// ErrOpenQuote reports a row that ends inside quotes.
var ErrOpenQuote = errors.New("a quote is opened and never closed")

var errAfterQuote = errors.New(`text follows a closing quote; inside quotes, write a quote as ""`)

var noBreakSpace = []byte("\u00a0")

// A Row holds the cells of one row of a table. It reuses its memory, which
// encoding/csv cannot, and tells quoted blanks, which stay, from stray ones.
type Row struct {
	Cells    [][]byte
	unquoted []byte
}

// Split cuts line at delimiter, following the quoting of RFC 4180. A space as
// the delimiter stands for any run of blanks.
func (r *Row) Split(line []byte, delimiter byte) error {
	if delimiter == ' ' && bytes.IndexByte(line, '"') < 0 {
		r.Cells = Fields(r.Cells, line)
		return nil
	}
	r.Cells, r.unquoted = r.Cells[:0], r.unquoted[:0]
	blanks := " \t"
	if delimiter == '\t' {
		blanks = " "
	}
	for {
		line = bytes.TrimLeft(line, blanks)
		if delimiter == ' ' && len(line) == 0 {
			return nil
		}
		quoted, start := len(line) > 0 && line[0] == '"', len(r.unquoted)
		for len(line) > 0 && line[0] == '"' {
			inside, rest, closed := bytes.Cut(line[1:], []byte{'"'})
			if !closed {
				return ErrOpenQuote
			}
			r.unquoted, line = append(r.unquoted, inside...), rest
			if len(line) > 0 && line[0] == '"' {
				r.unquoted = append(r.unquoted, '"')
			}
		}
		end := 0
		for end < len(line) && line[end] != delimiter && (delimiter != ' ' || line[end] != '\t') {
			end++
		}
		cell := bytes.TrimSpace(line[:end])
		if quoted {
			if len(cell) > 0 {
				return errAfterQuote
			}
			cell = r.unquoted[start:]
		} else if bytes.Contains(cell, noBreakSpace) { // as copied from a web page
			cell = bytes.ReplaceAll(cell, noBreakSpace, []byte(" "))
		}
		r.Cells = append(r.Cells, cell)
		if end == len(line) {
			return nil
		}
		line = line[end+1:]
	}
}

// Empty reports whether no cell holds anything.
func (r *Row) Empty() bool {
	for _, cell := range r.Cells {
		if len(cell) > 0 {
			return false
		}
	}
	return true
}

// Cell returns cell i, or nil if the row has none.
func (r *Row) Cell(i int) []byte {
	if uint(i) < uint(len(r.Cells)) {
		return r.Cells[i]
	}
	return nil
}
