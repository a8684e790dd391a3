package network

// Area is a network with a community on it.
type Area struct {
	// Network has lost the loads whose places members took.
	Network *Network
	Limits  Limits
	// Margin is the share of the way to each limit that plans leave for forecast errors.
	Margin float64
	// Seats are in the order of the members.
	Seats []Seat
	// LoadScale and GeneratorScale multiply the network's own loads and generators in each slot.
	// Either is nil if they are left out.
	LoadScale, GeneratorScale []float64
}

// Limits hold for every bus, line and transformer.
type Limits struct {
	MinPU, MaxPU   float64
	LoadingPercent float64
}

// Seat is where a member is connected.
type Seat struct {
	Member string
	Bus    int
}

// Background is what each bus consumes in a slot without the members, in kW + j·kvar.
func (a *Area) Background(slot int) []complex128 {
	return a.Network.Power(scaleAt(a.LoadScale, slot), scaleAt(a.GeneratorScale, slot))
}

func scaleAt(scale []float64, slot int) float64 {
	if scale == nil {
		return 0
	}
	return scale[slot]
}

// Window is the area in the slots from first up to end.
func (a *Area) Window(first, end int) *Area {
	window := *a
	if a.LoadScale != nil {
		window.LoadScale = a.LoadScale[first:end]
	}
	if a.GeneratorScale != nil {
		window.GeneratorScale = a.GeneratorScale[first:end]
	}
	return &window
}

// LessMargin is the area with the limits that plans keep to. The way to a voltage's limit starts at the voltage
// of the external grid.
func (a *Area) LessMargin() *Area {
	gridPU := magnitude(a.Network.Slacks[0].Voltage)
	tighter := *a
	tighter.Margin = 0
	tighter.Limits.MinPU += a.Margin * max(0, gridPU-a.Limits.MinPU)
	tighter.Limits.MaxPU -= a.Margin * max(0, a.Limits.MaxPU-gridPU)
	tighter.Limits.LoadingPercent *= 1 - a.Margin
	return &tighter
}
