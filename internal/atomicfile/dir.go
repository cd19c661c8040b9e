package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteDir calls fill with an empty folder, and puts that at dir only if it
// returns nil. A folder that is there already is replaced only if replaceable
// returns nil, which is asked before fill and again after it.
func WriteDir(dir string, replaceable func() error, fill func(temp string) error) error {
	check := func() error {
		there, err := os.Stat(dir)
		if errors.Is(err, fs.ErrNotExist) {
			if _, err := os.Lstat(dir); err == nil {
				return errors.New(dir + " is a link that leads nowhere; name a new or empty folder")
			}
			return nil
		} else if err != nil {
			return err
		}
		if !there.IsDir() {
			return errors.New(dir + " is not a folder; name a new or empty one")
		}
		if here, err := os.Stat("."); err == nil && os.SameFile(here, there) {
			return errors.New("cannot replace the current folder; name a new one")
		}
		return replaceable()
	}
	// What is checked must be what is replaced, also for a name such as missing/../old.
	dir = filepath.Clean(dir)
	if err := check(); err != nil {
		return err
	}
	path, err := resolve(dir)
	if err != nil {
		return err
	}
	temp, remove, err := TempDir(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer remove()
	if err := fill(temp); err != nil {
		return err
	}
	if err := syncTree(temp); err != nil {
		return err
	}
	if err := check(); err != nil { // filling may have taken hours
		return err
	}
	return replace(path, temp)
}

// resolve follows the links in a path that need not exist.
func resolve(path string) (string, error) {
	if target, err := filepath.EvalSymlinks(path); !errors.Is(err, fs.ErrNotExist) {
		return target, err
	}
	return path, nil
}

// replace puts the folder fresh at path. No rename replaces a full folder, so the old one steps aside first.
func replace(path, fresh string) error {
	aside, remove, err := TempDir(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer remove()
	if info, err := os.Stat(path); err == nil {
		_ = os.Chmod(fresh, info.Mode().Perm()) // some file systems have no modes
	}
	old := filepath.Join(aside, "old")
	if err := os.Rename(path, old); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := publish(fresh, path); err != nil {
		_ = os.Rename(old, path) // there may be none, or the new folder may be in its place
		return err
	}
	return nil
}
