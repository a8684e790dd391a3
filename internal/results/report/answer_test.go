package report

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// bakeryAndFlat takes 72 kWh a day, which cost 18.
const bakeryAndFlat = bakery + "  - {name: flat, devices: [{name: lights, type: load, power_kw: 1}]}\n"

// comparing gives a plan of bakeryAndFlat the figures of some lived days.
func comparing(t *testing.T, lived map[results.Strategy]results.LivedFigures) *results.Recorder {
	r := plan(t, bakeryAndFlat)
	r.Summary.Lived = lived
	r.Summary.Saving = results.SavingAmong(r.Summary.LivedRows())
	return r
}

func TestTheAnswerIsHonestAboutTheGain(t *testing.T) {
	type figures = results.LivedFigures
	cold := results.Figures{DiscomfortKH: 3.2}
	overloading := results.Figures{ShortfallKWh: 7}
	const best = " for 2 members against the best alternative (planning alone with an eye on peaks)"

	tests := []struct {
		name         string
		ours, theirs figures
		want         string
	}{
		{name: "a gain", ours: figures{Total: 45}, theirs: figures{Total: 50}, want: "saves 5.00 (10.0%)" + best},
		{name: "a loss", ours: figures{Total: 51}, theirs: figures{Total: 50}, want: "loses 1.00 (2.0%)" + best},
		{name: "a tie", ours: figures{Total: 50.001}, theirs: figures{Total: 50}, want: "gains nothing" + best},
		{name: "tiny totals", ours: figures{Total: -0.2}, theirs: figures{Total: 0}, want: "saves 0.20" + best},
		{
			name:   "a gain at the cost of comfort",
			ours:   figures{Total: 45, Figures: cold},
			theirs: figures{Total: 50},
			want: "saves 5.00 (10.0%)" + best +
				", with less comfort (3.2 degree-hours too cold or too warm, against 0.0)",
		},
		{
			name:   "a loss for the sake of comfort",
			ours:   figures{Total: 51},
			theirs: figures{Total: 50, Figures: cold},
			want: "loses 1.00 (2.0%)" + best +
				", with more comfort (0.0 degree-hours too cold or too warm, against 3.2)",
		},
		{
			name:   "a loss for the sake of the grid",
			ours:   figures{Total: 51},
			theirs: figures{Total: 50, Figures: overloading},
			want:   "loses 1.00 (2.0%)" + best + ", with 0.0 kWh beyond the grid's limits instead of 7.0",
		},
	}
	for _, test := range tests {
		r := comparing(t, map[results.Strategy]figures{
			results.Thermostat:  {Total: 60, Figures: test.theirs.Figures},
			results.PeakAware:   test.theirs,
			results.Cooperative: test.ours,
		})
		want := "Over 1 simulated day, planning together " + test.want + "."
		if answer(r) != want {
			t.Errorf("%s: the answer is\n%s, want\n%s", test.name, answer(r), want)
		}
	}
}

func TestTheAnswerSaysWhyACheaperRivalIsPassedOver(t *testing.T) {
	got := answer(comparing(t, map[results.Strategy]results.LivedFigures{
		results.Individual:  {Total: 40, Figures: results.Figures{ShortfallKWh: 7}},
		results.PeakAware:   {Total: 50},
		results.Cooperative: {Total: 45},
	}))
	if !strings.Contains(got, "saves 5.00 (10.0%) for 2 members against the best alternative once the grid's limits") {
		t.Errorf("the answer is %q", got)
	}
}

func TestEveryKindOfRunHasAnAnswer(t *testing.T) {
	const shed = `
  - name: shed
    devices: [{name: store, type: battery, capacity_kwh: 9, initial_kwh: 0, charge_kw: 4, discharge_kw: 4}]
`
	byKeys := fmt.Sprintf(street, streetsSharing)
	cutShort := plan(t, bakeryAndFlat+"days: 3")
	cutShort.Summary.Days = 2

	tests := []struct {
		run  *results.Recorder
		want string
	}{
		{
			run: live(t, bakeryAndFlat, results.Cooperative),
			want: "Over 1 simulated day, planning together costs ## for 2 members; " +
				"no alternative was tested, so the gain is not known.",
		},
		{
			run: live(t, bakeryAndFlat, results.Thermostat, results.Cooperative),
			want: "Over 1 simulated day, planning together ## against " +
				"the only alternative tested (plain thermostats with no plan).",
		},
		{
			run: live(t, bakeryAndFlat, results.Thermostat, results.PeakAware),
			want: "Over 1 simulated day, planning together was not tested, so its gain is not known; " +
				"the best alternative, planning alone with an eye on peaks, costs ##.",
		},
		{
			run:  live(t, bakeryAndFlat, results.Foresight),
			want: "Over 1 simulated day, planning together was not tested, ## is not known.",
		},
		{
			run: plan(t, equippedBakery),
			want: "Over 1 forecast day, the only member has nobody to plan with, and its plan gains nothing ##; " +
				"against plain thermostats with no plan, it saves 2.00 (11.1%).",
		},
		{
			run:  plan(t, byKeys),
			want: "Over 3 days, sharing 72.0 kWh among 2 members saves 10.80 (##) against not sharing.",
		},
		{
			run: plan(t, byKeys+shed),
			want: "Over 3 forecast days, planning together ##; " +
				"both share electricity, and against not sharing at all the community saves ##.",
		},
		{run: cutShort, want: "Over 2 forecast days (the run of 3 was cut short), planning together gains nothing ##."},
	}
	for _, test := range tests {
		pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(test.want), "##", ".+") + "$"
		if !regexp.MustCompile(pattern).MatchString(answer(test.run)) {
			t.Errorf("the answer is\n%s, want\n%s", answer(test.run), test.want)
		}
		wantOpening(t, test.run)
	}
}

// wantOpening checks that the answer comes first, and then one chart before any figure or table.
func wantOpening(t *testing.T, r *results.Recorder) {
	t.Helper()
	var html strings.Builder
	testkit.OK(runPage(r, "test.yaml").Render(&html))

	_, body, _ := strings.Cut(html.String(), "</h1>")
	top, _, _ := strings.Cut(body, "<dl>")
	if !strings.HasPrefix(strings.TrimSpace(top), `<p id="answer">Over `) || strings.Count(top, "<svg") != 1 {
		t.Errorf("the page does not open with its answer and one chart: %.300s", top)
	}
}

func TestTheSameComfortIsClaimedOnlyWhereATemperatureIsKept(t *testing.T) {
	heated := answer(plan(t, strings.Replace(testkit.Example("minergie.yaml"), "step: 15m", "step: 1h", 1)))
	if !strings.HasSuffix(heated, ", at the same comfort.") {
		t.Errorf("the answer for heated houses is %q", heated)
	}
	unheated := answer(plan(t, bakeryAndFlat))
	if strings.Contains(unheated, "comfort") {
		t.Errorf("the answer for plain loads is %q", unheated)
	}
}
