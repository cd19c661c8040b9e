// Package labeldir keeps labels in a folder: names.json, which lists the node
// names, and a file N.label for the node at place N of that list. Names never
// become file names, so none can be unsafe or clash.
package labeldir

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/internal/atomicfile"
)

const (
	namesFile = "names.json"
	format    = "detour-labels"
	version   = 1
)

// list is the content of names.json.
type list struct {
	Format  string   `json:"format"`
	Version int      `json:"version"`
	Names   []string `json:"names"`
}

func labelFile(v graph.NodeID) string { return strconv.Itoa(int(v)) + ".label" }

var labelFilePattern = regexp.MustCompile(`^[0-9]+\.label$`)

// Write makes dir hold the names of all a graph's nodes, in order, and the labels
// that fill hands to put. The folder appears whole or not at all. It replaces
// an older build, but refuses a folder that holds anything else.
func Write(dir string, names []string, fill func(put func(node graph.NodeID, data []byte) error) error) error {
	return atomicfile.WriteDir(dir, func() error { return checkReplaceable(filepath.Clean(dir)) }, func(temp string) error {
		text, err := json.MarshalIndent(list{format, version, names}, "", " ")
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(temp, namesFile), append(text, '\n'), 0o666); err != nil {
			return err
		}
		return fill(func(node graph.NodeID, data []byte) error {
			return os.WriteFile(filepath.Join(temp, labelFile(node)), data, 0o666)
		})
	})
}

func checkReplaceable(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return fmt.Errorf("cannot write labels to %s: %w", dir, err)
	}
	for _, entry := range entries {
		ours := labelFilePattern.MatchString(entry.Name())
		if entry.Name() == namesFile {
			_, err := readList(dir)
			ours = err == nil
		}
		if !ours || !entry.Type().IsRegular() {
			return fmt.Errorf("%s holds %s, which is not part of a build of labels; name a new or empty folder", dir, entry.Name())
		}
	}
	return nil
}
