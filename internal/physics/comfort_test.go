package physics_test

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestThermostatsKeepComfort(t *testing.T) {
	file := testkit.Must(scenario.Open(""))
	s := testkit.Must(file.Build(scenario.Variant{Days: 1, Houses: 1}))
	setting := physics.Setting{Calendar: s.Calendar, Seed: s.Seed, Weather: s.Weather, Errors: s.Errors}
	house := testkit.Must(physics.NewWorld(setting, 1).New(s.Members[0].Building))
	for _, miss := range house.LiveDay(nil).Misses {
		if miss.Limit == "departure_kwh" || miss.By > 0.5 && miss.Limit != "floor.final_c" {
			t.Errorf("the thermostats miss a limit: %+v", miss)
		}
	}
}
