package planner

import "time"

// Conditions are what devices cannot control, as forecast or as they turn out.
type Conditions struct {
	TemperatureC  float64 // of the outdoor air
	IrradianceWM2 float64
	WindMS        float64 // at a height of 10 m
	// LoadError and DrawError are the shares by which base load and hot-water
	// use exceed their series.
	LoadError, DrawError float64
	Sight                Sight
}

// Sight is how much can be seen of a series that has a forecast of its own.
type Sight struct {
	// Known is the first slot whose value is still to come.
	Known int
	// Doubted, unless it is empty, names a kind of series that is taken to turn out
	// one standard deviation worse than its forecast.
	Doubted string
}

// Horizon is the slots [First, End) of a calendar, with a forecast for each.
type Horizon struct {
	Calendar   *Calendar
	First, End int
	Forecast   func(slot int) Conditions
}

// Hours is the length of a slot in hours.
func (h Horizon) Hours() float64 {
	return h.Calendar.Step().Hours()
}

// Moment is one whole slot of the horizon, as forecast.
func (h Horizon) Moment(slot int) Moment {
	return Moment{
		Calendar:   h.Calendar,
		Slot:       slot,
		From:       h.Calendar.duration(slot),
		Length:     h.Calendar.Step(),
		Conditions: h.Forecast(slot),
	}
}

// rememberForecast gives a Forecast that works out the horizon's own slots only once.
func (h Horizon) rememberForecast() func(slot int) Conditions {
	var known []Conditions
	return func(slot int) Conditions {
		if slot < h.First || slot >= h.End {
			return h.Forecast(slot)
		}
		if known == nil {
			known = make([]Conditions, h.End-h.First)
			for i := range known {
				known[i] = h.Forecast(h.First + i)
			}
		}
		return known[slot-h.First]
	}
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
	// Firm is set while a Fuse holds the building back. A device that would take more than
	// its set-point to meet a target must then miss the target.
	Firm bool
}

// Until is the moment's end, counted from the calendar's start.
func (m Moment) Until() time.Duration {
	return m.From + m.Length
}

// EndsSlot tells whether the moment is the last of its slot. Limits on states
// hold at those times.
func (m Moment) EndsSlot() bool {
	return m.Until()%m.Calendar.Step() == 0
}

// EndsRun tells whether the moment is the last of the calendar.
func (m Moment) EndsRun() bool {
	return m.EndsSlot() && m.Slot == m.Calendar.Slots()-1
}
