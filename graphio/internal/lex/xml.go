package lex

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/text"
)

var xmlStart = regexp.MustCompile(`^(?s:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)*<(?:[\w.-]+:)?([\w.-]+)[\s>/]`)

// XMLRoot returns the name of the root element, or "" if the text is not XML.
func XMLRoot(head text.Head) string {
	if m := xmlStart.FindSubmatch(head.Text); m != nil {
		return string(m[1])
	}
	return ""
}

// An XML walks a document within the limits. encoding/xml expands no
// declared entity and fetches nothing.
type XML struct {
	*draft.Draft
	decoder *xml.Decoder
	source  tokenMeter
	depth   int
	content []byte // the text of the open elements, without that of their children
	start   int    // where that of the current element starts
}

// A tokenMeter stops the decoder in a token that is too long.
type tokenMeter struct {
	*bufio.Reader
	size int
}

func (m *tokenMeter) ReadByte() (byte, error) {
	m.size++
	if m.size > text.MaxToken {
		return 0, text.ErrLong
	}
	return m.Reader.ReadByte()
}

// ReadXML hands the root element, which must have the given name, to read.
func ReadXML(d *draft.Draft, root string, read func(*XML)) {
	p := &XML{Draft: d, source: tokenMeter{Reader: d.In.Reader}}
	p.decoder = xml.NewDecoder(&p.source)
	p.decoder.Entity = xml.HTMLEntity
	p.decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // it is UTF-8 by now
	roots := 0
	p.Children(func(e xml.StartElement) {
		roots++
		if roots > 1 || e.Name.Local != root {
			d.Fail("found <%.40s>, but the file must be one <%s> element", e.Name.Local, root)
		}
		read(p)
	})
	if roots == 0 {
		d.Fail("there is no <%s> element", root)
	}
}

// Children calls visit for each child of the current element, and moves past
// its end. A child that visit does not enter is skipped.
func (p *XML) Children(visit func(xml.StartElement)) {
	for p.Err == nil {
		p.source.size = 0
		token, err := p.decoder.Token()
		p.Line, _ = p.decoder.InputPos()
		if err != nil {
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok && syntax.Msg == "unexpected EOF" {
				p.Fail("the file is cut short: an element is never closed")
			} else if ok {
				p.Fail("malformed XML: %.200s", syntax.Msg)
			} else if !errors.Is(err, io.EOF) {
				p.Fail("%w", err)
			}
			return
		}
		switch t := token.(type) {
		case xml.StartElement:
			depth, start := p.depth, p.start
			p.start = len(p.content)
			p.depth++
			if p.Within(p.depth) && visit != nil {
				visit(t)
			}
			if p.depth > depth {
				p.Children(nil)
			}
			p.content, p.start = p.content[:p.start], start
		case xml.EndElement:
			p.depth--
			return
		case xml.CharData:
			if len(p.content) == p.start {
				t = bytes.TrimLeft(t, " \t\n")
			}
			p.content = append(p.content, t...)
			if len(p.content) > text.MaxToken {
				p.Fail("%w", text.ErrLong)
			}
		}
	}
}

// Value returns the text of the current element, valid until the next is read.
func (p *XML) Value() []byte {
	p.Children(nil)
	return p.OwnText()
}

// OwnText returns the text of an element whose children were just read.
func (p *XML) OwnText() []byte { return bytes.TrimSpace(p.content[p.start:]) }

// XMLAttribute returns the value of an element's attribute, or "" if it has none of that name.
func XMLAttribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
