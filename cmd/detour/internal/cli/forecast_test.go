package cli

import (
	"strings"
	"testing"
	"time"
)

func TestSlowWarning(t *testing.T) {
	for _, c := range []struct {
		seconds     time.Duration
		done, total int64
		want        string
	}{
		{3, 0, 10, ""}, {3, 1, 100, ""}, {6, 0, 10, "not even the first step"},
		{3, 1, 401, "20 more minutes"}, {3, 1, 6001, "5 more hours"}, {3, 1, 1 << 62, "more days"},
	} {
		if got := slowWarning(c.seconds*time.Second, c.done, c.total); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
