package qp

import "math"

// recordLags sets the values and the spans of a bank's readings.
func (t *tape) recordLags(p *Problem, bank *lagBank, x []float64) {
	t.lagValues = resize(t.lagValues, len(bank.decays))
	t.lagSpans = resize(t.lagSpans, len(bank.decays))
	values := t.lagValues[:len(bank.decays)]
	spans := t.lagSpans[:len(bank.decays)]
	clear(values)
	clear(spans)

	readings := bank.readings
	for i, input := range bank.inputs {
		added := input.Coef * x[input.Var]
		addedSpan := math.Abs(input.Coef) * max(0, decisionSpan(p, input.Var, x))
		for k, decay := range bank.decays {
			values[k] = decay*values[k] + added
			spans[k] = math.Abs(decay)*spans[k] + addedSpan
		}

		for ; len(readings) > 0 && int(readings[0].input) == i; readings = readings[1:] {
			v := readings[0].v
			value := p.constant[v]
			reach := 0.0
			for k, weight := range bank.outputs[readings[0].output][:len(values)] {
				value += weight * values[k]
				reach += math.Abs(weight) * spans[k]
			}
			x[v] = value
			t.spanOf[v] = boundedSpan(p, v, reach)
		}
	}
}

// evaluate sets the defined variables of a list, which is in the order of time, from the rest of x.
func (t *tape) evaluate(p *Problem, vars []Var, x []float64) {
	for _, v := range vars {
		if p.kind[v] != defined {
			continue
		}
		value := p.constant[v]
		parents, coefs := p.terms(v)
		for k, parent := range parents {
			value += coefs[k] * x[parent]
		}
		x[v] = value
	}
}

// evaluateAll sets all that follows from the decisions of x.
func (t *tape) evaluateAll(p *Problem, x []float64) {
	for i := range p.lags {
		t.recordLags(p, &p.lags[i], x)
	}
	t.evaluate(p, p.inTimeOrder(), x)
}
