package network

import (
	"errors"
	"fmt"
	"slices"
)

// ErrNoConvergence tells that no voltages were found at which the network carries its load.
var ErrNoConvergence = errors.New("the power flow does not converge: the network cannot carry this much power")

// none stands for a position that does not exist.
const none = -1

// Solver finds the AC power flows of one network. With Y the admittance matrix of the nodes that have no
// slack, V₀ their voltages without load and S what they consume, a flow is a solution V of
//
//	Y·(V₀ − V) = conj(S/V)
//
// Of the several solutions it is the one with high voltages, which V₀ leads to as the load grows.
// A Solver is safe for concurrent use, and gives the same bits on every processor.
type Solver struct {
	branches []Branch
	sections []section
	nodes    nodes

	admittance *matrix
	// impedance is the inverse of admittance.
	impedance complexFactors
	// noLoad is V₀, followed by the voltages of the slacks' nodes.
	noLoad []complex128
}

// NewSolver factorises a network's admittances. Later changes to the network do not reach the solver.
func NewSolver(n *Network) (*Solver, error) {
	if err := n.check(); err != nil {
		return nil, err
	}
	if err := n.checkIslands(); err != nil {
		return nil, err
	}
	nodes, err := n.nodes()
	if err != nil {
		return nil, err
	}
	rank, filled, err := orderByDegree(nodes.neighbours(n.Branches))
	if err != nil {
		return nil, err
	}
	nodes.renumber(rank)

	s := &Solver{
		branches:   slices.Clone(n.Branches),
		sections:   make([]section, len(n.Branches)),
		nodes:      nodes,
		admittance: newMatrix(filled),
		noLoad:     append(make([]complex128, nodes.free), nodes.held...),
	}
	for i := range n.Branches {
		s.sections[i] = n.Branches[i].section()
		s.addSection(&s.sections[i])
	}
	if !s.factorise() {
		return nil, errors.New("the network's impedances cancel each other, so that its voltages are not defined")
	}
	return s, nil
}

// addSection adds the currents that each end's voltage drives into the two ends.
func (s *Solver) addSection(branch *section) {
	from, to := s.nodes.ofBus[branch.from], s.nodes.ofBus[branch.to]
	intoFrom, intoTo := branch.currents(1, 0)
	s.addAdmittance(from, from, intoFrom)
	s.addAdmittance(to, from, intoTo)
	intoFrom, intoTo = branch.currents(0, 1)
	s.addAdmittance(from, to, intoFrom)
	s.addAdmittance(to, to, intoTo)
}

// addAdmittance adds to Y. A slack's voltage is known, so its current is gathered in noLoad instead.
func (s *Solver) addAdmittance(row, column int, admittance complex128) {
	if admittance == 0 || !s.nodes.isFree(row) {
		return
	}
	if s.nodes.isFree(column) {
		s.admittance.at(row, column).direct += admittance
		return
	}
	s.noLoad[row] -= product(admittance, s.noLoad[column])
}

// factorise inverts Y, and turns the slacks' currents in noLoad into voltages. It fails if Y is singular.
func (s *Solver) factorise() bool {
	factors := newMatrix(s.admittance.pattern)
	factors.set(s.admittance)
	if !factors.factorise() {
		return false
	}
	s.impedance = factors.complexFactors()
	s.impedance.solve(s.noLoad)
	return allInRange(s.noLoad)
}

// Solve finds the flow when each bus consumes the given kW + j·kvar. Its voltages are within about
// 1e-9 pu of the exact ones. The error is [ErrNoConvergence] if the power is too much for the network.
func (s *Solver) Solve(power []complex128) (*Flow, error) {
	demands, err := s.demands(power)
	if err != nil {
		return nil, err
	}
	fall, converged := s.iterateCurrents(demands)
	if !converged {
		fall, converged = s.raiseLoad(demands)
	}
	if !converged || !allInRange(fall) {
		return nil, ErrNoConvergence
	}
	flow := &Flow{Voltage: make([]complex128, len(power)), solver: s}
	for bus, node := range s.nodes.ofBus {
		flow.Voltage[bus] = s.noLoad[node] - fall[node]
	}
	return flow, nil
}

// demand is a bus's consumption in per unit, at its node.
type demand struct {
	node  int
	power complex128
}

// demands leaves out the buses that consume nothing, which are most, and those that a slack feeds directly.
func (s *Solver) demands(power []complex128) ([]demand, error) {
	if len(power) != len(s.nodes.ofBus) {
		return nil, fmt.Errorf("there are %d powers for %d buses", len(power), len(s.nodes.ofBus))
	}
	count := 0
	for _, consumed := range power {
		if consumed != 0 {
			count++
		}
	}
	demands := make([]demand, 0, count)
	for bus, node := range s.nodes.ofBus {
		if power[bus] != 0 && s.nodes.isFree(node) {
			demands = append(demands, demand{node: node, power: times(power[bus], 1.0/BaseKVA)})
		}
	}
	return demands, nil
}

// Response is a column of the bus impedance matrix: how far each bus's voltage falls for each unit of current
// that is drawn at the given bus, all in per unit. It is zero at the slacks, and everywhere if the bus has one.
func (s *Solver) Response(bus int) []complex128 {
	response := make([]complex128, len(s.nodes.ofBus))
	drawnAt := s.nodes.ofBus[bus]
	if !s.nodes.isFree(drawnAt) {
		return response
	}
	fall := make([]complex128, len(s.noLoad))
	fall[drawnAt] = 1
	s.impedance.solve(fall)
	for other, node := range s.nodes.ofBus {
		response[other] = fall[node]
	}
	return response
}
