package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/detour/detour/internal/testing/testenv"
)

func TestThePictureInTheDocsIsCurrent(t *testing.T) {
	const command = "draw @backbone Madrid Warsaw --fail Marseille--Milan --width 840 -o"
	stored, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "img", "route.svg"))
	if err != nil || string(stored) != run(t, strings.Fields(command+" -")...) {
		t.Errorf("run: go run ./cmd/detour %s docs/img/route.svg (%v)", command, err)
	}
}
