package planner_test

import (
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// tolerance is well above the error that the solver leaves in these small problems.
const tolerance = 2e-3

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	testkit.Near(t, what, got, want, tolerance)
}

func allNear(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	testkit.AllNear(t, what, got, want, tolerance)
}

// firstSlots is the first slots of a day, at a steady 0 °C with no sun.
func firstSlots(slots int, step time.Duration) planner.Horizon {
	date := time.Date(2025, time.January, 1, 0, 0, 0, 0, time.UTC)
	return planner.Horizon{
		Calendar: testkit.Must(planner.NewCalendar(date, time.UTC, 1, step)),
		End:      slots,
		Forecast: func(int) planner.Conditions { return planner.Conditions{} },
	}
}

func firstHours(hours int) planner.Horizon {
	return firstSlots(hours, time.Hour)
}

func house(devices ...planner.Device) planner.Building {
	return planner.Building{Name: "house", Devices: devices}
}

func load(kW ...float64) *device.Load {
	return &device.Load{Label: "load", PowerKW: func(slot int) float64 { return kW[slot] }}
}

// battery has no losses, and starts empty.
func battery(capacityKWh, powerKW float64) *device.Battery {
	return &device.Battery{
		Label: "battery",
		Storage: device.Storage{
			CapacityKWh:         capacityKWh,
			ChargeKW:            powerKW,
			DischargeKW:         powerKW,
			ChargeEfficiency:    1,
			DischargeEfficiency: 1,
		},
	}
}

// job has one power for each hour, and must be done within the day's first hours.
func job(hours int, profileKW ...float64) *device.Deferrable {
	return device.NewDeferrable("job", profileKW, time.Hour, time.Hour, 0, planner.Clock(60*hours))
}

func newProblem(t testing.TB, b planner.Building, h planner.Horizon) *planner.Problem {
	t.Helper()
	p, err := planner.NewProblem(b, b.Start(h.Calendar), h)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func prices(perKWh ...float64) planner.Objective {
	return planner.Objective{Price: perKWh}
}

// relax gives the net power of the relaxed plan.
func relax(t *testing.T, p *planner.Problem, o planner.Objective) []float64 {
	t.Helper()
	if err := p.Relax(o); err != nil {
		t.Fatal(err)
	}
	return p.Building().Net(p.Schedule())
}

// settle gives the net power of the settled plan.
func settle(t *testing.T, p *planner.Problem, o planner.Objective, effort int) []float64 {
	t.Helper()
	if err := p.Settle(o, effort); err != nil {
		t.Fatal(err)
	}
	return p.Building().Net(p.Schedule())
}
