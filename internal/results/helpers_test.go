package results

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

const (
	slotsPerDay = 48
	testDays    = 2
)

// fixedSource is a scenario that only names one data file.
type fixedSource struct{}

func (fixedSource) WriteCompact(relocate func(string) string) ([]byte, error) {
	return []byte("file: " + relocate("prices.csv")), nil
}

// homeAndFarm is a consumer and a producer, over two days in half hours, at prices that never change.
func homeAndFarm() *Community {
	start := time.Date(2025, time.January, 15, 0, 0, 0, 0, time.UTC)
	always := func(value float64) []float64 { return slices.Repeat([]float64{value}, testDays*slotsPerDay) }

	return &Community{
		Calendar: testkit.Must(planner.NewCalendar(start, time.UTC, testDays, 30*time.Minute)),
		Tariff: Tariff{
			Import:         always(0.3),
			Export:         always(0.1),
			Quadratic:      always(0.02),
			CarbonKgPerKWh: always(0.4),
			Local:          0.05,
			FixedPerDay:    1,
		},
		Members: []planner.Building{
			{Name: "home", Devices: []planner.Device{&device.Load{Label: "oven"}}},
			{Name: "farm", Devices: []planner.Device{&device.Generator{Label: "roof"}}},
		},
		Source: fixedSource{},
	}
}

// trace is one device's day. It has the given powers in its first slots, and none after them.
func trace(day int, powersKW ...float64) *physics.Trace {
	dayKW := make([]float64, slotsPerDay)
	copy(dayKW, powersKW)
	return &physics.Trace{
		First:   day * slotsPerDay,
		PowerKW: [][]float64{dayKW},
		Level:   [][]float64{slices.Repeat([]float64{math.NaN()}, slotsPerDay)},
		Cost:    []float64{0},
	}
}

// usualTraces make the community import 3 kW in a day's first slot, and export 4 kW in its second.
func usualTraces(day int) []*physics.Trace {
	return []*physics.Trace{trace(day, 4, 2), trace(day, -1, -6)}
}

// usualCost is that of usualTraces: 0.5 h × (0.02 × 3² + 0.3 × 3) for the import, 0.5 h × 0.1 × 4 back for the export,
// the fixed charge of 1, and the local fee of 0.05 on the farm's 3.5 kWh.
const usualCost = 0.54 - 0.2 + 1 + 0.175

func plannedDay(day int) Day {
	usual := Outcome{Plan: usualTraces(day)}
	return Day{Index: day, Plan: usualTraces(day), Others: map[Strategy]Outcome{Thermostat: usual, Individual: usual}}
}

// livedDay has the home take 3 kW more than planned in the first slot.
func livedDay(day int) Day {
	d := plannedDay(day)
	d.Others = map[Strategy]Outcome{
		Thermostat: {Lived: usualTraces(day)},
		Individual: {Plan: usualTraces(day), Lived: usualTraces(day)},
		PeakAware:  {Plan: usualTraces(day), Lived: usualTraces(day)},
	}
	d.Lived = &Lived{
		Actual:         []*physics.Trace{trace(day, 7, 2), trace(day, -1, -6)},
		BandKW:         make([]float64, slotsPerDay),
		SlotsOutOfBand: 1,
		Bills:          []DayBill{{Energy: 1_500_000, Penalty: 100_000}, {Energy: -200_000, Reward: 50_000}},
		Chain:          &Chain{Transactions: 10, Gas: 1000},
	}
	return d
}

// record puts days of homeAndFarm into a new recorder.
func record(dir string, days ...Day) *Recorder {
	var tracking *Tracking
	if days[0].Lived != nil {
		tracking = &Tracking{Mode: "local"}
	}

	r := testkit.Must(NewRecorder(homeAndFarm(), dir, consensus.Rounds, tracking))
	for _, day := range days {
		testkit.OK(r.Add(day))
	}
	return r
}

// ceiling is a request that limits only imports.
func ceiling(name string, first int, limitsKW ...float64) consensus.Request {
	open := slices.Repeat([]float64{math.Inf(-1)}, len(limitsKW))
	return consensus.Request{Name: name, First: first, Floor: open, Ceiling: limitsKW}
}

// floor is a request that limits only exports.
func floor(name string, first int, limitsKW ...float64) consensus.Request {
	open := slices.Repeat([]float64{math.Inf(1)}, len(limitsKW))
	return consensus.Request{Name: name, First: first, Floor: limitsKW, Ceiling: open}
}

func wantNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	testkit.Near(t, what, got, want, 1e-9)
}

func readFile(dir, name string) string {
	return string(testkit.Must(os.ReadFile(filepath.Join(dir, name))))
}
