package pandapower

import (
	"encoding/json"
	"math"

	"github.com/gridmoot/gridmoot/internal/physics/network"
)

const (
	defaultHz = 50

	nano  = 1e-9
	micro = 1e-6
)

func (r *reader) readLines() {
	hz := r.frequency()
	for _, element := range r.rows("line") {
		from, to := r.ends(network.Line, element, "from_bus", "to_bus")
		// A line to a bus that is out of service is still charged from its other end.
		isCharged := from.isFed() || to.isFed()
		if !element.inService() || !isCharged {
			r.leaveOut(network.Line, element, from, to)
			continue
		}
		checkSameLevel(element, from.bus, to.bus)
		r.connect(lineModel(element, from.bus, hz), element, from, to)
	}
}

func (d *document) frequency() float64 {
	entry, ok := d.entries["f_hz"]
	if !ok {
		return defaultHz
	}
	var hz float64
	err := json.Unmarshal(unwrap(entry), &hz)
	if err != nil || hz <= 0 || hz > largestValue {
		d.fail("f_hz", "f_hz must be a frequency above 0")
	}
	return hz
}

// lineModel is a pi section, with half of the capacitance and the conductance at each end.
func lineModel(line row, at bus, hz float64) network.Branch {
	lengthKM := line.positive("length_km")
	parallel := line.parallel()

	resistance := line.notNegative("r_ohm_per_km")
	reactance := line.notNegative("x_ohm_per_km")
	if max(resistance, reactance) < smallestValue {
		line.fail("r_ohm_per_km and x_ohm_per_km are both 0; join the buses with a closed switch instead")
	}
	toSeries := lengthKM / parallel / at.baseOhm()

	conductance := line.notNegative("g_us_per_km") * micro
	susceptance := 2 * math.Pi * hz * line.notNegative("c_nf_per_km") * nano
	toShunt := lengthKM * parallel * at.baseOhm() / 2
	shunt := complex(conductance*toShunt, susceptance*toShunt)

	rated := lineRatingKA(line) * parallel / at.baseKA()
	return network.Branch{
		Kind:      network.Line,
		Impedance: complex(resistance*toSeries, reactance*toSeries),
		ShuntFrom: shunt,
		ShuntTo:   shunt,
		Ratio:     1,
		RatedFrom: rated,
		RatedTo:   rated,
		LengthKM:  lengthKM,
	}
}

// lineRatingKA is 0 for a line with no rating, which is common in networks that were converted from other formats.
func lineRatingKA(line row) float64 {
	if line.has("max_i_ka") && !line.isSet("max_i_ka") {
		line.warn("max_i_ka is null, so the line has no loading and no limit")
		return 0
	}
	return line.positive("max_i_ka") * line.positive("df")
}
