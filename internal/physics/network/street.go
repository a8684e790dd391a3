package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// StreetSpec describes a built-in network: one transformer, and equal cables that leave it and pass home after home.
type StreetSpec struct {
	// TransformerKVA is 0 for the smallest standard size that serves the homes.
	TransformerKVA float64
	// Feeders is the number of cables. It is 0 for as many as give each at most 20 homes.
	Feeders int
	// SpacingM is the length of cable from one home to the next, and from the transformer to the first.
	SpacingM float64
	// Cable is one of [CableNames].
	Cable string
}

// DefaultStreet is a suburb of detached houses.
func DefaultStreet() StreetSpec {
	return StreetSpec{SpacingM: 25, Cable: "NAYY 4x150"}
}

const (
	streetHighKV = 20
	streetLowKV  = 0.4
	streetHertz  = 50
	// streetBaseOhm and streetBaseKA are 1 per unit on the low-voltage side.
	streetBaseOhm = streetLowKV * streetLowKV * 1000 / BaseKVA
	streetBaseKA  = BaseKVA / (sqrt3 * streetLowKV * 1000)
	sqrt3         = 1.7320508075688772

	// homesPerFeeder makes a default feeder 500 m long.
	homesPerFeeder = 20
	// homeKW is a home's share of a street's evening peak, with no car or heat pump.
	homeKW = 2
	// transformerKVAPerHome leaves the transformer half loaded at that peak.
	transformerKVAPerHome = 2 * homeKW
)

// A street's transformer of any size has the figures of pandapower's type "0.4 MVA 20/0.4 kV", per unit of its rating.
const (
	shortCircuitVoltage = 0.06
	copperLoss          = 0.01425
	ironLoss            = 0.003375
	// dyn5Shift turns the voltage by 150°.
	dyn5Shift = complex(-sqrt3/2, 0.5)
)

var standardKVA = []float64{100, 160, 250, 400, 630, 800, 1000}

type cable struct {
	name                    string
	resistanceOhmPerKM      float64
	reactanceOhmPerKM       float64
	nanofaradPerKM, ratedKA float64
}

// cables are pandapower's standard types of these names, with sector-shaped solid conductors (SE).
var cables = []cable{
	{"NAYY 4x50", 0.642, 0.083, 210, 0.142},
	{"NAYY 4x120", 0.225, 0.080, 264, 0.242},
	{"NAYY 4x150", 0.208, 0.080, 261, 0.270},
}

// CableNames are the cables that a street can have, from thin to thick.
func CableNames() []string {
	names := make([]string, len(cables))
	for i, c := range cables {
		names[i] = c.name
	}
	return names
}

// Street builds a radial 20/0.4 kV network with one load for each home. The loads go round the feeders, from
// near to far. A spacing of 0, or a cable that is not one of [CableNames], is taken from [DefaultStreet].
func Street(homes int, spec StreetSpec) *Network {
	const grid, busbar = 0, 1
	spec = spec.filledIn(homes)
	n := &Network{
		Buses: []Bus{
			{Index: grid, Name: "grid", KV: streetHighKV},
			{Index: busbar, Name: "busbar", KV: streetLowKV},
		},
		Branches: []Branch{streetTransformer(grid, busbar, spec.TransformerKVA)},
		Slacks:   []Slack{{Bus: grid, Voltage: 1}},
	}
	line := cables[slices.Index(CableNames(), spec.Cable)].line(spec.SpacingM / 1000)
	for home := range homes {
		bus := len(n.Buses)
		name := fmt.Sprintf("feeder %d home %d", home%spec.Feeders+1, home/spec.Feeders+1)
		line.Index = home
		line.Name = "cable to " + name
		line.From = max(busbar, bus-spec.Feeders)
		line.To = bus
		n.Buses = append(n.Buses, Bus{Index: bus, Name: name, KV: streetLowKV})
		n.Branches = append(n.Branches, line)
		n.Loads = append(n.Loads, Injection{Index: home, Name: name, Bus: bus, Power: homeKW})
	}
	return n
}

func (s StreetSpec) filledIn(homes int) StreetSpec {
	s.SpacingM = cmp.Or(s.SpacingM, DefaultStreet().SpacingM)
	s.TransformerKVA = cmp.Or(s.TransformerKVA, standardSize(float64(homes*transformerKVAPerHome)))
	if s.Feeders <= 0 {
		s.Feeders = (homes + homesPerFeeder - 1) / homesPerFeeder
	}
	if !slices.Contains(CableNames(), s.Cable) {
		s.Cable = DefaultStreet().Cable
	}
	return s
}

// standardSize rounds up to a standard transformer, or to several of the largest side by side.
func standardSize(kVA float64) float64 {
	for _, size := range standardKVA {
		if size >= kVA {
			return size
		}
	}
	largest := slices.Max(standardKVA)
	return mul(largest, math.Ceil(kVA/largest))
}

func streetTransformer(from, to int, kVA float64) Branch {
	rated := kVA / BaseKVA
	reactance := math.Sqrt(shortCircuitVoltage*shortCircuitVoltage - copperLoss*copperLoss)
	halfIronLoss := complex(mul(ironLoss/2, rated), 0)
	return Branch{
		Kind: Transformer, Name: "transformer", From: from, To: to,
		Impedance: complex(copperLoss/rated, reactance/rated),
		ShuntFrom: halfIronLoss, ShuntTo: halfIronLoss,
		Ratio:     dyn5Shift,
		RatedFrom: rated, RatedTo: rated,
	}
}

func (c cable) line(km float64) Branch {
	const halfShuntPerNanofarad = math.Pi * streetHertz * 1e-9 * streetBaseOhm
	halfShunt := complex(0, mul(mul(c.nanofaradPerKM, km), halfShuntPerNanofarad))
	rated := c.ratedKA / streetBaseKA
	return Branch{
		Kind:      Line,
		Impedance: times(complex(c.resistanceOhmPerKM, c.reactanceOhmPerKM), km/streetBaseOhm),
		ShuntFrom: halfShunt, ShuntTo: halfShunt,
		Ratio:     1,
		RatedFrom: rated, RatedTo: rated,
		LengthKM: km,
	}
}
