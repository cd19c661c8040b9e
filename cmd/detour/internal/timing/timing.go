// Package timing holds the benchmarks of whole commands. They cannot be with the
// library's, in package bench, which may not import the application.
package timing
