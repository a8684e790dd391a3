package agent

import (
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// timedSite is a Site whose devices run in real time, and would keep a set-point for ever if nobody ended it.
type timedSite interface {
	// ApplyUntil is Apply for set-points that lapse at a time, unless others have replaced them.
	ApplyUntil(slot int, setpointsKW []float64, until time.Time) error
	// HandBack ends the set-points at once.
	HandBack()
}

// apply gives the site a slot's set-points, or nil. They outlast the slot by the time in which the next ones are due.
func (c *controller) apply(slot int, setpointsKW []float64) error {
	site := c.day.agent.site
	timed, isTimed := site.(timedSite)
	if !isTimed {
		return site.Apply(c.siteSlot(slot), setpointsKW)
	}

	slotEnd := later(time.Now(), c.terms.SlotStart(slot+1))
	overlap := c.terms.StepTimeout()
	if hasClock(c.terms) {
		overlap = min(overlap, c.terms.SlotStart(1).Sub(c.terms.SlotStart(0))/2)
	}
	return timed.ApplyUntil(c.siteSlot(slot), setpointsKW, slotEnd.Add(overlap))
}

// handBackDevices ends the set-points when the day is no longer lived, unless a later day is taking the devices over.
func (d *day) handBackDevices() {
	timed, isTimed := d.agent.site.(timedSite)
	if isTimed && !d.isSucceeded(d.agent.chain.View()) {
		timed.HandBack()
	}
}

// isSucceeded tells whether the clock is in a later day that the member takes part in.
func (d *day) isSucceeded(view *chain.View) bool {
	now := time.Now()
	for date, public := range view.Days {
		terms := public.Terms
		isUnderWay := !now.Before(terms.SlotStart(0)) && now.Before(terms.SlotStart(int(terms.Slots)))
		if date > d.date && isUnderWay && d.agent.takesPart(view, date) {
			return true
		}
	}
	return false
}
