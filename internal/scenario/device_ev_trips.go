package scenario

import (
	"cmp"
	"math"
	"slices"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

var tripKeys = slices.Concat(windowKeys, shape{
	numberField("kwh", notNegative, "What the trip takes from the battery"),
	numberField("departure_kwh", notNegative,
		"Least charge on departure; by default the car's, or else what the trip needs").optional(),
})

// datedTrip is a trip on one of its days.
type datedTrip struct {
	device.Trip
	node *yaml.Node
	day  int
	// leaves and returns count on the wall clock from the run's first midnight. So a clock
	// change cannot make trips overlap.
	leaves, returns planner.Clock
}

// readTripEV reads a vehicle that has trips in place of a daily stay.
func (b *builder) readTripEV(o object, storage device.Storage) planner.Device {
	o.refuse("does not go with trips, which say when the car is away and what it uses",
		"arrive", "depart", "arrival_kwh", "irregular")
	if !o.has("initial_kwh") {
		o.fail("initial_kwh is missing; a car with trips needs its charge at the start")
	}
	o.checkKeysAtMost("capacity_kwh", storage.CapacityKWh, "departure_kwh")

	var dated []datedTrip
	for _, n := range o.list("trips", maxWindows) {
		trip := b.object(n, o.ownerOf("trip"), tripKeys)
		trip.checkKeysAtMost("capacity_kwh", storage.CapacityKWh, "departure_kwh")
		departureKWh := trip.numberOr("departure_kwh", o.numberOr("departure_kwh", 0))
		dated = append(dated, b.readTripDays(trip, departureKWh)...)
	}
	slices.SortStableFunc(dated, func(x, y datedTrip) int { return cmp.Compare(x.leaves, y.leaves) })
	b.refuseOverlap(o, dated)
	if b.failed() {
		return nil
	}

	initialKWh := o.number("initial_kwh")
	finalKWh := o.numberOr("final_kwh", initialKWh)
	own := b.member.Calendar(b.calendar)
	dated = slices.DeleteFunc(dated, func(trip datedTrip) bool {
		return trip.End <= own.FirstSlot() || trip.First >= own.Slots()
	})
	return device.NewTripEV(o.name(), storage, initialKWh, finalKWh, joinWithinSlots(dated), own)
}

// readTripDays lists a trip once for each day on which it touches the run.
func (b *builder) readTripDays(o object, departureKWh float64) []datedTrip {
	c := b.calendar
	days := readOpeningDays(o)
	kWh := o.number("kwh")
	from := o.clockOr("from", 0)
	until := o.clockOr("until", planner.Midnight)
	closes := until
	if until <= from {
		closes += planner.Midnight
	}
	if closes == from {
		o.fail("the trip from %s to %s lasts no time", from, until)
	}

	b.spendOnDays(dateEffort)
	var dated []datedTrip
	// A trip that begins on the evening before the run may reach into it.
	for day := -1; day < c.Days(); day++ {
		first, end := touchedSlots(c, day, from, until)
		if !days.include(c.Date(day)) || end <= 0 || first >= c.Slots() {
			continue
		}
		midnight := planner.Clock(day) * planner.Midnight
		dated = append(dated, datedTrip{
			Trip:    device.Trip{First: first, End: end, KWh: kWh, DepartureKWh: departureKWh},
			node:    o.node,
			day:     day,
			leaves:  midnight + from,
			returns: midnight + closes,
		})
	}
	if len(dated) == 0 {
		b.warnOfMissedDates(o)
	}
	return dated
}

// touchedSlots gives the slots [first, end) that a day's window touches. A car charges only
// in slots for the whole of which it is at home.
func touchedSlots(c *planner.Calendar, day int, from, until planner.Clock) (first, end int) {
	leaves, returns := c.Spell(day, from, until)
	inSlots := func(at time.Duration) float64 { return float64(at) / float64(c.Step()) }
	first = int(math.Floor(inSlots(leaves)))
	end = int(math.Ceil(inSlots(returns)))
	// A trip in the hour that the clocks skip is made all the same.
	return first, max(end, first+1)
}

// refuseOverlap takes trips in their order.
func (b *builder) refuseOverlap(car object, dated []datedTrip) {
	for i := 1; i < len(dated); i++ {
		earlier := dated[i-1]
		trip := dated[i]
		if trip.leaves < earlier.returns {
			car.failAt(trip.node, "on %s this trip begins before the car is back from the trip on line %d",
				b.calendar.Date(trip.day), earlier.node.Line)
			return
		}
	}
}

// joinWithinSlots makes one trip of those that share a slot.
func joinWithinSlots(dated []datedTrip) []device.Trip {
	var trips []device.Trip
	for _, next := range dated {
		if len(trips) == 0 || next.First >= trips[len(trips)-1].End {
			trips = append(trips, next.Trip)
			continue
		}

		last := &trips[len(trips)-1]
		if next.DepartureKWh > 0 {
			last.DepartureKWh = max(last.DepartureKWh, last.KWh+next.DepartureKWh)
		}
		last.KWh += next.KWh
		last.End = max(last.End, next.End)
	}
	return trips
}
