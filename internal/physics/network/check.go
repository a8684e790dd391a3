package network

import (
	"errors"
	"fmt"
)

// No real network has a figure outside this range, and within it no product of a few figures overflows.
const (
	smallestFigure = 1e-15
	largestFigure  = 1e15
)

// inRange is false for a NaN too.
func inRange(z complex128) bool {
	return squaredMagnitude(z) <= largestFigure*largestFigure
}

func allInRange(figures []complex128) bool {
	for _, z := range figures {
		if !inRange(z) {
			return false
		}
	}
	return true
}

// isDivisor tells that z is in range, and so is 1/z.
func isDivisor(z complex128) bool {
	return inRange(z) && squaredMagnitude(z) >= smallestFigure*smallestFigure
}

func isRating(current float64) bool {
	return current == 0 || current >= smallestFigure && current <= largestFigure
}

func (n *Network) hasBus(bus int) bool {
	return bus >= 0 && bus < len(n.Buses)
}

// check refuses positions that are no bus, and figures that a flow cannot work with.
func (n *Network) check() error {
	if len(n.Slacks) == 0 {
		return errors.New("the network has no slack: it needs a connection to the external grid")
	}
	for _, slack := range n.Slacks {
		if !n.hasBus(slack.Bus) {
			return errors.New("a slack is at a bus that does not exist")
		}
		if !isDivisor(slack.Voltage) {
			return fmt.Errorf("the voltage of the slack at %s is zero or out of range", n.Buses[slack.Bus].label())
		}
	}
	for _, tie := range n.Ties {
		if !n.hasBus(tie.From) || !n.hasBus(tie.To) {
			return errors.New("a tie ends at a bus that does not exist")
		}
	}
	for i := range n.Branches {
		branch := &n.Branches[i]
		if err := n.checkBranch(branch); err != nil {
			return fmt.Errorf("%s: %w", label(branch.Kind.String(), branch.Index, branch.Name), err)
		}
	}
	if err := n.checkInjections("load", n.Loads); err != nil {
		return err
	}
	return n.checkInjections("generator", n.Generators)
}

func (n *Network) checkBranch(b *Branch) error {
	switch {
	case b.Kind > Switch:
		return errors.New("its kind is unknown")
	case !n.hasBus(b.From) || !n.hasBus(b.To):
		return errors.New("it ends at a bus that does not exist")
	case !isDivisor(b.Impedance):
		return errors.New("its impedance is zero or out of range")
	case !isDivisor(b.Ratio):
		return errors.New("its ratio is zero or out of range")
	case !isRating(b.RatedFrom) || !isRating(b.RatedTo):
		return errors.New("its rating is negative or out of range")
	case !inRange(b.ShuntFrom) || !inRange(b.ShuntTo):
		return errors.New("its shunt admittance is out of range")
	}
	closed := b.section()
	if !inRange(closed.shuntFrom) || !inRange(closed.shuntTo) {
		return errors.New("its open end is in resonance")
	}
	return nil
}

func (n *Network) checkInjections(what string, injections []Injection) error {
	for _, injection := range injections {
		if !n.hasBus(injection.Bus) {
			return fmt.Errorf("%s is at a bus that does not exist", label(what, injection.Index, injection.Name))
		}
		if !inRange(injection.Power) {
			return fmt.Errorf("the power of %s is out of range", label(what, injection.Index, injection.Name))
		}
	}
	return nil
}

func (b Bus) label() string {
	return label("bus", b.Index, b.Name)
}

// label names an element as its file does.
func label(what string, index int, name string) string {
	if name == "" {
		return fmt.Sprintf("%s %d", what, index)
	}
	return fmt.Sprintf("%s %d (%s)", what, index, name)
}
