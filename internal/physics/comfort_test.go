package physics_test

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestThermostatsKeepComfort(t *testing.T) {
	builtIn := testkit.Must(scenario.Open(testkit.Root("examples", "minergie.yaml")))
	s := testkit.Must(builtIn.Build(scenario.Variant{Days: 1, Houses: 1}))
	setting := s.Setting()
	house := testkit.Must(physics.NewWorld(setting, 1).NewBuilding(s.Members[0].Building))

	for _, miss := range house.LiveDay(nil).Misses {
		vehicleLeftShort := miss.Limit == "departure_kwh"
		// A thermostat does not aim at the floor's temperature at the end of the run.
		noticeable := miss.By > 0.5 && miss.Limit != "floor.final_c"
		if vehicleLeftShort || noticeable {
			t.Errorf("the thermostats miss a limit: %+v", miss)
		}
	}
}
