package cli

import (
	"errors"
	"regexp"
	"strings"

	"github.com/detour/detour/internal/job"
)

// optionOrQuote matches a field of graphio.Options, with any value, or else text in quotes.
var optionOrQuote = regexp.MustCompile(`Options\.([A-Z]\w*)(?: = "([^"]*)")?|"(?:\\.|[^"\\])*"`)

// withFlags rewrites a message of the library for the command line: Options.Cost = "hops"
// becomes --cost hops. What is in quotes came from the user's file, and stays as it is.
func withFlags(message string) string {
	return optionOrQuote.ReplaceAllStringFunc(message, func(match string) string {
		parts := optionOrQuote.FindStringSubmatch(match)
		field, value := parts[1], parts[2]
		if field == "" {
			return match
		}
		return strings.TrimSpace("--" + strings.ToLower(field) + " " + value)
	})
}

// clashingFlags matches cobra's error for flags that exclude each other.
var clashingFlags = regexp.MustCompile(`^if any flags in the group .*; \[(.*)\] were all set$`)

// explain returns an error's text in the terms of the command line.
func explain(err error) string {
	text := clashingFlags.ReplaceAllString(withFlags(err.Error()), "these flags cannot be used together: $1")
	if errors.Is(err, job.ErrNotUniform) {
		text += "; to count links instead, use --cost hops"
	}
	return text
}
