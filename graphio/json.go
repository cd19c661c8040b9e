package graphio

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/text"
)

// codecJSON is node-link JSON, as NetworkX, TopoHub and D3 write it.
var codecJSON = codec{
	name: "json", detect: isJSON, read: readJSON,
	write: writeJSON, extensions: []string{".json"},
}

// codecNetJSON is NetJSON's NetworkGraph.
var codecNetJSON = codec{
	name: "netjson", detect: isNetJSON, read: readJSON,
}

var (
	jsonStart   = regexp.MustCompile(`^\s*\{\s*["}]`)
	netJSONType = regexp.MustCompile(`"type"\s*:\s*"Network(Graph|Collection)"`)
)

func isJSON(head text.Head) bool { return jsonStart.Match(head.Text) }

func isNetJSON(head text.Head) bool { return isJSON(head) && netJSONType.Match(head.Text) }

// A nodeLinkParser reads node-link JSON, of which NetJSON's NetworkGraph is a
// case. Keys come in any order, and only the whole file shows whether links
// name their ends by id or by place in the list. So the ends are kept as text
// until then.
type nodeLinkParser struct {
	jsonParser
	ends     *draft // the ends of the links, as a set of nodes of its own
	textEnds bool   // some end is not a number
	nodes    []jsonNode

	hasNodes, hasLinks, directed, netJSON, hasPos bool
}

type jsonNode struct {
	id   string
	at   place
	line int
}

func readJSON(d *draft) {
	p := &nodeLinkParser{jsonParser: jsonParser{lexer: newLexer(d), keys: interner{}}, ends: newDraft(d.in, codec{}, settings{})}
	d.weightIsOne = true
	p.graph()
	if p.peek() != 0 {
		d.fail("text follows the end of the graph")
	}
	if !p.hasLinks {
		d.failAt(1, "this JSON has no list called \"links\" or \"edges\", so it is not a node-link graph")
	}
	if d.err != nil {
		return
	}
	p.resolve()
	for i := range d.isArc {
		d.isArc[i] = p.directed
	}
	d.mayBeArcs = p.netJSON && !p.directed
	// TopoHub's pos is in degrees, and the layouts of NetworkX stay within 1 of the origin.
	d.maybeGlobe = p.hasPos && slices.ContainsFunc(d.positions, func(at graph.Position) bool { return max(math.Abs(at.X), math.Abs(at.Y)) > 1.001 })
}

func (p *nodeLinkParser) graph() {
	p.object(func(key string) {
		switch key {
		case "nodes":
			if p.hasNodes {
				p.fail("there is a second list of nodes; give each graph its own file")
			}
			p.hasNodes = true
			p.array(p.readNode)
		case "links", "edges":
			if p.hasLinks {
				p.fail("there is a second list of links; give each graph its own file")
			}
			p.hasLinks = true
			p.array(p.readLink)
		case "directed":
			p.directed = string(p.scalar()) == "true"
		case "type":
			p.netJSON = string(p.scalar()) == "NetworkGraph" || p.netJSON
		case "collection": // NetJSON's wrapper
			p.array(p.graph)
		case "elements": // Cytoscape's wrapper
			p.graph()
		default:
			p.scalar()
		}
	})
}

// members is object, with the members of nested attribute objects as if they were its own.
func (p *nodeLinkParser) members(member func(key string, nested bool)) {
	var inner func(key string)
	inner = func(key string) {
		if key == "location" && p.peek() == '{' {
			p.object(inner)
		} else {
			member(key, true)
		}
	}
	p.object(func(key string) {
		switch {
		case key == "data" && p.peek() == '{':
			p.object(func(key string) { member(key, false) })
		case (key == "properties" || key == "attributes" || key == "location" || key == "position") && p.peek() == '{':
			p.object(inner)
		default:
			member(key, false)
		}
	})
}

// id reads an id, and reports whether it is a number. A Python tuple arrives
// as a list, and is spelled as Python spells it.
func (p *nodeLinkParser) id() (id string, number bool) {
	switch p.peek() {
	case '[':
		var parts []string
		p.array(func() {
			part, _ := p.id()
			parts = append(parts, part)
		})
		return "(" + strings.Join(parts, ", ") + ")", false
	case '{': // D3 replaces each end by its node
		p.object(func(key string) {
			if key == "id" {
				id, _ = p.id()
			} else {
				p.scalar()
			}
		})
		return id, false
	}
	number = p.c != '"'
	return string(p.scalar()), number
}

func (p *nodeLinkParser) readNode() {
	isObject := p.peek() == '{'
	n := jsonNode{line: p.line}
	if !isObject {
		n.id, _ = p.id()
		p.nodes = push(p.nodes, n)
		return
	}
	p.members(func(key string, nested bool) {
		switch {
		case !nested && (key == "id" || key == "key" && n.id == ""): // Graphology says "key"
			n.id, _ = p.id()
		case key == "pos" && p.peek() == '[':
			var xy []string
			if p.array(func() { xy = append(xy, string(p.scalar())) }); len(xy) >= 2 {
				n.at.x, n.at.y, p.hasPos = xy[0], xy[1], true
			}
		default:
			n.at.set(key, p.scalar())
		}
	})
	p.nodes = push(p.nodes, n)
}

func (p *nodeLinkParser) readLink() {
	var ends [2]string
	var attributes []pending
	p.members(func(key string, nested bool) {
		end := slices.Index([]string{"source", "target", "from", "to"}, key)
		if end < 0 || nested || end >= 2 && ends[end%2] != "" {
			attributes = p.hold(attributes, key, p.scalar())
			return
		}
		var number bool
		ends[end%2], number = p.id()
		p.textEnds = p.textEnds || !number
	})
	if ends[0] == "" || ends[1] == "" {
		p.fail("the link lacks a source or a target")
	}
	p.ends.line = p.line
	p.addWith(p.ends.mention([]byte(ends[0])), p.ends.mention([]byte(ends[1])), false, attributes)
	if p.ends.err != nil {
		p.failAt(0, "%w", p.ends.err)
	}
}

// resolve declares the nodes and points the records at them.
func (p *nodeLinkParser) resolve() {
	for i, n := range p.nodes {
		if p.line = n.line; n.id == "" && p.textEnds {
			n.id = cmp.Or(n.at.name, n.at.label)
		}
		p.describe(p.declare([]byte(cmp.Or(n.id, strconv.Itoa(i)))), n.at)
	}
	// D3 and NetworkX 1 count nodes from 0 even where they have ids.
	byPlace, unknown := !p.textEnds, 0
	for _, id := range p.ends.ids {
		n, ok := text.Natural([]byte(id))
		byPlace = byPlace && ok && n < int64(len(p.nodes))
		if !p.has([]byte(id)) {
			unknown++
		}
	}
	if byPlace = byPlace && unknown > 0; byPlace {
		p.note("took the ends of links for places in the list of nodes, as they are not ids")
	}
	node := make([]graph.NodeID, len(p.ends.ids))
	for i, id := range p.ends.ids {
		switch p.line = p.ends.undeclared[i]; {
		case byPlace:
			n, _ := text.Natural([]byte(id))
			node[i] = graph.NodeID(n)
		case len(p.nodes) == 0:
			node[i] = p.node([]byte(id))
		default:
			node[i] = p.mention([]byte(id))
		}
	}
	for i := range p.records {
		r := &p.records[i]
		r.U, r.V = node[r.U], node[r.V]
	}
}

func writeJSON(w *bufio.Writer, g *graph.Graph) error {
	ids := make([][]byte, g.NumNodes())
	for v := range ids {
		var id bytes.Buffer
		encoder := json.NewEncoder(&id)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(g.NodeName(graph.NodeID(v))); err != nil {
			return err
		}
		ids[v] = bytes.TrimSpace(id.Bytes())
	}
	fmt.Fprintf(w, "{\"directed\": false, \"multigraph\": %t, \"graph\": {},\n\"nodes\": [", hasParallelLinks(g))
	separator := "\n"
	for v := range graph.NodeID(g.NumNodes()) {
		fmt.Fprintf(w, "%s  {\"id\": %s", separator, ids[v])
		for i, value := range positionText(g, v) {
			fmt.Fprintf(w, ", \"%s\": %s", positionFields(g)[i], value)
		}
		w.WriteByte('}')
		separator = ",\n"
	}
	w.WriteString("\n],\n\"links\": [")
	costs, separator := costFields(g), "\n"
	for id := range graph.LinkID(g.NumLinks()) {
		l := g.Link(id)
		fmt.Fprintf(w, "%s  {\"source\": %s, \"target\": %s", separator, ids[l.U], ids[l.V])
		for i, name := range costs {
			fmt.Fprintf(w, ", \"%s\": %s", name, costText(g, l, i))
		}
		w.WriteByte('}')
		separator = ",\n"
	}
	w.WriteString("\n]}\n")
	return nil
}
