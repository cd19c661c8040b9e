// Package lex cuts text into tokens for the formats that nest, and keeps count of the lines.
package lex

import (
	"errors"
	"io"
	"strings"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/text"
)

// A Lexer reads a format that has no lines, byte by byte. Clean text has no
// zero byte, so 0 stands for its end, and for all that follows a failure.
type Lexer struct {
	*draft.Draft
	Ahead byte   // the next byte
	Token []byte // the bytes taken since it was last emptied
}

// New returns a lexer at the start of a draft's text.
func New(d *draft.Draft) *Lexer {
	l := &Lexer{Draft: d}
	d.Line = 1
	l.Skip()
	return l
}

// Skip moves past the next byte.
func (l *Lexer) Skip() {
	c, err := l.In.ReadByte()
	if l.Ahead == '\n' && err == nil {
		l.Line++
	}
	if err != nil && !errors.Is(err, io.EOF) {
		l.Fail("%w", err)
	}
	l.Ahead = c
	if l.Err != nil {
		l.Ahead = 0
	}
}

// Take moves the next byte into the token.
func (l *Lexer) Take() {
	l.Token = append(l.Token, l.Ahead)
	if len(l.Token) > text.MaxToken {
		l.Fail("%w", text.ErrLong)
	}
	l.Skip()
}

// SkipLine moves to the end of the line.
func (l *Lexer) SkipLine() {
	for l.Ahead != '\n' && l.Ahead != 0 {
		l.Skip()
	}
}

// SkipBlanks moves to the start of a token, past any comment that a byte of
// comments starts and the line ends.
func (l *Lexer) SkipBlanks(comments string) {
	for ; l.Ahead != 0; l.Skip() {
		if l.Ahead > ' ' {
			if strings.IndexByte(comments, l.Ahead) < 0 {
				break
			}
			l.SkipLine()
		}
	}
	l.Token = l.Token[:0]
}

// An Interner allocates each of a file's few keys once.
type Interner map[string]string

// Get returns key as a string, without allocating if it has been seen before.
func (in Interner) Get(key []byte) string {
	s, ok := in[string(key)]
	if !ok {
		s = string(key)
		const mostKeys = 1000 // a real file repeats a few dozen; one that never repeats must not fill memory
		if len(in) < mostKeys {
			in[s] = s
		}
	}
	return s
}
