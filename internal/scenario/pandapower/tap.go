package pandapower

import (
	"math"
	"math/cmplx"
)

// windings are a transformer's two voltages, and the angle in radians by which the low one lags.
type windings struct {
	highKV, lowKV float64
	shift         float64
}

// The values of tap_changer_type.
const (
	noChanger          = ""
	ratioChanger       = "Ratio"
	symmetricalChanger = "Symmetrical"
	idealChanger       = "Ideal"
)

// changer is one of a transformer's two tap changers. Its columns start with its prefix.
type changer struct {
	row
	prefix string
}

// withTaps moves rated windings to the positions of the transformer's tap changers.
func (w windings) withTaps(trafo row) windings {
	for _, column := range []string{"tap_dependency_table", "tap2_dependency_table", "tap_dependent_impedance"} {
		if trafo.optionalFlag(column) {
			trafo.fail("%s is true, and Gridmoot does not model values that are looked up by the tap", column)
		}
	}

	for _, prefix := range []string{"tap_", "tap2_"} {
		c := changer{row: trafo, prefix: prefix}
		if !c.acts() {
			continue
		}
		factor, angle := c.effect()
		switch c.text(prefix + "side") {
		case "hv":
			w.highKV *= factor
			w.shift += angle
		case "lv":
			w.lowKV *= factor
			w.shift -= angle
		default:
			c.reject(prefix+"side", `"hv" or "lv"`)
		}
	}
	return w
}

// steps is the distance from the neutral position.
func (c changer) steps() float64 {
	return c.numberOr(c.prefix+"pos", 0) - c.numberOr(c.prefix+"neutral", 0)
}

// acts tells whether the changer is off its neutral position, and is described well enough to have an effect.
// pandapower ignores one that is not, and so does this reader, but with a warning.
func (c changer) acts() bool {
	if !c.isSet(c.prefix+"pos") || c.steps() == 0 {
		return false
	}

	var missing string
	switch {
	case c.kind() == noChanger:
		missing = "changer_type"
	case !c.isSet(c.prefix + "side"):
		missing = "side"
	case !c.isSet(c.prefix + "neutral"):
		missing = "neutral"
	case c.kind() != idealChanger && !c.isSet(c.prefix+"step_percent"):
		missing = "step_percent"
	default:
		return true
	}
	c.warn("%spos has no effect, as in pandapower, because %s is not set", c.prefix, c.prefix+missing)
	return false
}

// kind is the changer's type. pandapower 2 had only a flag for ideal phase shifters.
func (c changer) kind() string {
	oldFlag := c.prefix + "phase_shifter"
	if c.has(oldFlag) && !c.has(c.prefix+"changer_type") {
		if c.optionalFlag(oldFlag) {
			return idealChanger
		}
		return ratioChanger
	}

	kind := c.text(c.prefix + "changer_type")
	// This is what pandas makes of a missing value when it turns a column into text.
	if kind == "None" || kind == "nan" {
		return noChanger
	}
	return kind
}

// effect is the factor on the voltage of the changer's winding, and the angle by which it turns that voltage.
func (c changer) effect() (factor, angle float64) {
	stepSize := c.numberOr(c.prefix+"step_percent", 0) / percent
	stepAngle := c.numberOr(c.prefix+"step_degree", 0) * radiansPerDegree

	switch c.kind() {
	case ratioChanger, symmetricalChanger:
		// Each step adds a voltage at an angle to the winding's own. pandapower treats the two types alike.
		voltage := 1 + cmplx.Rect(c.steps()*stepSize, stepAngle)
		if real(voltage) < smallestValue {
			c.fail("%spos is so far from neutral that the winding has no voltage left", c.prefix)
		}
		return cmplx.Polar(voltage)
	case idealChanger:
		return 1, c.idealAngle(stepSize, stepAngle)
	}
	c.reject(c.prefix+"changer_type", `"Ratio", "Symmetrical", "Ideal" or null`)
	return 1, 0
}

// idealAngle takes a step either as an angle, or as a chord of the circle on which the voltage turns.
func (c changer) idealAngle(stepSize, stepAngle float64) float64 {
	if stepSize == 0 {
		return c.steps() * stepAngle
	}
	if stepAngle != 0 {
		c.fail("an ideal phase shifter takes %[1]sstep_percent or %[1]sstep_degree, not both", c.prefix)
	}
	halfChord := c.steps() * stepSize / 2
	if math.Abs(halfChord) > 1 {
		c.fail("%spos is so far from neutral that no angle fits it", c.prefix)
	}
	return 2 * math.Asin(halfChord)
}
