package consensus

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestALoneMemberHasItsShareOfThePricesAndLimits(t *testing.T) {
	terms := &Terms{
		Members:   4,
		Quadratic: []float64{0.5},
		Requests:  []Request{{Floor: []float64{-8}, Ceiling: []float64{20}}},
	}

	own := terms.perMember()
	testkit.AllNear(t, "the quadratic price", own.Quadratic, []float64{2}, 0)
	testkit.AllNear(t, "the floor", own.Requests[0].Floor, []float64{-2}, 0)
	testkit.AllNear(t, "the ceiling", own.Requests[0].Ceiling, []float64{5}, 0)
	testkit.AllNear(t, "the community's ceiling", terms.Requests[0].Ceiling, []float64{20}, 0)
}
