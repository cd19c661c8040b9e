package gen

import (
	"fmt"
	"math"

	"github.com/detour/detour/graph"
)

// Ring returns the cycle on n ≥ 3 nodes, named 0 to n−1.
func Ring(n int) (*graph.Graph, error) {
	if n < 3 {
		return nil, fmt.Errorf("a ring needs at least 3 nodes, not %d", n)
	}
	d, err := newDraft(float64(n), float64(n), 0)
	if err != nil {
		return nil, err
	}
	d.nodes("", n)
	for v := range n {
		d.link(v, (v+1)%n)
	}
	return d.build()
}

// Grid returns the mesh with the given sides. Nodes are numbered from 0, row
// by row, and have positions in the plane.
func Grid(rows, columns int) (*graph.Graph, error) {
	if min(rows, columns) < 1 {
		return nil, fmt.Errorf("a grid needs at least 1 row and 1 column, not %d by %d", rows, columns)
	}
	return lattice(rows, columns, false)
}

// Torus returns a [Grid] whose opposite edges are joined. Both sides must be at least 3.
func Torus(rows, columns int) (*graph.Graph, error) {
	if min(rows, columns) < 3 {
		return nil, fmt.Errorf("a torus needs at least 3 rows and 3 columns, not %d by %d", rows, columns)
	}
	return lattice(rows, columns, true)
}

func lattice(rows, columns int, wrap bool) (*graph.Graph, error) {
	const positionBytes = 3 * 16 // in the draft as it grows, and in the graph
	size := float64(rows) * float64(columns)
	d, err := newDraft(size, 2*size, positionBytes*size)
	if err != nil {
		return nil, err
	}
	d.nodes("", rows*columns)
	for v := range rows * columns {
		row, column := v/columns, v%columns
		d.Positions = append(d.Positions, graph.Position{X: float64(column), Y: float64(row)})
		if wrap || column+1 < columns {
			d.link(v, row*columns+(column+1)%columns)
		}
		if wrap || row+1 < rows {
			d.link(v, (row+1)%rows*columns+column)
		}
	}
	return d.build()
}

// Hypercube returns the graph on the numbers below 2^dimensions in which two
// are linked if they differ in one bit.
func Hypercube(dimensions int) (*graph.Graph, error) {
	if dimensions < 1 {
		return nil, fmt.Errorf("a hypercube needs at least 1 dimension, not %d", dimensions)
	}
	size := math.Exp2(float64(dimensions))
	d, err := newDraft(size, size*float64(dimensions)/2, 0)
	if err != nil {
		return nil, err
	}
	d.nodes("", 1<<dimensions)
	for v := range 1 << dimensions {
		for bit := range dimensions {
			if v>>bit&1 == 0 {
				d.link(v, v|1<<bit)
			}
		}
	}
	return d.build()
}

// FatTree returns the switches, without hosts, of the three-layer fat tree
// built from k-port switches: (k/2)² named core, and in each of k pods k/2
// named agg and k/2 named edge. k must be even.
func FatTree(k int) (*graph.Graph, error) {
	if k < 2 || k%2 != 0 {
		return nil, fmt.Errorf("a fat tree needs an even number of ports, at least 2, not %d", k)
	}
	ports := float64(k)
	d, err := newDraft(5*ports*ports/4, ports*ports*ports/2, 0)
	if err != nil {
		return nil, err
	}
	half := k / 2
	core := d.nodes("core", half*half)
	agg := d.nodes("agg", k*half)
	edge := d.nodes("edge", k*half)
	for a := range k * half {
		for i := range half {
			d.link(agg+a, core+a%half*half+i)
			d.link(agg+a, edge+a/half*half+i)
		}
	}
	return d.build()
}
