// Package testenv finds what some tests need from the machine: the real
// graphs, other programs, and root. Where one is missing the test is skipped
// with the reason, unless DETOUR_TEST_ALL is set, as CI does; then it fails.
// Tests on real graphs or as root are the slow ones, and -short leaves them out.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// DataDir returns the folder of real graphs, which need not exist: the value
// of DETOUR_DATA, or else shared/data beside the checkout.
func DataDir() string {
	if dir := os.Getenv("DETOUR_DATA"); dir != "" {
		return dir
	}
	return filepath.Join(Root(), "..", "shared", "data")
}

// Root returns the top folder of the checkout.
func Root() string { return root }

// root is found as the tests start, before any of them changes folder.
var root = func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "cmd", "detour")); err == nil {
			break
		}
	}
	return dir
}()

// Data returns the path of a file or folder in [DataDir], such as "zoo/Kdl.gml".
func Data(tb testing.TB, name string) string {
	tb.Helper()
	skipIfShort(tb)
	path := filepath.Join(DataDir(), filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		Missing(tb, "the real graph "+name+" (set DETOUR_DATA to its folder)")
	}
	return path
}

// Program returns the path of the first of the named programs that is installed.
func Program(tb testing.TB, names ...string) string {
	tb.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(tb, "the program "+names[0])
	return ""
}

// Superuser ends the test unless it runs as root on Linux.
func Superuser(tb testing.TB) {
	tb.Helper()
	skipIfShort(tb)
	if runtime.GOOS != "linux" || os.Geteuid() != 0 {
		Missing(tb, "root on Linux")
	}
}

func skipIfShort(tb testing.TB) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("too slow for -short")
	}
}

// Missing ends the test for want of something.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("DETOUR_TEST_ALL") != "" {
		tb.Fatalf("needs %s, and DETOUR_TEST_ALL forbids skipping", what)
	}
	tb.Skipf("needs %s", what)
}
