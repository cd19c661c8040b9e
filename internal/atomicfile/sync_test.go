package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// watch records the flushes and renames of a test. Flushing a whole file system
// is made to fail, so that each file shows.
func watch(t *testing.T, dir string) *[]string {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot flush folders")
	}
	var calls []string
	t.Cleanup(func() { flush, flushAll, rename = (*os.File).Sync, flushFileSystem, os.Rename })
	flushAll = func(string) error { return errors.ErrUnsupported }
	flush = func(file *os.File) error {
		name := filepath.Base(file.Name())
		switch {
		case file.Name() == dir:
			name = "parent"
		case strings.HasSuffix(name, ".tmp"):
			name = "temporary"
		}
		calls = append(calls, "flush "+name)
		return file.Sync()
	}
	rename = func(from, to string) error {
		calls = append(calls, "rename")
		return os.Rename(from, to)
	}
	return &calls
}

func writeText(w io.Writer) error {
	_, err := io.WriteString(w, "text")
	return err
}

func TestContentsAreFlushedBeforeTheyAreNamed(t *testing.T) {
	dir := t.TempDir()
	calls := watch(t, dir)
	err := errors.Join(Write(filepath.Join(dir, "file"), writeText),
		WriteDir(filepath.Join(dir, "folder"), nil, func(temp string) error { return Create(filepath.Join(temp, "inner"), writeText) }))
	want := "flush temporary, rename, flush parent, flush temporary, flush inner, rename, flush parent"
	if got := strings.Join(*calls, ", "); err != nil || got != want {
		t.Errorf("got %q and the error %v, want %q", got, err, want)
	}
}

func TestAFailedFlushLeavesNoFile(t *testing.T) {
	dir, full := t.TempDir(), errors.New("the disk is full")
	watch(t, dir)
	flush = func(*os.File) error { return full }
	err := Write(filepath.Join(dir, "file"), writeText)
	if left, _ := os.ReadDir(dir); !errors.Is(err, full) || len(left) > 0 {
		t.Errorf("the error is %v, and %v is left", err, left)
	}
}
