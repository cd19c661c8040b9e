package graphio_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"testing"

	"github.com/detour/detour/graphio"
)

type panicReader struct{}

func (panicReader) Read([]byte) (int, error) { panic("mine") }

// Compressed input is read on another goroutine.
func TestAPanicInTheReaderReachesTheCaller(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	for i := range 200_000 {
		fmt.Fprintln(w, i, i+1)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	defer func() {
		if got := recover(); got != "mine" {
			t.Errorf("recovered %v", got)
		}
	}()
	half := io.LimitReader(&packed, int64(packed.Len()/2))
	_, _, _ = graphio.Read(io.MultiReader(half, panicReader{}), graphio.Options{})
}
