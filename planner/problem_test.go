package planner_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

func TestEachPartOfTheObjectiveMovesThePlan(t *testing.T) {
	one := func(value float64) []float64 { return []float64{value} }
	cases := []struct {
		name      string
		objective planner.Objective
		wantKW    float64
	}{
		{name: "a price alone", objective: prices(1), wantKW: -5},
		{
			name:      "a pull: 1 + 2·(e − 3) = 0",
			objective: planner.Objective{Price: one(1), Pull: one(2), Toward: one(3)},
			wantKW:    2.5,
		},
		{
			name:      "an export fee above the price",
			objective: planner.Objective{Price: one(1), ExportFee: 2},
			wantKW:    0,
		},
		{
			name:      "a surcharge: −4 + 1 + 2·(e − 2) = 0",
			objective: planner.Objective{Price: one(-4), Threshold: one(2), Surcharge: one(1), Quadratic: one(1)},
			wantKW:    3.5,
		},
		{
			name: "a fine under the floor: 3 − 1 − 4·(−1 − e) = 0",
			objective: planner.Objective{
				Price:      one(3),
				Floor:      one(-1),
				Ceiling:    one(math.Inf(1)),
				Fine:       1,
				SquareFine: 2,
			},
			wantKW: -1.5,
		},
	}

	// One problem serves all cases, so an objective must leave nothing behind.
	b := battery(100, 5)
	b.InitialKWh = 50
	p := newProblem(t, house(b), firstSlots(1, 15*time.Minute))
	for _, c := range cases {
		allNear(t, "the power under "+c.name, settle(t, p, c.objective, 0), c.wantKW)
	}
}

func TestHorizonCanStartWithinTheCalendar(t *testing.T) {
	h := firstHours(4)
	h.First = 2
	p := newProblem(t, house(load(9, 9, 1, 3), battery(2, 2)), h)
	settle(t, p, prices(1, 2), 0)

	netKW := make([]float64, 2)
	p.Net(netKW)
	allNear(t, "the net power", netKW, 3, 1)
	near(t, "the flexibility", p.FlexibilityKW(), 4)
}

func TestOwnCostsCountUnlessIgnored(t *testing.T) {
	b := battery(2, 2)
	b.ChargeWear = 0.3
	building := house(b)

	p := newProblem(t, building, firstHours(2))
	allNear(t, "the plan for a spread under the wear", settle(t, p, prices(1, 1.2), 0), 0, 0)
	allNear(t, "the plan for a spread over the wear", settle(t, p, prices(1, 1.5), 0), 2, -2)
	near(t, "its own cost", p.OwnCost(), 0.6)

	building.Ignores = []string{"battery"}
	p = newProblem(t, building, firstHours(2))
	allNear(t, "the plan that ignores the wear", settle(t, p, prices(1, 1.2), 0), 2, -2)
	near(t, "its own cost", p.OwnCost(), 0)
}

func TestAimThatCannotBeMetIsMissedLeastAtAnyPrice(t *testing.T) {
	b := battery(10, 2)
	b.FinalKWh = 10
	p := newProblem(t, house(b), firstHours(2))

	allNear(t, "the power", settle(t, p, prices(1000, 1000), 0), 2, 2)
}

func TestAimWithTheSmallerUnitGoesFirst(t *testing.T) {
	b := battery(10, 5)
	b.FinalKWh = 10
	limit := &device.ConnectionLimit{Label: "limit", ImportKW: 3, ExportKW: 3}
	p := newProblem(t, house(b, limit), firstHours(2))

	allNear(t, "the power", settle(t, p, prices(1, 1), 0), 3, 3)
}

func TestLowerBoundIgnoresFixedDecisionsAndKeepsThem(t *testing.T) {
	p := newProblem(t, house(load(-1, 0, 0), job(3, 2)), firstHours(3))
	allNear(t, "the first plan", settle(t, p, prices(3, 2, 1), 0), -1, 0, 2)

	// Half of the job takes up the export for free, and half runs at 2.
	bound, err := p.LowerBound([]float64{3, 2, 5}, 3)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the bound", bound, 2)

	allNear(t, "the plan after the bound", p.Building().Net(p.Schedule()), -1, 0, 2)
	if p.HasOpenChoices() {
		t.Error("the bound has left the job's start open")
	}
}

func TestProblemNeedsDevicesStatesAndSlots(t *testing.T) {
	cases := []struct {
		name     string
		building planner.Building
		states   []planner.State
		hours    int
	}{
		{name: "no device", building: house(), hours: 1},
		{name: "no state", building: house(load(1)), hours: 1},
		{name: "no slot", building: house(load(1)), states: []planner.State{nil}},
	}
	for _, c := range cases {
		_, err := planner.NewProblem(c.building, c.states, firstHours(c.hours))
		if err == nil || !strings.HasPrefix(err.Error(), "house: a problem needs") {
			t.Errorf("%s gave %v", c.name, err)
		}
	}
}

// impossible limits a decision to values outside its bounds.
type impossible struct {
	probe
}

func (impossible) Plan(m *planner.Model, _ planner.State) {
	power := m.Decide(m.First, 0, 1)
	m.Limit(m.Define(m.First, 0, power.Times(1)), 2, 3)
}

func TestBrokenHardLimitIsAnErrorThatNamesTheBuilding(t *testing.T) {
	err := newProblem(t, house(impossible{}), firstHours(1)).Settle(prices(1), 0)

	const want = "planning house: the problem is infeasible"
	if err == nil || err.Error() != want {
		t.Errorf("got %v, want %q", err, want)
	}
}
