// Package memory tells how much memory this process can hope to get. Go cannot
// recover from running out, so a request that is sure to must be refused beforehand.
package memory

import (
	"fmt"
	"sync"
)

// Limit returns the least of the machine's memory and the limits on this process,
// in bytes. Where those are not known it returns the greatest int64.
var Limit = sync.OnceValue(findLimit)

// Check returns an error if so many bytes are past [Limit]. what names the thing that needs them.
func Check(bytes float64, what string) error {
	const gigabyte = 1 << 30
	if limit := float64(Limit()); bytes > limit {
		return fmt.Errorf("%s needs about %.1f GB of memory, and this process can have %.1f GB", what, bytes/gigabyte, limit/gigabyte)
	}
	return nil
}
