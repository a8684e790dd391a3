package device

import (
	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/planner"
)

// Panel is what a device shows to a controller outside Gridmoot, at the start of a slot. It tells
// nothing that the household could not know, such as when a car will really be back.
type Panel struct {
	// Name is the device's own or, for a part of a hub, the two names with a dot between them.
	Name string
	Type string

	// TakesSetpoint is false if the device goes its own way.
	TakesSetpoint bool
	// MinKW and MaxKW are its ratings, and are infinite where it has none. MinOnKW is the least
	// power above 0 that it can take.
	MinKW, MaxKW, MinOnKW float64
	// IsIdle tells that no set-point has an effect now: a car is away, or a job cannot start.
	IsIdle bool

	// Unit is that of the levels. It is empty if the device has none.
	Unit string
	// MinLevel and MaxLevel are infinite where they are open.
	Level, MinLevel, MaxLevel float64

	// HasFinal tells that a store should end the run at FinalLevel. A car has a TargetLevel instead.
	HasFinal   bool
	FinalLevel float64

	// IsDue tells that a car must hold TargetLevel when the slot Deadline starts, or that a job
	// must start before that slot.
	IsDue       bool
	Deadline    int
	TargetLevel float64

	// Parts are those of a hub. The ones that take a set-point are its first controls, in order.
	Parts []Panel
}

// hasPanel is a built-in device.
type hasPanel interface {
	panel(state planner.State, c *planner.Calendar, slot int) Panel
}

// PanelOf reads a device at the start of a slot. A device from another package takes any set-point,
// and shows no level.
func PanelOf(d planner.Device, state planner.State, c *planner.Calendar, slot int) Panel {
	panel := Panel{Type: "other", TakesSetpoint: true, MinKW: -inf, MaxKW: inf}
	if p, ok := d.(hasPanel); ok {
		panel = p.panel(state, c, slot)
	}
	panel.Name = d.Name()
	return panel
}

func (l *Load) panel(planner.State, *planner.Calendar, int) Panel {
	return Panel{Type: "load", MinKW: -inf, MaxKW: inf}
}

func (meter *Meter) panel(planner.State, *planner.Calendar, int) Panel {
	return Panel{Type: "meter", MinKW: -inf, MaxKW: inf}
}

func (g *Generator) panel(planner.State, *planner.Calendar, int) Panel {
	return Panel{Type: "generator", TakesSetpoint: g.Curtailable, MinKW: -inf}
}

func (s *Storage) storagePanel(deviceType string, levelKWh float64) Panel {
	return Panel{
		Type:          deviceType,
		TakesSetpoint: true,
		MinKW:         -s.DischargeKW,
		MaxKW:         s.ChargeKW,
		MinOnKW:       s.MinChargeKW,
		Unit:          "kWh",
		Level:         levelKWh,
		MinLevel:      s.MinKWh,
		MaxLevel:      s.CapacityKWh,
	}
}

func (b *Battery) panel(state planner.State, _ *planner.Calendar, _ int) Panel {
	panel := b.storagePanel("battery", state[batteryLevel])
	panel.HasFinal = true
	panel.FinalLevel = b.FinalKWh
	return panel
}

func (h *Hydrogen) panel(state planner.State, c *planner.Calendar, slot int) Panel {
	panel := h.Battery.panel(state, c, slot)
	panel.Type = "hydrogen"
	return panel
}

func (e *EV) panel(state planner.State, c *planner.Calendar, slot int) Panel {
	leaves := int(e.departure(state, c) / c.Step())
	panel := e.storagePanel("ev", state[evLevel])
	if leaves > c.Slots() {
		return panel.stayingUntil(slot, c.Slots(), e.FinalKWh)
	}
	return panel.stayingUntil(slot, leaves, e.DepartureKWh)
}

func (e *TripEV) panel(state planner.State, c *planner.Calendar, slot int) Panel {
	leaves, targetKWh := e.stayEnd(c, e.nextTrip(state))
	return e.storagePanel("ev", state[tripLevel]).stayingUntil(slot, leaves, targetKWh)
}

// stayingUntil completes the panel of a car whose latest stay ends with a slot's start.
func (p Panel) stayingUntil(now, leaves int, targetKWh float64) Panel {
	if leaves <= now {
		p.IsIdle = true
		return p
	}
	p.IsDue = true
	p.Deadline = leaves
	p.TargetLevel = targetKWh
	return p
}

// panel sums the cars: their ratings, and the charge and the targets of those that are plugged in.
func (p *CarPark) panel(state planner.State, c *planner.Calendar, slot int) Panel {
	park := Panel{Type: "car_park", TakesSetpoint: true, Unit: "kWh", IsIdle: true}
	for i, car := range p.Cars {
		own := car.panel(carState(state, i), c, slot)
		park.MinKW += own.MinKW
		park.MaxKW += own.MaxKW
		park.MaxLevel += own.MaxLevel
		if own.IsIdle {
			continue
		}

		park.IsIdle = false
		park.IsDue = true
		park.Level += own.Level
		park.TargetLevel += own.TargetLevel
		park.Deadline = max(park.Deadline, own.Deadline)
	}
	return park
}

func (d *Deferrable) panel(state planner.State, c *planner.Calendar, slot int) Panel {
	job, isDue := d.due(state, planner.Moment{Calendar: c, Slot: slot})
	isRunning := slot-int(state[jobStart]) < len(d.profileKW)
	return Panel{
		Type:          "deferrable",
		TakesSetpoint: true,
		MaxKW:         floats.Max(d.profileKW),
		MinOnKW:       d.profileKW[0],
		IsIdle:        !isDue || isRunning,
		IsDue:         isDue,
		Deadline:      job.end,
	}
}

func (w *WaterHeater) panel(state planner.State, _ *planner.Calendar, _ int) Panel {
	return Panel{
		Type:          "water_heater",
		TakesSetpoint: true,
		MaxKW:         w.PowerKW,
		MinOnKW:       w.MinKW,
		Unit:          "°C",
		Level:         state[tankTemperature],
		MinLevel:      w.MinC,
		MaxLevel:      w.MaxC,
		HasFinal:      w.hasFinal(),
		FinalLevel:    w.FinalC,
	}
}

func (h *HeatPump) panel(state planner.State, _ *planner.Calendar, slot int) Panel {
	panel := Panel{Type: "heat_pump", TakesSetpoint: true, MaxKW: h.powerKW, MinOnKW: h.MinKW}
	if h.sign < 0 {
		panel.Type = "air_conditioner"
	}
	if h.room == noRoom {
		return panel
	}

	comfort := h.nodes[h.room].comfortIn(slot)
	panel.Unit = "°C"
	panel.Level = state[h.room]
	panel.MinLevel = comfort.MinC
	panel.MaxLevel = comfort.MaxC
	panel.HasFinal = comfort.hasFinal()
	panel.FinalLevel = comfort.FinalC
	return panel
}
