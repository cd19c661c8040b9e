package label

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/bits"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/tiebreak"
)

const (
	version      = 1
	headerSize   = 55
	checksumSize = 4
	// maxParallelBits is enough to number graph.MaxLinks links between the same two nodes.
	maxParallelBits = 29
)

var (
	magic      = [4]byte{'D', 'T', 'L', 'B'}
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// A build is the start of a header: the part that all labels built together share.
type build struct {
	Magic        [4]byte
	Version      uint8
	Decimals     uint8
	ParallelBits uint8
	Nodes        uint32
	Faults       uint32
	Unit         uint64   // the cost of every link
	Names        [8]byte  // a hash of the node names
	Links        [16]byte // a hash of the links and the tiebreaking
}

// A header is stored field by field, little-endian.
type header struct {
	build
	Node  uint32
	Count uint32 // the links in a list; 0 for a tree
}

func (b build) isTree() bool   { return b.Faults <= 1 }
func (b build) nodeBits() uint { return uint(bits.Len32(b.Nodes - 1)) }

// size returns the length of the whole label, in bytes.
func (h header) size() int64 {
	entry := int64(h.nodeBits()) + int64(h.ParallelBits)
	body := int64(h.Nodes) * entry
	if !h.isTree() {
		body = int64(h.Nodes) + int64(h.Count)*(1+entry)
	}
	return headerSize + (body+7)/8 + checksumSize
}

// packTree stores each node's parent; a node with none stores itself.
func (b build) packTree(dst []byte, g *graph.Graph, tree *tiebreak.Tree) []byte {
	w := header{build: b, Node: uint32(tree.Root())}.begin(dst)
	for v := range graph.NodeID(g.NumNodes()) {
		parent, parallel := tree.Parent(v), 0
		if parent == graph.NoNode {
			parent = v
		} else if b.ParallelBits > 0 {
			parallel = g.ParallelIndex(tree.ParentLink(v))
		}
		w.put(uint64(parent), b.nodeBits())
		w.put(uint64(parallel), uint(b.ParallelBits))
	}
	return w.end()
}

// packLinks stores, node by node, the links to later nodes: each after a 1 bit, and then a 0 bit.
func (b build) packLinks(dst []byte, g *graph.Graph, node graph.NodeID, links []graph.LinkID) []byte {
	w := header{b, uint32(node), uint32(len(links))}.begin(dst)
	for v := range graph.NodeID(g.NumNodes()) {
		for ; len(links) > 0 && g.Link(links[0]).U == v; links = links[1:] {
			w.put(1, 1)
			w.put(uint64(g.Link(links[0]).V), b.nodeBits())
			w.put(uint64(g.ParallelIndex(links[0])), uint(b.ParallelBits))
		}
		w.put(0, 1)
	}
	return w.end()
}

// Parse checks and unpacks a stored label, in time and memory that follow its length.
func Parse(data []byte) (*Label, error) {
	h, err := parseHeader(data)
	if err != nil {
		return nil, err
	}
	r := bitStream{data: data[headerSize:]}
	links := make([]Link, 0, max(h.Count, h.Nodes))
	for u := range graph.NodeID(h.Nodes) {
		for h.isTree() || r.get(1) == 1 {
			v := r.get(h.nodeBits())
			parallel := r.get(uint(h.ParallelBits))
			if v >= uint64(h.Nodes) || !h.isTree() && len(links) == int(h.Count) {
				return nil, fmt.Errorf("%w: it holds a link that cannot exist", ErrDamaged)
			}
			if graph.NodeID(v) != u {
				links = append(links, Link{u, graph.NodeID(v), int(parallel)})
			}
			if h.isTree() {
				break
			}
		}
	}
	return newLabel(h, links), nil
}

// newLabel sorts the links by node, with a counting sort. Each count starts two
// places along, so that first is right once the filling has moved it on.
func newLabel(h header, links []Link) *Label {
	first := make([]int32, h.Nodes+2)
	for _, l := range links {
		first[l.U+2]++
		first[l.V+2]++
	}
	for v := range first[1:] {
		first[v+1] += first[v]
	}
	arcs := make([]arc, 2*len(links))
	for _, l := range links {
		arcs[first[l.U+1]] = arc{l.V, int32(l.Parallel)}
		first[l.U+1]++
		arcs[first[l.V+1]] = arc{l.U, int32(l.Parallel)}
		first[l.V+1]++
	}
	return &Label{h, first, arcs}
}

func parseHeader(data []byte) (h header, err error) {
	if !bytes.HasPrefix(magic[:], data[:min(len(data), len(magic))]) {
		return h, fmt.Errorf("%w, or is not a label: it does not start with %q", ErrDamaged, magic[:])
	}
	if len(data) > len(magic) && data[len(magic)] != version {
		return h, fmt.Errorf("%w, or is in another format: its version is %d, and this program reads version %d", ErrDamaged, data[len(magic)], version)
	}
	if _, err := binary.Decode(data, binary.LittleEndian, &h); err != nil {
		return h, fmt.Errorf("%w: it is cut short, at %d bytes", ErrDamaged, len(data))
	}
	switch end := len(data) - checksumSize; {
	case int64(len(data)) < h.size():
		return h, fmt.Errorf("%w: it is cut short, at %d of %d bytes", ErrDamaged, len(data), h.size())
	case crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]):
		return h, fmt.Errorf("%w: its checksum is wrong", ErrDamaged)
	case int64(len(data)) > h.size(), h.Nodes > graph.MaxNodes, h.Node >= h.Nodes, h.Count > graph.MaxLinks, h.isTree() && h.Count > 0,
		h.ParallelBits > maxParallelBits, h.Decimals > graph.MaxDecimals, h.Unit > uint64(graph.MaxTotalCost):
		return h, fmt.Errorf("%w: its header is impossible", ErrDamaged)
	}
	return h, nil
}

// A bitStream packs or unpacks numbers of up to 32 bits, lowest bit first.
type bitStream struct {
	data    []byte
	pending uint64
	count   uint // of pending bits
}

func (h header) begin(dst []byte) *bitStream {
	dst, _ = binary.Append(dst, binary.LittleEndian, h) // a header's size is fixed, so this cannot fail
	return &bitStream{data: dst}
}

func (s *bitStream) put(x uint64, width uint) {
	s.pending |= x << s.count
	for s.count += width; s.count >= 8; s.count -= 8 {
		s.data = append(s.data, byte(s.pending))
		s.pending >>= 8
	}
}

func (s *bitStream) end() []byte {
	s.put(0, (8-s.count)%8) // fill up the last byte
	return binary.LittleEndian.AppendUint32(s.data, crc32.Checksum(s.data, castagnoli))
}

// get reads zeros past the end.
func (s *bitStream) get(width uint) uint64 {
	for ; s.count < width; s.count += 8 {
		if len(s.data) > 0 {
			s.pending, s.data = s.pending|uint64(s.data[0])<<s.count, s.data[1:]
		}
	}
	x := s.pending & (1<<width - 1)
	s.pending, s.count = s.pending>>width, s.count-width
	return x
}
