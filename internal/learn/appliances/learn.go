package appliances

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/learn"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/internal/support/work"
)

const (
	// minHistory is the least that shows each time of day.
	minHistory = 24 * time.Hour
	// Beyond coarseStep most appliances start and stop within a step, and beyond maxStep all do.
	coarseStep = 10 * time.Minute
	maxStep    = time.Hour
)

// Learn takes a history of the mains and then of the named appliances, in kW. It writes devices for those in deferred
// or, if that is empty, for those that look like a programme.
func Learn(ctx context.Context, h *learn.History, names, deferred []string) (*learn.Result, error) {
	if err := check(h, names, deferred); err != nil {
		return nil, err
	}
	whole := homeOf(h)
	training := whole.part(0, h.FirstTestRow())
	test := whole.part(h.FirstTestRow(), h.Rows())

	trying := stepsToTryDetails(training)
	testing := float64(len(test.mainsW))
	parts := work.Split(ctx, trying+testing)

	trials, err := tryDetails(parts.Next(trying), training)
	if err != nil {
		return nil, err
	}
	all := training.appliances()
	restW := training.restW()
	m := newModel(all, restW, trials[0].detail)
	m.decoded = work.NewCounter(parts.Next(testing), "finding the appliances on the mains", len(test.mainsW))
	estimatesW := m.disaggregate(test.mainsW)
	scores := test.scores(estimatesW)

	result := learn.NewResult("appliances", "Appliances", h)
	f := figures{
		StepSeconds: h.Step.Seconds(),
		Timezone:    h.Start.Location().String(),
		EnergyError: totalEnergyError(scores),
		Rest:        restFiguresOf(training, m.chains[len(all)]),
		Trials:      trials,
	}
	for i, a := range all {
		activities := a.activities(h.Start)
		one := a.figures(names[i], activities, scores[i])
		one.addJobs(result, a, activities, deferred)
		f.Appliances = append(f.Appliances, one)
	}
	result.Figures = f
	result.Warnings = append(result.Warnings, f.warnings(h)...)
	f.present(result, test, estimatesW)
	return result, nil
}

func check(h *learn.History, names, deferred []string) error {
	for _, name := range deferred {
		if !slices.Contains(names, name) {
			return input.Errorf(h.Path, 0, "--defer names %q, but the appliances are %s",
				input.Clip(name), input.Clip(strings.Join(names, ", ")))
		}
	}
	if h.Step > maxStep {
		return input.Errorf(h.Path, 0, "steps of %s do not show an appliance's runs; an hour is the most", h.Step)
	}
	split := h.Split()
	covered := time.Duration(split.TrainingRows+split.TestRows) * h.Step
	if covered < minHistory {
		return input.Errorf(h.Path, 0, "every column has values for only %s; appliances need a day, and better a month",
			durationText(covered))
	}
	return nil
}

func homeOf(h *learn.History) home {
	var columnsW [][]float64
	for _, kW := range h.Values {
		columnsW = append(columnsW, floats.ScaleTo(make([]float64, len(kW)), units.WattsPerKW, kW))
	}
	return home{step: h.Step, mainsW: columnsW[0], appliancesW: columnsW[1:]}
}

// addJobs gives the result an appliance's devices, or notes why it has none.
func (f *applianceFigures) addJobs(result *learn.Result, a appliance, activities []activity, deferred []string) {
	f.NoDevice = a.whyNoHabit()
	switch {
	case len(a.runs) < minRuns:
		result.CannotTell("the habits of "+f.Name, f.NoDevice)
	case f.NoDevice != "" || slices.Contains(deferred, f.Name):
	case len(deferred) > 0:
		f.NoDevice = "--defer does not name it"
	default:
		f.NoDevice = a.whyNotDeferred()
	}
	if f.NoDevice != "" {
		return
	}

	jobs := a.jobs(activities)
	if len(jobs) == 0 {
		f.NoDevice = fmt.Sprintf("its usual runs last more than %d hours", maxJobHours)
	}
	for i, j := range jobs {
		name := f.Name
		if len(jobs) > 1 {
			name = fmt.Sprintf("%s (%d)", f.Name, i+1)
		}
		result.Devices = append(result.Devices, j.keys(name))
		f.Jobs = append(f.Jobs, j.figures(name))
	}
}

func (f figures) warnings(h *learn.History) []string {
	var warnings []string
	warn := func(format string, args ...any) {
		warnings = append(warnings, h.Path+": "+fmt.Sprintf(format, args...))
	}
	if h.Step > coarseStep {
		warn("steps of %s blur power states and short runs; steps of a minute show them", durationText(h.Step))
	}
	if f.Rest.MeanW < -noiseW {
		warn("the appliances take more than the mains; check the units, and that no meter lies behind another")
	}
	for _, one := range f.Appliances {
		if one.Test.MeanW > 0 && one.Test.MeanErrorW > one.Test.MeanW {
			warn("the mains do not show %q: its estimate is further off than always answering 0", input.Clip(one.Name))
		}
	}
	return warnings
}
