package physics

import (
	"math"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// Building is one building as it really is. It is not safe for concurrent use.
type Building struct {
	// States are the devices' states at the start of slot Next.
	States []planner.State
	Next   int
	// Trace is the day of the last slot that was lived.
	Trace *Trace

	world       *World
	building    planner.Building
	load, draws drift
	wasKW       []float64
	habits      []float64 // today's, for each device
	whims       map[whimKey]whim
}

type whimKey struct {
	device string
	day    int
}

// whim is a device's luck on one day.
type whim struct {
	habit    float64
	lateness time.Duration
}

// New draws a building's own errors. They depend only on the seed and its name,
// so that every strategy meets the same ones.
func (w *World) New(b planner.Building) (*Building, error) {
	s := w.setting
	p := &Building{
		States: b.Start(s.Calendar), world: w, building: b,
		wasKW: make([]float64, len(b.Devices)), habits: make([]float64, len(b.Devices)), whims: map[whimKey]whim{},
	}
	if w.exact() {
		return p, nil
	}
	p.load, p.draws = newDrift(s.Calendar, habitMemory, s.Seed, "load", b.Name), newDrift(s.Calendar, habitMemory, s.Seed, "draws", b.Name)
	p.building.Devices = make([]planner.Device, len(b.Devices))
	for i, d := range b.Devices {
		luck := random.New(s.Seed, "thermal", b.Name, d.Name())
		var err error
		if p.building.Devices[i], err = device.Mismatched(d, func() float64 { return math.Exp(min(w.errors.Thermal, 1) * luck.NormFloat64()) }); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *Building) conditions(slot int, now, at time.Duration) planner.Conditions {
	w := p.world
	return w.conditions(slot, deviation{
		temperature: w.temperature.known(now, at), sun: w.sun.known(now, at), wind: w.wind.known(now, at),
		load: p.load.known(now, at), draws: p.draws.known(now, at),
	})
}

// Forecast is what can be known at the start of slot Next: today's errors,
// fading with the lead time.
func (p *Building) Forecast() func(slot int) planner.Conditions {
	step := p.world.setting.Calendar.Step()
	now := time.Duration(p.Next) * step
	return func(slot int) planner.Conditions { return p.conditions(slot, now, time.Duration(slot)*step+step/2) }
}

func (p *Building) whim(device string, day int) whim {
	known, ok := p.whims[whimKey{device, day}]
	if !ok {
		luck := random.New(p.world.setting.Seed, "whim", p.building.Name, device, day)
		known = whim{luck.Float64(), time.Duration(math.Round(p.world.errors.ArrivalMinutes*luck.NormFloat64())) * time.Minute}
		p.whims[whimKey{device, day}] = known
	}
	return known
}

func (p *Building) beginDay(c *planner.Calendar, day int) {
	p.Trace = NewTrace(len(p.habits), c.DayStart(day), c.DayStart(day+1)-c.DayStart(day))
	clear(p.whims)
	for i, d := range p.building.Devices {
		p.habits[i] = p.whim(d.Name(), day).habit
	}
}

// Live steps through slot Next, and gives the building's mean power. With nil
// set-points, each device follows its own rule.
func (p *Building) Live(setpoints []float64) (kW float64) {
	c, slot := p.world.setting.Calendar, p.Next
	if day := c.Day(slot); p.Trace == nil || p.Trace.First != c.DayStart(day) {
		p.beginDay(c, day)
	}
	at := planner.Moment{Calendar: c, Slot: slot, From: time.Duration(slot) * c.Step(), Length: time.Minute}
	at.Lateness = func(vehicle string, day int) time.Duration { return p.whim(vehicle, day).lateness }
	safe, record := make([]float64, max(len(setpoints), len(p.habits))), p.Trace.add
	copy(safe, setpoints)
	headroomKW := math.Inf(1)
	if setpoints != nil {
		headroomKW = device.HeadroomKW(p.building.Devices, setpoints)
	}
	for range c.Step() / time.Minute {
		middle := at.From + at.Length/2
		at.Conditions = p.conditions(slot, middle, middle)
		left := headroomKW
		for i, d := range p.building.Devices {
			if setpoints != nil {
				p.wasKW[i] = setpoints[i]
			} else {
				p.wasKW[i] = device.Unplanned(d, p.States[i], at, p.wasKW[i], p.habits[i])
			}
			// A connection limit comes before comfort, here as in the plan.
			if safe[i] = device.Safe(d, p.States[i], at, p.wasKW[i]); setpoints != nil && safe[i] > setpoints[i] {
				safe[i] = min(safe[i], setpoints[i]+left)
				left -= safe[i] - setpoints[i]
			}
		}
		p.building.Step(p.States, at, safe, record)
		at.From += at.Length
	}
	p.Next++
	for _, powers := range p.Trace.PowerKW {
		kW += powers[slot-p.Trace.First]
	}
	return kW
}

// LiveDay lives a whole day at a plan's set-points, or by rule if plan is nil.
func (p *Building) LiveDay(plan planner.Schedule) *Trace {
	c, first := p.world.setting.Calendar, p.Next
	for slot := range c.DayStart(c.Day(first)+1) - first {
		p.Live(plan.Column(slot))
	}
	return p.Trace
}
