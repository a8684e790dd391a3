package consensus

import (
	"math"

	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/planner"
)

// effort is how many other options a search tries for each whole decision.
const effort = 4

// Member is one building's side of a day's planning. It must be given every
// signal, in order, whether or not its answers are heard.
type Member struct {
	terms       *Terms
	place       int // in the day's roster
	problem     *planner.Problem
	flexibility float64

	kW     []float64 // the last answer
	own    int64     // and its own costs
	centre []float64 // what the pull is toward
	last   Signal
	pull   []float64
	price  []float64
	plan   planner.Schedule // of the last answer, if it can be carried out
	kept   planner.Schedule
}

// NewMember takes over a problem that has not been solved yet.
func NewMember(t *Terms, place int, p *planner.Problem) *Member {
	n := t.Slots()
	if t.Members >= crowd {
		p.Coarsen()
	}
	return &Member{
		terms: t, place: place, problem: p, flexibility: math.Round(1000*p.FlexibilityKW()) / 1000,
		kW: make([]float64, n), centre: make([]float64, n), pull: make([]float64, n), price: make([]float64, n),
	}
}

// Plan is the member's part of the best plan so far, or nil.
func (m *Member) Plan() planner.Schedule { return m.kept }

// Answer solves a round. In another member's Turn, and at Done, the report is empty.
func (m *Member) Answer(s Signal) (Report, error) {
	if s.Keep && m.plan != nil {
		m.kept = m.plan
	}
	var r Report
	var err error
	switch {
	case s.Stage == Done && m.kept == nil:
		m.kept, err = Alone(m.terms, m.problem)
		return r, err
	case s.Stage == Done, s.Stage == Turn && s.Step != m.place:
		return r, nil
	case s.Stage == Turn:
		return m.respond(s.total), nil
	case s.Stage == Begin:
		err = m.begin(s.terms)
		r = m.report()
	case s.Stage == Certify:
		r = m.report()
	default:
		r = m.follow(s)
	}
	if s.Bound {
		if bound, err := m.problem.LowerBound(m.terms.admissible(s.Price), m.terms.Local); err == nil && math.Abs(bound) < 1e10 {
			r.Bounded, r.Bound = 1, int64(math.Floor(bound/moneyUnit))
		}
	}
	return r, err
}

func (m *Member) report() Report {
	r := Report{Count: 1, Flexibility: int64(math.Round(1000 * m.flexibility)), Own: m.own, Watts: Watts(m.kW)}
	r.Exports = Exports(r.Watts)
	if m.plan != nil || !m.problem.HasOpenChoices() && m.last.Stage < Settle {
		r.Whole = 1
	}
	return r
}

func (m *Member) ownCost() int64 {
	const most = 1e10 // keeps a sum within a report
	return int64(math.Round(min(max(m.problem.OwnCost(), -most), most) / moneyUnit))
}

// take makes the problem's last plan the member's answer.
func (m *Member) take(whole bool) {
	m.plan, m.own = nil, m.ownCost()
	if !whole {
		m.problem.Net(m.kW)
		return
	}
	m.plan = m.problem.Schedule()
	copy(m.kW, m.problem.Building().Net(m.plan))
}

// Meter is the objective of a member that faces the grid's prices by itself.
func (t *Terms) Meter() planner.Objective {
	o := planner.Objective{Price: t.Export, Surcharge: make([]float64, t.Slots())}
	for slot := range o.Surcharge {
		o.Surcharge[slot] = t.Import[slot] - t.Export[slot]
	}
	return o
}

// Alone is the best plan against the import and export prices only.
func Alone(t *Terms, p *planner.Problem) (planner.Schedule, error) {
	if err := p.Settle(t.Meter(), effort); err != nil {
		return nil, err
	}
	return p.Schedule(), nil
}

func (m *Member) begin(t *Terms) error {
	m.terms, m.last = t, Signal{}
	m.problem.Reopen()
	if t.Protocol == Turns {
		_, err := Alone(t, m.problem)
		if err == nil {
			m.take(true)
			m.kept = m.plan
		}
		return err
	}
	// Planning as if all members were alike is a good first guess.
	o := t.Meter()
	o.Quadratic, o.ExportFee = make([]float64, t.Slots()), t.Local
	for slot, q := range t.Quadratic {
		o.Quadratic[slot] = q * float64(t.Members)
	}
	if err := m.problem.Relax(o); err != nil {
		return err
	}
	m.take(false)
	copy(m.centre, m.kW)
	return nil
}

// follow is a member's step of ADMM. If a solve fails, the last answer stands.
func (m *Member) follow(s Signal) Report {
	for slot, p := range s.Price {
		if m.last.Price != nil {
			asked := overRelaxation*m.kW[slot] + (1-overRelaxation)*m.centre[slot]
			m.centre[slot] = asked - (float64(p)-m.price[slot])*m.flexibility/m.last.stiffness[slot]
		}
		m.price[slot], m.pull[slot] = float64(p), s.stiffness[slot]/max(m.flexibility, 1e-3)
	}
	m.last = s
	o := planner.Objective{Price: m.price, Toward: m.centre, Pull: m.pull, ExportFee: m.terms.Local}
	if s.Stage == Fix && s.Step%fixRounds == 0 {
		m.fixSome(s.Step / fixRounds)
	}
	var err error
	switch {
	case s.Stage < Settle:
		err = m.problem.Relax(o)
	case s.Stage == Search && (m.place+s.Step)%searchPeriod == 0:
		err = m.problem.Settle(o, effort)
	default:
		err = m.problem.Settle(o, 0)
	}
	if err == nil {
		m.take(s.Stage >= Settle)
	}
	return m.report()
}

// fixSome fixes one step's part of the member's jobs.
func (m *Member) fixSome(step int) {
	luck := random.New(0, "jobs", m.place, step)
	// A crowd keeps its expected profile by drawing fairly. A few do better
	// with their likeliest starts.
	m.problem.FixChoices(1+80/float64(m.terms.Members), func(choice int) float64 {
		if (m.place+choice)%fixSteps > step {
			return -1
		}
		return luck.Float64()
	})
}

// Response is the objective of a member that takes the others' total as given,
// over the horizon's slots from first on.
func (t *Terms) Response(total, own []int64, first int) planner.Objective {
	o := t.Meter()
	o.Fine, o.SquareFine = t.Fine, t.squareFine
	o.Price, o.Surcharge, o.Quadratic, o.ExportFee = o.Price[first:], o.Surcharge[first:], t.Quadratic[first:], t.Local
	for slot := first; slot < len(total); slot++ {
		others := kilo(total[slot] - own[slot])
		if o.Threshold = append(o.Threshold, -others); t.floor != nil {
			floor, ceiling := t.aimed(slot)
			o.Floor, o.Ceiling = append(o.Floor, floor-others), append(o.Ceiling, ceiling-others)
		}
	}
	return o
}

// Central is the objective of the whole community.
func (t *Terms) Central() planner.Objective {
	o := t.Meter()
	o.Quadratic, o.ExportFee, o.Floor, o.Ceiling = t.Quadratic, t.Local, t.floor, t.ceiling
	o.Fine, o.SquareFine = t.Fine, t.squareFine
	return o
}

// respond is the thesis's algorithm 5: the best plan, given the others' total.
func (m *Member) respond(total []int64) Report {
	t, before := m.terms, Watts(m.kW)
	o := t.Response(total, before, 0)
	pass := Report{Count: 1, Watts: make([]int64, t.Slots())}
	if m.problem.Settle(o, effort) != nil {
		return pass
	}
	change := Report{Count: 1, Moved: 1, Own: m.ownCost() - m.own, Watts: Watts(m.problem.Building().Net(m.problem.Schedule()))}
	change.Exports = Exports(change.Watts) - Exports(before)
	after := make([]int64, len(total))
	for slot := range after {
		change.Watts[slot] -= before[slot]
		after[slot] = total[slot] + change.Watts[slot]
	}
	// A member passes unless it gains this share of the mean member's cost.
	const worthATurn = 1e-3
	now := Report{Watts: total}
	if t.cost(Report{Watts: after, Exports: change.Exports, Own: change.Own}) >= t.cost(now)-worthATurn*math.Abs(t.money(now))/float64(t.Members) {
		return pass
	}
	m.take(true)
	m.kept = m.plan
	return change
}
