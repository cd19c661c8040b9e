// Command detour finds the shortest routes that remain when links fail.
package main

import (
	"os"

	"github.com/detour/detour/cmd/detour/internal/cli"
)

func main() { os.Exit(cli.Main()) }
