package pandapower

import (
	"math"
	"math/cmplx"

	"github.com/gridmoot/gridmoot/internal/physics/network"
)

// evenLeakage puts half of the short-circuit impedance on each side, unless the file says otherwise.
const evenLeakage = 0.5

func (r *reader) readTransformers() {
	for _, element := range r.rows("trafo") {
		high, low := r.ends(network.Transformer, element, "hv_bus", "lv_bus")
		isMagnetised := high.isFed() || low.isFed()
		if !element.inService() || !isMagnetised || takesTransformerOut(high) || takesTransformerOut(low) {
			r.leaveOut(network.Transformer, element, high, low)
			continue
		}
		r.connect(transformerModel(element, high.bus, low.bus), element, high, low)
	}
}

// takesTransformerOut follows pandapower: unlike a line, a transformer goes out of service with either of its buses,
// unless an open switch parts the two.
func takesTransformerOut(e end) bool {
	return !e.isLive() && !e.isOpen
}

// transformerModel is a T section on the low-voltage side, behind an ideal transformer.
func transformerModel(trafo row, high, low bus) network.Branch {
	ratedMVA := trafo.positive("sn_mva")
	parallel := trafo.parallel()
	rated := windings{
		highKV: trafo.positive("vn_hv_kv"),
		lowKV:  trafo.positive("vn_lv_kv"),
		shift:  trafo.number("shift_degree") * radiansPerDegree,
	}
	if rated.highKV > rated.lowKV && high.kv < low.kv {
		trafo.fail("hv_bus is at %g kV and lv_bus at %g kV, so the two seem to be swapped", high.kv, low.kv)
	}
	tapped := rated.withTaps(trafo)

	// The data sheet is per unit of the transformer's own power, and of its low voltage at the present tap.
	ownOhm := tapped.lowKV * tapped.lowKV / (ratedMVA * parallel)
	toNetwork := complex(ownOhm/low.baseOhm(), 0)
	highLeg, lowLeg := leakage(trafo)
	branch := piOfT(highLeg*toNetwork, lowLeg*toNetwork, magnetising(trafo, ratedMVA)/toNetwork)

	branch.Kind = network.Transformer
	branch.Ratio = cmplx.Rect((tapped.highKV/high.kv)/(tapped.lowKV/low.kv), tapped.shift)

	// The rated currents do not move with the tap.
	allowed := ratedMVA * parallel * trafo.positive("df") / baseMVA
	branch.RatedFrom = allowed * high.kv / rated.highKV
	branch.RatedTo = allowed * low.kv / rated.lowKV
	return branch
}

// leakage is the short-circuit impedance, split between the two sides.
func leakage(trafo row) (high, low complex128) {
	total := trafo.positive("vk_percent")
	resistive := trafo.notNegative("vkr_percent")
	if resistive > total {
		trafo.fail("vkr_percent is %g, which is above vk_percent, %g", resistive, total)
	}
	resistance := resistive / percent
	reactance := otherLeg(total, resistive) / percent

	high = complex(
		resistance*leakageShare(trafo, "leakage_resistance_ratio_hv"),
		reactance*leakageShare(trafo, "leakage_reactance_ratio_hv"),
	)
	return high, complex(resistance, reactance) - high
}

func leakageShare(trafo row, column string) float64 {
	share := trafo.numberOr(column, evenLeakage)
	if share < 0 || share > 1 {
		trafo.reject(column, "from 0 to 1")
	}
	return share
}

// magnetising is the admittance of the core. Data sheets round the no-load current, so that it can be less than the
// iron loss alone needs. The core then has no susceptance.
func magnetising(trafo row, ratedMVA float64) complex128 {
	conductance := trafo.notNegative("pfe_kw") / kiloPerMega / ratedMVA
	admittance := trafo.notNegative("i0_percent") / percent
	return complex(conductance, -otherLeg(admittance, conductance))
}

// otherLeg completes a right triangle. It is 0 if the given leg is too long.
func otherLeg(hypotenuse, leg float64) float64 {
	return math.Sqrt(max(0, (hypotenuse-leg)*(hypotenuse+leg)))
}

// piOfT is the star-delta transform of two impedances in series, with an admittance to earth between them.
func piOfT(from, to, middle complex128) network.Branch {
	series := from + to + from*to*middle
	return network.Branch{Impedance: series, ShuntFrom: to * middle / series, ShuntTo: from * middle / series}
}
