package tracking

import (
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// localLookAhead is how far local tracking plans. It keeps a slot's problem small when the plan covers days.
const localLookAhead = 24 * time.Hour

// keepToPlan plans the slots ahead with the building's power as near to its plan as comfort allows.
func keepToPlan(s Situation) (Decision, error) {
	lookAheadSlots := int(localLookAhead / s.Day.Calendar.Step())
	end := min(s.planSlots(), s.Slot+lookAheadSlots)
	horizon, planned := s.ahead(end)

	tracker, err := planner.NewTrackerUntil(s.Building, s.States, horizon, planned, s.reserveUntil())
	if err != nil {
		return Decision{}, err
	}
	defer tracker.Close()

	// A member that cannot read the agreement still has its plan, which the network can carry.
	agreement, err := s.agreement()
	if err == nil {
		// The tracker takes each fence's weight, and sets the fine itself.
		const unitFine = 1
		tracker.KeepWithin(s.fences(agreement, end, unitFine))
	}
	best, err := tracker.Steer(nil)
	if err != nil {
		return Decision{}, err
	}
	return Decision{Setpoints: best.Column(0)}, nil
}
