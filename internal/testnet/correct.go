package testnet

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// Correction is a member's statement with readings in place of estimates.
type Correction struct {
	chain.Statement
	// Replaced counts the slots that have got a reading, and Left those that are still estimated.
	Replaced, Left int
}

// NewCorrection takes a member's estimated slots of a day from a meter's own record, and has the meter's key sign the
// result. Slots that were measured stay as they are.
func (f *Folder) NewCorrection(
	deployment chain.Deployment, day *chain.Day, member chain.Member, readings *series.Series,
) (Correction, error) {
	readingsKW, err := f.readDay(day, readings)
	if err != nil {
		return Correction{}, err
	}

	entry := day.Entries[day.Place(member.Number)]
	usedW := chain.Unpack(entry.Watts)
	estimated := chain.MarkedSlots(entry.Estimated)
	left := slices.DeleteFunc(slices.Clone(estimated), func(slot int) bool { return !math.IsNaN(readingsKW[slot]) })
	if len(left) == len(estimated) {
		return Correction{}, input.Errorf(readings.Path, 0, "it covers none of the estimated slots of %s", day.Date)
	}

	connectionKW := units.KW(int64(member.ConnectionW))
	for _, slot := range estimated {
		kW := readingsKW[slot]
		if math.Abs(kW) > connectionKW {
			return Correction{}, input.Errorf(readings.Path, 0,
				"%g kW in slot %d of %s is beyond the connection of %g kW; is the unit right?",
				kW, slot, day.Date, connectionKW)
		}
		if !math.IsNaN(kW) {
			usedW[slot] = units.Watts(kW)
		}
	}

	statement := chain.Statement{
		Member:    member.Number,
		Watts:     chain.Pack(usedW),
		Estimated: chain.MarkSlots(len(usedW), left),
	}
	meterKey, err := f.MeterKey()
	if err != nil {
		return Correction{}, err
	}
	statement.Signature, err = deployment.StatementDigest(day.Date, statement).Sign(meterKey)
	return Correction{Statement: statement, Replaced: len(estimated) - len(left), Left: len(left)}, err
}

// readDay is the mean power in each of a day's slots, or NaN where the series does not cover the slot.
func (f *Folder) readDay(day *chain.Day, readings *series.Series) ([]float64, error) {
	if len(readings.Conflicts) > 0 {
		first := readings.Conflicts[0]
		return nil, input.Errorf(readings.Path, first.Line, "line %d has another value for this time", first.With.Line)
	}
	written, err := f.Calendar()
	if err != nil {
		return nil, err
	}
	index := dayOfDate(written, day.Date)
	if index < 0 {
		return nil, input.Errorf(f.Path(scenarioFile), 0, "the scenario does not hold %s", day.Date)
	}
	calendar, err := f.calendarOf(index + 1)
	if err != nil {
		return nil, err
	}

	start := calendar.Time(calendar.DayStart(index))
	grid := series.Grid{Start: start, Step: calendar.Step(), Slots: int(day.Terms.Slots)}
	return readings.ResampleWithGaps(grid), nil
}
