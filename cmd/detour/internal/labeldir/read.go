package labeldir

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/label"
)

// A Dir is a folder of labels, of which only the names have been read.
type Dir struct {
	path  string
	names []string
	nodes *graph.Graph // with no links
}

func readList(dir string) (list, error) {
	var l list
	path := filepath.Join(dir, namesFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return l, fmt.Errorf("%s is not a folder of labels: %w", dir, err)
	}
	if err := json.Unmarshal(text, &l); err != nil {
		return l, fmt.Errorf("%s is damaged: %w", path, err)
	}
	if l.Format != format || l.Version != version {
		return l, fmt.Errorf("%s is not version %d of the format %s", path, version, format)
	}
	return l, nil
}

// Open reads a folder's list of names.
func Open(dir string) (*Dir, error) {
	l, err := readList(dir)
	if err != nil {
		return nil, err
	}
	nodes, err := graph.New(graph.Spec{Names: l.Names})
	if err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", filepath.Join(dir, namesFile), err)
	}
	return &Dir{dir, l.Names, nodes}, nil
}

// Label reads the named node's label, and checks that it belongs there.
func (d *Dir) Label(name string) (*label.Label, error) {
	v, err := d.nodes.FindNode(name)
	if err != nil {
		return nil, err
	}
	path := filepath.Join(d.path, labelFile(v))
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no label for %q (%s); was it in the build's node set?", name, path)
	} else if err != nil {
		return nil, err
	}
	l, err := label.Parse(data)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", path, err)
	case !l.HasNames(d.names):
		return nil, fmt.Errorf("%s and %s come from different builds", path, namesFile)
	case l.Node() != v:
		return nil, fmt.Errorf("%s is the label of %q, not of %q", path, d.names[l.Node()], name)
	}
	return l, nil
}

// Link reads a link's name as [graph.Graph.FindLink] does, but can check only its ends.
func (d *Dir) Link(name string) (label.Link, error) {
	found, unknown := d.spelled(name, 0)
	if i := strings.LastIndexByte(name, '#'); i >= 0 {
		if k, err := strconv.Atoi(name[i+1:]); err == nil && k >= 1 {
			var more []label.Link
			more, unknown = d.spelled(name[:i], k-1)
			found = append(found, more...)
		}
	}
	switch len(found) {
	case 0:
		return label.Link{}, fmt.Errorf("no link is named %q: %w", name, unknown)
	case 1:
		return found[0], nil
	}
	return label.Link{}, fmt.Errorf("the name %q fits more than one link; try its ends in the other order", name)
}

// spelled returns the links that "U--V" can mean, and why there may be none.
func (d *Dir) spelled(ends string, parallel int) (found []label.Link, unknown error) {
	unknown = errors.New("a link's name is U--V or U--V#2, for two different nodes")
	for i := range len(ends) {
		if !strings.HasPrefix(ends[i:], "--") {
			continue
		}
		u, errU := d.nodes.FindNode(ends[:i])
		v, errV := d.nodes.FindNode(ends[i+2:])
		link := label.Link{U: min(u, v), V: max(u, v), Parallel: parallel}
		switch {
		case errU != nil:
			unknown = errU
		case errV != nil:
			unknown = errV
		case u != v && !slices.Contains(found, link):
			found = append(found, link)
		}
	}
	return found, unknown
}
