package linkstate

import (
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/detour/detour/graphio/internal/draft"
	"github.com/detour/detour/graphio/internal/rate"
	"github.com/detour/detour/internal/prefix"
)

// maxStatement is far longer than any line of a dump that matters. Longer ones are not matched against patterns.
const maxStatement = 1024

// A pattern is a regular expression for the start of a tidied line, in any case.
// It may use the placeholders below, each of which captures its text.
type pattern struct {
	start string // the plain text that it starts with, which rules out most lines at once
	re    *regexp.Regexp
}

var placeholders = strings.NewReplacer(
	"{n}", `(\d{1,10})`,
	"{hex}", `(?:0x)?([0-9a-f]{1,8})`,
	"{ip}", `(\d{1,3}\.\d{1,3}\.\d{1,3}\.\d{1,3})`,
	"{word}", `(\S+)`,
	"{system}", `([0-9a-f]{4}\.[0-9a-f]{4}\.[0-9a-f]{4})`,
	// A router or one of its LANs, such as r1.00, and then an LSP of either, such as r1.00-00.
	"{node}", `(\S+\.[0-9a-f]{2})`,
	"{lsp}", `(\S+\.[0-9a-f]{2}-[0-9a-f]{2})`,
)

// patterns holds those compiled so far, so that a program pays only for the vendors that it meets.
var patterns sync.Map

func compile(source string) *pattern {
	if p, done := patterns.Load(source); done {
		return p.(*pattern)
	}
	expanded := placeholders.Replace(source)
	start, _ := regexp.MustCompile(strings.TrimSuffix(expanded, "$")).LiteralPrefix()
	p := &pattern{start, regexp.MustCompile(`(?i)^(?:` + expanded + `)`)}
	patterns.Store(source, p)
	return p
}

// match returns the whole match and what was captured, or nil.
func (p *pattern) match(line string) []string {
	if len(line) < len(p.start) || len(line) > maxStatement || !strings.EqualFold(line[:len(p.start)], p.start) {
		return nil
	}
	return p.re.FindStringSubmatch(line)
}

// A rule says what one kind of line means.
type rule struct {
	*pattern
	apply func(captured []string)
}

// on returns a rule. What the pattern captures is numbered from 1.
func on(source string, apply func(captured []string)) rule { return rule{compile(source), apply} }

// skip returns a rule for a line that means nothing here.
func skip(source string) rule { return on(source, func([]string) {}) }

// A vendor is one way of printing a protocol's database.
type vendor struct {
	// command prints the database in full.
	command string
	// headings are the lines that start this vendor's output, and rules are for the lines after one.
	headings, rules []rule
	// vital matches the start of the lines that some rule must understand, or else a link may be lost.
	vital *pattern
	// end, if not nil, is called when the vendor's output is over.
	end func()
	// dialect holds the system's defaults in OSPF.
	dialect prefix.Dialect
}

// number returns what {n} has captured.
func number(digits string) int64 {
	n, _ := strconv.ParseInt(digits, 10, 64) // the pattern has checked it
	return n
}

// hexNumber returns what {hex} has captured.
func hexNumber(digits string) uint32 {
	n, _ := strconv.ParseUint(digits, 16, 32) // the pattern has checked it
	return uint32(n)
}

// parseAddress returns an IPv4 or IPv6 address, or fails.
func parseAddress(d *draft.Draft, text string) netip.Addr {
	a, err := netip.ParseAddr(text)
	if err != nil {
		d.Fail("%.60q is not an address", text)
	}
	return a
}

// parseSubnet returns a subnet such as 10.0.0.0/24, or fails.
func parseSubnet(d *draft.Draft, text string) netip.Prefix {
	p, err := netip.ParsePrefix(text)
	if err != nil {
		d.Fail("%.60q is not a subnet", text)
	}
	return p.Masked()
}

// masked returns the subnet of an address and a mask. It is not valid if either is not.
func masked(address, mask netip.Addr) netip.Prefix {
	return netip.PrefixFrom(address, lengthOf(mask)).Masked()
}

// lengthOf returns the length of a mask such as 255.255.255.0, or -1 if its ones have gaps.
func lengthOf(mask netip.Addr) int {
	ones, bits := net.IPMask(mask.AsSlice()).Size()
	if bits == 0 {
		return -1
	}
	return ones
}

// bitsPerSecond returns a bandwidth such as 10Gbps, or 0 if it is none.
func bitsPerSecond(figure string) float64 {
	r, ok := rate.Parse(figure, 0, rate.Marks{Decimal: '.'})
	if !ok || !r.InBits {
		return 0
	}
	return r.Value
}
