package physics

import (
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

func TestCurtailmentCountsCurtailedAndClippedGenerators(t *testing.T) {
	eightKW := func(int, planner.Conditions) float64 { return 8 }
	devices := []planner.Device{
		&device.Generator{Available: eightKW},
		&device.Generator{Available: eightKW, Curtailable: true},
		&device.Generator{Available: eightKW},
	}
	building := planner.Building{Devices: append(devices, device.NewInverter("inverter", 6, devices, []int{2}))}

	trace := newTrace(4, 0, 1)
	setpointsKW := []float64{0, -4, -8, 0}
	building.Step(make([]planner.State, 4), momentIn(0, 15*time.Minute), setpointsKW, trace.observer(building.Devices))

	wantNear(t, "the available energy", trace.Curtailment.AvailableKWh, (8+8)/4.0)
	wantNear(t, "the curtailed energy", trace.Curtailment.CurtailedKWh, (4+2)/4.0)
}
