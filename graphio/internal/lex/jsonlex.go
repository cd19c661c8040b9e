package lex

import (
	"bytes"
	"encoding/json"
)

// A JSON walks a JSON text as it streams by. encoding/json gives no line
// numbers, and refuses the NaN and Infinity that Python writes. docs/performance.md compares their speed.
type JSON struct {
	*Lexer
	depth int
	Keys  Interner
}

// Peek returns the first byte of the next value.
func (p *JSON) Peek() byte {
	p.SkipBlanks("")
	return p.Ahead
}

func (p *JSON) unexpected(want string) {
	if p.Ahead == 0 {
		p.Fail("the file is cut short")
	}
	p.Fail("found %q where %s belongs", p.Ahead, want)
}

// sequence calls item for each item between the brackets, which must read it.
func (p *JSON) sequence(open, end byte, item func()) {
	if p.Peek() != open {
		p.unexpected(string(open))
	}
	p.Skip()
	p.depth++
	for more := p.Peek() != end; more && p.Within(p.depth); {
		item()
		more = p.Peek() == ','
		if more {
			p.Skip()
		} else if p.Ahead != end {
			p.unexpected("a comma or " + string(end))
		}
	}
	p.depth--
	p.Skip()
}

// Array calls item for each element, which must read it.
func (p *JSON) Array(item func()) { p.sequence('[', ']', item) }

// Object calls member for each key, which must read the value.
func (p *JSON) Object(member func(key string)) {
	p.sequence('{', '}', func() {
		if p.Peek() != '"' {
			p.unexpected("a key in double quotes")
		}
		key := p.Keys.Get(p.Scalar())
		if p.Peek() != ':' {
			p.unexpected("a colon")
		}
		p.Skip()
		member(key)
	})
}

// Scalar reads any value. It returns the text of a string, number or boolean,
// valid until the next call, and nothing for the rest.
func (p *JSON) Scalar() []byte {
	switch p.Peek() {
	case '{':
		p.Object(func(string) { p.Scalar() })
		return nil
	case '[':
		p.Array(func() { p.Scalar() })
		return nil
	case '"':
		return p.quoted()
	}
	digits := true
	for p.Ahead > ' ' && p.Ahead != ',' && p.Ahead != ']' && p.Ahead != '}' {
		digits = digits && p.Ahead-'0' <= 9
		p.Take()
	}
	switch {
	case len(p.Token) == 0:
		p.unexpected("a value")
	case !digits && !json.Valid(p.Token) && string(p.Token) != "NaN" && string(bytes.TrimPrefix(p.Token, []byte("-"))) != "Infinity":
		p.Fail("%.40q is not a JSON value", p.Token)
	case string(p.Token) == "null":
		return nil
	}
	return p.Token
}

func (p *JSON) quoted() []byte {
	for p.Take(); p.Ahead != '"'; p.Take() {
		if p.Ahead == '\\' {
			p.Take()
		}
		if p.Ahead == 0 || p.Ahead == '\n' {
			p.Fail("a string is cut short")
			return nil
		}
	}
	p.Take()
	if bytes.IndexByte(p.Token, '\\') < 0 {
		return p.Token[1 : len(p.Token)-1]
	}
	var s string
	if err := json.Unmarshal(p.Token, &s); err != nil {
		p.Fail("%w", err)
	}
	return []byte(s)
}
