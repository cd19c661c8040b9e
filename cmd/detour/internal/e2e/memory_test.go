package e2e

import (
	"os/exec"
	"regexp"
	"runtime"
	"testing"

	"github.com/detour/detour/internal/testing/testenv"
)

func TestAGraphPastTheMemoryLimitGetsOneLine(t *testing.T) {
	if runtime.GOOS != "linux" {
		testenv.Missing(t, "Linux, where the limit on memory can be read")
	}
	const fourGigabytes = "4194304" // in KiB
	for _, family := range []string{"hypercube 25", "grid 8000 8000", "ring 60000000"} {
		gen := exec.Command(testenv.Program(t, "sh"), "-c", "ulimit -v "+fourGigabytes+` && exec "$0" gen `+family, program)
		out, _ := gen.CombinedOutput()
		if gen.ProcessState.ExitCode() != 2 || !regexp.MustCompile(`^detour: .* GB of memory.*\n$`).Match(out) {
			t.Errorf("gen %s: status %d, %.300s", family, gen.ProcessState.ExitCode(), out)
		}
	}
}
