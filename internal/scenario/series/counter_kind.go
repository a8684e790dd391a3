package series

import "slices"

// counterWords in a name speak for a counter.
var counterWords = newVocabulary(`
	*counter* *cumul* kumul* *reading* *register* *index* *zahlerstand* *zaehlerstand* *meterstand* stand
	lectura lettura leitura *stallning malerstand whout whin`)

// suspiciousKWh is more than a home or a small firm uses in a day. Such an energy that never
// changes may be a counter that stands still.
const suspiciousKWh = 500

// isCounter tells a running total from energy per interval.
func (r *reader) isCounter(readings []Interval, c channel, u unit) (bool, error) {
	if r.options.Kind == kindCounter && !u.isAmount {
		return false, r.errorf(r.headerLine(), "a counter needs a unit of energy, such as kWh, not %s", u.name)
	}
	if r.options.Kind != "" || !u.isAmount || r.layout.neverCounts {
		return r.options.Kind == kindCounter, nil
	}
	if r.layout.rowPerChange {
		return true, nil
	}

	moves := countMoves(readings)
	switch {
	case !moves.mostlyRise():
		return false, nil
	case namesCounter(r.nameOf(c)) && moves.highest > 0:
		return true, nil
	case haveEnds(readings) && moves.mustBeCounter():
		return moves.creeps(), nil
	case moves.creeps() && registerOf(r.nameOf(c)).isTariff:
		return true, nil
	case moves.mustBeCounter() || moves.falls == 0 && r.restsBesideCounter(c, moves):
		return true, nil
	case !haveEnds(readings) && moves.couldBeCounter():
		return false, r.errorf(r.firstDataLine(),
			"the energy mostly rises, so it may be a meter's running total or energy per interval; "+
				"set kind to counter or interval")
	case moves.falls > 0 || moves.values < 2 || moves.first*u.scale < suspiciousKWh:
		return namesCounter(r.nameOf(c)), nil
	}

	counter := registerOf(r.nameOf(c)).isTariff
	readAs := "energy per interval"
	if counter {
		readAs = "a counter that stands still"
	}
	r.out.doubts.addf(r.firstDataLine(),
		"the energy is high and never falls, and is read as %s; set kind to counter or interval", readAs)
	return counter, nil
}

// namesCounter also knows the OBIS codes 1.8.x and 2.8.x, which are those of running totals.
func namesCounter(name string) bool {
	code := obisCode.FindStringSubmatch(name)
	return counterWords.isIn(name) || code != nil && code[2] == "8"
}

// maxNeighbours bounds the channels that are read to judge one. A meter has fewer registers.
const maxNeighbours = 16

// restsBesideCounter tells whether a channel that never falls is an idle register: another one
// is surely a counter, and this one is not the energy by which that rises.
func (r *reader) restsBesideCounter(c channel, own moves) bool {
	neighbours := r.allChannels()
	return slices.ContainsFunc(neighbours[:min(len(neighbours), maxNeighbours)], func(other channel) bool {
		if other == c {
			return false
		}
		theirs := r.movesOf(other)
		sameFlow := directionOf(r.nameOf(other)) == directionOf(r.nameOf(c))
		mayBeTheirRise := own.highest <= theirs.largestRise*(1+totalTolerance) && (own.highest > 0 || sameFlow)
		counts := theirs.creeps() || theirs.mustBeCounter() && theirs.falls == 0
		return counts && !mayBeTheirRise
	})
}

// movesOf is empty for a channel that cannot be read. That fault shows if the channel is asked for.
func (r *reader) movesOf(c channel) moves {
	placed, err := r.placementOf(c.group, r.findPosition(c.column, Power).atEnd)
	if err != nil {
		return moves{}
	}
	readings, err := r.readValues(c, placed)
	if err != nil {
		return moves{}
	}
	return countMoves(readings)
}

func (t *table) allChannels() []channel {
	return channelsOf(firstNumbers(len(t.groups)), t.defaultColumns())
}

// timeCounterReadings moves each reading of a row with two stamps to the one at which it was taken.
func (r *reader) timeCounterReadings(readings []Interval, c channel) {
	named := roleOf(r.headerOf(c.column))
	atStart := r.options.Stamps == stampsStart || r.options.Stamps == "" && named == startRole
	if !haveEnds(readings) || atStart {
		return
	}
	if r.options.Stamps == "" && named == noRole {
		r.out.doubts.add(r.headerLine(),
			"the counter is taken to be read at the end of each row's interval; set stamps to end or start")
	}
	for i := range readings {
		readings[i].Start = readings[i].End
	}
	slices.SortStableFunc(readings, byStart)
}
