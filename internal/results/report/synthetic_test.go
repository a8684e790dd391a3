package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// synthetic is a lived run from the start of 2025 in Zurich, made up with no solver so that it can be large. Its
// homes have five devices. Each value is drawn at random, which packs worse than what real devices do.
type synthetic struct {
	members int
	days    int
	step    time.Duration
	// edit, if set, changes a day before it is recorded.
	edit func(day results.Day)
}

// The first of a synthetic home's devices have no level.
const devicesWithoutLevel = 3

func (s synthetic) community() *results.Community {
	zurich := testkit.Must(time.LoadLocation("Europe/Zurich"))
	first := time.Date(2025, time.January, 1, 0, 0, 0, 0, zurich)
	calendar := testkit.Must(planner.NewCalendar(first, zurich, s.days, s.step))
	always := func(value float64) []float64 { return slices.Repeat([]float64{value}, calendar.Slots()) }

	c := &results.Community{
		Calendar: calendar,
		Tariff:   results.Tariff{Import: always(0.3), Export: always(0.1), Quadratic: always(0)},
	}
	for member := range s.members {
		c.Members = append(c.Members, planner.Building{
			Name: fmt.Sprint("house", member+1),
			Devices: []planner.Device{
				&device.Load{Label: "base"},
				&device.Load{Label: "washer"},
				&device.Load{Label: "oven"},
				&device.Battery{Label: "battery"},
				&device.Battery{Label: "car"},
			},
		})
	}
	return c
}

func (s synthetic) record() *results.Recorder {
	c := s.community()
	r := testkit.Must(results.NewRecorder(c, "", consensus.Rounds, &results.Tracking{Mode: "none"}))
	r.KeepMembersPower()

	random := rand.New(rand.NewPCG(1, 1))
	for index := range s.days {
		plan := drawTraces(random, c, index)
		actual := drawTraces(random, c, index)
		lived := &results.Lived{
			Actual: actual,
			BandKW: slices.Repeat([]float64{1}, len(plan[0].PowerKW[0])),
			Bills:  make([]results.DayBill, s.members),
		}
		day := results.Day{Index: index, Plan: plan, Lived: lived, Others: map[results.Strategy]results.Outcome{
			results.Thermostat: {Lived: plan},
			results.PeakAware:  {Lived: drawTraces(random, c, index)},
		}}
		if s.edit != nil {
			s.edit(day)
		}
		testkit.OK(r.Add(day))
	}
	return r
}

func drawTraces(random *rand.Rand, c *results.Community, day int) []*physics.Trace {
	first := c.Calendar.DayStart(day)
	slots := c.Calendar.DayStart(day+1) - first
	draw := func() []float64 {
		series := make([]float64, slots)
		for slot := range series {
			series[slot] = random.Float64()
		}
		return series
	}

	var traces []*physics.Trace
	for _, member := range c.Members {
		trace := &physics.Trace{First: first, Cost: make([]float64, len(member.Devices))}
		for i := range member.Devices {
			trace.PowerKW = append(trace.PowerKW, draw())
			if i < devicesWithoutLevel {
				trace.Level = append(trace.Level, slices.Repeat([]float64{math.NaN()}, slots))
			} else {
				trace.Level = append(trace.Level, draw())
			}
		}
		traces = append(traces, trace)
	}
	return traces
}
