package flex

import (
	"fmt"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// Contract is the grid's offer for flexibility in the slots [First, End).
type Contract struct {
	First, End           int
	UpPerKWh, DownPerKWh float64
}

// Envelope is three plans of a building. It can follow any power between the lower
// and the upper, in any order, and miss no more than they do.
type Envelope struct {
	Building               planner.Building
	Lower, Baseline, Upper planner.Schedule
}

// Follow gives the set-points for a power in a slot. Each device moves by the same
// share of its room.
func (e *Envelope) Follow(slot int, kW float64) []float64 {
	setpoints, far, base := e.Baseline.Column(slot), e.Upper, e.Building.Net(e.Baseline)[slot]
	if kW < base {
		far = e.Lower
	}
	if room := e.Building.Net(far)[slot] - base; room != 0 {
		for i, edge := range far.Column(slot) {
			setpoints[i] += min(max((kW-base)/room, 0), 1) * (edge - setpoints[i])
		}
	}
	return setpoints
}

// twin plans a device once more, as an edge of the envelope.
type twin struct {
	planner.Device
	name string
}

func (t twin) Name() string { return t.name }

// agreement is a device of the joint problem that prices the baseline and holds
// each device's twins on either side of it, thesis (7.2).
type agreement struct {
	device.Label
	site     Site
	contract Contract
	flexible []int // the devices that have twins, which follow the building's in pairs
}

func (a *agreement) Start(*planner.Calendar) planner.State { return nil }

func (a *agreement) Step(planner.State, planner.Moment, float64) planner.Outcome {
	return planner.Outcome{}
}

func (a *agreement) Plan(m *planner.Model, _ planner.State) {
	n, hours, inf := len(a.site.Building.Devices), m.Hours(), math.Inf(1)
	for slot := m.First; slot < m.End; slot++ {
		base, prices := m.Power(slot, 0, n), a.site.Prices
		m.Charge(base, hours*prices.Export[slot-m.First])
		m.ChargeOutside(base, -inf, 0, hours*(prices.Import[slot-m.First]-prices.Export[slot-m.First]))
		for side, sign := range []float64{-1, 1} {
			edge := []planner.Term{base.Times(1)}
			for k, i := range a.flexible {
				own := n + 2*k + side
				room := m.Define(slot, 0, m.Power(slot, own, own+1).Times(sign), m.Power(slot, i, i+1).Times(-sign))
				if m.Limit(room, 0, inf); slot >= a.contract.First && slot < a.contract.End {
					m.Charge(room, -hours*[]float64{a.contract.DownPerKWh, a.contract.UpPerKWh}[side])
					edge = append(edge, room.Times(sign))
				}
			}
			for _, d := range a.site.Building.Devices {
				if limit, ok := d.(*device.ConnectionLimit); ok {
					limit.Hold(m, m.Define(slot, 0, edge...))
				}
			}
		}
	}
}

// Envelope weighs the baseline's cost against the rewards for the room around it.
// Devices that cannot follow every profile between two plans stay at the baseline.
func (s Site) Envelope(c Contract) (*Envelope, error) {
	best, err := s.bestPlan()
	if err != nil {
		return nil, err
	}
	b, states := s.Building, s.start()
	joint := planner.Building{Name: b.Name, Devices: slices.Clone(b.Devices), Ignores: slices.Clone(b.Ignores)}
	terms := &agreement{Label: "\x00agreement", site: s, contract: c}
	// A store that keeps to the surplus would have to move with the others.
	held := slices.ContainsFunc(b.Devices, func(d planner.Device) bool { return device.Precedence(d) > 0 })
	for i, d := range b.Devices {
		if upper, ok := device.Upper(d, func(slot int) float64 { return best[i][slot-s.Horizon.First] }); ok && !held {
			name := fmt.Sprint("\x00twin", i)
			terms.flexible, joint.Ignores = append(terms.flexible, i), append(joint.Ignores, name)
			joint.Devices, states = append(joint.Devices, twin{d, name}, twin{upper, name}), append(states, states[i], states[i])
		}
	}
	joint.Devices, states = append(joint.Devices, terms), append(states, nil)
	problem, err := planner.NewProblem(joint, states, s.Horizon)
	if err == nil {
		err = problem.Settle(planner.Objective{}, 0)
	}
	if err != nil {
		return nil, err
	}
	all, n := problem.Schedule(), len(b.Devices)
	e := &Envelope{Building: b, Baseline: slices.Concat(all[:n], all[len(joint.Devices):])}
	e.Lower, e.Upper = slices.Clone(e.Baseline), slices.Clone(e.Baseline)
	for k, i := range terms.flexible {
		e.Lower[i], e.Upper[i] = slices.Clone(all[i]), slices.Clone(all[i])
		for slot := c.First - s.Horizon.First; slot < c.End-s.Horizon.First; slot++ {
			e.Lower[i][slot], e.Upper[i][slot] = min(all[n+2*k][slot], all[i][slot]), max(all[n+2*k+1][slot], all[i][slot])
		}
	}
	return e, nil
}
