package memory

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

func findLimit() int64 {
	limit := uint64(math.MaxInt64)
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) == nil {
		limit = (uint64(info.Totalram) + uint64(info.Totalswap)) * uint64(info.Unit) //nolint:unconvert // they are 32 bits on some processors
	}
	var r syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_DATA, &r) == nil {
		limit = min(limit, r.Cur)
	}
	// The limit on address space also counts what the runtime has only reserved, which is over 1 GB.
	if syscall.Getrlimit(syscall.RLIMIT_AS, &r) == nil {
		reserved := firstNumber("/proc/self/statm", 0) * uint64(os.Getpagesize())
		limit = min(limit, r.Cur-min(r.Cur, reserved))
	}
	return int64(min(limit, groupLimit()))
}

// groupLimit returns the limit of the process's control group or any above it, as containers and Slurm set one.
func groupLimit() uint64 {
	limit := uint64(math.MaxInt64)
	text, _ := os.ReadFile("/proc/self/cgroup") // without it there is no group
	for line := range strings.Lines(string(text)) {
		// A line is ID:CONTROLLERS:GROUP, and version 2 of control groups names no controller.
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		root, file := "/sys/fs/cgroup", "memory.max"
		if fields[1] == "memory" {
			root, file = "/sys/fs/cgroup/memory", "memory.limit_in_bytes"
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			limit = min(limit, firstNumber(path.Join(root, group, file), math.MaxInt64))
			if group == "/" {
				break
			}
		}
	}
	return limit
}

// firstNumber returns the number that a file starts with, or otherwise the fallback.
func firstNumber(file string, fallback uint64) uint64 {
	text, _ := os.ReadFile(file) // a missing file has no number
	first, _, _ := strings.Cut(strings.TrimSpace(string(text)), " ")
	if n, err := strconv.ParseUint(first, 10, 64); err == nil {
		return n
	}
	return fallback
}
