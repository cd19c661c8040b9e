package cli_test

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"reflect"
	"strings"
	"testing"

	"github.com/detour/detour/cmd/detour/internal/cli"
)

// serve starts the command, and returns a way to fetch from it.
func serve(t *testing.T, args ...string) (fetch func(path string) []byte) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	printed, stdout := io.Pipe()
	status := make(chan int, 1)
	go func() {
		status <- cli.Run(ctx, append([]string{"serve", "--json"}, args...), nil, stdout, t.Output())
		_ = stdout.Close()
	}()
	t.Cleanup(func() {
		if stop(); <-status != 0 {
			t.Error("serve did not end cleanly")
		}
	})
	var started struct{ URL string }
	if err := json.NewDecoder(printed).Decode(&started); err != nil || !strings.HasPrefix(started.URL, "http://127.0.0.1:") {
		t.Fatalf("serving at %q: %v", started.URL, err)
	}
	return func(path string) []byte {
		response, err := http.Get(started.URL + path)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close() //nolint:errcheck // it is only read
		body, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode != http.StatusOK {
			t.Fatalf("%s: %v %s", path, err, body)
		}
		return body
	}
}

func TestTheAPIAgreesWithTheCommands(t *testing.T) {
	const routeKeys = "cost cost_before nodes links segments nodes_before links_before"
	for _, flags := range []string{"", "--seed 7", "--ties exact", "--cost km"} {
		// All these servers want the default port, so all but one must find another.
		fetch := serve(t, strings.Fields("@backbone "+flags)...)
		for _, c := range []struct{ path, command, keys string }{
			{"route?from=Madrid&to=Warsaw&fail=Milan--Marseille", "route @backbone Madrid Warsaw --fail Milan--Marseille", routeKeys},
			{"route?from=Dublin&to=Athens&fail=Amsterdam--London%232&fail-node=Prague", "route @backbone Dublin Athens --fail Amsterdam--London#2 --fail-node Prague", routeKeys},
			{"route?from=Oslo&to=Palermo&fail-node=Rome", "route @backbone Oslo Palermo --fail-node Rome", routeKeys},
			{"harm", "whatif @backbone --top 0", "pairs worst_links"},
			{"harm?node=Oslo&node=Lisbon", "whatif @backbone --top 0 --nodes Oslo,Lisbon", "pairs worst_links"},
			{"coverage", "protect @backbone --compare", "cases repaired unrepairable lfa remote_lfa plain_table"},
			{"preserver?node=Oslo&node=Lisbon&faults=2", "preserve @backbone --nodes Oslo,Lisbon --faults 2", "links kept"},
			{"spanner?faults=0", "spanner @backbone --faults 0", "links kept"},
		} {
			if flags == "--cost km" && strings.HasPrefix(c.path, "spanner") {
				continue
			}
			var got map[string]any
			if err := json.Unmarshal(fetch("api/"+c.path), &got); err != nil {
				t.Fatal(err)
			}
			want := runJSON[map[string]any](t, strings.Fields(c.command+" "+flags)...)
			for key := range strings.FieldsSeq(c.keys) {
				if value, ok := got[key]; !ok || !reflect.DeepEqual(value, want[key]) {
					t.Errorf("%s %s: %s is %v, want %v", c.path, flags, key, value, want[key])
				}
			}
		}
		for query, args := range map[string]string{
			"from=Madrid&to=Warsaw&fail=Milan--Marseille": "Madrid Warsaw --fail Milan--Marseille",
			"view=overview":                      "--view overview",
			"view=preserver&node=Oslo&node=Rome": "--view preserver --nodes Oslo,Rome",
		} {
			if string(fetch("api/picture?"+query)) != run(t, strings.Fields("draw @backbone -o - "+args+" "+flags)...) {
				t.Errorf("the picture for %s %s is not that of draw", query, flags)
			}
		}
	}
}
