package graphio

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/decimal"
	"github.com/detour/detour/graphio/internal/text"
)

// codecPajek is the format of Pajek's .net files.
var codecPajek = codec{
	name: "pajek", detect: isPajek, read: readPajek,
	hasNoEndMark: true,
}

var pajekStart = regexp.MustCompile(`(?i)^\*(vertices\s+\d|network(\s|$))`)

func isPajek(head text.Head) bool { return pajekStart.Match(head.First("%#")) }

// A pajekParser reads Pajek's sections, each of which starts with a line such as "*Edges".
type pajekParser struct {
	*draft
	row       text.Row
	section   string
	firstMode int // in a two-mode network, the number of nodes of the first kind
	matrixRow int
	listed    int // the lines under *Vertices
	hasLinks  bool
}

func readPajek(d *draft) {
	d.weightIsOne = true
	p := pajekParser{draft: d}
	for d.scanFields("%#") {
		if d.fields[0][0] == '*' {
			p.startSection()
			continue
		}
		switch f := d.fields; p.section {
		case "*vertices":
			p.vertex()
		case "*arcs", "*edges":
			if bytes.HasSuffix(f[0], []byte(":")) { // the number of a relation
				f = f[1:]
			}
			if len(f) < 2 {
				d.fail("the line is cut short: a link has two ends")
				return
			}
			d.add(d.nth(f[0]), d.nth(f[1]), p.section == "*arcs")
			// What follows may also be a word on how to draw the line, or its times.
			if len(f) > 2 && f[2][0] <= '9' {
				d.attribute("weight", f[2])
			}
		case "*arcslist", "*edgeslist":
			u := d.nth(f[0])
			for _, field := range f[1:] {
				d.add(u, d.nth(field), p.section == "*arcslist")
			}
		case "*matrix":
			p.readMatrixRow()
		case "":
			d.fail("expected *Vertices")
		}
	}
	p.endSection()
	switch {
	case d.headerLine == 0:
		d.fail("there is no *Vertices line")
	case !p.hasLinks && p.listed < d.numbered:
		d.checkCount("vertices", d.numbered, p.listed)
	}
}

func (p *pajekParser) endSection() {
	if rows, _ := p.matrixSize(); p.section == "*matrix" {
		p.checkCount("rows", rows, p.matrixRow)
	}
}

func (p *pajekParser) startSection() {
	p.endSection()
	name := strings.ToLower(string(p.fields[0]))
	switch name {
	case "*network":
		if p.headerLine != 0 {
			p.fail("the file holds a second network; give each its own file")
		}
		name = ""
	case "*partition", "*vector", "*permutation", "*cluster", "*hierarchy": // the other parts of a project
		name = "other"
	case "*vertices":
		if p.section == "other" {
			return
		}
		if p.headerLine != 0 || len(p.fields) < 2 {
			p.fail("there must be one line \"*Vertices COUNT\"")
			return
		}
		if p.number(p.fields[1]); len(p.fields) > 2 {
			p.firstMode = p.count(p.fields[2], "nodes of the first mode", int64(p.numbered))
		}
	case "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix":
		if p.hasLinks, p.matrixRow = true, 0; p.headerLine == 0 {
			p.fail("*Vertices must come first")
		}
	default:
		p.fail("unknown section %.40q", p.fields[0])
	}
	p.section = name
}

func (p *pajekParser) vertex() {
	p.listed++
	if !p.splitRow(&p.row, p.text, ' ') {
		return
	}
	v := p.nth(p.row.Cell(0))
	if int(v) < len(p.labels) && p.labels[v] != "" {
		p.fail("vertex %d is listed twice", v+1)
	}
	p.describe(v, place{label: string(p.row.Cell(1)), x: string(p.row.Cell(2)), y: string(p.row.Cell(3))})
}

// matrixSize allows for two modes, where the columns are the nodes of the second.
func (p *pajekParser) matrixSize() (rows, columns int) {
	if p.firstMode > 0 {
		return p.firstMode, p.numbered - p.firstMode
	}
	return p.numbered, p.numbered
}

func (p *pajekParser) readMatrixRow() {
	rows, columns := p.matrixSize()
	if len(p.fields) != columns || p.matrixRow == rows {
		p.fail("the matrix must have %d rows of %d numbers", rows, columns)
		return
	}
	for i, field := range p.fields {
		if n := decimal.Parse(field, 0); !n.Valid {
			p.fail("%.40q is not a number", field)
		} else if n.Digits != 0 {
			p.add(graph.NodeID(p.matrixRow), graph.NodeID(p.firstMode+i), p.firstMode == 0)
			p.attribute("weight", field)
		}
	}
	p.matrixRow++
}
