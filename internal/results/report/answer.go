package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// noticeableKH is the least difference in discomfort that a table's one decimal shows.
const noticeableKH = 0.05

// strategyWords say what each strategy is, to a reader who has not seen its name before.
var strategyWords = map[results.Strategy]string{
	results.Thermostat:  "plain thermostats with no plan",
	results.Individual:  "planning alone by the prices",
	results.PeakAware:   "planning alone with an eye on peaks",
	results.Cooperative: "planning together",
	results.Foresight:   "planning together with perfect forecasts, which nobody has",
	results.Controller:  "your own controller",
}

// inWords falls back on the name of a strategy that has no words.
func inWords(strategy results.Strategy) string {
	if words, ok := strategyWords[strategy]; ok {
		return words
	}
	return string(strategy)
}

// answer is the sentence that opens a report: what the community gains, and against what.
func answer(r *results.Recorder) string {
	return fmt.Sprintf("Over %s, %s.", periodInWords(r), finding(r))
}

func periodInWords(r *results.Recorder) string {
	kind := "day"
	switch {
	case HasStrategies(r) && r.Summary.Lived != nil:
		kind = "simulated day"
	case HasStrategies(r) || (r.Community.MetersAreForecast && r.Summary.Lived == nil):
		kind = "forecast day"
	}

	period := Plural(r.Summary.Days, kind)
	intended := r.Community.Calendar.Days()
	if r.Summary.Days < intended {
		period += fmt.Sprintf(" (the run of %d was cut short)", intended)
	}
	return period
}

func finding(r *results.Recorder) string {
	rows, _ := r.Summary.LeadingRows()
	cooperative, rival := results.Contenders(rows)
	members := Plural(r.Summary.Members, "member")

	switch {
	case r.Summary.Controlled != nil:
		return controllerFinding(r)
	case !HasStrategies(r):
		return sharingFinding(r)
	case cooperative == nil && rival == nil:
		return "planning together was not tested, so its gain is not known"
	case cooperative == nil:
		return fmt.Sprintf("planning together was not tested, so its gain is not known; %s, %s, costs %s",
			rivalInWords(rows, *rival), inWords(rival.Strategy), Fixed(rival.Total, 2))
	case rival == nil:
		return fmt.Sprintf("planning together costs %s for %s; no alternative was tested, so the gain is not known",
			Fixed(cooperative.Total, 2), members)
	}

	gain := gainInWords(r.Summary.Saving.Amount, rival.Total)
	comparison := fmt.Sprintf("against %s (%s)%s",
		rivalInWords(rows, *rival), inWords(rival.Strategy), sideEffectsInWords(r, *cooperative, *rival))
	if r.Summary.Members == 1 {
		return fmt.Sprintf("the only member has nobody to plan with, and its plan %s %s%s",
			gain, comparison, againstThermostats(rows, *cooperative, *rival))
	}
	return fmt.Sprintf("planning together %s for %s %s%s", gain, members, comparison, againstNoSharing(r))
}

// sharingFinding is for members that only have meters, and so nothing to plan.
func sharingFinding(r *results.Recorder) string {
	sharing := fmt.Sprintf("sharing %s kWh among %s", Fixed(r.SharedKWh(), 1), Plural(r.Summary.Members, "member"))
	if r.Savings() == nil {
		return sharing + " was not compared with anything, so the gain is not known"
	}
	total := totalSaving(r)
	return fmt.Sprintf("%s %s against not sharing", sharing, gainInWords(total.Alone-total.Bill, total.Alone))
}

// rivalInWords says in what sense a rival is the best. A cheaper one is passed over if it breaks the grid's limits.
func rivalInWords(rows []results.Row, best results.Row) string {
	rivals := 0
	hasCheaper := false
	for _, row := range rows {
		if row.Strategy.IsRival() {
			rivals++
			hasCheaper = hasCheaper || row.Total < best.Total
		}
	}

	switch {
	case rivals == 1:
		return "the only alternative tested"
	case hasCheaper:
		return "the best alternative once the grid's limits count"
	default:
		return "the best alternative"
	}
}

// sideEffectsInWords names what makes a comparison of money unequal. It is empty, or starts with a comma.
func sideEffectsInWords(r *results.Recorder, ours, theirs results.Row) string {
	clauses := []string{comfortInWords(r, ours, theirs), limitsInWords(ours, theirs)}
	clauses = slices.DeleteFunc(clauses, func(clause string) bool { return clause == "" })
	if len(clauses) == 0 {
		return ""
	}
	return ", " + strings.Join(clauses, " and ")
}

// comfortInWords is empty for a community in which no temperature is kept.
func comfortInWords(r *results.Recorder, ours, theirs results.Row) string {
	discomfort := fmt.Sprintf("(%s degree-hours too cold or too warm, against %s)",
		discomfortColumn.cell(ours), discomfortColumn.cell(theirs))
	extraKH := ours.DiscomfortKH - theirs.DiscomfortKH
	showsAlike := discomfortColumn.cell(ours) == discomfortColumn.cell(theirs)
	differs := math.Abs(extraKH) >= noticeableKH && !showsAlike

	switch {
	case differs && extraKH > 0:
		return "with less comfort " + discomfort
	case differs:
		return "with more comfort " + discomfort
	case slices.ContainsFunc(r.Community.Members, keepsTemperature):
		return "at the same comfort"
	default:
		return ""
	}
}

func keepsTemperature(member planner.Building) bool {
	return slices.ContainsFunc(member.Devices, func(d planner.Device) bool {
		return strings.HasSuffix(device.LevelUnit(d), "°C")
	})
}

// limitsInWords is empty if both strategies keep equally well to the grid's requests and to the network's limits.
func limitsInWords(ours, theirs results.Row) string {
	if math.Abs(ours.ShortfallKWh-theirs.ShortfallKWh) > noticeableKWh {
		return fmt.Sprintf("with %s kWh beyond the grid's limits instead of %s",
			Fixed(ours.ShortfallKWh, 1), Fixed(theirs.ShortfallKWh, 1))
	}
	if ours.Network != nil && ours.Network.SlotsBeyondLimits != theirs.Network.SlotsBeyondLimits {
		return fmt.Sprintf("with %s beyond the network's limits instead of %d",
			Plural(ours.Network.SlotsBeyondLimits, "time slot"), theirs.Network.SlotsBeyondLimits)
	}
	return ""
}

// againstThermostats tells a lone member what planning is worth at all. It is empty if the sentence has said so.
func againstThermostats(rows []results.Row, ours, best results.Row) string {
	for _, row := range rows {
		if row.Strategy == results.Thermostat && !isNegligible(row.Total-best.Total) {
			return fmt.Sprintf("; against %s, it %s",
				inWords(row.Strategy), gainInWords(row.Total-ours.Total, row.Total))
		}
	}
	return ""
}

// againstNoSharing is empty unless bills are by keys. The rivals then share too, so sharing has a gain of its own.
func againstNoSharing(r *results.Recorder) string {
	if r.Community.Sharing == nil || r.Savings() == nil {
		return ""
	}
	total := totalSaving(r)
	return "; both share electricity, and against not sharing at all the community " +
		gainInWords(total.Alone-total.Bill, total.Alone)
}
