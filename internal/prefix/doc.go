// Package prefix holds what routers announce, and what border routers pass on from one area to another.
package prefix
