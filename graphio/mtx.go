package graphio

import (
	"bytes"
	"slices"
	"strings"

	"github.com/detour/detour/internal/english"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/decimal"
	"github.com/detour/detour/graphio/internal/text"
)

// codecMatrixMarket is the Matrix Market format, for square matrices.
var codecMatrixMarket = codec{
	name: "mtx", detect: isMatrixMarket, read: readMatrixMarket,
	hasNoEndMark: true,
}

// isMatrixMarket allows one percent sign, as the Network Repository writes it.
func isMatrixMarket(head text.Head) bool {
	first := head.First("")
	return bytes.HasPrefix(first, []byte("%")) && strings.HasPrefix(strings.ToLower(strings.TrimLeft(string(first[:min(len(first), 20)]), "% ")), "matrixmarket")
}

// readMatrixMarket reads a square matrix as adjacencies. A general matrix
// lists arcs; the others store one triangle, and so list links.
func readMatrixMarket(d *draft) {
	d.scanFields("")
	banner := strings.Fields(strings.ToLower(strings.TrimLeft(string(d.text), "% \t")))
	if len(banner) != 5 || banner[0] != "matrixmarket" || banner[1] != "matrix" {
		d.fail("expected a line such as \"%%%%MatrixMarket matrix coordinate real general\"")
		return
	}
	storage, field, symmetry := banner[2], banner[3], banner[4]
	values, known := map[string]int{"pattern": 0, "integer": 1, "real": 1, "double": 1, "complex": 2}[field]
	if !known || storage != "coordinate" && (storage != "array" || values == 0) ||
		!slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, symmetry) {
		d.fail("%.80q is not a kind of matrix", strings.Join(banner[2:], " "))
		return
	}
	sizes := map[string]int{"coordinate": 3, "array": 2}[storage]
	if !d.scanFields("%") || len(d.fields) != sizes {
		d.fail("expected %d numbers for the size of the matrix", sizes)
		return
	}
	if d.number(d.fields[0]); d.count(d.fields[1], "nodes", graph.MaxNodes) != d.numbered {
		d.fail("the matrix is %s by %s, and only a square one is a graph", d.fields[0], d.fields[1])
	}
	m := matrix{draft: d, values: values, general: symmetry == "general"}
	if values == 2 || symmetry == "skew-symmetric" {
		d.note("the entries of a %s %s matrix are not costs, so every link counts as one hop", field, symmetry)
	} else if values == 1 {
		m.weights = d.column("weight")
	}
	if storage == "array" {
		m.readArray(symmetry == "skew-symmetric")
	} else {
		m.readCoordinates(d.count(d.fields[2], "entries", 2*graph.MaxLinks))
	}
}

type matrix struct {
	*draft
	values  int // the numbers in each entry
	general bool
	weights *column
}

func (m matrix) readCoordinates(declared int) {
	m.expect(declared)
	found := 0
	for ; m.scanFields("%"); found++ {
		if len(m.fields) != 2+m.values {
			m.fail("%s where an entry has %d", english.Count(len(m.fields), "number"), 2+m.values)
			return
		}
		m.add(m.nth(m.fields[0]), m.nth(m.fields[1]), m.general)
		m.set(m.weights, m.fields[len(m.fields)-1])
	}
	m.checkCount("entries", declared, found)
}

// readArray reads a dense matrix, column by column. A zero is no link.
func (m matrix) readArray(skew bool) {
	isLink := func(field []byte) bool {
		n := decimal.Parse(field, '.')
		if !n.Valid {
			m.fail("%.40q is not a number", field)
		}
		return n.Digits != 0
	}
	for col := range m.numbered {
		first := col
		if m.general {
			first = 0
		} else if skew {
			first++
		}
		for row := first; row < m.numbered; row++ {
			if !m.scanFields("%") || len(m.fields) != m.values {
				m.fail("expected the entry in row %d and column %d on a line of its own", row+1, col+1)
				return
			}
			if slices.ContainsFunc(m.fields, isLink) {
				m.add(graph.NodeID(row), graph.NodeID(col), m.general)
				m.set(m.weights, m.fields[0])
			}
		}
	}
	if m.scanFields("%") {
		m.fail("there are more entries than the matrix has room for")
	}
}
