package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/results"
)

// ControllerVerdict is a sentence on what an outside controller gains against Gridmoot's best strategy, and after a
// separator one on the peak and the comfort that go with it.
func ControllerVerdict(s results.Summary, separator string) string {
	controller, best := s.ControllerAndBest()
	gain := controllerGain(s)
	verdict := strings.ToUpper(gain[:1]) + gain[1:]
	if best == nil {
		return verdict + "."
	}

	verdict += ", " + string(best.Strategy)
	if *s.Controlled.ExtraDiscomfortKH >= noticeableKH {
		verdict += ", but with less comfort"
	}
	return verdict + missesInWords(s) + "." + separator + sideEffectsOf(controller, best)
}

// controllerFinding is ControllerVerdict as a part of the report's first sentence.
func controllerFinding(r *results.Recorder) string {
	controller, best := r.Summary.ControllerAndBest()
	gain := controllerGain(r.Summary)
	if best == nil {
		return gain
	}
	sideEffects := sideEffectsInWords(r, *controller, *best) + missesInWords(r.Summary)
	return fmt.Sprintf("%s (%s)%s", gain, inWords(best.Strategy), sideEffects)
}

// missesInWords is empty unless the controller misses targets that cost it nothing.
func missesInWords(s results.Summary) string {
	if !s.Controlled.MissesMore {
		return ""
	}
	return "; the comparison flatters it, because it misses targets that have no price"
}

// controllerGain names any agents too, since most of a gain may be theirs.
func controllerGain(s results.Summary) string {
	subject := "your controller"
	if len(s.Controlled.Agents) > 0 {
		subject = "the community with your controller and " + Plural(len(s.Controlled.Agents), "agent")
	}

	controller, best := s.ControllerAndBest()
	if best == nil {
		return subject + " costs " + totalColumn.cell(*controller) + ", and no alternative was tested"
	}
	rival := "the best of Gridmoot's strategies"
	isLeftOut := func(strategy results.Strategy) bool {
		_, isFollowed := s.Lived[strategy]
		return !isFollowed
	}
	if slices.ContainsFunc(results.Attainable, isLeftOut) {
		rival = "the best strategy that was tested"
	}
	return fmt.Sprintf("%s %s against %s", subject, gainInWords(best.Total-controller.Total, best.Total), rival)
}

// Withheld is a sentence on the series whose future Gridmoot's strategies know, and an outside controller does not.
// It is empty if there are none.
func Withheld(series, agents []string) string {
	if len(series) == 0 {
		return ""
	}
	named := series[0]
	if len(series) > 1 {
		named += fmt.Sprintf(" and %d more", len(series)-1)
	}
	shown := "your controller is shown the day before"
	if len(agents) > 0 {
		shown = "the community's plan gives it away to your controller"
	}
	return "The scenario has no forecast errors for " + named + ", so Gridmoot's strategies know that future, and " +
		shown + ". Give each such series a forecast to compare fairly."
}

// controlledSections are those of a run that an outside controller has lived.
func controlledSections(r *results.Recorder) []Section {
	s := r.Summary
	lived := livedSection(r)
	withheld := Withheld(s.Controlled.Withheld, s.Controlled.Agents)
	lived.Note = strings.Join([]string{ControllerVerdict(s, " "), withheld, lived.Note}, " ")

	sections := append([]Section{lived}, pickerSections(r)...)
	if s.Bills != nil && r.Community.Sharing == nil {
		sections = append(sections, billsSection(s))
	}
	sections = append(sections, networkSections(r)...)
	return append(sections,
		metersSection(r), violationsSection("Targets that your controller missed", s.Controlled.Violations))
}
