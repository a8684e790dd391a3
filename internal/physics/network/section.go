package network

// section is a [Branch] as admittances, with its open ends worked in.
type section struct {
	from, to                   int
	series, shuntFrom, shuntTo complex128
	inverseRatio               complex128
}

func (b *Branch) section() section {
	s := section{from: b.From, to: b.To, inverseRatio: reciprocal(b.Ratio)}
	switch {
	case b.OpenFrom && b.OpenTo:
		// Nothing flows.
	case b.OpenFrom:
		s.shuntTo = b.ShuntTo + behind(b.Impedance, b.ShuntFrom)
	case b.OpenTo:
		s.shuntFrom = b.ShuntFrom + behind(b.Impedance, b.ShuntTo)
	default:
		s.series = reciprocal(b.Impedance)
		s.shuntFrom = b.ShuntFrom
		s.shuntTo = b.ShuntTo
	}
	return s
}

// conducts tells that the branch joins its two buses.
func (b *Branch) conducts() bool {
	return !b.OpenFrom && !b.OpenTo
}

// behind is the admittance of an impedance and a shunt in series.
func behind(impedance, shunt complex128) complex128 {
	return quotient(shunt, 1+product(impedance, shunt))
}

// currents flow into the section when its ends have the given voltages.
func (s *section) currents(atFrom, atTo complex128) (from, to complex128) {
	inner := product(atFrom, s.inverseRatio)
	through := product(inner-atTo, s.series)
	from = product(product(inner, s.shuntFrom)+through, conjugate(s.inverseRatio))
	to = product(atTo, s.shuntTo) - through
	return from, to
}

// Currents flow into a branch at its two ends, in per unit, when the buses have the given voltages.
// They are linear in the voltages, so a change of voltages gives the change of currents.
func (n *Network) Currents(branch int, voltage []complex128) (from, to complex128) {
	s := n.Branches[branch].section()
	return s.currents(voltage[s.from], voltage[s.to])
}
