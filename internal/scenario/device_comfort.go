package scenario

import (
	"github.com/gridmoot/gridmoot/planner/device"
)

// Comfort is the range in which a tank or a room must stay.

var reserveKey = numberField("reserve_k", between(0, 100),
	"What the plan keeps above min_c, or under max_c if it cools, for tracking to draw on").withDefault(0)

// checkComfort refuses targets that contradict each other.
func checkComfort(o object, c device.Comfort) {
	o.checkAtMost("min_c", c.MinC, "max_c", c.MaxC)
	o.checkAtMost("reserve_k", c.ReserveK, "max_c less min_c", c.MaxC-c.MinC)
	if !c.Cooled {
		o.checkAtMost("final_c", c.FinalC, "max_c", c.MaxC)
	} else if o.has("final_c") {
		o.checkAtMost("min_c", c.MinC, "final_c", c.FinalC)
	}
}
