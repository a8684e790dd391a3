package planner

import "github.com/gridmoot/gridmoot/planner/internal/qp"

// Var is a variable of a Model.
type Var int32

// Term is a variable with its coefficient.
type Term struct {
	Var  Var
	Coef float64
}

// Times makes a term.
func (v Var) Times(coef float64) Term {
	return Term{Var: v, Coef: coef}
}

// Model collects a building's equations. Slots are those of the calendar, from
// First to End. Solving is fastest when variables refer only to nearby slots.
type Model struct {
	Horizon
	// Live is set while a day is being lived. Conditions on the end of the
	// horizon then do not hold: stores may be used to keep to the plan.
	Live bool
	// Costs is set while the device's own costs count.
	Costs bool

	qp *qp.Problem

	// reserveUntil, if it is set, is the first slot that must end with full reserves.
	reserveUntil *int
	// revision is empty unless the model is a Reviser's.
	revision Revision

	// A schedule is fixedKW plus the terms in draws and controls.
	fixedKW  Schedule
	draws    [][]cellTerm // the terms of the devices' powers, for each slot of the horizon
	controls []cellTerm

	aims        []aim
	choices     []choice
	pairs       []exclusivePair
	minimums    []minimumPower
	runs        []minimumRun
	ceilings    []ceiling
	meters      []meter
	products    []product
	inferences  []inference
	leeways     []varBounds
	hasCosts    bool    // some device has charged a cost of its own
	relaxes     bool    // some device's equations allow more than its Step does
	startStates []State // the states at the horizon's start, kept only if relaxes

	// A Watcher's variables and penalties lie between these.
	watcherFrom, watcherTo modelSize

	// These serve only while the devices add their equations.
	device     int // the index of the one that is being planned
	part       int // the part of it that is being planned
	controlRow int // the row of its first control
	openLevels map[int]Var
	ranges     qp.Ranges
	scratch    []qp.Term
}

// cellTerm is a term in one cell of a Schedule.
type cellTerm struct {
	row, column int32
	Term
}

// build adds every device, and returns the building's net power in each slot.
// Those are the last variables of the model.
func (m *Model) build(b Building, states []State) []qp.Var {
	slots := m.End - m.First
	m.fixedKW = newSchedule(b.Rows(), slots)

	// Most devices ask for every slot's forecast, which is dear to work out.
	forecast := m.Forecast
	m.Forecast = m.rememberForecast()
	defer func() { m.Forecast = forecast }()

	if b.Controller() != nil {
		m.forecastRule(b, states)
	} else {
		m.planDevices(b, states)
	}

	m.ranges = qp.Ranges{} // frees their memory
	if m.relaxes {
		m.startStates = CopyStates(states)
	}

	net := make([]qp.Var, slots)
	for i := range net {
		net[i] = qp.Var(m.Power(m.First+i, 0, len(b.Devices)))
	}
	return net
}

// forecastRule models a building that a Controller runs. Nothing is left to
// decide, so its powers and its own costs are constants.
func (m *Model) forecastRule(b Building, states []State) {
	m.Costs = !m.Live
	cost := b.simulate(states, m.Horizon, m.fixedKW)
	m.Charge(m.Define(m.First, cost), 1)
}

// planDevices lets each device add its equations.
func (m *Model) planDevices(b Building, states []State) {
	m.controlRow = len(b.Devices)
	for i, d := range b.Devices {
		m.device = i
		m.part = 0
		m.Costs = !m.Live && b.countsCostsOf(d)
		before := m.size()
		d.Plan(m, states[i])
		if _, ok := d.(Watcher); ok {
			m.watcherFrom, m.watcherTo = before, m.size()
		}
		m.controlRow += controlCount(d)
	}
}

// Decide adds a decision between two finite bounds.
func (m *Model) Decide(slot int, lo, hi float64) Var {
	return Var(m.qp.Decide(slot-m.First, lo, hi))
}

// Define adds the variable constant + Σ terms: a next state, an output or a sum.
func (m *Model) Define(slot int, constant float64, terms ...Term) Var {
	m.scratch = m.scratch[:0]
	for _, term := range terms {
		m.scratch = append(m.scratch, qp.Term{Var: qp.Var(term.Var), Coef: term.Coef})
	}
	return Var(m.qp.Define(slot-m.First, constant, m.scratch...))
}

// Limit keeps a variable within hard bounds, which may be infinite. Its earlier
// bounds still hold.
func (m *Model) Limit(v Var, lo, hi float64) {
	m.qp.Lo[v] = max(m.qp.Lo[v], lo)
	m.qp.Hi[v] = min(m.qp.Hi[v], hi)
}

// Range holds every value that a variable can take, and may be wider.
func (m *Model) Range(v Var) (lo, hi float64) {
	return m.ranges.Of(m.qp, qp.Var(v))
}

// Draw adds fixedKW + Σ terms to the device's power in a slot. A slot beyond
// the horizon is left out.
func (m *Model) Draw(slot int, fixedKW float64, terms ...Term) {
	if slot < m.First || slot >= m.End {
		return
	}

	column := slot - m.First
	m.fixedKW[m.device][column] += fixedKW
	for _, term := range terms {
		m.draws[column] = append(m.draws[column], cellTerm{row: int32(m.device), column: int32(column), Term: term})
	}
}

// Control makes a decision the set-point of one of a Steered device's controls.
func (m *Model) Control(slot, control int, v Var) {
	m.controls = append(m.controls, cellTerm{
		row:    int32(m.controlRow + control),
		column: int32(slot - m.First),
		Term:   v.Times(1),
	})
}

// Net is the power that has been drawn in a slot so far: that of the devices
// before this one.
func (m *Model) Net(slot int) Var {
	net := m.Power(slot, 0, m.device)
	m.meters = append(m.meters, meter{v: qp.Var(net), column: slot - m.First, devices: m.device})
	return net
}

// Power is the sum, in a slot, over the building's devices [first, end). They
// must have been planned already.
func (m *Model) Power(slot, first, end int) Var {
	column := slot - m.First

	fixedKW := 0.0
	for _, row := range m.fixedKW[first:end] {
		fixedKW += row[column]
	}

	m.scratch = m.scratch[:0]
	for _, draw := range m.draws[column] {
		device := int(draw.row)
		if device >= first && device < end {
			m.scratch = append(m.scratch, qp.Term{Var: qp.Var(draw.Var), Coef: draw.Coef})
		}
	}
	return Var(m.qp.Define(column, fixedKW, m.scratch...))
}

// Relaxes says that the device's equations allow more than its Step does. A
// final plan is then what the steps make of the solution.
func (m *Model) Relaxes() {
	m.relaxes = true
}
