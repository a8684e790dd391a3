package habits

import (
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gridmoot/gridmoot/internal/support/random"
)

// MinutesPerDay is the length of a day's profile, which follows the local clock.
const MinutesPerDay = 24 * minutesPerHour

const minutesPerHour = 60

// quirkSigma is how much one home favours or shuns an hour for a use, as a log-normal factor.
const quirkSigma = 0.5

// variety is how much homes differ from each other.
type variety struct {
	// clockSigmaHours is how much earlier or later one does everything.
	clockSigmaHours float64
	// likingSigma is how much one favours or shuns a use, as a log-normal factor. One home cooks
	// with gas, and another has a dryer.
	likingSigma float64
}

// span is the range of a uniform draw.
type span struct {
	low, high float64
}

func (s span) draw(rng *rand.Rand) float64 {
	return s.low + (s.high-s.low)*rng.Float64()
}

func (s span) mean() float64 {
	return (s.low + s.high) / 2
}

// hours says how likely a use is to start in each hour of the day. Only the ratios count.
type hours [24]float64

// use is one kind of event, such as cooking a meal or taking a shower.
type use struct {
	// share is its part of all that the events take.
	share float64
	// rate is in kW or in litres an hour.
	rate    span
	minutes span
	// workday and weekend say when it starts.
	workday, weekend hours
}

// meanAmount is what one event takes, in kWh or in litres.
func (u use) meanAmount() float64 {
	return u.rate.mean() * u.minutes.mean() / minutesPerHour
}

// routine is the uses as one home has them.
type routine struct {
	uses []use
	// lateMinutes is how much later than the uses say the home does everything.
	lateMinutes int
}

// newRoutine gives a home its own liking for each use and each hour.
func newRoutine(rng *rand.Rand, uses []use, v variety) routine {
	r := routine{lateMinutes: int(minutesPerHour * v.clockSigmaHours * random.Normal(rng))}
	allShares := 0.0
	for _, u := range uses {
		u.share *= random.Factor(rng, v.likingSigma)
		allShares += u.share
		for hour := range u.workday {
			quirk := random.Factor(rng, quirkSigma)
			u.workday[hour] *= quirk
			u.weekend[hour] *= quirk
		}
		r.uses = append(r.uses, u)
	}

	for i := range r.uses {
		r.uses[i].share /= allShares
	}
	return r
}

// addEvents adds a day's events to a profile. On average they take amount together.
func (r routine) addEvents(profile []float64, rng *rand.Rand, date time.Time, amount float64) {
	for _, u := range r.uses {
		starts := u.workday
		if isWeekend(date) {
			starts = u.weekend
		}

		count := distuv.Poisson{Lambda: amount * u.share / u.meanAmount(), Src: rng}.Rand()
		for range int(count) {
			start := minutesPerHour*random.Index(rng, starts[:]) + rng.IntN(minutesPerHour) + r.lateMinutes
			rate := u.rate.draw(rng)
			for minute := range int(math.Round(u.minutes.draw(rng))) {
				// What runs past midnight stands for what the evening before has left.
				profile[(start+minute+MinutesPerDay)%MinutesPerDay] += rate
			}
		}
	}
}

// steady is a profile that takes amount evenly over the day.
func steady(amount float64) []float64 {
	const hoursPerDay = MinutesPerDay / minutesPerHour
	profile := make([]float64, MinutesPerDay)
	floats.AddConst(amount/hoursPerDay, profile)
	return profile
}

// dayStream is the random stream of one home's day.
func dayStream(seed int64, purpose string, date time.Time) *rand.Rand {
	return random.New(seed, purpose, date.Format(time.DateOnly))
}

func isWeekend(date time.Time) bool {
	return date.Weekday() == time.Saturday || date.Weekday() == time.Sunday
}

// winterness is 1 in the depth of the northern winter, and −1 half a year later.
func winterness(date time.Time) float64 {
	const (
		deepestDay  = 25
		daysPerYear = 365.25
	)
	return math.Cos(2 * math.Pi * float64(date.YearDay()-deepestDay) / daysPerYear)
}
