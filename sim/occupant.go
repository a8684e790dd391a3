package sim

import (
	"log/slog"
	"sync/atomic"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// occupant takes one building through one day in memory. It does with package tracking
// what an agent does, without the chain, the clock and the journal.
type occupant struct {
	mode     tracking.Mode
	log      *slog.Logger
	building *physics.Building
	// failedSolves is the fleet's count.
	failedSolves *atomic.Int64

	promise   tracking.Promise
	agreement tracking.Agreement
	situation tracking.Situation
	decision  tracking.Decision
	// asked is nil unless an outside controller runs the building. It is then the present slot's set-points.
	asked []float64
	// strays tells that those were not the ones that the occupant had decided on.
	strays bool
}

// newOccupant starts a member's day with its plan. The caller sets the agreement.
func (f *fleet) newOccupant(member, day int, plan planner.Schedule) (*occupant, error) {
	building, horizon := f.outlook(member, day)
	horizon.End = f.scenario.Calendar.DayStart(day + 1)
	connectionW := int64(connectionW(f.scenario.Members[member]))

	promise, err := f.promise(member, day, plan)
	if err != nil {
		return nil, err
	}
	o := &occupant{
		mode:         f.trackingMode(building),
		log:          f.options.logger().With("member", building.Name, "day", horizon.Calendar.Date(day)),
		building:     f.buildings[member],
		failedSolves: f.failedSolves,
		promise:      promise,
		situation: tracking.Situation{
			Building:    building,
			Day:         horizon,
			Plan:        plan,
			AgreedW:     promise.AgreedW,
			SpreadW:     promise.SpreadW,
			ConnectionW: connectionW,
		},
	}
	o.situation.Agreement = func() (tracking.Agreement, error) { return o.agreement, nil }
	return o, nil
}

// trackingMode spares the solver a building that has nothing to steer, unless the community
// needs to hear of its errors.
func (f *fleet) trackingMode(building planner.Building) tracking.Mode {
	mode := tracking.Mode(f.options.Tracking)
	isKnown := device.IsMeasured(building) && f.scenario.Sighted == nil
	if isKnown || (device.IsRigid(building) && mode != tracking.Community) {
		return tracking.None
	}
	return mode
}

// decide finds a slot's set-points, and the errors that the member expects.
func (o *occupant) decide(slot int) {
	s := &o.situation
	s.Slot = slot
	s.BaselineW = o.promise.BaselineW[slot]
	s.States = o.building.Observed()
	s.Forecast = o.building.Forecast()

	if tracking.NeedsReplan(o.mode, *s) {
		o.replan()
	}
	decision, err := tracking.Decide(o.mode, *s)
	if err != nil {
		o.noteFailedSolve("the devices follow their safe rules", err)
	}
	if o.strays {
		// The community cannot count on what the occupant would do.
		decision.Offer = tracking.OfferFromReadings(*s)
	}
	o.decision = decision
}

// live takes the building through the slot that was decided, and keeps its reading.
func (o *occupant) live() {
	if o.asked != nil {
		o.keepReading(o.building.Steer(o.asked))
		return
	}
	o.keepReading(o.building.Live(o.finalSetpoints()))
}

// finalSetpoints are the decision's, in the light of what has been heard since. They can be taken only once.
func (o *occupant) finalSetpoints() []float64 {
	setpoints, err := o.decision.Reconsider(o.situation.Heard)
	if err != nil {
		o.noteFailedSolve("cannot answer the community's error", err)
	}
	// A decision holds on to its solver, which is most of the memory.
	o.decision = tracking.Decision{}
	return setpoints
}

func (o *occupant) keepReading(meanKW float64) {
	s := &o.situation
	s.ReadingsW = append(s.ReadingsW, tracking.WithinConnection(units.Watts(meanKW), s.ConnectionW))
}

func (o *occupant) replan() {
	plan, err := tracking.Replan(o.situation)
	if err != nil {
		o.noteFailedSolve("cannot plan again; the last plan stands", err)
		return
	}
	o.situation.Plan = plan
}

func (o *occupant) noteFailedSolve(consequence string, cause error) {
	o.failedSolves.Add(1)
	o.log.Warn(consequence, "slot", o.situation.Slot, "cause", cause)
}
