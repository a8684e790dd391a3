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
	b.spendOnDays(dateEffort)
	days := b.calendar.Days()
	stays := make([]device.Stay, days)
	for day := range stays {
		stays[day] = drawStay(car, ev, b.dateOn(day))
	}

	before := stayBefore(car, ev, stays[days-1], b.dateOn(-1))
	ev.StayOn = func(day int) device.Stay {
		if day < 0 {
			return before
		}
		// The stay after the last is only asked for its arrival, which lies beyond the run.
		return stays[min(day, days-1)]
	}
	ev.InitialKWh = before.ArrivalKWh
	ev.FinalKWh = before.ArrivalKWh
}

// stayBefore is the night before the run. It has the arrival and the need of the run's last, so
// the run holds each night's need once, however much of it is met before midnight.
func stayBefore(car habits.Car, ev *device.EV, last device.Stay, date time.Time) device.Stay {
	if last.ArrivalKWh == ev.DepartureKWh {
		return last
	}

	// It leaves as on its own morning, which may be a weekend's, if the need fits by then.
	night, _ := car.On(date)
	if ev.DepartureKWh-last.ArrivalKWh <= morningKWh(ev, night.Depart) {
		last.Depart = night.Depart
	}
	return last
}

// morningKWh is what a car can gain from midnight, when a run starts, to its departure.
func morningKWh(ev *device.EV, depart planner.Clock) float64 {
	hours := (time.Duration(depart) * time.Minute).Hours() - clockSlackHours
	return hours * ev.ChargeKW * ev.ChargeEfficiency
}

func drawStay(car habits.Car, ev *device.EV, date time.Time) device.Stay {
	night, pluggedIn := car.On(date)
	if !pluggedIn {
		// This stay lasts no time, and needs nothing.
		return device.Stay{Arrive: planner.Midnight, Depart: 0, ArrivalKWh: ev.DepartureKWh}
	}

	needKWh := min(night.NeedKWh, morningKWh(ev, night.Depart), max(0, ev.DepartureKWh-ev.MinKWh))
	return device.Stay{Arrive: night.Arrive, Depart: night.Depart, ArrivalKWh: ev.DepartureKWh - needKWh}
}
