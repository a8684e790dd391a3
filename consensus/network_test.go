package consensus

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// street is a day of homes on a network, each in the place of one of its loads.
type street struct {
	area      *network.Area
	terms     *Terms
	buildings []planner.Building
	// isLost, if it is set, tells the rounds in which the last member's answer does not arrive.
	isLost func(round int, signal Signal) bool
}

// newStreet gives each home a battery that it would like to fill at the prices imports, and to empty in one last,
// dear hour.
func newStreet(n *network.Network, limits network.Limits, imports, batteriesKWh []float64) *street {
	imports = append(slices.Clone(imports), 1)
	s := &street{area: &network.Area{Network: n, Limits: limits}}
	for i, kWh := range batteriesKWh {
		name := fmt.Sprint("home", i)
		evening := func(slot int) float64 { return kWh * float64(slot/(len(imports)-1)) }
		devices := []planner.Device{&device.Load{Label: "load", PowerKW: evening}, newBattery(kWh)}
		s.buildings = append(s.buildings, planner.Building{Name: name, Devices: devices})
		s.area.Seats = append(s.area.Seats, network.Seat{Member: name, Bus: n.Loads[i].Bus})
	}
	s.terms = &Terms{
		Version: 2, Protocol: Rounds, Members: len(batteriesKWh), Hours: 1, Fine: 50, Firm: true,
		Import: imports, Export: make([]float64, len(imports)), Quadratic: make([]float64, len(imports)),
		Network: NewNetwork(s.area),
	}
	return s
}

// twoHomes lie behind 1 and 2 pu of resistance, and would each draw 20 kW in the first of three hours.
func twoHomes(minPU float64) *street {
	line := func(from int) network.Branch { return network.Branch{From: from, To: from + 1, Impedance: 1, Ratio: 1} }
	n := &network.Network{
		Buses:    []network.Bus{{KV: 0.4}, {KV: 0.4}, {KV: 0.4}},
		Branches: []network.Branch{line(0), line(1)},
		Slacks:   []network.Slack{{Voltage: 1}},
		Loads:    []network.Injection{{Bus: 1}, {Bus: 2}},
	}
	limits := network.Limits{MinPU: minPU, MaxPU: 1.5, LoadingPercent: 100}
	return newStreet(n, limits, []float64{0.1, 0.3}, []float64{20, 20})
}

// played is a day that went through the encodings, as on a chain.
type played struct {
	*Coordinator
	plansW  [][]int64
	signals []Signal
	sums    []Report
}

// play leaves out the answers of the members from the place heard on, and lets standInW take their place.
func (s *street) play(heard int, standInW int64) played {
	terms := testkit.Must(DecodeTerms(testkit.Must(s.terms.Encode()), s.terms.Members))
	day := played{Coordinator: NewCoordinator(terms)}
	var members []*Member
	for place, building := range s.buildings[:heard] {
		members = append(members, NewMember(terms, place, newProblem(building, terms.Slots())))
	}

	for {
		signal := day.Signal()
		sum := terms.StandIn(signal.Encode(), standInW)
		for place, member := range members {
			report := testkit.Must(member.Answer(signal))
			if place < len(members)-1 || s.isLost == nil || !s.isLost(len(day.sums), signal) {
				sum.Add(report)
			}
		}
		if signal.Stage == Done {
			break
		}
		day.AdvanceEncoded(sum.Encode())
		day.signals = append(day.signals, signal)
		day.sums = append(day.sums, sum)
	}
	for place, member := range members {
		day.plansW = append(day.plansW, Watts(s.buildings[place].Net(member.Plan())))
	}
	return day
}

func (s *street) playAll() played {
	return s.play(len(s.buildings), 0)
}

// extremes are those of the whole network's AC flow in one slot.
func (s *street) extremes(plansW [][]int64, slot int) network.Extremes {
	power := s.area.Background(slot)
	for i, planW := range plansW {
		power[s.area.Seats[i].Bus] += complex(units.KW(planW[slot]), 0)
	}
	return testkit.Must(testkit.Must(network.NewSolver(s.area.Network)).Solve(power)).Extremes()
}

func (s *street) wantLimitsMet(t *testing.T, what string, plansW [][]int64) {
	t.Helper()
	limits := s.area.Limits
	for slot := range s.terms.Slots() {
		e := s.extremes(plansW, slot)
		loading := max(e.LinePercent, e.TransformerPercent)
		if e.MinPU < limits.MinPU-1e-7 || e.MaxPU > limits.MaxPU+1e-7 || loading > limits.LoadingPercent+1e-4 {
			t.Errorf("%s: slot %d has %+v, beyond %+v", what, slot, e, limits)
		}
	}
}

// The near home lowers the far voltage half as much, so it gets all of its 20 kW. With the far bus at 0.95 and a
// current i there, the near one is at 0.95 + i, and 1 = 0.95 + 2i + 0.02/(0.95 + i). So i = 0.014633, or 13.902 kW.
const (
	farHomeKW       = 13.902
	twoHomesOptimum = 0.1*(20+farHomeKW) + 0.3*(20-farHomeKW)
)

func TestTheFarHomeGivesWayToTheVoltage(t *testing.T) {
	s := twoHomes(0.95)
	day := s.playAll()

	s.wantLimitsMet(t, "the plan", day.plansW)
	testkit.Near(t, "the near home's kW", units.KW(day.plansW[0][0]), 20, 0.05)
	testkit.Near(t, "the far home's kW", units.KW(day.plansW[1][0]), farHomeKW, 0.05)

	const optimum = twoHomesOptimum
	bound := day.Cost() - day.Slack()
	if bound > optimum+1e-3 || day.Cost() < optimum || day.Slack() > 0.004*optimum {
		t.Errorf("the cost is %v and the bound %v, around an optimum of %v", day.Cost(), bound, optimum)
	}
}

func TestOnlyTheLimitThatBindsTravels(t *testing.T) {
	day := twoHomes(0.95).playAll()

	rounds, surveys := 0, 0
	for i, signal := range day.signals {
		if !signal.Stage.followsPrice() {
			continue
		}
		rounds++
		if len(day.sums[i].Buses) > 0 {
			surveys++
		}
		limits := signal.limits()
		if len(limits) != 1 || limits[0].slot != 0 || len(day.sums[i].Limits) != 1 {
			t.Fatalf("round %d has the limits %+v and the sums %v, want one in slot 0", i, limits, day.sums[i].Limits)
		}
	}
	if surveys == 0 || 2*surveys > rounds {
		t.Errorf("%d of %d rounds show each bus's power, want some, and at most half", surveys, rounds)
	}
}

func TestANetworkThatDoesNotBindChangesNothing(t *testing.T) {
	s := twoHomes(0.9)
	with := s.playAll()
	s.terms.Network = nil
	without := s.playAll()

	if !slices.EqualFunc(with.plansW, without.plansW, slices.Equal) || with.Slack() != without.Slack() {
		t.Errorf("the plans are %v with the network, and %v without", with.plansW, without.plansW)
	}
	for _, signal := range with.signals {
		if len(signal.limits()) > 0 {
			t.Errorf("the limits %+v travel, although none binds", signal.limits())
		}
	}
}

func TestTurnsKeepToTheNetwork(t *testing.T) {
	s := twoHomes(0.95)
	s.terms.Protocol = Turns
	s.wantLimitsMet(t, "the plan", s.playAll().plansW)
}

func TestALoneMemberGoesUpToTheLimit(t *testing.T) {
	s := twoHomes(0.99)
	s.buildings = s.buildings[:1]
	s.terms.Members = 1

	// Behind 1 pu of resistance, 0.99 pu leaves 0.01 pu of current.
	testkit.Near(t, "the kW in the cheap hour", units.KW(s.playAll().plansW[0][0]), 9.9, 0.05)
}

func TestASilentMemberIsTakenToBeAtItsBus(t *testing.T) {
	const farW = 18_000
	s := twoHomes(0.95)
	day := s.play(1, farW)

	plansW := append(slices.Clone(day.plansW), slices.Repeat([]int64{farW}, 3))
	testkit.Near(t, "the lowest voltage", s.extremes(plansW, 0).MinPU, 0.95, 2e-4)
}

func TestALostAnswerLeavesTheBoundTrue(t *testing.T) {
	losses := map[string]func(int, Signal) bool{
		"every Survey": func(_ int, signal Signal) bool { return signal.Stage == Survey },
	}
	for lost := range 40 {
		losses[fmt.Sprint("round ", lost)] = func(round int, _ Signal) bool { return round == lost }
	}

	for what, isLost := range losses {
		s := twoHomes(0.95)
		s.isLost = isLost
		day := s.playAll()

		s.wantLimitsMet(t, what, day.plansW)
		if day.pass.bound > twoHomesOptimum+1e-3 || day.Envelope() == nil {
			t.Errorf("with %s lost, the bound is %v, and the envelope %v", what, day.pass.bound, day.Envelope())
		}
	}
}

func TestALostAnswerDoesNotEndTheRoundsBeyondALimit(t *testing.T) {
	for step := range 10 {
		s := twoHomes(0.95 + float64(step)/1000)
		hasLost := false
		s.isLost = func(_ int, signal Signal) bool {
			isFirstPlan := signal.Stage == Settle && !hasLost
			hasLost = hasLost || isFirstPlan
			return isFirstPlan
		}
		s.wantLimitsMet(t, fmt.Sprint("limit ", step), s.playAll().plansW)
	}
}

func TestAMemberWithNoSeatPlansAsIfThereWereNoNetwork(t *testing.T) {
	s := twoHomes(0.95)
	s.buildings[1].Name = "newcomer"
	day := s.playAll()

	testkit.Near(t, "the newcomer's kW", units.KW(day.plansW[1][0]), 20, 0.05)
	// Its power is taken to be at the bus that gave no answer, so the other home makes room.
	testkit.Near(t, "the lowest voltage", s.extremes(day.plansW, 0).MinPU, 0.95, 5e-4)
}

func TestALimitThatCannotBeMetGivesWayEvenly(t *testing.T) {
	s := twoHomes(0.99)
	day := s.playAll()

	lowest := []float64{}
	for slot := range 3 {
		lowest = append(lowest, s.extremes(day.plansW, slot).MinPU)
	}
	// Each home must draw 20 kWh in three hours, and 6.67 kW at both leaves 0.9796 pu.
	testkit.AllNear(t, "the lowest voltages", lowest, []float64{0.9796, 0.9796, 0.9796}, 5e-4)
	if len(day.History()) > s.terms.MostRounds() {
		t.Errorf("planning took %d rounds, over the most of %d", len(day.History()), s.terms.MostRounds())
	}
}

func TestTermsWithANetworkAreOfVersion3(t *testing.T) {
	terms := twoHomes(0.95).terms
	data := testkit.Must(terms.Encode())
	if data[0] != 3 || !HasNetwork(data) || HorizonSlots(data) != 3 {
		t.Errorf("the terms begin with %x", data[:4])
	}
	if !bytes.Equal(testkit.Must(testkit.Must(DecodeTerms(data, 2)).Encode()), data) {
		t.Error("decoding and encoding changes the terms")
	}

	terms.Version = 1
	if _, err := terms.Encode(); err == nil {
		t.Error("version 1 takes a network")
	}
}

func TestADayWithNoNetworkRefusesItsSums(t *testing.T) {
	sum := Report{Count: 1, Watts: []int64{1, 2}, Limits: []int64{3}}
	if NewCoordinator(twoSlots(Rounds)).AdvanceEncoded(sum.Encode()) {
		t.Error("the sum counts as well formed")
	}
}
