package scenario

import (
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/habits"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

var irregularKeys = shape{
	numberField("share_of_nights", share, "How often the car is plugged in"),
	wholeField("seed", between(-maxSeed, maxSeed), "Draws the nights"),
}

// clockSlackHours are lost to a charge between midnight and departure: one if the clocks go
// forward, and up to one for the slot that the departure cuts.
const clockSlackHours = 2

// makeIrregular draws each night of a car around the stay that is written.
func (b *builder) makeIrregular(o object, ev *device.EV) {
	o.refuse("does not go with irregular, which draws the first and the last night", "initial_kwh", "final_kwh")
	arrives := ev.Arrive >= habits.EarliestArrival && ev.Arrive <= habits.LatestArrival
	departs := ev.Depart >= habits.EarliestDeparture && ev.Depart <= habits.LatestDeparture
	if !arrives || !departs {
		o.failKey("irregular", "an irregular car must arrive from %s to %s, and depart from %s to %s",
			habits.EarliestArrival, habits.LatestArrival, habits.EarliestDeparture, habits.LatestDeparture)
	}
	o.checkAtMost("arrival_kwh", ev.ArrivalKWh, "departure_kwh", ev.DepartureKWh)

	irregular := o.child("irregular")
	car := habits.Car{
		Seed:          int64(irregular.number("seed")),
		Usual:         habits.Night{Arrive: ev.Arrive, Depart: ev.Depart, NeedKWh: ev.DepartureKWh - ev.ArrivalKWh},
		ShareOfNights: irregular.number("share_of_nights"),
	}
	days := b.calendar.Days()
	stays := make([]device.Stay, days)
	for day := range stays {
		stays[day] = drawStay(car, ev, b.dateOn(day))
	}

	// The night before the run is taken to be like its last. The run then holds each night's
	// need once, however much of it is met before midnight.
	ev.StayOn = func(day int) device.Stay { return stays[(day%days+days)%days] }
	ev.InitialKWh = stays[days-1].ArrivalKWh
	ev.FinalKWh = ev.InitialKWh
}

func drawStay(car habits.Car, ev *device.EV, date time.Time) device.Stay {
	night, pluggedIn := car.On(date)
	if !pluggedIn {
		// This stay lasts no time, and needs nothing.
		return device.Stay{Arrive: planner.Midnight, Depart: 0, ArrivalKWh: ev.DepartureKWh}
	}

	// A run starts at midnight, so the need must fit in the hours after it.
	morningHours := (time.Duration(night.Depart) * time.Minute).Hours() - clockSlackHours
	needKWh := min(night.NeedKWh, morningHours*ev.ChargeKW*ev.ChargeEfficiency, max(0, ev.DepartureKWh-ev.MinKWh))
	return device.Stay{Arrive: night.Arrive, Depart: night.Depart, ArrivalKWh: ev.DepartureKWh - needKWh}
}
