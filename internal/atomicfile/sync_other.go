//go:build !linux

package atomicfile

import "errors"

func flushFileSystem(string) error { return errors.ErrUnsupported }
