package graphio

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio/internal/text"
)

// codecGraphML is GraphML, also as yEd and Gephi write it.
var codecGraphML = codec{
	name: "graphml", detect: isGraphML, read: readGraphML,
	write: writeGraphML, extensions: []string{".graphml"},
}

func isGraphML(head text.Head) bool { return xmlRoot(head) == "graphml" }

type graphMLParser struct {
	*xmlParser
	names        map[string]string // of the keys, by id
	nodeDefaults place
	edgeDefaults []pending
	nested       bool
}

func readGraphML(d *draft) {
	d.weightIsOne = true
	readXML(d, "graphml", func(x *xmlParser) {
		p := graphMLParser{xmlParser: x, names: make(map[string]string)}
		graphs := 0
		p.children(func(e xml.StartElement) {
			switch e.Name.Local {
			case "key":
				if graphs > 0 {
					d.fail("a <key> must come before the <graph>")
				}
				p.key(e)
			case "graph":
				if graphs++; graphs > 1 {
					d.fail("the file holds a second graph; give each its own file")
				}
				p.graph(e)
			}
		})
		if graphs == 0 {
			d.fail("there is no <graph> element")
		}
		if p.nested {
			d.note("read nested graphs as part of the main one")
		}
	})
}

func (p *graphMLParser) key(e xml.StartElement) {
	id, domain := xmlAttribute(e, "id"), cmp.Or(xmlAttribute(e, "for"), "all")
	name := cmp.Or(xmlAttribute(e, "attr.name"), id)
	name = clip([]byte(name))
	p.names[id] = name
	p.children(func(e xml.StartElement) {
		if e.Name.Local != "default" {
			return
		}
		value := p.value()
		if domain == "node" || domain == "all" {
			p.nodeDefaults.set(name, value)
		}
		if (domain == "edge" || domain == "all") && !hasColumn(p.edgeDefaults, p.column(name)) {
			p.edgeDefaults = p.hold(p.edgeDefaults, name, value)
		}
	})
}

func (p *graphMLParser) dataName(e xml.StartElement) string {
	key := xmlAttribute(e, "key")
	return cmp.Or(p.names[key], key)
}

func (p *graphMLParser) graph(e xml.StartElement) {
	directed := xmlAttribute(e, "edgedefault") == "directed"
	p.children(func(e xml.StartElement) {
		switch e.Name.Local {
		case "node":
			p.readNode(e)
		case "edge":
			p.readEdge(e, directed)
		case "hyperedge":
			p.fail("a <hyperedge> is not a link; replace it with a node and edges")
		case "locator":
			p.fail("the graph is kept in another file, which a <locator> points to")
		}
	})
}

func (p *graphMLParser) readNode(e xml.StartElement) {
	v, at := p.declare([]byte(xmlAttribute(e, "id"))), p.nodeDefaults
	// yEd keeps the label and the position in elements of its own.
	var drawing func(xml.StartElement)
	drawing = func(e xml.StartElement) {
		switch e.Name.Local {
		case "NodeLabel":
			at.name = cmp.Or(at.name, string(p.value()))
		case "Geometry":
			at.x, at.y = xmlAttribute(e, "x"), xmlAttribute(e, "y")
		default:
			p.children(drawing)
		}
	}
	p.children(func(e xml.StartElement) {
		switch e.Name.Local {
		case "data":
			p.children(drawing)
			at.set(p.dataName(e), p.ownText())
		case "graph":
			p.nested = true
			p.graph(e)
		}
	})
	p.describe(v, at)
}

func (p *graphMLParser) readEdge(e xml.StartElement, directed bool) {
	source, target := xmlAttribute(e, "source"), xmlAttribute(e, "target")
	if source == "" || target == "" {
		p.fail("the edge lacks a source or a target")
	}
	u, v := p.mention([]byte(source)), p.mention([]byte(target))
	if own := xmlAttribute(e, "directed"); own != "" {
		directed = own == "true" || own == "1"
	}
	var attributes []pending
	p.children(func(e xml.StartElement) {
		switch e.Name.Local {
		case "data":
			attributes = p.hold(attributes, p.dataName(e), p.value())
		case "graph":
			p.nested = true
			p.graph(e)
		}
	})
	for _, a := range p.edgeDefaults {
		if !hasColumn(attributes, a.column) {
			attributes = append(attributes, a)
		}
	}
	p.addWith(u, v, directed, attributes)
}

func writeGraphML(w *bufio.Writer, g *graph.Graph) error {
	ids := make([]string, g.NumNodes())
	placed := false
	for v := range graph.NodeID(g.NumNodes()) {
		name := g.NodeName(v)
		if strings.ContainsFunc(name, func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff }) {
			return fmt.Errorf("XML cannot hold the name %q; JSON can", name)
		}
		var id strings.Builder
		if err := xml.EscapeText(&id, []byte(name)); err != nil {
			return err
		}
		_, ok := g.Position(v)
		ids[v], placed = id.String(), placed || ok
	}
	w.WriteString(xml.Header + "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n")
	const key, data = "  <key id=\"%s\" for=\"%s\" attr.name=\"%[1]s\" attr.type=\"%[3]s\"/>\n", "<data key=\"%s\">%s</data>"
	for _, name := range positionFields(g) {
		if placed {
			fmt.Fprintf(w, key, name, "node", "double")
		}
	}
	costs, costType := costFields(g), "long"
	if g.Decimals() > 0 {
		costType = "double"
	}
	for _, name := range costs {
		fmt.Fprintf(w, key, name, "edge", costType)
	}
	w.WriteString("  <graph edgedefault=\"undirected\">\n")
	for v := range graph.NodeID(g.NumNodes()) {
		fmt.Fprintf(w, "    <node id=\"%s\">", ids[v])
		for i, value := range positionText(g, v) {
			fmt.Fprintf(w, data, positionFields(g)[i], value)
		}
		w.WriteString("</node>\n")
	}
	for id := range graph.LinkID(g.NumLinks()) {
		l := g.Link(id)
		fmt.Fprintf(w, "    <edge source=\"%s\" target=\"%s\">", ids[l.U], ids[l.V])
		for i, name := range costs {
			fmt.Fprintf(w, data, name, costText(g, l, i))
		}
		w.WriteString("</edge>\n")
	}
	w.WriteString("  </graph>\n</graphml>\n")
	return nil
}
