package habits

import (
	"time"

	"github.com/gridmoot/gridmoot/internal/support/random"
)

// waterSeasonSwing is how much more hot water is used in winter than on average.
const waterSeasonSwing = 0.1

var waterVariety = variety{clockSigmaHours: 1, likingSigma: 0.3}

// Showers are taken from 06:00 to 08:00 and in the evening, and later at weekends.
var (
	showersOnWorkdays = hours{0, 0, 0, 0, 0, 3, 10, 12, 5, 2, 1, 1, 1, 1, 1, 1, 2, 5, 6, 5, 4, 4, 2, 1}
	showersOnWeekends = hours{0, 0, 0, 0, 0, 1, 2, 5, 9, 9, 6, 3, 2, 1, 1, 1, 2, 5, 6, 5, 4, 3, 2, 1}
)

// The rates are of the hot water alone, before it is mixed.
var (
	showers = use{
		share: 0.65, rate: span{180, 260}, minutes: span{4, 8},
		workday: showersOnWorkdays, weekend: showersOnWeekends,
	}
	taps = use{
		share: 0.35, rate: span{100, 240}, minutes: span{1, 2},
		workday: livingOnWorkdays, weekend: livingOnWeekends,
	}
)

// HotWater is what a home draws from its tank.
type HotWater struct {
	seed         int64
	routine      routine
	litresPerDay float64
}

// NewHotWater is a home that draws litresPerDay on the average of a year.
func NewHotWater(seed int64, litresPerDay float64) HotWater {
	routine := newRoutine(random.New(seed, "hot water"), []use{showers, taps}, waterVariety)
	return HotWater{seed: seed, routine: routine, litresPerDay: litresPerDay}
}

// On is the litres an hour in each minute of a date.
func (w HotWater) On(date time.Time) []float64 {
	season := 1 + waterSeasonSwing*winterness(date)
	profile := make([]float64, MinutesPerDay)
	w.routine.addEvents(profile, dayStream(w.seed, "hot water", date), date, season*w.litresPerDay)
	return profile
}
