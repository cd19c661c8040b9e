// Package atomicfile makes files appear whole or not at all, and keeps track
// of temporary files so that an interrupted program can remove them.
//
// That holds across a power cut too. Contents are flushed to the disk before they
// get their name, and the folder that holds the name is flushed afterwards.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

var temporary = struct {
	sync.Mutex
	paths     map[string]bool
	abandoned bool
}{paths: make(map[string]bool)}

// Write calls fill with a buffered writer, and puts what it wrote at path only
// if it returns nil. A device or a pipe, which cannot be replaced, is written directly.
func Write(path string, fill func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(fillBuffered(file, fill), file.Close())
	}

	var file *os.File
	temp, remove, err := track(filepath.Dir(path), func(temp string) (err error) {
		file, err = os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		return err
	})
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	defer remove()
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	err = fillBuffered(file, fill)
	if err == nil {
		err = syncFile(file)
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return err
	}
	return publish(temp, path)
}

// Create is like [Write] for a new file in the folder that [WriteDir] gives its
// fill. That folder appears as a whole, so the file needs no temporary name of its own.
func Create(path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	return errors.Join(fillBuffered(file, fill), file.Close())
}

func fillBuffered(file *os.File, fill func(io.Writer) error) error {
	w := bufio.NewWriterSize(file, 64<<10)
	if err := fill(w); err != nil {
		return err
	}
	return w.Flush()
}

// TempDir makes a hidden folder in parent. Call remove when done with it, even
// after renaming it into place.
func TempDir(parent string) (dir string, remove func(), err error) {
	dir, remove, err = track(parent, func(temp string) error { return os.Mkdir(temp, 0o777) })
	if err != nil {
		return "", nil, fmt.Errorf("cannot make a folder in %s: %w", parent, err)
	}
	return dir, remove, nil
}

// track creates something under a fresh name in dir, and remembers it for Abandon.
func track(dir string, create func(path string) error) (path string, remove func(), err error) {
	path = filepath.Join(dir, ".detour-"+rand.Text()[:12]+".tmp")
	temporary.Lock()
	defer temporary.Unlock()
	if temporary.abandoned {
		return "", nil, errors.New("interrupted")
	}
	if err := create(path); err != nil {
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err // the temporary name would only confuse
		}
		return "", nil, err
	}
	temporary.paths[path] = true
	return path, func() {
		_ = os.RemoveAll(path)
		temporary.Lock()
		defer temporary.Unlock()
		delete(temporary.paths, path)
	}, nil
}

// Abandon removes every temporary file and folder, and refuses new ones. It is
// for a program that is about to exit with work still under way.
func Abandon() {
	temporary.Lock()
	defer temporary.Unlock()
	temporary.abandoned = true
	for path := range temporary.paths {
		_ = os.RemoveAll(path)
	}
}
