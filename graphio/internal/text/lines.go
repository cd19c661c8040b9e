package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
)

// MaxToken bounds a line in the formats that have lines, and a token in the others.
const MaxToken = 32 << 20

// ErrLong reports a line or token past MaxToken.
var ErrLong = fmt.Errorf("a line or token is longer than the limit of %d MiB", MaxToken>>20)

// Line returns the next line without its ending, and whether it had one. The
// line is valid until the next call. After the last, the error is [io.EOF].
func (t *Reader) Line() (line []byte, ended bool, err error) {
	line, err = t.ReadSlice('\n')
	if err == nil {
		return line[:len(line)-1], true, nil
	}
	t.long = append(t.long[:0], line...)
	for errors.Is(err, bufio.ErrBufferFull) {
		line, err = t.ReadSlice('\n')
		t.long = append(t.long, line...)
		if len(t.long) > MaxToken {
			return nil, false, ErrLong
		}
	}
	switch {
	case err == nil:
		return t.long[:len(t.long)-1], true, nil
	case errors.Is(err, io.EOF) && len(t.long) > 0:
		return t.long, false, nil
	}
	return nil, false, err
}

// Lines yields the head's complete lines, trimmed, but for those that start
// with a byte of comments.
func (h Head) Lines(comments string) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for line := range bytes.Lines(h.Text) {
			if !h.Whole && line[len(line)-1] != '\n' {
				return
			}
			line = bytes.TrimSpace(line)
			if !IsComment(line, comments) && !yield(line) {
				return
			}
		}
	}
}

// First returns the first of [Head.Lines] that is not empty.
func (h Head) First(comments string) []byte {
	for line := range h.Lines(comments) {
		if len(line) > 0 {
			return line
		}
	}
	return nil
}

// IsComment reports whether text starts with a byte of marks.
func IsComment(text []byte, marks string) bool {
	return len(text) > 0 && text[0] < '0' && strings.IndexByte(marks, text[0]) >= 0
}

// Fields splits line at blanks and control characters, into dst's memory.
func Fields(dst [][]byte, line []byte) [][]byte {
	dst = dst[:0]
	for i := 0; i < len(line); i++ {
		start := i
		for i < len(line) && line[i] > ' ' {
			i++
		}
		if i > start {
			dst = append(dst, line[start:i])
		}
	}
	return dst
}

// Natural parses up to 18 digits.
func Natural(text []byte) (n int64, ok bool) {
	for _, c := range text {
		if c-'0' > 9 {
			return 0, false
		}
		n = n*10 + int64(c-'0')
	}
	return n, len(text) > 0 && len(text) <= 18
}

// CutNatural parses up to 18 digits and the byte end from the start of text.
// If text starts otherwise, it returns 0 and nothing.
func CutNatural(text []byte, end byte) (n uint64, rest []byte) {
	for i, c := range text {
		if c-'0' > 9 {
			if c != end || i > 18 {
				break
			}
			return n, text[i+1:]
		}
		n = n*10 + uint64(c-'0')
	}
	return 0, nil
}
