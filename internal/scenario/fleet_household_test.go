package scenario

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

const (
	streetHead = "version: 1\nstart: 2025-01-15\ntimezone: UTC\ntariff: {import_per_kwh: 0.2}\n"
	allOwned   = "pv_share: 1, ev_share: 1, battery_share: 1, heat_pump_share: 1, tank_share: 1"
)

func street(count int, keys string) string {
	return streetHead + fmt.Sprintf("fleets: [{template: household, count: %d, %s}]\n", count, keys)
}

func baseKW(s *Scenario, member int) []float64 {
	load := s.Members[member].Devices[0].(*device.Load)
	kW := make([]float64, s.Calendar.Slots())
	for slot := range kW {
		kW[slot] = load.PowerKW(slot)
	}
	return kW
}

func TestHouseholdsOwnTheirShares(t *testing.T) {
	shares := "pv_share: 0.1, ev_share: 0.2, battery_share: 0.3, heat_pump_share: 0.4, tank_share: 0.5"
	owners := map[string]int{}
	for _, member := range mustBuild(t, mildWeather+street(20, shares)).Members {
		for _, name := range member.deviceNames() {
			owners[name]++
		}
	}
	got := fmt.Sprint(owners)
	if got != "map[base:20 battery:6 car:4 heating:8 pv:2 tank:10]" {
		t.Errorf("the homes have %s", got)
	}
}

func TestABaseLoadIsItsHomesAndItsDates(t *testing.T) {
	threeDays := mustBuild(t, "days: 3\n"+street(2, ""))
	lastDay := baseKW(threeDays, 0)[2*96:]
	if slices.Equal(lastDay, baseKW(threeDays, 0)[:96]) || slices.Equal(lastDay, baseKW(threeDays, 1)[2*96:]) {
		t.Error("two days or two homes are the same")
	}

	// Neither the run, nor the step, nor the neighbours, nor the other devices change it.
	other := strings.Replace(mildWeather+"step: 1h\n"+street(5, allOwned), "01-15", "01-17", 1)
	for hour, kW := range baseKW(mustBuild(t, other), 0) {
		checkNear(t, fmt.Sprint("hour ", hour), kW, stat.Mean(lastDay[4*hour:][:4], nil))
	}
}

func TestAHouseholdThatIsWrittenOutIsTheSame(t *testing.T) {
	drawn := mustBuild(t, mildWeather+"days: 4\n"+street(2, allOwned))
	written := mustBuild(t, memberText(drawn, 1))
	testkit.AllNear(t, "the base load", baseKW(written, 0), baseKW(drawn, 1), 0)

	// Stepping at 1 kW shows each device's equations, draws and stays.
	levels := func(s *Scenario, member int) (all []float64) {
		building := s.Members[member].Building
		states := building.Start(s.Calendar)
		setpoints := slices.Repeat([]float64{1}, len(building.Devices))
		note := func(_ int, _ planner.Moment, out planner.Outcome) { all = append(all, out.PowerKW, out.Level) }
		for slot := range s.Calendar.Slots() {
			building.Step(states, s.Horizon(0).Moment(slot), setpoints, note)
		}
		return all
	}
	if !slices.Equal(levels(written, 0), levels(drawn, 1)) {
		t.Error("the devices differ")
	}
}

func TestHouseholdCarsAreLikeTrondheims(t *testing.T) {
	const cars, days = 100, 60
	s := mustBuild(t, fmt.Sprintf("days: %d\nstep: 1h\n", days)+street(cars, "ev_share: 1"))
	var arrivals, kWh []float64
	for _, member := range s.Members {
		car := member.Devices[1].(*device.EV)
		for day := range days {
			stay := car.StayOn(day)
			if stay.Arrive != planner.Midnight {
				arrivals = append(arrivals, float64(stay.Arrive)/60)
				kWh = append(kWh, (car.DepartureKWh-stay.ArrivalKWh)/car.ChargeEfficiency)
			}
		}
	}

	slices.Sort(arrivals)
	slices.Sort(kWh)
	testkit.Near(t, "the share of nights", float64(len(kWh))/(cars*days), 0.48, 0.06)
	testkit.Near(t, "the median arrival", arrivals[len(arrivals)/2], 18, 0.5)
	testkit.Near(t, "the median kWh", kWh[len(kWh)/2], 8.2, 0.8)
}

// meters writes a file in which the home in column c takes c kW all day.
func meters(t *testing.T, header string) string {
	text := "time," + header + "\n"
	for hour := range 24 {
		text += fmt.Sprintf("2025-01-15T%02d:00Z,1000,2000,3000,4000,5000\n", hour)
	}
	return testkit.Write(t, "meters.csv", text)
}

func TestMeasuredLoadsAreDealtOutOnce(t *testing.T) {
	path := meters(t, "a [W],b [W],c [W],d [W],e [W]")
	fleet := func(count int) string { return fmt.Sprintf("{template: household, count: %d, loads: %q}", count, path) }
	cases := map[string][]float64{
		"fleets: [" + fleet(2) + "]":                   {1, 2},
		"seed: 2\nfleets: [" + fleet(2) + "]":          {3, 4},
		"seed: 3\nfleets: [" + fleet(2) + "]":          {5, 1},
		"seed: -9\nfleets: [" + fleet(5) + "]":         {1, 2, 3, 4, 5},
		"fleets: [" + fleet(1) + ", " + fleet(2) + "]": {1, 2, 3},
		"fleets: [" + fleet(0) + ", " + fleet(1) + "]": {1},
	}
	for keys, want := range cases {
		s := mustBuild(t, streetHead+keys)
		var got []float64
		for member := range s.Members {
			got = append(got, baseKW(s, member)[0])
		}
		testkit.AllNear(t, keys, got, want, 1e-9)
	}
}

func TestMeasuredLoadsTakeAFilesOptionsAndAreWrittenOut(t *testing.T) {
	path := meters(t, "a,b,c,d,e")
	s := mustBuild(t, street(2, fmt.Sprintf("loads: {file: %q, unit: Wh, scale: 2}", path)))
	checkNear(t, "the second home", baseKW(s, 1)[0], 4)
	if !strings.Contains(memberText(s, 1), "file: meters.csv") {
		t.Errorf("the file is not renamed in\n%s", memberText(s, 1))
	}
}

func TestAColumnWithNoNumbersIsNoHome(t *testing.T) {
	path := meters(t, "a [W],b [W],c [W],d [W],e [W],empty [W]")
	s := mustBuild(t, street(5, fmt.Sprintf("loads: %q", path)))
	checkOneWarning(t, s, `the column "empty [W]"`)
}

func TestFaultsOfHouseholds(t *testing.T) {
	loads := func(header, keys string) string { return fmt.Sprintf("loads: {file: %q%s}", meters(t, header), keys) }
	car := "type: ev, capacity_kwh: 60, charge_kw: 7, arrival_kwh: 30, departure_kwh: 40, " +
		"irregular: {share_of_nights: 0.5, seed: 1}, "
	pump := `type: heat_pump, power_kw: 1, cop: 3, heats: room, links: [],
		airing: {above_c: 20, w_per_k: 9, sun_share: 0},
		nodes: [{name: room, capacity_j_per_k: 1e6, initial_c: 21, min_c: 21}]`
	checkFaults(t, []fault{
		{street(6, loads("a,b,c,d,e", "")), "has 5 columns of numbers, too few for 6 homes"},
		{street(1, loads("a,b,c,d,A", "")), `meters.csv:1: two columns are called "A"`},
		{street(1, loads("a,b,c,d,e", ", column: a")), `unknown key "column"`},
		{street(1, loads("a,b,c,d,e", ", forecast: {file: x.csv}")), "forecast must be a text"},
		{street(1, "loads: absent.csv"), "absent.csv"},
		{street(1, "loads: [a.csv]"), "expected keys such as file"},
		{street(1, "tank_share: 2"), "tank_share must be at most 1"},
		{street(1, "reserve: 1"), "reserve does not apply to the template household"},
		{street(1, "heat_pump_share: 1"), "this needs weather.temperature_c"},
		{streetHead + "fleets: [{template: minergie, tank_share: 1}]", "does not apply to the template minergie"},
		{withDevice(car + `arrive: "06:00", depart: "18:00"`), "an irregular car must arrive from 12:00 to 23:00"},
		{withDevice(car + `arrive: "18:00", depart: "07:00", final_kwh: 9`), "final_kwh does not go with irregular"},
		{withDevice("type: load, power_kw: {synthetic: {of: baseload, per_day: 9, seed: 1}}"), "nearest is base_load"},
		{withDevice("type: load, power_kw: {synthetic: {of: base_load, per_day: 1e9, seed: 1}}"), "at most 2000"},
		{withDevice(strings.Join(strings.Fields(pump), " ")), "would heat with the windows open"},
	})
}
