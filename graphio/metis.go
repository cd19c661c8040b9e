package graphio

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/text"
)

// codecMETIS is the format of METIS and Chaco.
var codecMETIS = codec{
	name: "metis", detect: isMETIS, read: readMETIS,
}

// A metisShape says what the line of each node holds, according to the header
// "NODES LINKS [FORMAT [WEIGHTS]]".
type metisShape struct {
	skip int // the size and weights of the node, which come first
	step int // 2 if a weight follows each neighbour, or else 1
}

func parseMETISShape(header [][]byte) (metisShape, bool) {
	numbers := [4]int64{3: 1}
	if len(header) < 2 || len(header) > len(numbers) {
		return metisShape{}, false
	}
	for i, field := range header {
		var ok bool
		if numbers[i], ok = text.Natural(field); !ok {
			return metisShape{}, false
		}
	}
	sizes, nodeWeights, linkWeights := numbers[2]/100, numbers[2]/10%10, numbers[2]%10
	shape := metisShape{int(sizes + nodeWeights*max(1, numbers[3])), int(1 + linkWeights)}
	return shape, max(sizes, nodeWeights, linkWeights) <= 1 && numbers[3] < 1<<20
}

// isMETIS tells METIS from an edge list, which also is nothing but numbers.
// Its lines must read as adjacency lists that agree with one another.
func isMETIS(head text.Head) bool {
	header := text.Fields(nil, head.First("%"))
	shape, ok := parseMETISShape(header)
	if !ok {
		return false
	}
	nodes, _ := text.Natural(header[0])
	links, _ := text.Natural(header[1])
	var fields [][]byte
	forward := make(map[[2]int64]int) // the arcs to later lines that are still unanswered
	v, arcs, answered, uneven := int64(-1), int64(0), 0, 0
	for line := range head.Lines("%") {
		if fields = text.Fields(fields, line); len(fields) == 0 && (v < 0 || v == nodes) {
			continue
		}
		if v++; v == 0 {
			continue
		}
		if v > nodes {
			return false
		}
		if len(fields) > 0 && len(fields) != len(header) {
			uneven++
		}
		for i := shape.skip; i < len(fields); i += shape.step {
			u, ok := text.Natural(fields[i])
			if arcs++; !ok || u < 1 || u > nodes || u < v && forward[[2]int64{u, v}] == 0 {
				// Among uneven lines, this is a fault in a METIS file.
				return ok && uneven > 2 && answered > 2
			}
			if u > v {
				forward[[2]int64{v, u}]++
			} else if u < v {
				forward[[2]int64{u, v}]--
				answered++
			}
		}
		if uneven > 100 && answered > 100 {
			return true
		}
	}
	if head.Whole && v == nodes && arcs == 2*links && int64(answered) == links && v > 0 {
		return true
	}
	// The head is only the start of the file, or the file is cut short.
	return uneven > 1 && (answered > 0 || uneven > 20) || answered > 20
}

// readMETIS reads a header and then, for each node in turn, a line with its neighbours.
func readMETIS(d *draft) {
	d.scanFields("%")
	shape, ok := parseMETISShape(d.fields)
	if !ok {
		d.fail("the header must be \"NODES LINKS\", then perhaps a format such as 011 and a number of node weights")
		return
	}
	d.number(d.fields[0])
	links, arcs := d.count(d.fields[1], "links", graph.MaxLinks), 0
	d.expect(2 * links)
	d.mutual = true
	var weights *column
	if shape.step == 2 {
		weights = d.column("weight")
	}
	width, even := len(d.fields), true
	v := 0
	for d.scan() {
		f := text.Fields(d.fields, d.text)
		if d.fields = f; len(f) > 0 && f[0][0] == '%' || len(f) == 0 && v == d.numbered {
			continue
		}
		if even = even && len(f) == width; v == d.numbered {
			d.fail("there are more lines than the %d nodes that the file declares", d.numbered)
		} else if len(f) < shape.skip || (len(f)-shape.skip)%shape.step != 0 {
			d.fail("the line lacks a weight that the header promises")
			return
		}
		for entry := range slices.Chunk(f[min(shape.skip, len(f)):], shape.step) {
			d.add(graph.NodeID(v), d.nth(entry[0]), true)
			d.set(weights, entry[len(entry)-1])
			arcs++
		}
		v++
	}
	d.checkCount("nodes", d.numbered, v)
	d.checkCount("link ends", 2*links, arcs)
	if even && d.opt.Format == "" {
		d.note("read the numbers as METIS, whose header they fit (Options.Format = \"edgelist\" reads each line as a link)")
	}
}
