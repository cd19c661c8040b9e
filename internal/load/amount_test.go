package load_test

import (
	"math"
	"testing"

	"github.com/detour/detour/internal/load"
)

func TestTakingAHugeAmountAwayLeavesTheSmallOne(t *testing.T) {
	for _, huge := range []float64{4e11, 1e17} {
		scale := load.NewScale(huge, 2)
		sum := scale.Amount(1).Plus(scale.Amount(huge))
		if got := scale.Traffic(sum.Minus(scale.Amount(huge))); got != 1 {
			t.Errorf("beside %g, 1 becomes %v", huge, got)
		}
	}
}

func TestASplitIsAsNearAsAFloat(t *testing.T) {
	for _, whole := range []float64{1e-300, 1, 4e11, 1e300} {
		scale := load.NewScale(whole, 1000)
		for parts := int32(2); parts < 50; parts++ {
			if got := scale.Traffic(load.NewSplit(parts).Of(scale.Amount(whole))); math.Abs(got*float64(parts)/whole-1) > 1e-15 {
				t.Errorf("%g in %d parts is %v", whole, parts, got)
			}
		}
	}
}
