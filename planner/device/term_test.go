package device

import (
	"testing"

	"github.com/gridmoot/gridmoot/planner"
)

// costsOf gives what a term charges in each slot of a horizon, at some powers.
func costsOf(term Term, h planner.Horizon, meterKW ...float64) []float64 {
	state := term.Start(h.Calendar)
	var costs []float64
	for i, kW := range meterKW {
		at := h.Moment(h.First + i)
		at.OthersKW = kW
		costs = append(costs, term.Step(state, at, 0).Cost)
	}
	return costs
}

func always(int) bool {
	return true
}

func TestEnergyChargeIsPaidOnTheSlotsMeanImport(t *testing.T) {
	charge := &EnergyCharge{PerKWh: series(0.5)}
	allNear(t, "the costs", costsOf(charge, hours(oneDay, 0, 2), 4, -4), 2, 0)

	state := charge.Start(oneDay)
	first := half(0, 0)
	first.OthersKW = 6
	second := half(0, 1)
	second.OthersKW = -2
	near(t, "the cost of the first half", charge.Step(state, first, 0).Cost, 0)
	near(t, "the cost once the slot has ended", charge.Step(state, second, 0).Cost, 1)
}

func TestDemandChargeIsPaidOnEachRiseOfAMonthsPeak(t *testing.T) {
	// Slot 24 begins a new month, and slot 22 does not count.
	charge := &DemandCharge{PerKW: 10, During: func(slot int) bool { return slot != 22 }}

	allNear(t, "the costs", costsOf(charge, hours(hourly(2), 19, 25), 3, 2, 4, 9, 1, 2), 30, 0, 10, 0, 0, 20)
}

func TestPlanShavesOnlyThePeakThatIsNotPaidFor(t *testing.T) {
	cases := []struct {
		name   string
		charge DemandCharge
		peakKW float64 // of the month so far
		wantKW float64 // the battery's in the second hour
	}{
		{name: "a fresh month", wantKW: -2},
		{name: "a peak so far", peakKW: 3, wantKW: -1},
		{name: "an expected peak", charge: DemandCharge{ExpectedKW: 3.5}, peakKW: 3, wantKW: -0.5},
		{name: "a naive plan", charge: DemandCharge{Naive: true}, peakKW: 3, wantKW: -2},
	}
	for _, c := range cases {
		c.charge.PerKW = 10
		c.charge.During = always
		b := planner.Building{Devices: []planner.Device{newLoad(0, 4), newBattery(lossless(), 0), &c.charge}}

		states := b.Start(oneDay)
		states[2][demandPeakKW] = c.peakKW
		states[2][demandMonth] = monthNumber(oneDay, 0)

		// The prices alone would leave the battery idle.
		plan := settled(t, b, states, hours(oneDay, 0, 2), []float64{2, 1}).Schedule()
		allNear(t, "the battery's power with "+c.name, plan[1], -c.wantKW, c.wantKW)
	}
}

func TestPlanPaysForEachMonthsPeak(t *testing.T) {
	h := hours(hourly(2), 22, 26)
	b := planner.Building{Devices: []planner.Device{newLoad(1, 2, 3, 4), &DemandCharge{PerKW: 10, During: always}}}

	// The load is 3 and 4 kW in January, and 1 and 2 kW in February.
	near(t, "the own cost", settled(t, b, b.Start(h.Calendar), h, nil).OwnCost(), 40+20)
}

func TestDeclaredProfileAndRequests(t *testing.T) {
	declared := &Declared{DeclaredKW: series(3), PerKWh: series(2)}
	allNear(t, "the costs", costsOf(declared, hours(oneDay, 0, 3), 3, 4, 1), 0, 2, 4)

	declared.RequestKW = series(0, -2, -2)
	declared.RewardPerKWh = series(0.5)
	allNear(t, "the costs with requests", costsOf(declared, hours(oneDay, 0, 3), 9, 1, 3), 0, -1, 3)
}

func TestSelfConsumptionCarriesItsCreditForward(t *testing.T) {
	// Of 4 kWh an hour, 1 may be exported. So the excess is −1, 0 and 2.
	term := &SelfConsumption{Target: 0.75, PerKWh: 10, PremiumPerKWh: 0.5, Generation: steady(4)}

	allNear(t, "the costs", costsOf(term, hours(oneDay, 0, 3), 0, -2, -3), -2, -1, 20-0.5)
}

func TestConnectionLimitHoldsPlansAndReportsMisses(t *testing.T) {
	limit := &ConnectionLimit{ImportKW: 1.5, ExportKW: 0.5}
	allNear(t, "the plan", planAt(t, []float64{-1, 1}, newBattery(lossless(), 5), limit)[0], 1.5, -0.5)

	meter := func(kW float64) planner.Outcome {
		at := hour(0)
		at.OthersKW = kW
		return limit.Step(limit.Start(oneDay), at, 0)
	}
	checkMisses(t, "a power at the limit", meter(1.5))
	checkMisses(t, "an import", meter(2), planner.Miss{Limit: "import_kw", By: 0.5, Unit: "kW"})
	checkMisses(t, "an export", meter(-2), planner.Miss{Limit: "export_kw", By: 1.5, Unit: "kW"})
}

func TestHeadroomIsWhatTheLowestLimitLeaves(t *testing.T) {
	devices := []planner.Device{newLoad(0), &ConnectionLimit{ImportKW: 5}, &ConnectionLimit{ImportKW: 8}}

	near(t, "the headroom at 2 kW", HeadroomKW(devices, []float64{2, 0, 0}), 3)
	near(t, "the headroom at 6 kW", HeadroomKW(devices, []float64{6, 0, 0}), 0)
	near(t, "the headroom with no limit", HeadroomKW(devices[:1], []float64{2}), inf)
}
