package scenario

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/annual"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// The ways in which an estimate steers the plans.
const (
	steerByYearPlan   = "year_plan"
	steerByClassMeans = "class_means"
)

// The defaults of classes and margin are those of D. Y. Yamashita's thesis (Poitiers, 2021), chapter 5.
var annualKeys = shape{
	objectField("last_year", "The measured year that the estimator starts from", lastYearKeys),
	textField("year_starts", "First date of the target's year, MM-DD; by default the run's").optional(),
	wholeField("classes", between(1, 12), "Number of day classes").withDefault(4),
	numberField("margin", between(0, 0.5), "Share of the generation by which plans aim higher").withDefault(0.02),
	choiceField("steering", "By default year_plan", steerByYearPlan, steerByClassMeans).optional(),
}

var lastYearKeys = shape{
	textField("start", "Its first date, YYYY-MM-DD; by default a year before the run's").optional(),
	seriesField("load_kw", signedKilowatts, "All that the member used, but for its batteries and hydrogen"),
	seriesField("generation_kw", signedKilowatts, "All that it generated"),
	seriesField("import_per_kwh", signedPayment, "All that a kWh of import cost it, with its energy charges"),
	seriesField("export_per_kwh", signedPayment, "What a kWh of export earned").withDefault(0),
}

// readAnnual gives a self-consumption term the annual estimator.
func (b *builder) readAnnual(term object, target *device.SelfConsumption) planner.Device {
	o := term.child("annual")
	b.checkStoresFitEstimator(term)
	b.warnOfStoresOnTheGrid(term)
	b.notePlansOtherCosts("values its exports and its hydrogen by an estimate of the year")

	settings := annual.Settings{
		FirstDate:    b.dateOn(0),
		EndDate:      b.dateOn(min(b.writtenDays, b.member.Days.End)),
		Classes:      int(o.number("classes")),
		Margin:       o.number("margin"),
		ByClassMeans: o.text("steering") == steerByClassMeans,
		PastDays:     b.readLastYear(o.child("last_year")),
	}
	settings.StartMonth, settings.StartDay = b.readYearStart(o)
	if b.failed() {
		return nil
	}
	return target.Yearly(b.calendar, b.member.Devices, settings)
}

func hasEstimator(d planner.Device) bool {
	return device.YearlyClasses(d) > 0
}

func (b *builder) checkStoresFitEstimator(term object) {
	if slices.ContainsFunc(b.member.Devices, hasEstimator) {
		term.failKey("annual", "another term of this member has an annual estimator already")
	}
	var tanks []string
	for _, d := range b.member.Devices {
		if _, isTank := d.(*device.Hydrogen); isTank {
			tanks = append(tanks, d.Name())
		}
	}
	if len(tanks) > 1 {
		term.failKey("annual", "the estimator steers one hydrogen device, and this member has %q and %q",
			tanks[0], tanks[1])
	}
}

// warnOfStoresOnTheGrid names the first store for which Yamashita's (5.12) may not hold.
func (b *builder) warnOfStoresOnTheGrid(term object) {
	for _, d := range b.member.Devices {
		switch d.(type) {
		case *device.Battery, *device.Kinetic, *device.Hydrogen:
			if !device.FollowsOthers(d) {
				b.warnAt(term.nodeOf("annual"),
					"the annual estimate takes %q to charge only from the surplus, but it is not local_only", d.Name())
				return
			}
		}
	}
}

func (b *builder) readYearStart(o object) (time.Month, int) {
	if !o.has("year_starts") {
		// A year on, 29 February has become 1 March.
		anniversary := b.dateOn(0).AddDate(1, 0, 0)
		return anniversary.Month(), anniversary.Day()
	}

	const commonYear = "2001-"
	date, err := time.Parse(time.DateOnly, commonYear+o.text("year_starts"))
	if err != nil {
		o.failKey("year_starts", "year_starts must be a month and a day that every year has, such as \"07-01\", not %s",
			describe(o.nodeOf("year_starts")))
	}
	return date.Month(), date.Day()
}

// readLastYear reads a year that has ended by the time the run starts.
func (b *builder) readLastYear(o object) []annual.PastDay {
	runStart := b.dateOn(0)
	start := runStart.AddDate(0, 0, -annual.Dates)
	if o.has("start") {
		start = readDate(o, "start")
	} else if pastYearDays(start) > annual.Dates {
		start = start.AddDate(0, 0, -1)
	}
	if b.failed() {
		return nil
	}

	days := pastYearDays(start)
	if start.AddDate(0, 0, days).After(runStart) {
		o.failKey("start", "the year from %s has not ended when the run starts on %s, so it cannot be known",
			start.Format(time.DateOnly), runStart.Format(time.DateOnly))
		return nil
	}
	calendar, err := planner.NewCalendar(start, b.zone, days, b.calendar.Step())
	if err != nil {
		o.failKey("start", "%v", err)
		return nil
	}

	defer b.readOtherDays(calendar)()
	return b.readPastDays(o)
}

// pastYearDays counts the days from a date on that it takes to have every date of a common year.
func pastYearDays(start time.Time) int {
	var seen [annual.Dates]bool
	days := 0
	for missing := annual.Dates; missing > 0; days++ {
		place := annual.PlaceOf(start.AddDate(0, 0, days))
		if !seen[place] {
			seen[place] = true
			missing--
		}
	}
	return days
}

// readPastDays reads the series of last_year over the builder's calendar.
func (b *builder) readPastDays(o object) []annual.PastDay {
	loadKW := b.series(o, "load_kw", series.Power).at
	generatedKW := b.series(o, "generation_kw", series.Power).at
	importPerKWh := b.series(o, "import_per_kwh", series.Price).at
	exportPerKWh := b.series(o, "export_per_kwh", series.Price).at
	if b.failed() {
		return nil
	}

	b.usage.fixedEffort += slotEffort * time.Duration(b.calendar.Slots())
	days := make([]annual.PastDay, b.calendar.Days())
	for day := range days {
		days[day].Date = b.dateOn(day)
		for slot := b.calendar.DayStart(day); slot < b.calendar.DayStart(day+1); slot++ {
			days[day].Slots = append(days[day].Slots, annual.Slot{
				Hours: b.calendar.Step().Hours(),
				// What a generator consumes is a load, as it is on the days that are lived.
				LoadKW:       loadKW(slot) + max(0, -generatedKW(slot)),
				GeneratedKW:  max(0, generatedKW(slot)),
				ImportPerKWh: importPerKWh(slot),
				ExportPerKWh: exportPerKWh(slot),
			})
		}
	}
	return days
}

// readOtherDays lays series over all days of another calendar, until undo is called. They share no values with the
// run's, and no earlier day stands in for one that is missing.
func (b *builder) readOtherDays(calendar *planner.Calendar) (undo func()) {
	run := *b
	b.calendar = calendar
	b.out.Calendar = calendar
	b.writtenDays = calendar.Days()
	b.neededDays = DayRange{End: calendar.Days()}
	b.clockSlots = clockSlotsOf(calendar)
	b.variant = Variant{FetchWait: run.variant.FetchWait}
	b.fileValues = map[fileSeriesID][]float64{}
	b.forecasts = map[forecastID]*forecasted{}
	b.sharedSeries = map[writtenSeriesID]boundedSeries{}

	return func() {
		run.sourcesRead = b.sourcesRead
		*b = run
		b.out.Calendar = run.calendar
	}
}
