package english

import "testing"

func TestNumbersAndCounts(t *testing.T) {
	for got, want := range map[string]string{
		Grouped("1234567.12345"): "1,234,567.12345",
		Grouped("inf"):           "inf",
		Number(-123):             "-123",
		Number(-1000):            "-1,000",
		Count(0, "link"):         "0 links",
		Count(1, "link"):         "1 link",
		Count(100000, "link"):    "100,000 links",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
