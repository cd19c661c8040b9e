//go:build !linux

package memory

import "math"

func findLimit() int64 { return math.MaxInt64 }
