package planner

import "slices"

// Schedule has a value for each slot of a horizon in each row. A building's rows
// are the power of each device, and then the controls of each Steered one. Slots
// are counted from the horizon's first.
type Schedule [][]float64

// newSchedule makes a schedule of zeros, with all rows in one block of memory.
func newSchedule(rows, slots int) Schedule {
	cells := make([]float64, rows*slots)
	s := make(Schedule, rows)
	for i := range s {
		s[i] = cells[i*slots : (i+1)*slots]
	}
	return s
}

// Column is the set-points of one slot, or nil if there is no schedule.
func (s Schedule) Column(slot int) (setpoints []float64) {
	setpoints = slices.Grow(setpoints, len(s))
	for _, row := range s {
		setpoints = append(setpoints, row[slot])
	}
	return setpoints
}
