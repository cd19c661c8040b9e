package cli_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/detour/detour/cmd/detour/internal/cli"
	"github.com/detour/detour/graph"
	"github.com/detour/detour/graphio"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"detour": func() { os.Exit(cli.Main()) }})
}

// The scripts are transcripts. Beside testscript's own commands they have
// "status N ARGS", which runs detour and expects that exit status.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				got := 0
				if exit, ok := errors.AsType[*exec.ExitError](ts.Exec("detour", args[1:]...)); ok {
					got = exit.ExitCode()
				}
				if strconv.Itoa(got) != args[0] {
					ts.Fatalf("exit status %d, want %s", got, args[0])
				}
			},
		},
	})
}

// run returns the standard output of a command that must succeed.
func run(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := cli.Run(t.Context(), args, strings.NewReader(""), &stdout, &stderr); status != 0 {
		t.Fatalf("detour %q: status %d\n%s%s", args, status, &stdout, &stderr)
	}
	return stdout.String()
}

// runJSON returns the --json summary of a command that must succeed.
func runJSON[T any](t *testing.T, args ...string) (summary T) {
	t.Helper()
	if err := json.Unmarshal([]byte(run(t, append(args, "--json")...)), &summary); err != nil {
		t.Fatal(err)
	}
	return summary
}

// runCSV returns the rows that a command writes, without the header.
func runCSV(t *testing.T, args ...string) [][]string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(run(t, append(args, "-o", "-")...))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return records[1:]
}

// writeGraph saves g in a temporary CSV file and returns its path.
func writeGraph(t *testing.T, g *graph.Graph) string {
	t.Helper()
	var text bytes.Buffer
	path := filepath.Join(t.TempDir(), "graph.csv")
	if err := errors.Join(graphio.Write(&text, g, graphio.CSV), os.WriteFile(path, text.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}
