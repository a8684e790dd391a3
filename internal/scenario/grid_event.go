package scenario

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
)

// What the grid operator can ask of the community's power within a window.
const (
	capEvent    = "cap"    // stay under a power
	shedEvent   = "shed"   // stay that far under a baseline
	shiftEvent  = "shift"  // shed, and stay that far above the baseline in a second window
	followEvent = "follow" // stay near a signal
)

// By default a signal is followed to a percent of its largest value. The least tolerance
// leaves some room around a signal of zero.
const (
	toleranceDivisor = 100
	minToleranceKW   = 0.05
)

var eventKeys = slices.Concat(shape{
	textField("name", "Unique among the events"),
	choiceField("type", "What the grid operator asks for", capEvent, shedEvent, shiftEvent, followEvent),
	seriesField("power_kw", signedKilowatts, "The cap, the power to shed or shift, or the signal to follow"),
	seriesField("baseline_kw", signedKilowatts,
		"What to shed or shift from; by default the plan without such events").optional(),
	numberField("tolerance_kw", kilowatts,
		"How near to follow; by default 1% of the largest signal, and at least 0.05").optional(),
	clockField("into_from", "Start of the window to shift into").optional(),
	clockField("into_until", "Its end").optional(),
}, windowKeys)

type event struct {
	kind        string
	powerKW     planner.Series
	baselineKW  planner.Series
	toleranceKW float64
	sizeFactor  float64

	// inside marks the slots of the window, and into those of a shift's second window.
	inside []bool
	into   []bool
}

func (e *event) hasBaseline() bool {
	return e.kind == shedEvent || e.kind == shiftEvent
}

func (e *event) limits(slot int) (floorKW, ceilingKW float64) {
	floorKW = math.Inf(-1)
	ceilingKW = math.Inf(1)
	kW := e.powerKW(slot)
	switch {
	case e.kind == shiftEvent && e.into[slot]:
		floorKW = e.baselineKW(slot) + kW
	case !e.inside[slot]:
		// The event leaves this slot open.
	case e.hasBaseline():
		ceilingKW = e.baselineKW(slot) - kW
	case e.kind == capEvent:
		ceilingKW = kW
	case e.kind == followEvent:
		floorKW = kW - e.toleranceKW
		ceilingKW = kW + e.toleranceKW
	}
	return e.sizeFactor * floorKW, e.sizeFactor * ceilingKW
}

func (b *builder) readEvent(o object, sizeFactor float64) Request {
	kind := o.text("type")
	power := b.series(o, "power_kw", series.Power)
	e := &event{
		kind:       kind,
		powerKW:    power.at,
		baselineKW: constant(0).at,
		sizeFactor: sizeFactor,
		inside:     b.window(o),
	}
	e.refuseKeysOfOtherTypes(o)

	if e.hasBaseline() && power.lowest < 0 {
		o.failKey("power_kw", "the power to %s must not be negative", kind)
	}
	if o.has("baseline_kw") {
		e.baselineKW = b.series(o, "baseline_kw", series.Power).at
	}
	if kind == shiftEvent {
		e.into = b.readShiftWindow(o, e.inside)
	}
	e.toleranceKW = o.numberOr("tolerance_kw", max(minToleranceKW, power.magnitude()/toleranceDivisor))

	return Request{
		Name:     o.name(),
		Relative: e.hasBaseline() && !o.has("baseline_kw"),
		Limits:   e.limits,
	}
}

func (e *event) refuseKeysOfOtherTypes(o object) {
	why := "does not apply to a " + e.kind + " event"
	if !e.hasBaseline() {
		o.refuse(why, "baseline_kw")
	}
	if e.kind != followEvent {
		o.refuse(why, "tolerance_kw")
	}
	if e.kind != shiftEvent {
		o.refuse(why, "into_from", "into_until")
	}
}

// readShiftWindow reads the window into which power is shifted from the slots in from.
func (b *builder) readShiftWindow(o object, from []bool) []bool {
	if !o.has("into_from") || !o.has("into_until") {
		o.fail("a shift needs into_from and into_until")
	}
	into := b.windowBetween(o, o.clock("into_from"), o.clock("into_until"))
	for slot := range into {
		if into[slot] && from[slot] {
			o.failKey("into_from", "the two windows overlap")
		}
	}
	return into
}
