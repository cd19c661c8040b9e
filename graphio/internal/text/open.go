// Package text turns a file as people save it into clean text: decompressed,
// in UTF-8 without a byte-order mark, and with "\n" for every line ending.
package text

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/detour/detour/internal/parallel"
)

// The limits on decompressed size. Graph files shrink by a factor of 3 to 60,
// so the ratio stops a decompression bomb long before MaxSize would.
const (
	MaxSize   = 64 << 30
	MaxRatio  = 500
	ratioFrom = 32 << 20
)

// HeadSize is how much text is read ahead to tell the format.
const HeadSize = 1 << 20

// A Head is the start of a text.
type Head struct {
	Text []byte
	// Whole says that nothing follows.
	Whole bool
}

// A Reader delivers clean text, from the start of its Head.
type Reader struct {
	*bufio.Reader
	Head    Head
	cleaner cleaner
	release func()
	long    []byte
}

// Open starts to read r. The encoding is a name such as "latin2", or "" to
// detect it. Close the Reader afterwards.
func Open(r io.Reader, encoding string) (*Reader, error) {
	t := &Reader{release: func() {}}
	plain, err := t.decompress(r)
	if err == nil {
		plain, err = decode(bufio.NewReader(plain), encoding)
	}
	if err != nil {
		t.Close()
		return nil, err
	}
	clean := t.cleaner.wrap(plain, encoding == "")
	head, err := io.ReadAll(io.LimitReader(clean, HeadSize))
	if err != nil {
		t.Close()
		return nil, fmt.Errorf("line %d: %w", 1+bytes.Count(head, []byte{'\n'}), err)
	}
	t.Head = Head{head, len(head) < HeadSize}
	t.Reader = bufio.NewReaderSize(io.MultiReader(bytes.NewReader(head), clean), min(len(head), 64<<10))
	return t, nil
}

// Close frees the decompressor. It leaves the underlying reader open.
func (t *Reader) Close() { t.release() }

// Guessed reports whether any byte so far was taken for Windows-1252.
func (t *Reader) Guessed() bool { return t.cleaner.guessed }

var bzip2Magic = regexp.MustCompile(`^BZh[1-9](1AY&SY|\x17rE8P)`)

func (t *Reader) decompress(r io.Reader) (io.Reader, error) {
	m := &meter{packed: counter{Reader: r}}
	in := bufio.NewReaderSize(&m.packed, 32<<10)
	magic, err := in.Peek(10)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	has := func(prefix string) bool { return bytes.HasPrefix(magic, []byte(prefix)) }
	switch {
	case has("\x1f\x8b"):
		z, err := gzip.NewReader(in)
		if err != nil {
			return nil, fmt.Errorf("the gzip data is cut short or damaged: %w", err)
		}
		m.plain, m.method = z, "gzip"
	case bzip2Magic.Match(magic):
		m.plain, m.method = bzip2.NewReader(in), "bzip2"
	case has("\x28\xb5\x2f\xfd"), has("\x50\x2a\x4d\x18"): // pzstd starts with a skippable frame
		z, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(128<<20))
		if err != nil {
			return nil, err
		}
		m.plain = z
		m.method = "zstd"
		t.release = z.Close
	case has("\xfd7zXZ"):
		return nil, errors.New("this is xz data; unpack it with xz -d, or use gzip, bzip2 or zstd")
	case has("PK\x03\x04"), has("\xd0\xcf\x11\xe0"):
		return nil, errors.New("this is a zip archive or a workbook; unpack it, or save the sheet as CSV")
	default:
		m.plain = in
		return m, nil
	}
	return t.readAhead(m), nil
}

// readAhead decompresses on a goroutine of its own, one block ahead of the
// parser. Close waits for it, so the source is not touched afterwards.
func (t *Reader) readAhead(plain io.Reader) io.Reader {
	const block = 256 << 10 // large enough that handing one over costs nothing beside filling it
	out, in := io.Pipe()
	done, release := make(chan struct{}), t.release
	var relay parallel.Relay // for a panic in the caller's reader
	go func() {
		defer close(done)
		relay.Guard(func() {
			blocks := bufio.NewWriterSize(in, block)
			_, err := blocks.ReadFrom(plain)
			in.CloseWithError(errors.Join(blocks.Flush(), err))
		}, func() { in.CloseWithError(io.ErrUnexpectedEOF) })
	}()
	t.release = func() {
		_ = out.Close() // closing a pipe cannot fail
		<-done
		release()
		relay.Raise()
	}
	return bufio.NewReaderSize(out, block)
}

type counter struct {
	io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.n += int64(n)
	return n, err
}

// A meter enforces the size limits.
type meter struct {
	packed counter
	plain  io.Reader
	method string
	n      int64
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.plain.Read(p)
	m.n += int64(n)
	switch {
	case m.n > MaxSize:
		return 0, fmt.Errorf("the text is longer than the limit of %d GiB", MaxSize>>30)
	case m.n > ratioFrom && m.n > MaxRatio*m.packed.n:
		return 0, fmt.Errorf("the %s data grows past the limit of %d times its size; if it is sound, decompress it first", m.method, MaxRatio)
	case err != nil && !errors.Is(err, io.EOF) && m.method != "":
		return n, fmt.Errorf("the %s data is cut short or damaged: %w", m.method, err)
	}
	return n, err
}
