package bench

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/detour/detour/graphio"
	"github.com/detour/detour/igp"
)

// manyPrefixes returns FRR's dump of 1,000 routers in IS-IS, with 2,000 links and 100,000 prefixes.
// Their metrics differ, and one prefix in ten has a second origin nearby, as a dual-homed customer's would.
func manyPrefixes() string {
	const routers, each, nearby = 1000, 100, 30
	random, lsps := rand.New(rand.NewPCG(1, 1)), make([]strings.Builder, routers)
	for v := range routers {
		for _, w := range []int{(v + 1) % routers, (v + 2 + random.IntN(nearby)) % routers} {
			cost := 1 + random.IntN(100)
			fmt.Fprintf(&lsps[v], "  Extended Reachability: 0000.0000.%04d.00 (Metric: %d)\n", w, cost)
			fmt.Fprintf(&lsps[w], "  Extended Reachability: 0000.0000.%04d.00 (Metric: %d)\n", v, cost)
		}
		for i := range each {
			origins := []int{v}
			if i%10 == 9 {
				origins = append(origins, (v+1+random.IntN(nearby))%routers)
			}
			for _, origin := range origins {
				fmt.Fprintf(&lsps[origin], "  Extended IP Reachability: %d.%d.%d.0/24 (Metric: %d)\n", 20+v/256, v%256, i, random.IntN(20))
			}
		}
	}
	var dump strings.Builder
	dump.WriteString("Area core:\nIS-IS Level-2 link-state database:\nLSP ID  PduLen  SeqNumber  Chksum  Holdtime  ATT/P/OL\n")
	for v := range lsps {
		fmt.Fprintf(&dump, "0000.0000.%04d.00-00  1400  0x00000001  0x1234  1100  0/0/0\n  Protocols Supported: IPv4\n%s\n", v, lsps[v].String())
	}
	fmt.Fprintf(&dump, "    %d LSPs\n", routers)
	return dump.String()
}

// BenchmarkImpactPrefixes loads that dump and fails every link and router, on one thread.
// The memory is all that the process has taken from the system, so run it alone.
func BenchmarkImpactPrefixes(b *testing.B) {
	dump := manyPrefixes()
	for b.Loop() {
		start := time.Now()
		n, _, err := graphio.ReadNetwork([]graphio.Input{{Reader: strings.NewReader(dump)}}, graphio.Options{})
		check(b, err)
		b.ReportMetric(time.Since(start).Seconds(), "s/load")
		if count := len(n.Prefixes.Names()); count != 100_000 {
			b.Fatalf("read %d prefixes", count)
		}
		start = time.Now()
		_, err = igp.Impact(b.Context(), n, nil, igp.ImpactOptions{Uniform: true, Threads: 1})
		check(b, err)
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		b.ReportMetric(time.Since(start).Seconds(), "s/impact")
		b.ReportMetric(float64(memory.Sys)/1e6, "MB")
		b.ReportMetric(0, "ns/op")
	}
}
