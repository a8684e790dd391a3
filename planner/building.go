package planner

import (
	"slices"
	"time"
)

// Building is everything behind one meter. Its devices act in their order, and
// each can see the power of those before it.
type Building struct {
	Name    string
	Devices []Device
	// Ignores names the devices whose own costs a plan leaves out.
	Ignores []string
	// ReplanKW, if not nil, is the error in a lived slot from which the building
	// plans the rest of its horizon again.
	ReplanKW *float64
}

// Steered is a device that needs more set-points than its power.
type Steered interface {
	Device
	// Controls names them.
	Controls() []string
}

// Controller is a device that runs its building by rule, and must be the last.
// The building's plan is then a forecast of what the rule will do.
type Controller interface {
	Device
	// Control gives each device's set-point for one minute. It may change the
	// last state, which is its own.
	Control(states []State, at Moment) (setpointsKW []float64)
}

// Schedule has a value for each slot of a horizon in each row. A building's rows
// are the power of each device, and then the controls of each Steered one.
type Schedule [][]float64

func newSchedule(rows, slots int) Schedule {
	cells := make([]float64, rows*slots)
	s := make(Schedule, rows)
	for i := range s {
		s[i] = cells[i*slots : (i+1)*slots]
	}
	return s
}

// Column is the set-points of one slot, or nil if there is no schedule.
func (s Schedule) Column(slot int) (setpoints []float64) {
	for _, row := range s {
		setpoints = append(setpoints, row[slot])
	}
	return setpoints
}

// Net is the building's power in each slot of a schedule.
func (b Building) Net(s Schedule) []float64 {
	net := make([]float64, len(s[0]))
	for _, device := range s[:len(b.Devices)] {
		for slot, kW := range device {
			net[slot] += kW
		}
	}
	return net
}

func controls(d Device) int {
	if steered, ok := d.(Steered); ok {
		return len(steered.Controls())
	}
	return 0
}

// Rows is the number of rows in the building's schedules.
func (b Building) Rows() int {
	rows := len(b.Devices)
	for _, d := range b.Devices {
		rows += controls(d)
	}
	return rows
}

// Controller is the rule that runs the building, or nil if plans do.
func (b Building) Controller() Controller {
	c, _ := b.Devices[len(b.Devices)-1].(Controller)
	return c
}

// Start is the state of each device at the beginning of the calendar.
func (b Building) Start(c *Calendar) []State {
	states := make([]State, len(b.Devices))
	for i, d := range b.Devices {
		states[i] = d.Start(c)
	}
	return states
}

// Step moves the states through a moment at a column of set-points, which may
// lack the controls. A Controller overrules them, minute by minute. seen, if not
// nil, is told of each device's step.
func (b Building) Step(states []State, at Moment, setpoints []float64, seen func(device int, at Moment, out Outcome)) {
	c := b.Controller()
	if c == nil {
		b.step(states, at, setpoints, seen)
		return
	}
	until := at.Until()
	for at.Length = time.Minute; at.From < until; at.From += at.Length {
		b.step(states, at, c.Control(states, at), seen)
	}
}

func (b Building) step(states []State, at Moment, setpoints []float64, seen func(int, Moment, Outcome)) {
	rest := setpoints[len(b.Devices):]
	for i, d := range b.Devices {
		if at.Controls = nil; len(rest) > 0 {
			at.Controls, rest = rest[:controls(d)], rest[controls(d):]
		}
		out := d.Step(states[i], at, setpoints[i])
		if at.OthersKW += out.PowerKW; seen != nil {
			seen(i, at, out)
		}
	}
}

// rehearse replaces a plan's powers by what the devices make of them, and gives
// the own costs that count.
func (b Building) rehearse(states []State, h Horizon, plan Schedule) (cost float64) {
	states = CopyStates(states)
	for slot := h.First; slot < h.End; slot++ {
		setpoints := plan.Column(slot - h.First)
		for i := range b.Devices {
			plan[i][slot-h.First] = 0
		}
		b.Step(states, h.Moment(slot), setpoints, func(i int, at Moment, out Outcome) {
			plan[i][slot-h.First] += out.PowerKW * (float64(at.Length) / float64(h.Calendar.Step()))
			if out.Cost != 0 && !slices.Contains(b.Ignores, b.Devices[i].Name()) {
				cost += out.Cost
			}
		})
	}
	return cost
}

// CopyStates clones a building's states.
func CopyStates(states []State) []State {
	copied := make([]State, len(states))
	for i, s := range states {
		copied[i] = slices.Clone(s)
	}
	return copied
}
