package scenario

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// hourlyFile has a value for each hour of some days in Zurich, from a date on. NaN leaves the hour out.
func hourlyFile(t *testing.T, first string, days int, value func(at time.Time) float64) string {
	zone := testkit.Must(time.LoadLocation("Europe/Zurich"))
	start := testkit.Must(time.ParseInLocation(time.DateOnly, first, zone))
	text := "time,value\n"
	for at := start; at.Before(start.AddDate(0, 0, days)); at = at.Add(time.Hour) {
		if !math.IsNaN(value(at)) {
			text += fmt.Sprintf("%s,%v\n", at.Format(time.RFC3339), value(at))
		}
	}
	return testkit.Write(t, "hours.csv", text)
}

func hourOfDay(at time.Time) float64 { return float64(at.Hour()) }

func dayOfMonth(at time.Time) float64 { return float64(at.Day()) }

func withLoad(startAndKeys, series string) string {
	return withRun(withDevice("type: load, power_kw: {"+series+"}"), startAndKeys+"\nstep: 1h")
}

// seenKW is a slot of a member's first device, a load, for someone who knows the slots before known.
func seenKW(s *Scenario, member, slot, known int) float64 {
	load := s.Members[member].Devices[0].(*device.Load)
	return load.SightedKW(slot, s.Sighted(slot, planner.Sight{Known: known}))
}

func TestAPlanSeesOnlyEarlierDaysAlsoPastMidnight(t *testing.T) {
	path := hourlyFile(t, "2025-01-01", 20, dayOfMonth)
	s := mustBuild(t, withLoad("2025-01-15\ndays: 3", "file: "+path+", forecast: history"))

	checkNear(t, "the 15th, a day ahead", seenKW(s, 0, 12, 0), 14)
	checkNear(t, "the 16th, in the plan of the 15th", seenKW(s, 0, 30, 0), 14)
	checkNear(t, "the 16th, in its own plan", seenKW(s, 0, 30, 24), 15)
	checkNear(t, "the 16th, an hour ahead", seenKW(s, 0, 30, 30), 16)
	checkNear(t, "the 16th, as lived", seenKW(s, 0, 30, 31), 16)
}

func TestHistoryFollowsTheLocalClockAndTheFilesYear(t *testing.T) {
	path := hourlyFile(t, "2024-03-20", 20, hourOfDay)
	s := mustBuild(t, withLoad("2024-03-30\ndays: 3", "file: "+path+", forecast: history"))
	for slot := range s.Calendar.Slots() {
		dayStart := s.Calendar.DayStart(s.Calendar.Day(slot))
		checkNear(t, fmt.Sprint("slot ", slot), seenKW(s, 0, slot, dayStart), hourOfDay(s.Calendar.Time(slot)))
	}

	overNewYear := hourlyFile(t, "2019-12-20", 14, dayOfMonth)
	s = mustBuild(t, withLoad("2025-01-01", "file: "+overNewYear+", year: 2020, forecast: history"))
	checkNear(t, "New Year's Day", seenKW(s, 0, 12, 0), 31)
}

func TestAFillDoesNotCarryTheFutureIntoTheHistory(t *testing.T) {
	path := hourlyFile(t, "2025-01-10", 6, func(at time.Time) float64 {
		switch {
		case at.Day() == 15:
			return 100
		case at.Day() == 14 && at.Hour() >= 20:
			return math.NaN()
		default:
			return 1
		}
	})
	s := mustBuild(t, withLoad("2025-01-15", "file: "+path+", fill: linear, forecast: history"))

	checkNear(t, "the forecast for 23:00", seenKW(s, 0, 23, 0), 1)
}

func TestACounterThatIsReadAfterMidnightDoesNotTellOfTheEvening(t *testing.T) {
	// The counter gains 1 kWh an hour, and 100 more in a night when nobody reads it.
	path := hourlyFile(t, "2025-01-10", 7, func(at time.Time) float64 {
		hours := float64(24*at.Day() + at.Hour())
		switch {
		case hours <= 24*14+18:
			return hours
		case hours < 24*15+6:
			return math.NaN()
		default:
			return hours + 100
		}
	})
	s := mustBuild(t, withLoad("2025-01-15", "file: "+path+", kind: counter, unit: kWh, forecast: history"))

	checkNear(t, "the forecast for 22:00", seenKW(s, 0, 22, 0), 1)
}

func TestAForecastHasTheSeriesScaleAndExceptions(t *testing.T) {
	actual := hourlyFile(t, "2025-01-15", 1, func(time.Time) float64 { return 3 })
	forecast := hourlyFile(t, "2025-01-15", 1, func(time.Time) float64 { return 2 })
	const adjustments = `scale: 10, offset: 1, except: [{from: "06:00", until: "07:00", value: 0}]`
	s := mustBuild(t, withLoad("2025-01-15", "file: "+actual+", forecast: {file: "+forecast+"}, "+adjustments))

	checkNear(t, "the forecast", seenKW(s, 0, 12, 0), 21)
	checkNear(t, "the lived value", seenKW(s, 0, 12, 13), 31)
	checkNear(t, "the forecast in the exception", seenKW(s, 0, 6, 0), 1)
}

func TestAMemberOnAClockPlansADayThatItsFileDoesNotHaveYet(t *testing.T) {
	path := hourlyFile(t, "2025-01-01", 15, dayOfMonth)
	var secondDay Variant
	secondDay.Window.First = 1
	secondDay.Window.End = 2
	s := mustBuildVariant(t, withLoad("2025-01-15\ndays: 5", "file: "+path+", forecast: history"), secondDay)

	checkNear(t, "the 16th", seenKW(s, 0, 30, 24), 15)
	checkNear(t, "its look-ahead", seenKW(s, 0, 50, 24), 15)
}

func TestWeatherWithAForecastHasNoSyntheticError(t *testing.T) {
	path := hourlyFile(t, "2025-01-01", 15, dayOfMonth)
	s := mustBuild(t, sound+"weather: {wind_m_s: {file: "+path+", forecast: history}, temperature_c: 5}")

	checkNear(t, "the forecast", s.Horizon(0).Forecast(0).WindMS, 14)
	checkNear(t, "the lived wind", s.Sighted(0, planner.Sight{Known: 1}).WindMS, 15)
	checkNear(t, "the wind less its past error", s.Sighted(0, planner.Sight{Doubted: physics.DoubtWind}).WindMS, 13)
	checkNear(t, "the wind's synthetic error", s.Errors.Wind, 0)
	checkNear(t, "the temperature's", s.Errors.TemperatureK, 1.5)
}

func TestForecastFaults(t *testing.T) {
	path := hourlyFile(t, "2025-01-14", 2, hourOfDay)
	checkFaults(t, []fault{
		{withLoad("2025-01-14", "file: "+path+", forecast: history"), "no value for 00:00 on any of the 56 days"},
		{withLoad("2025-01-15", "file: "+path+", forecast: yesterday"), "forecast must be history or {file: ...}"},
		{withLoad("2025-01-15", "file: "+path+", forecast: [history]"), "forecast must be history or {file: ...}"},
		{withLoad("2025-01-15", "file: "+path+", forecast: {column: a}"), "forecast: file is missing"},
		{withLoad("2025-01-15", "file: "+path+", forecast: {file: absent.csv}"), "absent.csv"},
		{withLoad("2025-01-15", "value: 1, forecast: history"), "goes with file, not with value"},
		{withPrice("{file: " + path + ", forecast: history}"), "import_per_kwh must be known a day ahead"},
		{sound + "weather: {temperature_c: 5, forecast: history}", "goes with weather.file"},
	})
}

func TestHistoryBeatsYesterdayOnLondonHomes(t *testing.T) {
	const slotsPerDay = 48
	path := testkit.Shared(t, "data/households/london_2013_h1_wh.csv")
	header, _, _ := strings.Cut(string(testkit.Must(os.ReadFile(path))), "\n")
	text := "{version: 1, start: 2013-01-08, days: 174, step: 30m, timezone: UTC, " +
		"tariff: {import_per_kwh: 0.2}, members: ["
	for _, home := range strings.Split(header, ",")[1:] {
		power := fmt.Sprintf("{file: %q, column: %s, unit: Wh, forecast: history}", path, home)
		text += fmt.Sprintf("{name: %s, devices: [{name: d, type: load, power_kw: %s}]},", home, power)
	}
	s := mustBuild(t, text+"]}")

	var ours, yesterdays, declaredOverTrue []float64
	for member := range s.Members {
		var actual, forecast, doubted []float64
		load := s.Members[member].Devices[0].(*device.Load)
		for slot := range s.Calendar.Slots() {
			dayAhead := planner.Sight{Known: slot - slot%slotsPerDay, Doubted: physics.DoubtLoad}
			actual = append(actual, seenKW(s, member, slot, slot+1))
			forecast = append(forecast, seenKW(s, member, slot, dayAhead.Known))
			doubted = append(doubted, load.SightedKW(slot, planner.Conditions{Sight: dayAhead}))
		}

		rms := func(a, b []float64) float64 { return floats.Distance(a, b, 2) / math.Sqrt(float64(len(a))) }
		mean := stat.Mean(actual, nil)
		ours = append(ours, rms(actual, forecast)/mean)
		yesterdays = append(yesterdays, rms(actual[slotsPerDay:], actual[:len(actual)-slotsPerDay])/mean)
		declaredOverTrue = append(declaredOverTrue, rms(doubted, forecast)/rms(actual, forecast))
	}

	t.Logf("RMS over mean for the median home: %.2f, and %.2f as yesterday", median(ours), median(yesterdays))
	if median(ours) > 0.85*median(yesterdays) {
		t.Errorf("RMS over mean is %v, against %v for the same as yesterday", median(ours), median(yesterdays))
	}
	testkit.Near(t, "the declared error over the true one", median(declaredOverTrue), 1, 0.1)
}

func median(values []float64) float64 {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}
