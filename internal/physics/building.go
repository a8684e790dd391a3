package physics

import (
	"math"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// maxThermalSigma caps the error of thermal parameters. Their factor is log-normal, so it grows exponentially with
// the error's size.
const maxThermalSigma = 1

// Building is one building as it really is. It is not safe for concurrent use.
type Building struct {
	// States are the devices' states at the start of slot Next.
	States []planner.State
	// Next is the first slot that has not been lived.
	Next int
	// Trace is the day of the last slot that was lived.
	Trace *Trace
	// Learners correct the controller's model as the days are lived. With KeepsModel they only estimate the states.
	Learners   Learners
	KeepsModel bool

	world *World
	// calendar is the world's, or the part of it for which the building is there.
	calendar *planner.Calendar
	// written is the scenario's building. actual has its devices with their true parameters, which no planner knows.
	written     planner.Building
	actual      planner.Building
	load, draws drift

	// requestedKW is each device's latest set-point, before its safety limits. A thermostat's rule depends on it.
	requestedKW []float64
	// habits holds today's habit of each device.
	habits []float64
	// behaviours keeps what has been drawn today, as it is asked for every minute.
	behaviours map[deviceDay]behaviour
}

type deviceDay struct {
	device string
	day    int
}

// behaviour is how the household uses one device on one day.
type behaviour struct {
	// habit, in [0, 1), is how far into its window an unplanned job starts.
	habit float64
	// lateness is how much later than usual a vehicle arrives.
	lateness time.Duration
}

// NewBuilding puts a building in the world, and draws its own errors. They depend only on the seed and on the names
// of the building and its devices, so that every strategy meets the same ones.
func (w *World) NewBuilding(modelled planner.Building) (*Building, error) {
	return w.NewBuildingFor(modelled, w.setting.Calendar)
}

// NewBuildingFor is NewBuilding for a planner.Calendar.Part of the world's days.
func (w *World) NewBuildingFor(modelled planner.Building, part *planner.Calendar) (*Building, error) {
	calendar := w.setting.Calendar
	b := &Building{
		States:      modelled.Start(part),
		Next:        part.FirstSlot(),
		calendar:    part,
		world:       w,
		Learners:    NewLearners(modelled),
		written:     modelled,
		actual:      modelled,
		requestedKW: make([]float64, len(modelled.Devices)),
		habits:      make([]float64, len(modelled.Devices)),
		behaviours:  map[deviceDay]behaviour{},
	}
	if w.isExact() {
		return b, nil
	}

	b.load = newDrift(calendar, habitMemory, random.New(w.setting.Seed, "load", modelled.Name))
	b.draws = newDrift(calendar, habitMemory, random.New(w.setting.Seed, "draws", modelled.Name))

	devices, err := w.actualDevices(modelled)
	if err != nil {
		return nil, err
	}
	b.actual.Devices = devices
	return b, nil
}

// Succeed makes a new building go on from where an earlier one of the same devices has come to.
func (b *Building) Succeed(earlier *Building) {
	b.States = earlier.States
	b.Next = earlier.Next
	b.requestedKW = earlier.requestedKW
	b.Learners.Restore(b.written, earlier.Learners)
}

// actualDevices are a building's devices, with each thermal parameter off by a log-normal factor.
func (w *World) actualDevices(modelled planner.Building) ([]planner.Device, error) {
	sigma := min(w.errors.Thermal, maxThermalSigma)
	devices := make([]planner.Device, len(modelled.Devices))
	for i, d := range modelled.Devices {
		rng := random.New(w.setting.Seed, "thermal", modelled.Name, d.Name())
		drawFactor := func() float64 { return math.Exp(sigma * rng.NormFloat64()) }

		actual, err := device.Mismatched(d, drawFactor)
		if err != nil {
			return nil, err
		}
		devices[i] = actual
	}
	return devices, nil
}

// Forecast is what can be known at the start of slot Next: the present errors, fading with the lead time.
func (b *Building) Forecast() func(slot int) planner.Conditions {
	return b.ForecastAt(b.Next)
}

// ForecastAt is Forecast at the start of the slot known, whether the building is there then or not.
func (b *Building) ForecastAt(known int) func(slot int) planner.Conditions {
	step := b.world.setting.Calendar.Step()
	now := time.Duration(known) * step
	return func(slot int) planner.Conditions {
		middle := time.Duration(slot)*step + step/2
		return b.expectedConditions(slot, known, now, middle)
	}
}

// trueConditions are those at a time within a slot.
func (b *Building) trueConditions(slot int, at time.Duration) planner.Conditions {
	return b.expectedConditions(slot, slot+1, at, at)
}

// expectedConditions are those at a time within a slot, as they are expected now, with the slots before known seen.
func (b *Building) expectedConditions(slot, known int, now, at time.Duration) planner.Conditions {
	return b.world.conditions(slot, deviation{
		temperature: b.world.temperature.expected(now, at),
		sun:         b.world.sun.expected(now, at),
		wind:        b.world.wind.expected(now, at),
		load:        b.load.expected(now, at),
		draws:       b.draws.expected(now, at),
		sight:       planner.Sight{Known: known},
	})
}

// behaviourOn draws how a device is used on a day. The same device and day always give the same.
func (b *Building) behaviourOn(deviceName string, day int) behaviour {
	key := deviceDay{device: deviceName, day: day}
	if known, ok := b.behaviours[key]; ok {
		return known
	}

	rng := random.New(b.world.setting.Seed, "whim", b.actual.Name, deviceName, day)
	habit := rng.Float64()
	lateMinutes := math.Round(b.world.errors.ArrivalMinutes * rng.NormFloat64())

	drawn := behaviour{habit: habit, lateness: time.Duration(lateMinutes) * time.Minute}
	b.behaviours[key] = drawn
	return drawn
}

func (b *Building) lateness(vehicle string, day int) time.Duration {
	return b.behaviourOn(vehicle, day).lateness
}
