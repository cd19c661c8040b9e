package labeldir

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/detour/detour/graph"
)

func TestInterruptedBuildLeavesTheOldOne(t *testing.T) {
	parent := t.TempDir()
	dir := filepath.Join(parent, "labels")
	write := func(content string, end error) error {
		return Write(dir, []string{"../a", "A"}, func(put func(graph.NodeID, []byte) error) error {
			return errors.Join(put(1, []byte(content)), end)
		})
	}
	if err := write("old", nil); err != nil {
		t.Fatal(err)
	}
	if err := write("new", context.Canceled); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(filepath.Join(dir, "1.label"))
	if entries, _ := os.ReadDir(parent); string(data) != "old" || len(entries) != 1 {
		t.Errorf("the label is %q, beside %v", data, entries)
	}
}
