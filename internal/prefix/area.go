package prefix

import (
	"cmp"
	"net/netip"
	"strconv"
)

// The names of areas that have a meaning.
const (
	Backbone = "0.0.0.0"
	Level1   = "L1"
	Level2   = "L2"
)

// IsLevel reports whether an area is a level of IS-IS.
func IsLevel(area string) bool { return area == Level1 || area == Level2 }

// AreaID returns the dotted form of an OSPF area's id, which routers also print as one number. It returns "" if text is neither.
func AreaID(text string) string {
	if id, err := strconv.ParseUint(text, 10, 32); err == nil {
		return netip.AddrFrom4([4]byte{byte(id >> 24), byte(id >> 16), byte(id >> 8), byte(id)}).String()
	}
	if id, err := netip.ParseAddr(text); err == nil && id.Is4() {
		return id.String()
	}
	return ""
}

// AreaName returns the one spelling of an area's name: [AreaID] if it is an id, and otherwise the name itself.
func AreaName(text string) string { return cmp.Or(AreaID(text), text) }
