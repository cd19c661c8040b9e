package nested

import (
	"strings"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/lex"
	"github.com/detour/detour/graphio/internal/text"
)

// The kinds of DOT token, besides punctuation, which stands for itself.
const (
	dotEnd     = 0
	dotID      = 'i'
	dotKeyword = 'k' // the token is in lower case
	dotEdge    = '-' // "--" or "->"
)

// A dotLexer holds one token of look-ahead.
type dotLexer struct {
	*lex.Lexer
	kind   byte
	html   bool // the id was in angle brackets
	joined []byte
}

func (l *dotLexer) next() {
	l.skipComments()
	l.kind, l.html = dotID, l.Ahead == '<'
	switch c := l.Ahead; {
	case c == 0:
		l.kind = dotEnd
	case c == '"':
		l.quoted()
	case c == '<':
		l.bracketed()
	case c == '-' || c == '.' || c-'0' <= 9:
		l.Take()
		if c == '-' && (l.Ahead == '-' || l.Ahead == '>') {
			l.kind = dotEdge
			l.Take()
			return
		}
		// Graphviz splits 1e3 in two, with a warning. Whoever wrote it meant one token.
		for l.Ahead == '.' || isDOTLetter(l.Ahead) || (l.Ahead == '-' || l.Ahead == '+') && l.Token[len(l.Token)-1]|0x20 == 'e' && l.digitFollows() {
			l.Take()
		}
	case isDOTLetter(c):
		for isDOTLetter(l.Ahead) {
			l.Take()
		}
		for _, keyword := range [...]string{"node", "edge", "graph", "digraph", "subgraph", "strict"} {
			if len(l.Token) == len(keyword) && strings.EqualFold(string(l.Token), keyword) {
				l.kind = dotKeyword
				l.Token = append(l.Token[:0], keyword...)
			}
		}
	default:
		l.kind = c
		l.Take()
	}
}

func isDOTLetter(c byte) bool { return (c|0x20)-'a' < 26 || c-'0' <= 9 || c == '_' || c >= 0x80 }

func (l *dotLexer) digitFollows() bool {
	ahead, err := l.In.Peek(1)
	return err == nil && ahead[0]-'0' <= 9
}

func (l *dotLexer) skipComments() {
	for l.SkipBlanks("#"); l.Ahead == '/'; l.SkipBlanks("#") {
		opened := l.Line
		l.Skip()
		switch l.Ahead {
		case '/':
			l.SkipLine()
		case '*':
			l.Skip()
			for last := byte(0); last != '*' || l.Ahead != '/'; l.Skip() {
				last = l.Ahead
				if last == 0 {
					l.FailAt(opened, "a comment is opened and never closed")
					return
				}
			}
			l.Skip()
		default:
			l.Fail("found a stray /")
		}
	}
}

// quoted reads a string, or several that + joins. Only \" and a line break are
// escapes; \\ stays as it is, but does not escape what follows.
func (l *dotLexer) quoted() {
	for l.joined = l.joined[:0]; l.Err == nil; {
		opened := l.Line
		for l.Skip(); l.Ahead != '"'; {
			if l.Ahead == 0 {
				l.FailAt(opened, "%w", text.ErrOpenQuote)
				return
			}
			escape := l.Ahead == '\\'
			l.Take()
			if escape && (l.Ahead == '"' || l.Ahead == '\n') {
				l.Token = l.Token[:len(l.Token)-1]
			}
			if escape && l.Ahead == '\n' {
				l.Skip()
			} else if escape && (l.Ahead == '"' || l.Ahead == '\\') {
				l.Take()
			}
		}
		l.joined = append(l.joined, l.Token...)
		if len(l.joined) > text.MaxToken {
			l.Fail("%w", text.ErrLong)
		}
		l.Skip()
		l.skipComments()
		if l.Ahead != '+' {
			break
		}
		l.Skip()
		l.skipComments()
		if l.Ahead != '"' {
			l.Fail("a string must follow +")
		}
	}
	l.Token = append(l.Token[:0], l.joined...)
}

func (l *dotLexer) bracketed() {
	opened := l.Line
	l.Skip()
	for depth := 1; ; l.Take() {
		switch l.Ahead {
		case 0:
			l.FailAt(opened, "a < is never closed")
			return
		case '<':
			depth++
		case '>':
			depth--
			if depth == 0 {
				l.Skip()
				return
			}
		}
	}
}

// dotLabel returns the plain text of a label on one line.
func dotLabel(label, id string) string {
	if !strings.Contains(label, `\`) || len(label) > draft.MaxName {
		return label
	}
	return strings.NewReplacer(`\\`, `\`, `\N`, id, `\n`, " ", `\l`, " ", `\r`, " ").Replace(label)
}
