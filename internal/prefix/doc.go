// Package prefix holds what routers announce, and what border routers pass on from one area to another.
//
// A reader of dumps fills a [Database]. [Infer] sets that beside the links, and so finds the policy
// behind it, which it returns as a [Table]. Routing needs only the table, which still holds when links fail.
package prefix
