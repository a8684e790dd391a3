package scenario

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// hourlyCSV has whole local days in Zurich. Each value is the day of the month, and the hour in hundredths.
func hourlyCSV(column, firstDate string, days int) string {
	zone := testkit.Must(time.LoadLocation("Europe/Zurich"))
	first := testkit.Must(time.ParseInLocation(time.DateOnly, firstDate, zone))
	text := "time," + column + "\n"
	for at := first; at.Before(first.AddDate(0, 0, days)); at = at.Add(time.Hour) {
		text += fmt.Sprintf("%s,%d.%02d\n", at.Format(time.RFC3339), at.Day(), at.Hour())
	}
	return text
}

// priceServer answers with its page, or with 404 if that is empty.
type priceServer struct {
	url  string
	page atomic.Value
}

func newPriceServer(t *testing.T, page string) *priceServer {
	s := &priceServer{}
	s.page.Store(page)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if s.page.Load() == "" {
			w.WriteHeader(http.StatusNotFound)
		}
		testkit.Must(io.WriteString(w, s.page.Load().(string)))
	}))
	t.Cleanup(server.Close)
	s.url = server.URL
	return s
}

// buildDay reads a scenario afresh for one day, as a running community does.
func buildDay(path string, day int) (*Scenario, error) {
	variant := Variant{FillMissing: true, LeastDays: day + 3}
	variant.Window.First, variant.Window.End = day, day+1
	return testkit.Must(Open(path)).Build(variant)
}

func noonPrice(s *Scenario, day int) float64 {
	return s.Tariff.Import[s.Calendar.At(day, 12*60)/s.Calendar.Step()]
}

func TestBadDownloadGivesWayToTheLastGoodCopy(t *testing.T) {
	server := newPriceServer(t, "")
	path := testkit.Write(t, "s.yaml", withPrice(fmt.Sprintf("{url: %q}", server.url+"/prices?key=s3cret")))

	_, err := Load(path)
	if !input.IsBad(err) || !strings.Contains(err.Error(), "s.yaml:5: ") ||
		!strings.Contains(err.Error(), "404 Not Found; there is no earlier copy") {
		t.Errorf("with no copy, got the error %v", err)
	}
	server.page.Store(hourlyCSV("price", "2025-01-15", 1))
	s := testkit.Must(Load(path))
	if noonPrice(s, 0) != 15.12 || len(s.Stopgaps.Downloads) > 0 {
		t.Fatalf("the price is %v, with the warnings %q", noonPrice(s, 0), s.Warnings)
	}

	for name, page := range map[string]string{
		"no file":             "",
		"a web page":          "<html>Please log in</html>",
		"other dates":         hourlyCSV("price", "2030-01-01", 1),
		"prices out of range": strings.ReplaceAll(hourlyCSV("price", "2025-01-15", 1), ",15.", ",9999999."),
	} {
		server.page.Store(page)
		s, err := buildDay(path, 0)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		warnings := strings.Join(s.Stopgaps.Downloads, "\n")
		isWarned := strings.Contains(warnings, "last good copy") && !strings.Contains(warnings, "s3cret")
		if noonPrice(s, 0) != 15.12 || !isWarned {
			t.Errorf("%s: the price is %v, with the warnings %q", name, noonPrice(s, 0), warnings)
		}
	}
}

func TestMissingDaysRepeatTheLatestByTheLocalClock(t *testing.T) {
	// The clocks go forward on the second day.
	server := newPriceServer(t, hourlyCSV("price", "2025-03-28", 2))
	path := testkit.Write(t, "s.yaml", withRun(withPrice(fmt.Sprintf("{url: %q}", server.url)), "2025-03-29"))

	covered := testkit.Must(buildDay(path, 0))
	if len(covered.Stopgaps.Days) != 0 || len(covered.Stopgaps.LookAhead) != 1 {
		t.Errorf("a day whose look-ahead is missing has the stopgaps %+v", covered.Stopgaps)
	}
	for _, day := range []int{1, 40} {
		s := testkit.Must(buildDay(path, day))
		want := "from " + s.Calendar.Date(day) + "T00:00:00"
		if noonPrice(s, day) != 29.12 || !strings.Contains(strings.Join(s.Stopgaps.Days, ""), want) {
			t.Errorf("day %d has the price %v and the stopgaps %+v", day, noonPrice(s, day), s.Stopgaps)
		}
	}

	// A study must not run on values that were made up.
	if _, err := testkit.Must(Open(path)).Build(Variant{Days: 2}); !input.IsBad(err) {
		t.Errorf("a run over missing days gives the error %v", err)
	}
}

func TestWeatherCanBeFetched(t *testing.T) {
	server := newPriceServer(t, hourlyCSV("temperature_c", "2025-01-15", 1))
	heater := `type: heat_pump, power_kw: 2, cop: 3, heats: air,
          nodes: [{name: air, capacity_j_per_k: 1e7, initial_c: 20}],
          links: [{between: [air, outside], resistance_k_per_w: 0.01}]`
	for _, weather := range []string{"{url: %q}", "{temperature_c: {url: %q}}"} {
		text := strings.Replace(withDevice(heater), mildWeather, "weather: "+fmt.Sprintf(weather, server.url), 1)
		s := testkit.Must(buildDay(testkit.Write(t, "s.yaml", text), 1))
		noon := s.Weather(s.Calendar.DayStart(1) + 48).TemperatureC
		if noon != 15.12 || len(s.Stopgaps.Days) != 1 {
			t.Errorf("%s gives %v °C on the second day, with the stopgaps %+v", weather, noon, s.Stopgaps)
		}
	}
}

func TestAgentNeedsNoTariffUnlessItsControllerDoes(t *testing.T) {
	text := withPrice(`{url: "http://prices.invalid/${OPERATORS_TOKEN}"}`)
	for controller, wantError := range map[string]bool{"mpc": false, "price_threshold": true} {
		withController := text + "    controller: {type: " + controller + "}\n"
		_, err := testkit.Must(Open(testkit.Write(t, "s.yaml", withController))).Build(Variant{OnlyBuildings: true})
		if (err != nil) != wantError || (wantError && !strings.Contains(err.Error(), "OPERATORS_TOKEN is not set")) {
			t.Errorf("with the controller %s, got the error %v", controller, err)
		}
	}
}

func TestAddedDaysLeaveAListWhereItWas(t *testing.T) {
	path := testkit.Write(t, "s.yaml", withRun(withPrice("[1, 2, 3, 4]"), "2025-01-15\ndays: 2"))
	s := testkit.Must(buildDay(path, 2))

	got := []float64{noonPrice(s, 0), noonPrice(s, 1), noonPrice(s, 2)}
	if !slices.Equal(got, []float64{2, 4, 4}) || len(s.Stopgaps.Days) != 1 {
		t.Errorf("the prices at noon are %v, with the stopgaps %+v", got, s.Stopgaps)
	}
}

func TestURLIsOneFormAmongTheOthers(t *testing.T) {
	for series, want := range map[string]string{
		`{url: "http://a.invalid", file: a.csv}`:       "give either",
		`{file: a.csv, headers: {a: b}}`:               "headers goes with url",
		`{url: "http://a.invalid", headers: [a]}`:      "headers must be names with their values",
		`{url: "http://a.invalid", headers: {a: [b]}}`: "must be a text",
	} {
		_, err := Load(testkit.Write(t, "s.yaml", withPrice(series)))
		if !input.IsBad(err) || !strings.Contains(err.Error(), "s.yaml:5: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives the error %v, want %q on line 5", series, err, want)
		}
	}
}
