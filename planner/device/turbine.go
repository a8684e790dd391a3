package device

import (
	"math"

	"github.com/gridmoot/gridmoot/planner"
)

const (
	// windHeightM is the height at which planner.Conditions gives the wind.
	windHeightM = 10
	// shearExponent is the usual one for the wind's growth with height over open land.
	shearExponent = 1.0 / 7
)

// Turbine is a wind turbine. With v = WindMS·(HubHeightM/10)^(1/7), the wind at
// its hub, it can deliver
//
//	PeakKW · min(1, (v³ − CutInMS³)/(RatedMS³ − CutInMS³))
//
// while v is between CutInMS and CutOutMS, and otherwise nothing.
type Turbine struct {
	PeakKW                     float64
	CutInMS, RatedMS, CutOutMS float64
	HubHeightM                 float64
}

// Power is a Source.
func (t Turbine) Power(_ int, c planner.Conditions) float64 {
	windMS := c.WindMS * math.Pow(t.HubHeightM/windHeightM, shearExponent)
	if windMS <= t.CutInMS || windMS >= t.CutOutMS {
		return 0
	}

	share := (cube(windMS) - cube(t.CutInMS)) / (cube(t.RatedMS) - cube(t.CutInMS))
	return t.PeakKW * min(1, share)
}

func cube(x float64) float64 {
	return x * x * x
}
