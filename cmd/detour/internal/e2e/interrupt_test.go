package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/detour/detour/gen"
	"github.com/detour/detour/internal/testing/corpus"
	"github.com/detour/detour/internal/testing/testenv"
)

// Each of these jobs would run for hours.
func TestAnInterruptLeavesNoFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs to send an interrupt")
	}
	input := filepath.Join(t.TempDir(), "ring.csv")
	writeGraph(t, input, corpus.Must(gen.Ring(100001)))
	for _, c := range []struct {
		args      []string
		temporary int
	}{
		{[]string{"protect"}, 1},
		{[]string{"whatif", "--sample", "5000", "--memory", "8M"}, 2}, // the output, and spilled rows
	} {
		dir := t.TempDir()
		cmd := exec.CommandContext(t.Context(), program, append(c.args, input, "-o", filepath.Join(dir, "out.csv"))...)
		check(t, cmd.Start())
		testenv.Await(t, "the work to start", time.Minute, func() bool { return len(unfinished(t, dir)) >= c.temporary })
		check(t, cmd.Process.Signal(os.Interrupt))
		_ = cmd.Wait()
		if left, _ := os.ReadDir(dir); cmd.ProcessState.ExitCode() != 130 || len(left) > 0 {
			t.Errorf("%v: status %d, and %v left", c.args, cmd.ProcessState.ExitCode(), left)
		}
	}
}
