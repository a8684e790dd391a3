package habits

import (
	"math"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/planner"
)

// How one driver's nights differ. The arrivals and needs are a little tighter than those measured in
// Trondheim, which hold daytime stays too.
const (
	arrivalSigmaHours   = 2.0
	departureSigmaHours = 0.5
	// weekendLieInHours is how much later a car leaves on a Saturday or a Sunday.
	weekendLieInHours = 2.5
	// needSigma is log-normal.
	needSigma = 0.55
)

// The times within which a car comes and goes, so that it stays overnight.
const (
	EarliestArrival   planner.Clock = 12 * minutesPerHour
	LatestArrival     planner.Clock = 23 * minutesPerHour
	EarliestDeparture planner.Clock = 4 * minutesPerHour
	LatestDeparture   planner.Clock = 12 * minutesPerHour
)

// Night is a car's stay at its charger, from one day to the next.
type Night struct {
	Arrive, Depart planner.Clock
	NeedKWh        float64
}

// Car is plugged in on some nights, each a little unlike the usual one.
type Car struct {
	Seed int64
	// Usual holds the medians, with the departure of a workday.
	Usual         Night
	ShareOfNights float64
}

// On gives the night that begins on a date, and tells whether the car is plugged in then.
func (c Car) On(date time.Time) (night Night, pluggedIn bool) {
	rng := dayStream(c.Seed, "car", date)
	pluggedIn = rng.Float64() < c.ShareOfNights

	arrive := Later(c.Usual.Arrive, arrivalSigmaHours*random.Normal(rng))
	depart := Later(c.Usual.Depart, departureSigmaHours*random.Normal(rng))
	if isWeekend(date.AddDate(0, 0, 1)) {
		depart = Later(depart, weekendLieInHours)
	}
	night = Night{
		Arrive:  min(max(arrive, EarliestArrival), LatestArrival),
		Depart:  min(max(depart, EarliestDeparture), LatestDeparture),
		NeedKWh: c.Usual.NeedKWh * math.Exp(needSigma*random.Normal(rng)),
	}
	return night, pluggedIn
}

// Later moves a time by whole quarter-hours.
func Later(clock planner.Clock, hours float64) planner.Clock {
	const quarter = minutesPerHour / 4
	return clock + quarter*planner.Clock(math.Round(hours*minutesPerHour/quarter))
}
