package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// The calls whose order makes a file durable. They are variables so that a test can watch that order.
var (
	flush    = (*os.File).Sync
	flushAll = flushFileSystem
	rename   = os.Rename
)

// syncFile flushes an open file or folder. A file system that cannot do that is no reason to fail.
func syncFile(file *os.File) error {
	if err := flush(file); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}

func syncPath(path string, isDir bool) error {
	mode := os.O_RDONLY
	if runtime.GOOS == "windows" {
		if isDir {
			return nil // Windows cannot flush a folder, and journals its names by itself
		}
		mode = os.O_RDWR // nor a file that is open only for reading
	}
	file, err := os.OpenFile(path, mode, 0)
	if isDir && errors.Is(err, fs.ErrPermission) {
		return nil // a drop box, which can be written but not read
	} else if err != nil {
		return err
	}
	return errors.Join(syncFile(file), file.Close())
}

// syncTree flushes a folder and all that it holds. A flush takes some milliseconds,
// and a folder may hold thousands of files, so it asks for one of the whole file system if it can.
func syncTree(dir string) error {
	if err := flushAll(dir); !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		return syncPath(path, entry.IsDir())
	})
}

// publish gives its final name to something that has been flushed.
func publish(temp, path string) error {
	if err := rename(temp, path); err != nil {
		return err
	}
	return syncPath(filepath.Dir(path), true)
}
