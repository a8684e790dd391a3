package agent

// These shares last from one slot to the next. Both are under 1, so a shift fades once the community's error is gone.
const (
	pressureKept = 0.8
	shiftKept    = 0.97
)

// shift is how far a member means to stay from its plan in the slots ahead, to make up for errors that the community
// expects there. Each slot's deal moves it by one step of ADMM, the method that also runs the rounds. This is equation
// (6.23) of Van Cutsem's thesis, which the README cites.
type shift struct {
	// firstSlot is the slot with which kW and pressure start.
	firstSlot int
	kW        []float64
	// pressure is the fading sum of the errors that the community has expected for a slot, per kW of its flexibility.
	// It plays the part of ADMM's price.
	pressure []float64
}

// next is the shift for the slots after the given one. total is the sum of that slot's offers. If no deal came, it is
// empty, and so is the result.
func (s shift) next(slot int, own options, total offer) shift {
	next := shift{firstSlot: slot + 1}
	slots := min(len(own.expectedErrorKW), len(total.expectedErrorW))

	for ahead := 1; ahead < slots; ahead++ {
		// The error is shared out in proportion to flexibility. What is beyond all flexibility is ignored.
		errorShare := float64(total.expectedErrorW[ahead]) / float64(max(1, total.flexibilityW))
		errorShare = clamp(errorShare, -1, 1)

		pressure := errorShare
		if s.firstSlot == slot && ahead < len(s.pressure) {
			pressure += s.pressure[ahead]
		}
		pressure *= pressureKept

		kW := shiftKept*own.expectedErrorKW[ahead] - own.flexibilityKW*(errorShare+pressure)
		next.pressure = append(next.pressure, pressure)
		next.kW = append(next.kW, kW)
	}
	return next
}

// updateShift moves the member's shift on by one slot.
func (d *day) updateShift(slot int, own options, total offer) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.shift = d.shift.next(slot, own, total)
}

// shiftFrom returns the shift in kW from a slot on. It is nil unless the slot before had a deal.
func (d *day) shiftFrom(slot int) []float64 {
	d.mutex.Lock()
	defer d.mutex.Unlock()

	if d.shift.firstSlot != slot {
		return nil
	}
	return d.shift.kW
}
