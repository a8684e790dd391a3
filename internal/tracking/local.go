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
	horizon, planned := s.ahead(min(s.planSlots(), s.Slot+lookAheadSlots))

	tracker, err := newTracker(s, horizon, planned)
	if err != nil {
		return Decision{}, err
	}
	best, err := tracker.Steer(nil)
	if err != nil {
		return Decision{}, err
	}
	return Decision{Setpoints: best.Column(0)}, nil
}

// newTracker has the reserves full again by midnight. Tomorrow's plan needs them from its first slot, so all buildings
// would otherwise fill them at once.
func newTracker(s Situation, horizon planner.Horizon, planned planner.Schedule) (*planner.Tracker, error) {
	isLastDay := s.Day.End == s.Day.Calendar.Slots()
	if isLastDay {
		return planner.NewTracker(s.Building, s.States, horizon, planned)
	}
	return planner.NewTrackerUntil(s.Building, s.States, horizon, planned, s.Day.End)
}
