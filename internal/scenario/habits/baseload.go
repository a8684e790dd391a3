package habits

import (
	"math"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/random"
)

// The figures in this file are set so that many homes together look like those measured in London.

// standbyShare is the part of the energy that never stops: the fridge, the router, the clocks.
var standbyShare = span{low: 0.35, high: 0.5}

const (
	// seasonSwing is how much more the events take in winter than on average, and less in summer.
	seasonSwing = 0.35
	// standbySwing is the same for the standby, which holds the pump of the heating.
	standbySwing = 0.15
	// weekendFactor is a weekend day against a workday.
	weekendFactor = 1.06
	// busySigma is how much the days of one home differ, as a log-normal factor.
	busySigma = 0.55

	// A home that takes usualKWhPerDay has appliances of the usual power. One that takes twice as much
	// has 2^powerGrowth times the power, and uses it more often for the rest.
	usualKWhPerDay = 10
	powerGrowth    = 0.9
	// powerSigma is how much that power differs among homes that take the same, as a log-normal factor.
	powerSigma = 0.5
	// maxStrength keeps the largest home's appliances to what its fuses allow.
	maxStrength = 2.5
)

var baseLoadVariety = variety{clockSigmaHours: 2, likingSigma: 0.5}

// When things are switched on.
var (
	livingOnWorkdays = hours{2, 1, 0, 0, 0.5, 2, 5, 6, 4, 3, 3, 3, 3, 3, 4, 6, 8, 9, 9, 8, 8, 7, 6, 4}
	livingOnWeekends = hours{2, 1, 0, 0, 0, 1, 2, 4, 6, 6, 6, 6, 6, 6, 6, 7, 8, 9, 9, 8, 8, 7, 6, 4}
	mealsOnWorkdays  = hours{0, 0, 0, 0, 0, 0, 2, 4, 3, 1, 1, 3, 4, 2, 1, 2, 6, 12, 13, 8, 4, 2, 1, 0}
	mealsOnWeekends  = hours{0, 0, 0, 0, 0, 0, 0, 1, 3, 4, 3, 5, 7, 5, 3, 3, 6, 10, 11, 7, 3, 2, 1, 0}
	choresOnWorkdays = hours{3, 2, 1, 0, 0, 1, 2, 5, 6, 6, 6, 5, 5, 5, 5, 4, 4, 4, 4, 5, 5, 5, 5, 5}
	choresOnWeekends = hours{3, 2, 1, 0, 0, 0, 1, 2, 5, 8, 9, 9, 8, 8, 7, 6, 5, 4, 4, 4, 4, 4, 4, 4}
)

var (
	lightsAndScreens = use{
		share: 0.45, rate: span{0.05, 0.3}, minutes: span{40, 200},
		workday: livingOnWorkdays, weekend: livingOnWeekends,
	}
	kettle = use{
		share: 0.1, rate: span{1, 2}, minutes: span{2, 6},
		workday: livingOnWorkdays, weekend: livingOnWeekends,
	}
	cooking = use{
		share: 0.2, rate: span{0.8, 2.2}, minutes: span{15, 50},
		workday: mealsOnWorkdays, weekend: mealsOnWeekends,
	}
	washingAndDrying = use{
		share: 0.25, rate: span{1, 2.2}, minutes: span{20, 60},
		workday: choresOnWorkdays, weekend: choresOnWeekends,
	}
)

// BaseLoad is the electricity of a home that nobody controls.
type BaseLoad struct {
	seed       int64
	routine    routine
	standbyKWh float64
	eventsKWh  float64
}

// NewBaseLoad is a home that takes kWhPerDay on the average of a year.
func NewBaseLoad(seed int64, kWhPerDay float64) BaseLoad {
	rng := random.New(seed, "base load")
	standbyKWh := kWhPerDay * standbyShare.draw(rng)

	strength := math.Pow(max(kWhPerDay, 1)/usualKWhPerDay, powerGrowth) * random.Factor(rng, powerSigma)
	strength = min(strength, maxStrength)
	uses := []use{lightsAndScreens, kettle, cooking, washingAndDrying}
	for i, u := range uses {
		uses[i].rate = span{low: strength * u.rate.low, high: strength * u.rate.high}
	}
	return BaseLoad{
		seed:       seed,
		routine:    newRoutine(rng, uses, baseLoadVariety),
		standbyKWh: standbyKWh,
		eventsKWh:  kWhPerDay - standbyKWh,
	}
}

// On is the kW in each minute of a date.
func (b BaseLoad) On(date time.Time) []float64 {
	rng := dayStream(b.seed, "base load", date)
	season := 1 + seasonSwing*winterness(date)
	eventsKWh := b.eventsKWh * season * weekdayFactor(date) * random.Factor(rng, busySigma)

	profile := steady(b.standbyKWh * (1 + standbySwing*winterness(date)))
	b.routine.addEvents(profile, rng, date, eventsKWh)
	return profile
}

// weekdayFactor averages 1 over a week.
func weekdayFactor(date time.Time) float64 {
	const weekMean = (5 + 2*weekendFactor) / 7
	if isWeekend(date) {
		return weekendFactor / weekMean
	}
	return 1 / weekMean
}
