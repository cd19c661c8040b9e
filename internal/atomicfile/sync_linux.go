package atomicfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// flushFileSystem flushes the whole file system that dir is on.
func flushFileSystem(dir string) error {
	file, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(os.NewSyscallError("syncfs", unix.Syncfs(int(file.Fd()))), file.Close())
}
