package graphio

import (
	"bytes"
	"encoding/xml"
	"regexp"

	"github.com/detour/detour/graphio/internal/text"
)

// codecSNDlib is SNDlib's native format.
var codecSNDlib = codec{
	name: "sndlib", detect: isSNDlib, read: readSNDlib,
}

// codecSNDlibXML is SNDlib's XML format.
var codecSNDlibXML = codec{
	name: "sndlib-xml", detect: isSNDlibXML, read: readSNDlibXML,
}

// sndlibValues are the numbers that follow the ends of a link, under their names in the XML format.
var sndlibValues = []string{"preInstalledCapacity", "preInstalledCapacityCost", "routingCost", "setupCost"}

var sndlibStart = regexp.MustCompile(`^(\?SNDlib|(META|NODES)\s*\()`)

func isSNDlib(head text.Head) bool { return sndlibStart.Match(head.First("#")) }

func isSNDlibXML(head text.Head) bool {
	return xmlRoot(head) == "network" && (bytes.Contains(head.Text, []byte("networkStructure")) || bytes.Contains(head.Text, []byte("sndlib")))
}

// An sndlibParser reads the native format: named sections in parentheses, with
//
//	ID [( LONGITUDE LATITUDE )]                  in NODES, and
//	ID ( SOURCE TARGET ) 4×NUMBER ( MODULES )    in LINKS.
type sndlibParser struct{ *lexer }

func readSNDlib(d *draft) {
	d.own, d.mayBeArcs, d.maybeGlobe = "routingCost", true, true
	p := sndlibParser{newLexer(d)}
	hasLinks := false
	for p.next() != 0 {
		section := string(p.token)
		if p.want('('); section == "NODES" {
			p.nodes()
		} else if section == "LINKS" {
			hasLinks = true
			p.links()
		} else {
			p.skipGroup()
		}
	}
	if !hasLinks {
		d.fail("there is no LINKS section: the file is cut short, or is not a network")
	}
}

func (p sndlibParser) nodes() {
	kind := p.next()
	for kind == 'w' {
		v := p.declare(p.token)
		if kind = p.next(); kind == '(' {
			at := place{x: string(bytes.TrimSuffix(p.want('w'), []byte(",")))}
			at.y = string(p.want('w'))
			p.want(')')
			p.describe(v, at)
			kind = p.next()
		}
	}
	p.check(kind, ')')
}

func (p sndlibParser) links() {
	kind := p.next()
	for ; kind == 'w'; kind = p.next() {
		p.want('(')
		source := p.mention(p.want('w'))
		p.add(source, p.mention(p.want('w')), false)
		p.want(')')
		for _, name := range sndlibValues {
			p.attribute(name, p.want('w'))
		}
		p.want('(')
		p.skipGroup()
	}
	p.check(kind, ')')
}

func (p sndlibParser) skipGroup() {
	for depth := 1; depth > 0 && p.within(depth); {
		switch p.next() {
		case '(':
			depth++
		case ')':
			depth--
		case 0:
			p.check(0, ')')
		}
	}
}

func (p sndlibParser) want(kind byte) []byte {
	p.check(p.next(), kind)
	return p.token
}

func (p sndlibParser) check(got, want byte) {
	switch {
	case got == want:
	case got == 0:
		p.fail("the file is cut short")
	case want == 'w':
		p.fail("found %q where a name or number belongs", p.token)
	default:
		p.fail("found %.40q where %c belongs", p.token, want)
	}
}

// next reads a token and returns its kind: a parenthesis, 'w' for a word, or 0.
func (p sndlibParser) next() byte {
	p.skipBlanks("#?")
	switch kind := p.c; kind {
	case 0:
		return 0
	case '(', ')':
		p.take()
		return kind
	}
	for p.c > ' ' && p.c != '(' && p.c != ')' {
		p.take()
	}
	return 'w'
}

func readSNDlibXML(d *draft) {
	d.own, d.mayBeArcs = "routingCost", true
	found := false
	readXML(d, "network", func(p *xmlParser) {
		p.children(func(e xml.StartElement) {
			if e.Name.Local != "networkStructure" {
				return
			}
			found = true
			p.children(func(list xml.StartElement) {
				if list.Name.Local == "nodes" {
					d.maybeGlobe = xmlAttribute(list, "coordinatesType") != "pixel"
				}
				p.children(func(e xml.StartElement) {
					switch e.Name.Local {
					case "node":
						readSNDlibNode(p, e)
					case "link":
						readSNDlibLink(p)
					}
				})
			})
		})
	})
	if !found {
		d.fail("there is no <networkStructure> element")
	}
}

func readSNDlibNode(p *xmlParser, e xml.StartElement) {
	v := p.declare([]byte(xmlAttribute(e, "id")))
	var at place
	p.children(func(xml.StartElement) { // <coordinates>
		p.children(func(e xml.StartElement) { at.set(e.Name.Local, p.value()) })
	})
	p.describe(v, at)
}

func readSNDlibLink(p *xmlParser) {
	var source, target string
	var attributes []pending
	p.children(func(e xml.StartElement) {
		switch name := e.Name.Local; name {
		case "source":
			source = string(p.value())
		case "target":
			target = string(p.value())
		case "preInstalledModule":
			p.children(func(e xml.StartElement) {
				name := sndlibValues[0]
				if e.Name.Local == "cost" {
					name = sndlibValues[1]
				}
				attributes = p.hold(attributes, name, p.value())
			})
		case "routingCost", "setupCost":
			attributes = p.hold(attributes, name, p.value())
		}
	})
	if source == "" || target == "" {
		p.fail("the link lacks a source or a target")
	}
	for _, name := range sndlibValues { // the format leaves out zeros
		if !hasColumn(attributes, p.column(name)) {
			attributes = p.hold(attributes, name, []byte("0"))
		}
	}
	p.addWith(p.mention([]byte(source)), p.mention([]byte(target)), false, attributes)
}
