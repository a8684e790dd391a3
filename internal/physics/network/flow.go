package network

import "math"

// Flow is a solved network. Its methods take a branch's position in the network's Branches.
type Flow struct {
	// Voltage is in per unit, in the order of the network's Buses.
	Voltage []complex128

	solver *Solver
}

// Currents flow into a branch at its two ends, in per unit.
func (f *Flow) Currents(branch int) (from, to complex128) {
	s := &f.solver.sections[branch]
	return s.currents(f.Voltage[s.from], f.Voltage[s.to])
}

// LoadingPercent is a branch's current over its rating, at the end where that is higher. It is 0 without a rating.
func (f *Flow) LoadingPercent(branch int) float64 {
	return f.solver.branches[branch].loadingPercent(f.Currents(branch))
}

// FromKW is the active power into a branch at its From end.
func (f *Flow) FromKW(branch int) float64 {
	from, _ := f.Currents(branch)
	return activeKW(f.Voltage[f.solver.branches[branch].From], from)
}

// LossKW is the active power that a branch turns into heat, a transformer's iron loss included.
func (f *Flow) LossKW(branch int) float64 {
	from, to := f.Currents(branch)
	return f.solver.branches[branch].lossKW(f.Voltage, from, to)
}

func (b *Branch) loadingPercent(from, to complex128) float64 {
	return max(percentOf(from, b.RatedFrom), percentOf(to, b.RatedTo))
}

func (b *Branch) lossKW(voltage []complex128, from, to complex128) float64 {
	return activeKW(voltage[b.From], from) + activeKW(voltage[b.To], to)
}

func percentOf(current complex128, rated float64) float64 {
	if rated == 0 {
		return 0
	}
	return mul(100, magnitude(current)) / rated
}

func activeKW(voltage, current complex128) float64 {
	return mul(real(product(voltage, conjugate(current))), BaseKVA)
}

// Extremes are the worst figures of a flow. Of equal buses or branches they name the first.
type Extremes struct {
	// MinPU and MaxPU are over all buses, slacks included. MinBus and MaxBus are their positions.
	MinPU, MaxPU   float64
	MinBus, MaxBus int
	// LinePercent and TransformerPercent are the highest loadings. Line and Transformer are their
	// positions among the branches, or -1 if the network has none of the kind.
	LinePercent, TransformerPercent float64
	Line, Transformer               int
	// LossKW is the sum over all branches.
	LossKW float64
}

// Extremes finds the worst figures.
func (f *Flow) Extremes() Extremes {
	e := Extremes{MinPU: math.Inf(1), Line: none, Transformer: none}
	for bus, voltage := range f.Voltage {
		pu := magnitude(voltage)
		if pu < e.MinPU {
			e.MinPU, e.MinBus = pu, bus
		}
		if pu > e.MaxPU {
			e.MaxPU, e.MaxBus = pu, bus
		}
	}
	for i := range f.solver.branches {
		branch := &f.solver.branches[i]
		from, to := f.Currents(i)
		e.LossKW += branch.lossKW(f.Voltage, from, to)
		percent := branch.loadingPercent(from, to)
		if branch.Kind == Line && (e.Line == none || percent > e.LinePercent) {
			e.LinePercent, e.Line = percent, i
		}
		if branch.Kind == Transformer && (e.Transformer == none || percent > e.TransformerPercent) {
			e.TransformerPercent, e.Transformer = percent, i
		}
	}
	return e
}
