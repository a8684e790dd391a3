package sim

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
	"github.com/gridmoot/gridmoot/sim/control"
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

func TestWithKeepsAddedBuildingsAndLeavesTheOriginal(t *testing.T) {
	community := testkit.Must(Parse(hourly + dearEvening + home(baseLoad(1))))
	steady := planner.Building{Name: "added", Devices: []planner.Device{
		&device.Load{Label: "base", PowerKW: func(int) float64 { return 2 }},
	}}
	testkit.OK(community.Add(steady, 5))
	longer := testkit.Must(community.With(func(s *Settings) { s.Days = 3 }))
	exact := testkit.Must(longer.With(func(s *Settings) { s.ForecastError = 0 }))

	// A kW costs 6 a day.
	testkit.Near(t, "the first community's cost", testkit.Must(community.Plan(t.Context(), "")).Cost, 3*6, 1e-6)
	out := t.TempDir()
	result := testkit.Must(exact.Simulate(t.Context(), out))
	testkit.Near(t, "the last one's total", result.Strategies["cooperative"].Total, 3*3*6, 1e-6)
	testkit.Near(t, "the added building's bill", result.Bills["added"], 2*3*6, 0.01)
	if !strings.Contains(string(readFile(out, "report.html")), "added") {
		t.Error("the report does not show the added building")
	}
}

func TestBadSettingsAreErrors(t *testing.T) {
	community := testkit.Must(Parse(hourly + dearEvening + home(baseLoad(1))))
	for want, change := range map[string]func(*Settings){
		"the days must be":           func(s *Settings) { s.Days = 0 },
		"the start must be":          func(s *Settings) { s.Start = time.Time{} },
		"the protocol must be":       func(s *Settings) { s.Protocol = 0 },
		"the tracking must be":       func(s *Settings) { s.Tracking = "" },
		"the forecast error must be": func(s *Settings) { s.ForecastError = math.NaN() },
		`no strategy "best"`:         func(s *Settings) { s.Strategies[0] = "best" },
		"must hold cooperative":      func(s *Settings) { s.Strategies = nil },
	} {
		changed, err := community.With(change)
		if err == nil {
			_, err = changed.Simulate(t.Context(), "")
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one with %s", err, want)
		}
	}
}

func TestAControllersErrorKeepsTheFinishedDays(t *testing.T) {
	community := testkit.Must(Parse(hourly + "days: 3\n" + dearEvening + home(battery)))
	enough := errors.New("enough")
	result, err := community.Control(t.Context(), func(now *control.Observation) (control.Setpoints, error) {
		if now.Slot == 30 {
			return nil, enough
		}
		return nil, nil
	}, "")
	if !errors.Is(err, enough) || result.Days != 1 {
		t.Errorf("the run ends with %v, after %d days", err, result.Days)
	}
}
