package numbered

import (
	"slices"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/text"
)

// METIS is the format of METIS and Chaco.
var METIS = draft.Format{
	Name: "metis", Detect: isMETIS, Read: readMETIS,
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
		numbers[i], ok = text.Natural(field)
		if !ok {
			return metisShape{}, false
		}
	}
	sizes := numbers[2] / 100
	nodeWeights := numbers[2] / 10 % 10
	linkWeights := numbers[2] % 10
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
	v := int64(-1)
	arcs := int64(0)
	answered := 0
	uneven := 0
	for line := range head.Lines("%") {
		fields = text.Fields(fields, line)
		if len(fields) == 0 && (v < 0 || v == nodes) {
			continue
		}
		v++
		if v == 0 {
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
			arcs++
			if !ok || u < 1 || u > nodes || u < v && forward[[2]int64{u, v}] == 0 {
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
func readMETIS(d *draft.Draft) {
	d.ScanFields("%")
	shape, ok := parseMETISShape(d.Fields)
	if !ok {
		d.Fail("the header must be \"NODES LINKS\", then perhaps a format such as 011 and a number of node weights")
		return
	}
	d.Number(d.Fields[0])
	links := d.Count(d.Fields[1], "links", graph.MaxLinks)
	arcs := 0
	d.Expect(2 * links)
	d.Mutual = true
	var weights *draft.Column
	if shape.step == 2 {
		weights = d.Column("weight")
	}
	width, even := len(d.Fields), true
	v := 0
	for d.Scan() {
		f := text.Fields(d.Fields, d.Text)
		d.Fields = f
		if len(f) > 0 && f[0][0] == '%' || len(f) == 0 && v == d.Numbered {
			continue
		}
		even = even && len(f) == width
		if v == d.Numbered {
			d.Fail("there are more lines than the %d nodes that the file declares", d.Numbered)
		} else if len(f) < shape.skip || (len(f)-shape.skip)%shape.step != 0 {
			d.Fail("the line lacks a weight that the header promises")
			return
		}
		for entry := range slices.Chunk(f[min(shape.skip, len(f)):], shape.step) {
			d.Add(graph.NodeID(v), d.Nth(entry[0]), true)
			d.Set(weights, entry[len(entry)-1])
			arcs++
		}
		v++
	}
	d.CheckCount("nodes", d.Numbered, v)
	d.CheckCount("link ends", 2*links, arcs)
	if even && d.Settings.Format == "" {
		d.Note("read the numbers as METIS, whose header they fit (Options.Format = \"edgelist\" reads each line as a link)")
	}
}
