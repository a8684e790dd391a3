package network

// Network is a balanced three-phase network, in per unit of [BaseKVA] and of each bus's own voltage.
// It holds only what is in service. Buses, branches and injections refer to a bus by its position in Buses.
type Network struct {
	Buses    []Bus
	Branches []Branch
	// Ties are closed switches with no impedance. Their two buses have one voltage.
	Ties []Tie
	// Slacks are the connections to the external grid. There is at least one.
	Slacks []Slack
	// Loads and Generators are in the order of their file.
	Loads, Generators []Injection
}

// BaseKVA is the power that is 1 per unit.
const BaseKVA = 1000

// Bus is a point at which branches meet.
type Bus struct {
	// Index and Name are what the network's file calls it.
	Index int
	Name  string
	// KV is the rated voltage between two phases.
	KV float64
}

// Kind tells lines from transformers and switches.
type Kind uint8

// The kinds of branch.
const (
	Line Kind = iota
	Transformer
	// Switch is a closed switch that has an impedance.
	Switch
)

// String is pandapower's name for the kind's table.
func (k Kind) String() string {
	switch k {
	case Line:
		return "line"
	case Transformer:
		return "trafo"
	}
	return "switch"
}

// Branch is a pi section behind an ideal transformer at its From end. With v = V(From)/Ratio,
// the currents into it are
//
//	I(From) = (v·ShuntFrom + (v − V(To))/Impedance) / conj(Ratio)
//	I(To)   = V(To)·ShuntTo + (V(To) − v)/Impedance
type Branch struct {
	Kind Kind
	// Index and Name are what the network's file calls it.
	Index int
	Name  string
	// From is a transformer's high-voltage side.
	From, To int
	// OpenFrom and OpenTo tell that a switch is open at that end, so that no current flows there.
	OpenFrom, OpenTo bool

	Impedance          complex128
	ShuntFrom, ShuntTo complex128
	// Ratio is 1 for a line. For a transformer it holds the tap and the phase shift.
	Ratio complex128
	// RatedFrom and RatedTo are the currents that load each end to 100%. They are 0 if there is no rating.
	RatedFrom, RatedTo float64
	// LengthKM is 0 for all but lines.
	LengthKM float64
}

// Tie joins two buses.
type Tie struct {
	From, To int
}

// Slack holds a bus at a voltage, whatever flows.
type Slack struct {
	Bus     int
	Voltage complex128
}

// Injection is a load or a generator of constant power.
type Injection struct {
	// Index and Name are what the network's file calls it.
	Index int
	Name  string
	Bus   int
	// Power is kW + j·kvar. It is positive when a load consumes, and when a generator produces.
	Power complex128
}

// Power is what each bus consumes, in kW + j·kvar, with the loads and the generators each times a factor.
func (n *Network) Power(loadScale, generatorScale float64) []complex128 {
	power := make([]complex128, len(n.Buses))
	for _, load := range n.Loads {
		power[load.Bus] += times(load.Power, loadScale)
	}
	for _, generator := range n.Generators {
		power[generator.Bus] -= times(generator.Power, generatorScale)
	}
	return power
}
