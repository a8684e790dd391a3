package planner

import "time"

// State is what a device remembers between slots. Its layout is the device's own.
type State []float64

// Device is anything behind a building's meter. Its methods must not change the
// device, because one value serves planning and simulation at once.
type Device interface {
	// Name is unique within the building.
	Name() string
	// Start is the state at the beginning of the calendar.
	Start(c *Calendar) State
	// Plan adds the device's equations from the given state on.
	Plan(m *Model, state State)
	// Step moves state through a moment, as near to the set-point as is
	// physically possible.
	Step(state State, at Moment, setpointKW float64) Outcome
}

// Conditions are what devices cannot control, as forecast or as they turn out.
type Conditions struct {
	TemperatureC  float64
	IrradianceWM2 float64
	WindMS        float64
	// LoadError and DrawError are the shares by which base load and hot-water
	// use exceed their series.
	LoadError, DrawError float64
}

// Horizon is the slots [First, End) of a calendar, with a forecast for each.
type Horizon struct {
	Calendar   *Calendar
	First, End int
	Forecast   func(slot int) Conditions
}

// Hours is the length of a slot in hours.
func (h Horizon) Hours() float64 { return h.Calendar.Step().Hours() }

// Moment is one whole slot of the horizon, as forecast.
func (h Horizon) Moment(slot int) Moment {
	step := h.Calendar.Step()
	return Moment{Calendar: h.Calendar, Slot: slot, From: time.Duration(slot) * step, Length: step, Conditions: h.Forecast(slot)}
}

// Moment is a slot, or a part of one, over which power is constant.
type Moment struct {
	Calendar *Calendar
	Slot     int
	From     time.Duration // since the calendar's start
	Length   time.Duration
	Conditions
	// Lateness is how much later than usual a vehicle arrives on a day. It is
	// nil when vehicles are punctual.
	Lateness func(vehicle string, day int) time.Duration
	// OthersKW is the power of the devices before this one.
	OthersKW float64
	// Controls are a Steered device's further set-points. Without them it
	// follows a rule of its own.
	Controls []float64
}

// Until is the moment's end, counted from the calendar's start.
func (m Moment) Until() time.Duration { return m.From + m.Length }

// EndsSlot tells whether the moment is the last of its slot. Limits on states
// hold at those times.
func (m Moment) EndsSlot() bool { return m.Until()%m.Calendar.Step() == 0 }

// EndsRun tells whether the moment is the last of the calendar.
func (m Moment) EndsRun() bool { return m.EndsSlot() && m.Slot == m.Calendar.Slots()-1 }

// Outcome is what a device did during a moment.
type Outcome struct {
	PowerKW float64
	// Level is the stored kWh or the comfort temperature at the end, if HasLevel.
	Level    float64
	HasLevel bool
	Misses   []Miss
	// Cost is money that the building pays outside the community's bill.
	Cost float64
	// Details are the values of a Detailed device.
	Details []float64
}

// Detailed is a device that reports more than its power and its level.
type Detailed interface {
	Device
	// Details names those values. One whose name ends in _kw is averaged over a
	// slot; any other counts at the slot's end.
	Details() []string
}

// Miss is a comfort or charge target that was not met.
type Miss struct {
	Limit string // the scenario key of the target
	By    float64
	Unit  string
}
