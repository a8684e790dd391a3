package sim

import (
	"math"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

// steadyBuilding draws 2 kW all day.
func steadyBuilding(name string) planner.Building {
	return parse(hourly + dearEvening + "members:\n" + member(name, baseLoad(2))).Members[0].Building
}

func TestAddRefusesWhatCannotBeAMember(t *testing.T) {
	cases := []struct {
		name         string
		building     planner.Building
		connectionKW float64
	}{
		{"a name that is taken", steadyBuilding("m"), 5},
		{"no name", planner.Building{Devices: steadyBuilding("new").Devices}, 5},
		{"no device", planner.Building{Name: "new"}, 5},
		{"no connection", steadyBuilding("new"), 0},
		{"a connection that is not a number", steadyBuilding("new"), math.NaN()},
		{"a connection of 3 GW", steadyBuilding("new"), 3e6},
	}
	community := testkit.Must(Parse(hourly + dearEvening + home(baseLoad(1))))
	for _, c := range cases {
		if community.Add(c.building, c.connectionKW) == nil {
			t.Errorf("a building with %s was added", c.name)
		}
	}
}

func TestACommunityWithNoMembersIsAnError(t *testing.T) {
	community := testkit.Must(Parse(hourly + dearEvening))
	_, err := community.Plan(t.Context(), "")
	if err == nil || !strings.Contains(err.Error(), "no members") {
		t.Errorf("the error is %v, want one that says there are no members", err)
	}
}

func TestAnAddedBuildingIsPlannedAndBilled(t *testing.T) {
	community := testkit.Must(Parse(hourly + dearEvening + home(baseLoad(1))))
	testkit.OK(community.Add(steadyBuilding("added"), 5))
	result := testkit.Must(community.Run(t.Context(), ""))

	// The mean price is 0.25, so each steady kW costs 6 a day.
	testkit.Near(t, "the cost", result.Cost, 18, 1e-9)
	testkit.Near(t, "the peak", result.PeakKW, 3, 1e-9)
	// The lived loads differ from their forecasts.
	testkit.Near(t, "the added building's bill", result.Bills["added"], 12, 2)
}
