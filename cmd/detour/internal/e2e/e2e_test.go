// Package e2e tests the built command as a process, beside other programs.
package e2e

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
)

// program is the path of the built command.
var program string

func TestMain(m *testing.M) {
	os.Exit(buildAndRun(m))
}

func buildAndRun(m *testing.M) int {
	dir, err := os.MkdirTemp("", "detour")
	if err != nil {
		fmt.Println(err)
		return 1
	}
	defer os.RemoveAll(dir) //nolint:errcheck // nothing could be done about it
	if program = filepath.Join(dir, "detour"); runtime.GOOS == "windows" {
		program += ".exe"
	}
	if out, err := exec.Command("go", "build", "-o", program, "../..").CombinedOutput(); err != nil {
		fmt.Printf("building the command: %v\n%s", err, out)
		return 1
	}
	return m.Run()
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return string(data)
}

func writeGraph(t *testing.T, path string, g *graph.Graph) {
	t.Helper()
	var text bytes.Buffer
	check(t, graphio.Write(&text, g, graphio.CSV))
	check(t, os.WriteFile(path, text.Bytes(), 0o600))
}

// unfinished returns the temporary files in dir.
func unfinished(t *testing.T, dir string) (names []string) {
	t.Helper()
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if filepath.Ext(e.Name()) == ".tmp" {
			names = append(names, e.Name())
		}
	}
	return names
}
