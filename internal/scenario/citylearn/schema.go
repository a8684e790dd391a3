package citylearn

import (
	"maps"
	"path/filepath"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// schema is the part of a data set's schema.json that the import uses.
type schema struct {
	StepSeconds float64             `json:"seconds_per_time_step"` // 0 if not given
	Buildings   map[string]building `json:"buildings"`
}

type building struct {
	name string

	Include    *bool  `json:"include"` // true if not given
	HourlyFile string `json:"energy_simulation"`
	PriceFile  string `json:"pricing"`
	CarbonFile string `json:"carbon_intensity"`
	Battery    part   `json:"electrical_storage"`
	PV         part   `json:"pv"`
}

// part is a battery or a PV array. One that is absent has no size.
type part struct {
	Autosize   bool `json:"autosize"`
	Attributes struct {
		CapacityKWh         float64  `json:"capacity"`
		RoundTripEfficiency *float64 `json:"efficiency"`
		PowerKW             float64  `json:"nominal_power"`
		LossPerHour         float64  `json:"loss_coefficient"`
	} `json:"attributes"`
}

// readBuildings gives the included buildings in the order of their names. There is at least one.
func readBuildings(dir string) ([]building, error) {
	const noVersion = 0
	path := filepath.Join(dir, "schema.json")
	var s schema
	if err := input.ReadJSON(path, noVersion, &s); err != nil {
		return nil, err
	}

	var buildings []building
	for _, name := range slices.Sorted(maps.Keys(s.Buildings)) {
		b := s.Buildings[name]
		b.name = name
		if b.Include == nil || *b.Include {
			buildings = append(buildings, b)
		}
	}

	hasPrices := len(buildings) > 0 && buildings[0].PriceFile != ""
	isHourly := s.StepSeconds == 0 || s.StepSeconds == 3600
	if !hasPrices || !isHourly {
		return nil, input.Errorf(path, 0, "the data set must include a building with pricing, and have hourly steps")
	}
	return buildings, nil
}
