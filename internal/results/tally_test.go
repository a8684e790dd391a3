package results

import (
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/planner"
)

func TestFiguresOfOneDay(t *testing.T) {
	var tally Tally
	tally.add(homeAndFarm(), nil, meterDay(usualTraces(0)))

	wantNear(t, "the cost", tally.Cost, usualCost)
	wantNear(t, "the peak", tally.PeakKW, 3)
	wantNear(t, "the import", tally.ImportKWh, 1.5)
	wantNear(t, "the export", tally.ExportKWh, 2)
	wantNear(t, "the carbon", *tally.CarbonKg, 1.5*0.4)
	wantNear(t, "the ramping from 3 to −4 to 0 kW", tally.RampingKW, 7+4)
	wantNear(t, "the peak over average of one importing slot in 48", tally.PAR, 48)
	wantNear(t, "the load factor", tally.LoadFactor, 1.0/48)
	wantNear(t, "the local use of the farm's 3.5 kWh", tally.LocalUse, 1.5/3.5)
	wantNear(t, "the self-sufficiency of the home's 3 kWh", tally.SelfSufficiency, 1.5/3)
}

func TestEachDayIsPricedAtItsOwnSlots(t *testing.T) {
	community := homeAndFarm()
	community.Tariff.Import[slotsPerDay] = 1.3

	var tally Tally
	tally.add(community, nil, meterDay(usualTraces(0)))
	tally.add(community, nil, meterDay(usualTraces(1)))

	wantNear(t, "the cost, with 1.5 kWh dearer by 1", tally.Cost, 2*usualCost+1.5)
	wantNear(t, "the home's cost, with 2 kWh dearer by 1", tally.Members[0].GridCost, 2*0.9+2)
	wantNear(t, "the ramping, with the step at midnight", tally.RampingKW, 11+3+11)
}

func TestPowerBelowHalfAWattIsNotMetered(t *testing.T) {
	var tally Tally
	tally.add(homeAndFarm(), nil, meterDay([]*physics.Trace{trace(0, 0.0004), trace(0)}))

	wantNear(t, "the import", tally.ImportKWh, 0)
	for _, ratio := range []float64{tally.PAR, tally.LoadFactor, tally.LocalUse, tally.SelfSufficiency} {
		wantNear(t, "a ratio with nothing to divide by", ratio, 0)
	}
}

func TestMembersAreMeteredEachOnItsOwn(t *testing.T) {
	traces := usualTraces(0)
	traces[0].Cost[0] = 0.25

	var tally Tally
	tally.add(homeAndFarm(), nil, meterDay(traces))

	home := tally.Members[0]
	wantNear(t, "the home's cost of 3 kWh", home.GridCost, 0.9)
	wantNear(t, "the home's peak", home.PeakKW, 4)
	wantNear(t, "the home's own cost", home.OwnCost, 0.25)
	wantNear(t, "the community's cost with it", tally.Cost, usualCost+0.25)

	farm := tally.Members[1]
	wantNear(t, "the farm's cost of 3.5 kWh exported", farm.GridCost, -0.35)
	wantNear(t, "the farm's generation", farm.GeneratedKWh, 3.5)
	wantNear(t, "the farm's self-consumption", farm.SelfConsumption, 0)
}

func TestOnlyTheWorstOfOverlappingRequestsAddsToTheShortfall(t *testing.T) {
	requests := []consensus.Request{
		ceiling("loose", 0, 2),
		ceiling("tight", 0, 1),
		ceiling("within rounding", 0, 2.9996),
		floor("backfeed", 1, -1),
	}

	var tally Tally
	tally.add(homeAndFarm(), requests, meterDay(usualTraces(0)))

	wantNear(t, "the shortfall of 2 kW over and 3 kW under, for half an hour each", tally.ShortfallKWh, 2.5)

	missed := func(name, limit, clock string, byKW float64) Violation {
		return Violation{
			Member:    WholeCommunity,
			Device:    name,
			Limit:     limit,
			FirstTime: "2025-01-15T" + clock + ":00Z",
			Worst:     byKW,
			Unit:      "kW",
		}
	}
	want := []Violation{
		missed("loose", "max_kw", "00:00", 1),
		missed("tight", "max_kw", "00:00", 2),
		missed("backfeed", "min_kw", "00:30", 3),
	}
	if !slices.Equal(tally.violations, want) {
		t.Errorf("the violations are %+v, want %+v", tally.violations, want)
	}
}

func TestARepeatedMissKeepsItsFirstTimeAndWorstSize(t *testing.T) {
	var tally Tally
	for day, byK := range []float64{0.5, 2} {
		traces := usualTraces(day)
		traces[0].Misses = []physics.Miss{{
			Miss: planner.Miss{Limit: "min_c", By: byK, Unit: "K"},
			Slot: day*slotsPerDay + 2,
		}}
		tally.add(homeAndFarm(), nil, meterDay(traces))
	}

	want := Violation{
		Member:    "home",
		Device:    "oven",
		Limit:     "min_c",
		FirstTime: "2025-01-15T01:00:00Z",
		Worst:     2,
		Unit:      "K",
	}
	if !slices.Equal(tally.violations, []Violation{want}) {
		t.Errorf("the violations are %+v, want only %+v", tally.violations, want)
	}
}
