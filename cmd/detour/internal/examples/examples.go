// Package examples holds the networks that are built into the command.
package examples

import (
	"fmt"
	"strings"

	"github.com/detour/detour/graph"
)

// Load returns the example with the given name, such as "@backbone". Its links cost 1.
func Load(name string) (*graph.Graph, error) {
	var b graph.Builder
	var lines []string
	switch name {
	case "@backbone":
		for _, c := range cities {
			b.SetLocation(c.name, c.longitude, c.latitude)
		}
		lines = fibre
	case "@ring4":
		lines = []string{"A B C D A"}
	default:
		return nil, fmt.Errorf("no example is named %s; there are @backbone and @ring4 (for a file of that name, write ./%[1]s)", name)
	}
	for _, line := range lines {
		stops := strings.Fields(line)
		for i := 1; i < len(stops); i++ {
			b.AddLink(stops[i-1], stops[i], 1, 1)
		}
	}
	return b.Build()
}
