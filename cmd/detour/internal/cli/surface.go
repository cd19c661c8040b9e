package cli

import (
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by the release script's linker flags.
var version string

// currentVersion falls back on what "go install" recorded.
func currentVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// Commands returns every command, the root first, for tests that check the
// whole command line.
func Commands() []*cobra.Command {
	root := new(app).rootCommand()
	root.InitDefaultVersionFlag()
	commands := []*cobra.Command{root}
	for i := 0; i < len(commands); i++ {
		commands = append(commands, commands[i].Commands()...)
	}
	return commands
}
