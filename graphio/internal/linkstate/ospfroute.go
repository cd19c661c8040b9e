package linkstate

import (
	"net/netip"
	"strings"
)

// lsInfinity is the metric of a summary or an external route that cannot be reached.
const lsInfinity = 1<<24 - 1

// A route is the body of a summary LSA or an external one, which is of type 3, 4, 5 or 7.
type route struct {
	// prefix is set once the LSA is whole.
	prefix netip.Prefix
	// metric is -1 until it is read.
	metric int64
	// An external route has these. metricType is "1" or "2".
	metricType string
	forward    netip.Addr
}

// setMask takes the mask of a LAN or a route, as /24 or as 255.255.255.0.
func (db *ospfDatabase) setMask(mask string) {
	l := db.lsa
	if l.kind.isRoute() && l.maskLength >= 0 {
		db.Fail("this mask belongs to no LSA: lines are missing before it")
	}
	if digits, isLength := strings.CutPrefix(mask, "/"); isLength {
		l.maskLength = int(number(digits))
	} else {
		l.maskLength = lengthOf(parseAddress(db.Draft, mask))
	}
}

// setRouteMetric keeps a route's first metric. Later ones are for other topologies.
func (db *ospfDatabase) setRouteMetric(digits string) {
	switch l := db.lsa; {
	case l.id == "" || l.kind == opaqueLSA:
	case !l.kind.isRoute():
		db.Fail("this metric belongs to no summary or external LSA: lines are missing before it")
	case number(digits) > lsInfinity:
		db.Fail("the metric %s is above OSPF's limit of %d", digits, lsInfinity)
	case l.metric < 0:
		l.metric = number(digits)
	}
}

// setMetricType and setForward keep the first value too.
func (db *ospfDatabase) setMetricType(digit string) {
	if db.lsa.metricType == "" {
		db.lsa.metricType = digit
	}
}

func (db *ospfDatabase) setForward(address string) {
	if !db.lsa.forward.IsValid() {
		db.lsa.forward = parseAddress(db.Draft, address)
	}
}

// endRoute checks that a route's LSA is whole, and sets its prefix.
func (db *ospfDatabase) endRoute(l *lsa) {
	if l.kind == asbrSummaryLSA {
		l.maskLength = 32 // the ID is a router's, whatever mask is shown
	}
	l.prefix = l.subnet()
	switch {
	case !l.prefix.IsValid() || l.metric < 0:
		db.FailAt(l.line, "this LSA is cut short: it lacks its address, its mask or its metric")
	case l.kind.isExternal() && (l.metricType == "" || !l.forward.IsValid()):
		db.FailAt(l.line, "this LSA is cut short: it lacks its type of metric or its forwarding address")
	}
}

// subnet returns the prefix of a LAN or a route, if its LSA shows it. The ID may have
// host bits set: a LAN's is a router's address, and for routes see RFC 2328, appendix E.
func (l *lsa) subnet() netip.Prefix {
	if named, err := netip.ParsePrefix(l.id); err == nil { // as BIRD has it
		return named.Masked()
	}
	address, _ := netip.ParseAddr(l.id)
	return netip.PrefixFrom(address, l.maskLength).Masked()
}

// propagates returns the P bit of an LSA of type 7. One that has it must
// have a forwarding address (RFC 3101, section 2.3), which stands in where the bit is not shown.
func (l *lsa) propagates() bool {
	if l.options.shown&nssaOption != 0 {
		return l.options.set&nssaOption != 0
	}
	return !l.forward.IsUnspecified()
}
