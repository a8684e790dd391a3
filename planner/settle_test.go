package planner_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// toward makes a plan come as near to some powers as it can.
func toward(kW ...float64) planner.Objective {
	return planner.Objective{Toward: kW, Pull: slices.Repeat([]float64{1}, len(kW))}
}

func TestSettleTakesTheLikeliestStartAndKeepsItUntilReopened(t *testing.T) {
	p := newProblem(t, house(job(3, 1)), firstHours(3))
	wanted := toward(0.2, 0.5, 0.3)

	allNear(t, "the relaxed plan", relax(t, p, wanted), 0.2, 0.5, 0.3)
	allNear(t, "the settled plan", settle(t, p, wanted, 0), 0, 1, 0)
	allNear(t, "the plan at new prices", settle(t, p, prices(1, 9, 9), 0), 0, 1, 0)

	p.Reopen()
	allNear(t, "the reopened plan", settle(t, p, prices(1, 9, 9), 0), 1, 0, 0)
}

func TestFixChoicesDrawsByTheShares(t *testing.T) {
	cases := []struct {
		name             string
		sharpness, drawn float64
		wantKW           []float64
	}{
		{name: "a draw under 0.2", sharpness: 1, drawn: 0.19, wantKW: []float64{1, 0, 0}},
		{name: "a draw over 0.2", sharpness: 1, drawn: 0.21, wantKW: []float64{0, 1, 0}},
		{name: "a draw over 0.7", sharpness: 1, drawn: 0.71, wantKW: []float64{0, 0, 1}},
		{name: "squared shares, which move 0.2 to 4/38", sharpness: 2, drawn: 0.19, wantKW: []float64{0, 1, 0}},
		{name: "a negative draw", sharpness: 1, drawn: -1, wantKW: []float64{0.2, 0.5, 0.3}},
	}
	for _, c := range cases {
		p := newProblem(t, house(job(3, 1)), firstHours(3))
		wanted := toward(0.2, 0.5, 0.3)
		relax(t, p, wanted)

		p.FixChoices(c.sharpness, func(int) float64 { return c.drawn })
		allNear(t, "the plan after "+c.name, relax(t, p, wanted), c.wantKW...)
	}
}

func TestEffortMovesAFixedStart(t *testing.T) {
	p := newProblem(t, house(job(3, 1)), firstHours(3))
	settle(t, p, prices(1, 9, 9), 0)

	allNear(t, "the plan", settle(t, p, prices(5, 3, 1), 1), 0, 0, 1)
}

func TestStartThatBreaksAnAimIsMoved(t *testing.T) {
	// Three quarters of the job fit into the cheap first hour, but the whole does not.
	limit := &device.ConnectionLimit{Label: "limit", ImportKW: 2.5, ExportKW: 1}
	p := newProblem(t, house(load(1, 0), job(2, 2), limit), firstHours(2))

	allNear(t, "the relaxed plan", relax(t, p, prices(1, 2)), 2.5, 0.5)
	allNear(t, "the settled plan", settle(t, p, prices(1, 2), 0), 1, 2)
}

func TestSettledBatteryDoesNotChargeAndDischargeAtOnce(t *testing.T) {
	b := battery(1, 1)
	b.InitialKWh = 1
	b.ChargeEfficiency = 0.5
	b.DischargeEfficiency = 0.5
	p := newProblem(t, house(b), firstHours(1))

	// The full battery can take 0.8 kW only by giving 0.2 kW in the same slot.
	allNear(t, "the relaxed plan", relax(t, p, prices(-1)), 0.6)
	allNear(t, "the settled plan", settle(t, p, prices(-1), 0), 0)
}

// charger can only charge, at 2 to 3 kW, and must end with needKWh.
func charger(capacityKWh, needKWh float64) *device.Battery {
	b := battery(capacityKWh, 3)
	b.DischargeKW = 0
	b.MinChargeKW = 2
	b.FinalKWh = needKWh
	return b
}

func TestSmallPowersAreGatheredToTheMinimum(t *testing.T) {
	p := newProblem(t, house(charger(10, 0)), firstHours(4))

	// Each slot is on for 0.4 of its time, so the carry is 0.4, 0.8, 0.2 and 0.6.
	allNear(t, "the plan", settle(t, p, toward(0.8, 0.8, 0.8, 0.8), 0), 0, 2, 0, 2)
}

func TestMinimumPowerIsRoundedUpToMeetAnAim(t *testing.T) {
	p := newProblem(t, house(charger(10, 0.5)), firstHours(2))

	allNear(t, "the plan", settle(t, p, prices(2, 1), 0), 0, 2)
}

func TestMinimumPowerThatWouldOverfillStaysOff(t *testing.T) {
	p := newProblem(t, house(charger(1.5, 1.5)), firstHours(2))

	allNear(t, "the plan", settle(t, p, prices(2, 1), 0), 0, 0)
}

// randomHouse has a job and a lossy battery with a minimum power, and so has every
// kind of whole-number decision.
func randomHouse(r *rand.Rand, hours int) planner.Building {
	b := battery(2+4*r.Float64(), 2)
	b.InitialKWh = b.CapacityKWh * r.Float64()
	b.MinChargeKW = r.Float64()
	b.ChargeEfficiency = 0.9
	b.DischargeEfficiency = 0.8
	return house(load(randomValues(r, hours)...), job(hours, 2, 1), b)
}

func randomValues(r *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = r.NormFloat64()
	}
	return values
}

// costOf is what hourly powers cost at an objective's prices and export fee.
func costOf(netKW []float64, o planner.Objective) float64 {
	cost := 0.0
	for slot, kW := range netKW {
		cost += o.Price[slot]*kW + o.ExportFee*max(0, -kW)
	}
	return cost
}

func TestSettledPlansCanBeCarriedOutAndRespectTheBound(t *testing.T) {
	h := firstHours(8)
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 0))
		b := randomHouse(r, h.End)
		o := planner.Objective{Price: randomValues(r, h.End), ExportFee: r.Float64()}
		p := newProblem(t, b, h)

		quick := costOf(settle(t, p, o, 0), o)
		thorough := costOf(settle(t, p, o, 4), o)
		bound, err := p.LowerBound(o.Price, o.ExportFee)
		if err != nil || bound > thorough+tolerance || thorough > quick+tolerance {
			t.Errorf("seed %d: the bound %v (error %v), the cost with effort %v and that without %v are out of order",
				seed, bound, err, thorough, quick)
		}

		plan := p.Schedule()
		states := b.Start(h.Calendar)
		check := func(d int, at planner.Moment, out planner.Outcome) {
			if math.Abs(out.PowerKW-plan[d][at.Slot]) > tolerance {
				t.Errorf("seed %d: %s draws %v in slot %d, and is planned at %v",
					seed, b.Devices[d].Name(), out.PowerKW, at.Slot, plan[d][at.Slot])
			}
		}
		for slot := range h.End {
			b.Step(states, h.Moment(slot), plan.Column(slot), check)
		}
	}
}
