package report

import (
	"fmt"
	"strings"

	"github.com/gridmoot/gridmoot/internal/results"
)

// ControllerVerdict is a sentence on what an outside controller gains against Gridmoot's best strategy, and after a
// separator one on the peak and the comfort that go with it.
func ControllerVerdict(s results.Summary, separator string) string {
	controller, best := s.ControllerAndBest()
	if best == nil {
		return "Your controller's total is " + totalColumn.cell(*controller) + ", with no strategy to compare it with."
	}

	outcome := gainInWords(best.Total-controller.Total, best.Total)
	verdict := fmt.Sprintf("Your controller %s against the best of Gridmoot's strategies, %s.", outcome, best.Strategy)
	return verdict + separator + sideEffectsOf(controller, best)
}

// controllerFinding is ControllerVerdict as a part of the report's first sentence.
func controllerFinding(r *results.Recorder) string {
	s := r.Summary
	subject := "your controller"
	if len(s.Controlled.Agents) > 0 {
		subject = "the community with your controller and " + counted(len(s.Controlled.Agents), "agent")
	}

	controller, best := s.ControllerAndBest()
	if best == nil {
		return fmt.Sprintf("%s costs %s; no alternative was tested, so the gain is not known",
			subject, totalColumn.cell(*controller))
	}
	return fmt.Sprintf("%s %s against the best of Gridmoot's strategies (%s)%s", subject,
		gainInWords(best.Total-controller.Total, best.Total), inWords(best.Strategy),
		sideEffectsInWords(r, *controller, *best))
}

// Withheld is a sentence on the series whose future Gridmoot's strategies know, and an outside controller does not.
// It is empty if there are none.
func Withheld(series []string) string {
	if len(series) == 0 {
		return ""
	}
	named := series[0]
	if len(series) > 1 {
		named += fmt.Sprintf(" and %d more", len(series)-1)
	}
	return "The scenario has no forecast errors for " + named + ", so Gridmoot's strategies know that future, " +
		"and your controller is shown the day before. Give each such series a forecast to compare fairly."
}

// controlledSections are those of a run that an outside controller has lived.
func controlledSections(r *results.Recorder) []Section {
	s := r.Summary
	lived := livedSection(r)
	lived.Note = strings.TrimSpace(Withheld(s.Controlled.Withheld) + " " + lived.Note)

	sections := append([]Section{lived}, pickerSections(r)...)
	if s.Bills != nil && r.Community.Sharing == nil {
		sections = append(sections, billsSection(s))
	}
	sections = append(sections, networkSections(r)...)
	return append(sections,
		metersSection(r), violationsSection("Targets that your controller missed", s.Controlled.Violations))
}
