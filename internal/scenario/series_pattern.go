package scenario

import "github.com/gridmoot/gridmoot/planner"

// resamplePattern cuts a day's pattern into equal slots, and gives the mean of each.
func resamplePattern(pattern []float64, slots int) []float64 {
	// The day is counted in ticks, of which both a slot and a value last a whole number.
	ticksPerSlot := len(pattern)
	ticksPerValue := slots

	means := make([]float64, slots)
	for tick := 0; tick < slots*ticksPerSlot; {
		slot := tick / ticksPerSlot
		value := tick / ticksPerValue
		next := min((slot+1)*ticksPerSlot, (value+1)*ticksPerValue)
		means[slot] += pattern[value] * (float64(next-tick) / float64(ticksPerSlot))
		tick = next
	}
	return means
}

// withExceptions gives each slot's value after the exceptions, in their order.
func (b *builder) withExceptions(o object, at planner.Series) []float64 {
	values := b.tabulate(at)
	for _, n := range o.list("except", maxWindows) {
		exception := b.object(n, o.owner, exceptionKeys)
		replaces := exception.has("value")
		if replaces == exception.has("add") {
			exception.failAt(n, "an exception needs either value or add")
		}
		amount := exception.numberOr("value", 0) + exception.numberOr("add", 0)

		for slot, inside := range b.window(exception) {
			switch {
			case inside && replaces:
				values[slot] = amount
			case inside:
				values[slot] += amount
			}
		}
	}
	return values
}

// tabulate lists a series' value in each slot of the run.
func (b *builder) tabulate(at planner.Series) []float64 {
	b.spendOnSlots()
	b.keepSeries()
	values := make([]float64, b.calendar.Slots())
	for slot := range values {
		values[slot] = at(slot)
	}
	return values
}
