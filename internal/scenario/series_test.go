package scenario

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

func TestFaultsOfSeries(t *testing.T) {
	except := func(exception string) string { return withPrice("{value: 1, except: [{" + exception + "}]}") }
	checkFaults(t, []fault{
		{withPrice("[1, 2, 3, 4, 5]"), ":5: tariff: import_per_kwh has 5 values, which does not divide the 96 slots"},
		{withPrice("{file: absent.csv}"), ":5: tariff, import_per_kwh: absent.csv: cannot read the file"},
		{withPrice("{value: 1, daily: [1]}"), "give either daily or file or value"},
		{withPrice("{daily: [1], unit: W}"), "unit goes with file, not with daily"},
		{withPrice("{daily: [1, 2], scale: -1e6}"), "must be at least -1000000, not -2000000; check unit"},
		{
			except(`from: "08:05", until: "08:20", value: 2`),
			":5: tariff, import_per_kwh: no slot of 15m lies wholly between 08:05 and 08:20",
		},
		{except(`from: "23:50", until: "00:10", value: 2`), "no slot of 15m lies wholly between 23:50 and 00:10"},
		{except(`from: "24:01", value: 2`), `from must be a local time from "00:00" to "24:00"`},
		{except("dates: [15.1.2025], add: 2"), `a date must look like 2025-07-08, not "15.1.2025"`},
		{except("value: 1, add: 2"), "an exception needs either value or add"},
	})
}

func TestSeriesFormsOnADayOf25Hours(t *testing.T) {
	prices := testkit.Write(t, "p.csv", `time,EUR/MWh
2021-10-25T22:00Z,100
2021-10-26T10:00Z,300
2021-10-26T22:00Z,300
`)
	// The clocks go back at 03:00, so slot 24 starts at 05:00, and slot 99 is the last.
	cases := []struct {
		form                  string
		first, atFive, atLast float64
	}{
		{"[1, 2, 3, 4]", 1, 1, 4},
		{`{value: 1, scale: 2, except: [{from: "23:00", value: 3}]}`, 2, 2, 6},
		{"{daily: [1, 2, 3, 4], scale: 2}", 2, 2, 8},
		{fmt.Sprintf("{file: %q, year: 2021, scale: 2, offset: 1}", prices), 1.2, 1.2, 1.6},
	}
	for _, c := range cases {
		price := mustBuild(t, withRun(withPrice(c.form), "2025-10-26")).Tariff.Import
		got := []float64{price[0], price[24], price[99]}
		want := []float64{c.first, c.atFive, c.atLast}
		if !slices.Equal(got, want) {
			t.Errorf("%s gives %v, want %v", c.form, got, want)
		}
	}
}

func TestADailyPatternIsAveragedIntoSlots(t *testing.T) {
	got := resamplePattern([]float64{0, 6, 12}, 2)
	checkNear(t, "the first half of the day", got[0], 2)
	checkNear(t, "the second half of the day", got[1], 10)
}

func TestADailyPatternKeepsItsMean(t *testing.T) {
	mean := func(values []float64) float64 {
		sum := 0.0
		for _, x := range values {
			sum += x
		}
		return sum / float64(len(values))
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		pattern := make([]float64, 1+random.IntN(300))
		for i := range pattern {
			pattern[i] = random.NormFloat64()
		}
		slots := 24 * (1 + random.IntN(12))

		got := mean(resamplePattern(pattern, slots))
		if math.Abs(got-mean(pattern)) > 1e-12 {
			t.Fatalf("%d values in %d slots have the mean %v, want %v", len(pattern), slots, got, mean(pattern))
		}
	}
}

func TestExceptionsFollowClockAndCalendar(t *testing.T) {
	const price = `{value: 1, except: [
    {days: weekdays, from: "22:00", until: "02:00", value: 2},
    {dates: [2025-03-30], from: "01:00", until: "04:30", add: 4}]}`
	// The run is from Saturday to Monday, and its Sunday has no 02:00.
	s := mustBuild(t, withRun(withPrice(price), "2025-03-29\ndays: 3\nstep: 1h"))

	want := slices.Repeat([]float64{1}, 71)
	copy(want[0:], []float64{2, 2})  // the end of Friday's window
	copy(want[25:], []float64{5, 5}) // Sunday's 01:00 and 03:00
	copy(want[69:], []float64{2, 2}) // Monday's 22:00 and 23:00
	if !slices.Equal(s.Tariff.Import, want) {
		t.Errorf("the prices are\n%v, want\n%v", s.Tariff.Import, want)
	}
	checkOneWarning(t, s, "the window from 01:00 to 04:30 cuts slots of 1h")
}

func TestAWindowThatNeverOpensIsNamed(t *testing.T) {
	onDates := func(dates string) string { return withPrice("{value: 1, except: [{dates: [" + dates + "], add: 2}]}") }
	checkOneWarning(t, mustBuild(t, onDates("2052-01-15")), "never opens from 2025-01-15 to 2025-01-15")

	warnings := mustBuild(t, onDates("2025-01-15, 2025-02-15")).Warnings
	if len(warnings) > 0 {
		t.Errorf("a window that opens once has the warnings %q", warnings)
	}
	warnings = mustBuildVariant(t, onDates("2052-01-15"), Variant{Days: 2}).Warnings
	if len(warnings) > 0 {
		t.Errorf("a run on other days than the file's has the warnings %q", warnings)
	}
}

func TestAVariantsWindowNeedsTheFileOnlyForItsDays(t *testing.T) {
	secondDay := testkit.Write(t, "p.csv", "start,value\n2025-01-15T23:00Z,1\n2025-01-16T11:00Z,2\n")
	text := withRun(withPrice(fmt.Sprintf("{file: %q}", secondDay)), "2025-01-15\ndays: 3\nstep: 1h\nlook_ahead: 0h")
	checkFaults(t, []fault{{text, "no value for 2025-01-15T00:00:00+01:00"}})

	var v Variant
	v.Window.First = 1
	v.Window.End = 2
	got := mustBuildVariant(t, text, v).Tariff.Import
	want := slices.Concat(slices.Repeat([]float64{1}, 36), slices.Repeat([]float64{2}, 36))
	if !slices.Equal(got, want) {
		t.Errorf("the prices are\n%v, want\n%v", got, want)
	}
}

func TestAWeatherFileNeedsOnlyWhatDevicesUse(t *testing.T) {
	file := testkit.Write(t, "w.csv", "time,temperature,ghi\n2025-01-14T23:00Z,3,-2\n2025-01-15T11:00Z,5,300\n")
	withGenerator := func(deviceType string) string {
		device := "      - {name: d, peak_kw: 1, type: " + deviceType + "}\n"
		return sound + device + fmt.Sprintf("weather: {file: %q}\n", file)
	}
	checkFaults(t, []fault{{withGenerator("wind_turbine"), "the file has no wind_m_s"}})

	// A sensor's negative irradiance at night counts as 0.
	weather := mustBuild(t, withGenerator("pv")).Weather
	got := []planner.Conditions{weather(0), weather(95)}
	want := []planner.Conditions{{TemperatureC: 3}, {TemperatureC: 5, IrradianceWM2: 300}}
	if !slices.Equal(got, want) {
		t.Errorf("the day's first and last weather are %+v, want %+v", got, want)
	}
}

func TestWindowDrawsTheSameSyntheticDaysAsTheWholeRun(t *testing.T) {
	text := withRun(withPrice("{synthetic: {of: base_load, per_day: 10, seed: 3}}"), "2025-01-15\ndays: 6")
	path := testkit.Write(t, "s.yaml", text)
	whole := testkit.Must(Load(path))

	const day = 3
	horizon := whole.Horizon(day)
	windowed := testkit.Must(buildDay(path, day)).Tariff.Import[horizon.First:horizon.End]
	testkit.AllNear(t, "the day and its look-ahead", windowed, whole.Tariff.Import[horizon.First:horizon.End], 0)
}
