package graphio

import (
	"errors"
	"io"
	"strings"

	"github.com/detour/detour/graphio/internal/text"
)

// A lexer reads a format that has no lines, byte by byte. Clean text has no
// zero byte, so 0 stands for its end, and for all that follows a failure.
type lexer struct {
	*draft
	c     byte   // the next byte
	token []byte // the bytes taken since it was last emptied
}

func newLexer(d *draft) *lexer {
	l := &lexer{draft: d}
	d.line = 1
	l.skip()
	return l
}

// skip moves past the next byte.
func (l *lexer) skip() {
	c, err := l.in.ReadByte()
	if l.c == '\n' && err == nil {
		l.line++
	}
	if err != nil && !errors.Is(err, io.EOF) {
		l.fail("%w", err)
	}
	if l.c = c; l.err != nil {
		l.c = 0
	}
}

// take moves the next byte into the token.
func (l *lexer) take() {
	if l.token = append(l.token, l.c); len(l.token) > text.MaxToken {
		l.fail("%w", text.ErrLong)
	}
	l.skip()
}

func (l *lexer) skipLine() {
	for l.c != '\n' && l.c != 0 {
		l.skip()
	}
}

// skipBlanks moves to the start of a token, past any comment that a byte of
// comments starts and the line ends.
func (l *lexer) skipBlanks(comments string) {
	for ; l.c != 0; l.skip() {
		if l.c > ' ' {
			if strings.IndexByte(comments, l.c) < 0 {
				break
			}
			l.skipLine()
		}
	}
	l.token = l.token[:0]
}

// An interner allocates each of a file's few keys once.
type interner map[string]string

func (in interner) get(key []byte) string {
	s, ok := in[string(key)]
	if !ok {
		if s = string(key); len(in) < 1000 {
			in[s] = s
		}
	}
	return s
}
