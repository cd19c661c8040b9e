// Package nested reads and writes the formats that are made of lists within lists,
// such as GML, GraphML, DOT and JSON. Each has a file of its own.
package nested
