package tracking

import (
	"errors"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/planner"
)

// Mode is how a member answers a day that turns out otherwise than was forecast.
type Mode string

// The modes have the words of the flag --tracking.
const (
	// None applies the planned set-points as they are.
	None Mode = "none"
	// Local keeps the building's power at its plan.
	Local Mode = "local"
	// Community keeps the community's energy cost and fines lowest.
	Community Mode = "community"
)

// IsKnown tells whether a user's word is one of the modes.
func (m Mode) IsKnown() bool {
	return m == None || m == Local || m == Community
}

// Situation is all that a member knows at the start of a slot. Its profiles start with the day's first slot.
type Situation struct {
	Building planner.Building
	// Day is the day's slots, with the forecast that they were planned with. Forecast is the latest one.
	Day      planner.Horizon
	Forecast func(slot int) planner.Conditions
	// Slot counts from the start of the day.
	Slot   int
	States []planner.State

	// Plan is the schedule that the member follows. It may reach beyond the day.
	Plan planner.Schedule
	// AgreedW is the power of the plan that the member agreed to, before any replanning.
	AgreedW []int64
	// SpreadW is the uncertainty that the member declared with it.
	SpreadW []int64
	// BaselineW is the power that the member has promised for this slot.
	BaselineW   int64
	ConnectionW int64
	// ReadingsW has the measured power of each slot that has ended.
	ReadingsW []int64
	// TotalsW is the same for the whole community. Only a peak charge needs it.
	TotalsW []int64

	// Agreement is called only if it is needed.
	Agreement func() (Agreement, error)
	// Heard is from the latest cover. It is empty if there was none.
	Heard Heard
}

// Agreement is what the community has planned for a day.
type Agreement struct {
	// Terms have no relative request left.
	Terms *consensus.Terms
	// Total is the sum of the members' plans.
	Total consensus.Report
	// BandW is how far the total may stray in each slot of the day, before PenaltyPerKWh is due. It is nil where
	// nobody is fined.
	BandW         []int64
	PenaltyPerKWh float64
	// Envelope is each member's part of the network's room. It is nil without a network.
	Envelope *consensus.Envelope
}

// Decision is what a member does in a slot.
type Decision struct {
	// Setpoints are a column of a planner.Schedule.
	Setpoints []float64
	// Offer is for the slot's cover. Only Community makes one.
	Offer Offer

	economiser *economiser
}

// Decide finds a slot's set-points.
func Decide(mode Mode, s Situation) (Decision, error) {
	if slices.ContainsFunc(slices.Concat(s.States...), math.IsNaN) {
		return Decision{}, errors.New("a device's state is not a number")
	}

	switch mode {
	case Local:
		return keepToPlan(s)
	case Community:
		return economise(s)
	default:
		return Decision{Setpoints: s.Plan.Column(s.Slot)}, nil
	}
}

// planSlots is the length of the plan.
func (s Situation) planSlots() int {
	return len(s.Plan[0])
}

// ahead is the horizon and the plan from this slot up to the slot end of the plan.
func (s Situation) ahead(end int) (planner.Horizon, planner.Schedule) {
	horizon := s.Day
	horizon.First = s.Day.First + s.Slot
	horizon.End = s.Day.First + end
	horizon.Forecast = s.Forecast

	plan := make(planner.Schedule, len(s.Plan))
	for row := range plan {
		plan[row] = s.Plan[row][s.Slot:end]
	}
	return horizon, plan
}

// reserveUntil is the slot of the calendar that must end with full reserves. Tomorrow's plan needs them from its first
// slot, so all buildings would otherwise fill them at once, at midnight.
func (s Situation) reserveUntil() int {
	isLastDay := s.Day.End == s.Day.Calendar.Slots()
	if isLastDay {
		return math.MaxInt
	}
	return s.Day.End - 1
}

// isUncertain tells whether the member expected its forecasts to err, or sees that they do.
func (s Situation) isUncertain() bool {
	now := s.Day.First + s.Slot
	isDeclared := slices.ContainsFunc(s.SpreadW, func(watts int64) bool { return watts > 0 })
	return isDeclared || s.Forecast(now) != s.Day.Forecast(now)
}

// agreement is the day's. If nothing was agreed, the member is on its own.
func (s Situation) agreement() (Agreement, error) {
	agreement, err := s.Agreement()
	if err != nil {
		return Agreement{}, err
	}
	if agreement.Terms.Slots() != len(s.AgreedW) {
		return Agreement{}, errors.New("the member's plan is not as long as the day's terms")
	}
	if agreement.Total.Count == 0 {
		agreement.Total = consensus.Report{Count: 1, Watts: s.AgreedW}
	}
	agreement.Terms = agreement.Terms.After(s.TotalsW)
	return agreement, nil
}

// fences hold the member within its part of the network's room, from this slot up to the slot end of the plan.
func (s Situation) fences(a Agreement, end int, fine float64) []planner.Fence {
	return a.Envelope.Fences(s.Building.Name, s.AgreedW[:end], s.Slot, fine)
}
