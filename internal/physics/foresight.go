package physics

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// Foresee is what nobody can know: the devices as they really are, with each vehicle's real arrivals, and each slot's
// conditions as they will turn out.
func (b *Building) Foresee() (planner.Building, func(slot int) planner.Conditions) {
	foreseen := b.actual
	foreseen.Devices = slices.Clone(b.actual.Devices)
	for i, d := range foreseen.Devices {
		lateness := func(day int) time.Duration { return b.lateness(d.Name(), day) }
		foreseen.Devices[i] = device.WithKnownLateness(d, lateness)
	}

	step := b.world.setting.Calendar.Step()
	conditions := func(slot int) planner.Conditions {
		middle := time.Duration(slot)*step + step/2
		return b.trueConditions(slot, middle)
	}
	return foreseen, conditions
}
