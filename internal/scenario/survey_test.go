package scenario

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// longRun starts a scenario whose members follow. The clocks go forward on its 75th day.
const longRun = "version: 2\nstart: 2025-01-15\ntimezone: Europe/Zurich\ndays: 100\nstep: 1h\n" +
	"tariff: {import_per_kwh: 0.2}\n" + mildWeather

// surveyBriefly has no budget, so it glances at every member that it can and draws the least sample.
func surveyBriefly(t *testing.T, text string) (*Survey, error) {
	return testkit.Must(Parse("s.yaml", []byte(text))).surveyWithin(t.Context(), Variant{}, budgets{})
}

// withLastMember lists a sound member, and then one with some keys.
func withLastMember(keys string) string {
	return longRun + "members:\n  - {name: first, devices: [{name: a, type: load, power_kw: 1}]}\n  - {" + keys + "}\n"
}

func withLastDevice(keys string) string {
	return withLastMember("name: last, devices: [{name: b, " + keys + "}]")
}

func TestASurveyOfEachExampleIsItsBuild(t *testing.T) {
	for _, path := range examplePaths() {
		file := testkit.Must(Open(path))
		built := testkit.Must(file.Build(Variant{}))
		survey := testkit.Must(file.Survey(t.Context(), Variant{}))

		last := len(built.Members) - 1
		isSame := len(survey.Outline.Members) == last+1 && memberText(survey.Outline, last) == memberText(built, last)
		if !survey.IsComplete() || !isSame || !slices.Equal(survey.Outline.Warnings, built.Warnings) {
			t.Errorf("the survey of %s differs from its build: %+v", path, survey)
		}

		// A glance must cope with every device, and leave no warning of its own.
		long := Variant{Days: max(built.Calendar.Days(), 2*GlanceDays)}
		built, buildErr := file.Build(long)
		survey, surveyErr := file.surveyWithin(t.Context(), long, budgets{})
		if fmt.Sprint(buildErr) != fmt.Sprint(surveyErr) {
			t.Errorf("%s: the survey's error is %v, want %v", path, surveyErr, buildErr)
		} else if buildErr == nil && !slices.Equal(survey.Outline.Warnings, built.Warnings) {
			t.Errorf("%s: the survey warns of %q, want %q", path, survey.Outline.Warnings, built.Warnings)
		}
	}
}

func TestASurveyWithNoBudgetFindsTheFaultsOfABuild(t *testing.T) {
	tenDays := "time,kW\n"
	for hour := range 10 * 24 {
		tenDays += fmt.Sprintf("2025-01-%02dT%02d:00:00+01:00,1\n", 15+hour/24, hour%24)
	}
	shortFile := testkit.Write(t, "short.csv", tenDays)

	texts := map[string]string{
		"an unknown key":   withLastDevice("type: load, power: 1"),
		"a taken name":     withLastMember("name: first, devices: [{name: a, type: load, power_kw: 1}]"),
		"an uneven list":   withLastDevice("type: load, power_kw: [1, 2, 3, 4, 5, 6, 7]"),
		"a file too short": withLastDevice(fmt.Sprintf("type: load, power_kw: {file: %q}", shortFile)),
		"a value in March": withLastDevice(
			"type: meter, import_kw: {value: 1, except: [{months: [3], value: -1}, {months: [4], value: 2}]}"),
		"a job that the clocks cut short": withLastDevice(
			`type: deferrable, profile_kw: [1], profile_step: 3h, earliest_start: "01:00", latest_end: "04:00"`),
		"a key of nobody": longRun + "billing: keys\nsharing: {keys: {house51: 1}}\n" +
			"fleets: [{template: household, count: 50}]",
		"too many seats": longRun + "network: {}\nfleets: [{template: wind_farm, count: 1001}]",
		"a later fleet": longRun +
			"fleets: [{template: household, count: 50}, {template: school, terms: [{name: t, type: nothing}]}]",
	}
	for name, text := range texts {
		_, want := build(text, Variant{})
		_, got := surveyBriefly(t, text)
		if want == nil || got == nil || got.Error() != want.Error() {
			t.Errorf("%s: the survey's error is %v, want %v", name, got, want)
		}
	}
}

func TestAGlanceKeepsAWarning(t *testing.T) {
	survey := testkit.Must(surveyBriefly(t, withLastDevice("type: load, power_kw: 3000")))
	checkOneWarning(t, survey.Outline, "is its unit W?")
	if survey.Glanced != 1 {
		t.Errorf("%d members were glanced at, want only the first", survey.Glanced)
	}
}

func TestASampleStandsInForItsFleet(t *testing.T) {
	text := longRun + "billing: keys\nsharing: {keys: {house5000: 1}}\nfleets: [{template: household, count: 5000}]"
	survey := testkit.Must(surveyBriefly(t, text))
	if len(survey.Outline.Members) != 5000 || survey.Glanced != leastSample || survey.Undrawn != 5000-leastSample {
		t.Errorf("%d members were glanced at and %d not drawn", survey.Glanced, survey.Undrawn)
	}

	// Each home has a base load of its own, and the tariff has three series.
	want := float64((5000 + 3) * bytesPerValue * survey.Outline.Calendar.Slots())
	testkit.Near(t, "the series' bytes", survey.SeriesBytes, want, want/100)
}

func TestASeriesThatMembersShareIsCountedOnce(t *testing.T) {
	const load = "[{name: a, type: load, power_kw: {value: 1, except: [{days: weekends, value: 2}]}}]"
	text := longRun + "members:\n  - {name: a, devices: &same " + load + "}\n" +
		"  - {name: b, devices: *same}\n  - {name: c, devices: *same}\n  - {name: d, devices: " + load + "}\n"
	survey := testkit.Must(surveyBriefly(t, text))

	want := float64((2 + 3) * bytesPerValue * survey.Outline.Calendar.Slots())
	testkit.Near(t, "the series' bytes", survey.SeriesBytes, want, want/100)
}

func TestBuildingEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := testkit.Must(Parse("s.yaml", []byte(sound))).BuildWithin(ctx, Variant{})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v, want the cancellation", err)
	}
}

// BenchmarkSurvey should take no more than wholeBudget and sampleBudget together for a fleet. Listed members take time
// in proportion to their text.
func BenchmarkSurvey(b *testing.B) {
	largest := strings.NewReplacer("days: 100", "days: 3700", "step: 1h", "step: 5m").Replace(longRun)
	texts := map[string]string{}
	for _, name := range templateNames() {
		texts[name] = largest + "fleets: [{count: 200000, template: " + name + "}]"
	}
	var listed strings.Builder
	for member := range 50_000 {
		const load = "{name: a, type: load, power_kw: {value: 1, except: [{days: weekends, value: 2}]}}"
		fmt.Fprintf(&listed, "  - {name: m%d, devices: [%s]}\n", member, load)
	}
	texts["listed"] = largest + "members:\n" + listed.String()

	for name, text := range texts {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				testkit.Must(testkit.Must(Parse("s.yaml", []byte(text))).Survey(b.Context(), Variant{}))
			}
		})
	}
}
