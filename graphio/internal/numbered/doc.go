// Package numbered reads the formats that declare how many nodes there are, and
// then refer to each by its number. Each has a file of its own.
package numbered
