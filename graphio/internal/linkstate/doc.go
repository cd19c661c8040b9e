// Package linkstate reads the link-state databases of routers, as they are pasted from a terminal.
//
// It has three layers:
//
//   - terminal.go and session.go turn a terminal's log into statements, and give each to the
//     vendor whose heading came last;
//   - a file for each vendor, such as junosospf.go, says what that vendor's statements mean;
//   - ospf.go and isis.go hold the LSAs and LSPs of all vendors and keep the newest, and
//     lsdb.go turns those into a graph. ospfprefixes.go and isisprefixes.go list the prefixes that they announce.
package linkstate
