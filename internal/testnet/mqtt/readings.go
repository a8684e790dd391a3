package mqtt

import (
	"time"

	"github.com/gridmoot/gridmoot/internal/support/units"
)

// leastFreshShare is the part of a slot that readings must cover. With less, their mean is a guess, and the slot is
// marked as estimated.
const leastFreshShare = 0.5

type reading struct {
	value float64
	at    time.Time
}

// readings keeps the latest value of each topic, and integrates the meter over time. It has no clock of its own.
type readings struct {
	// staleAfter is the age at which a reading stops counting.
	staleAfter time.Duration
	latest     map[string]reading

	// The meter's integral runs from the last restart up to integratedTo. It covers only the seconds in which the
	// meter was fresh.
	wattSeconds  float64
	seconds      float64
	restartedAt  time.Time
	integratedTo time.Time
}

func newReadings(staleAfter time.Duration) *readings {
	return &readings{staleAfter: staleAfter, latest: map[string]reading{}}
}

func (r *readings) record(topic string, value float64, now time.Time) {
	r.integrate(now)
	r.latest[topic] = reading{value: value, at: now}
}

// fresh gives a topic's latest value, unless there is none or it is stale.
func (r *readings) fresh(topic string, now time.Time) (value float64, ok bool) {
	last, heard := r.latest[topic]
	return last.value, heard && now.Sub(last.at) < r.staleAfter
}

// integrate holds the meter's latest value until now, or until it went stale.
func (r *readings) integrate(now time.Time) {
	last, heard := r.latest[meterTopic]
	staleAt := last.at.Add(r.staleAfter)
	held := min(now.Sub(r.integratedTo), staleAt.Sub(r.integratedTo))
	if heard && held > 0 {
		r.wattSeconds += last.value * held.Seconds()
		r.seconds += held.Seconds()
	}
	r.integratedTo = now
}

// restartMeter forgets what the meter has shown up to now.
func (r *readings) restartMeter(now time.Time) {
	r.wattSeconds = 0
	r.seconds = 0
	r.restartedAt = now
	r.integratedTo = now
}

// takeMeanKW gives the meter's mean since the last restart, and restarts it. There is none unless the meter was
// fresh for most of that time.
func (r *readings) takeMeanKW(now time.Time) (kW float64, ok bool) {
	r.integrate(now)
	defer r.restartMeter(now)

	if r.seconds == 0 || r.seconds < leastFreshShare*now.Sub(r.restartedAt).Seconds() {
		return 0, false
	}
	return r.wattSeconds / r.seconds / units.WattsPerKW, true
}
