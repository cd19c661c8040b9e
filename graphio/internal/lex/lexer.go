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
	if l.Ahead = c; l.Err != nil {
		l.Ahead = 0
	}
}

// Take moves the next byte into the token.
func (l *Lexer) Take() {
	if l.Token = append(l.Token, l.Ahead); len(l.Token) > text.MaxToken {
		l.Fail("%w", text.ErrLong)
	}
	l.Skip()
}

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

func (in Interner) Get(key []byte) string {
	s, ok := in[string(key)]
	if !ok {
		if s = string(key); len(in) < 1000 {
			in[s] = s
		}
	}
	return s
}
