package scenario

import (
	"cmp"
	"slices"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
)

// Scenario is a community, ready to plan.
type Scenario struct {
	Calendar   *planner.Calendar
	Seed       int64
	LookAhead  time.Duration
	Weather    func(slot int) planner.Conditions
	Tariff     Tariff
	Grid       GridTerms
	Billing    string
	Errors     physics.Errors
	Settlement Settlement
	Members    []Member
	Houses     int // drawn from the minergie template
	Warnings   []string
	// NoBound says why the plans' bound is not one on their cost, if it is not.
	NoBound string

	origin origin
}

// Tariff has one value for each slot of the run.
type Tariff struct {
	Import, Export, Quadratic []float64
	CarbonKgPerKWh            []float64 // nil if not given
	Local, FixedPerDay        float64
	CarbonPerKg               float64
}

// Settlement is the terms of fines and deposits. A negative value is not given.
type Settlement struct {
	PenaltyPerKWh, RewardShare float64
	BandShare, BandSigmas      float64
	Deposit                    float64
}

// Member is a building with what the registry knows about it.
type Member struct {
	planner.Building
	ConnectionKW, FallbackKW float64

	source func() *yaml.Node
}

// Variant changes a scenario. The zero value changes nothing.
type Variant struct {
	Seed *int64
	// Houses scales every fleet, and keeps the quadratic price per house.
	Houses                         int
	PVShare, EVShare, BatteryShare *float64
	BaseLoad                       *bool
	// Programme is Green, Grid or empty.
	Programme string
	Start     time.Time // its date
	Days      int
	// Window, if its End is not 0, reads data files only for those days, so that
	// a forecast file need not cover the whole run.
	Window struct{ First, End int }
	// TariffOnly accepts a scenario with no members.
	TariffOnly bool
}

// The community programmes of the thesis.
const (
	Green = "green"
	Grid  = "grid"
)

// thesisQuadratic is the thesis's quadratic price times the number of houses.
const thesisQuadratic = 0.0625

// builder turns a File into one Scenario.
type builder struct {
	*decoder
	*Scenario
	file      *File
	variant   Variant
	zone      *time.Location
	weather   object
	quantity  map[string]planner.Series // the weather that devices have asked for
	clockSlot []int32                   // per slot: its place on the local clock
	sampled   map[sampleKey][]float64
	lists     map[listKey]sampledSeries
	warned    map[string]bool
	names     map[string]int
	member    *Member // the one being read
}

// Build checks everything, reads the series and draws the fleets.
func (f *File) Build(v Variant) (*Scenario, error) {
	b := &builder{
		decoder: &decoder{path: f.path}, Scenario: &Scenario{}, file: f, variant: v,
		quantity: map[string]planner.Series{}, sampled: map[sampleKey][]float64{}, lists: map[listKey]sampledSeries{},
		warned: map[string]bool{}, names: map[string]int{},
	}
	if version := peek(f.root, "version"); version != "" && version != "1" && version != "1.0" {
		return nil, input.Errorf(f.path, versionLine(f.root), "this is version %q of the scenario format; this release reads version 1", input.Clip(version))
	}
	top := b.object(f.root, "", scenarioShape)
	if b.readCalendar(top); b.err != nil {
		return nil, b.err
	}
	b.Seed = int64(top.number("seed"))
	if v.Seed != nil {
		b.Seed = *v.Seed
	}
	b.Billing = cmp.Or(top.text("billing"), Daily)
	b.weather = top.child("weather")
	b.origin = origin{top: top, files: map[*yaml.Node]string{}}
	b.readRules(top)
	b.readTariff(top.child("tariff"))
	for _, n := range top.list("members", MaxMembers) {
		b.addMember(func() *yaml.Node { return n })
	}
	sizeFactor := b.readFleets(top)
	b.scaleQuadratic(sizeFactor)
	b.readGrid(top.child("grid"), sizeFactor)
	b.finishWeather()
	b.checkWhole(top)
	if b.err != nil {
		return nil, b.err
	}
	return b.Scenario, nil
}

func versionLine(root *yaml.Node) int {
	if i := slices.IndexFunc(root.Content, func(n *yaml.Node) bool { return n.Value == "version" }); i >= 0 {
		return root.Content[i].Line
	}
	return 1
}

func (b *builder) warn(n *yaml.Node, format string, args ...any) {
	b.note(input.Errorf(b.path, n.Line, format, args...).Error())
}

func (b *builder) note(warning string) {
	const most = 50
	if !b.warned[warning] && len(b.warned) < most {
		b.warned[warning] = true
		b.Warnings = append(b.Warnings, warning)
	}
}

func (b *builder) readCalendar(top object) {
	first, err := time.Parse(time.DateOnly, top.text("start"))
	if err != nil || first.Year() < 1970 || first.Year() > 2200 {
		top.fail("start", "start must be a date from 1970 to 2200, such as 2025-01-15, not %s", describe(top.at("start")))
	}
	if !b.variant.Start.IsZero() {
		first = b.variant.Start
	}
	var known bool
	if b.zone, known = series.Zone(top.text("timezone")); !known {
		top.fail("timezone", "timezone must be an IANA name such as Europe/Zurich, not %s", describe(top.at("timezone")))
	}
	step := top.duration("step", 15*time.Minute, 5*time.Minute, time.Hour)
	days := cmp.Or(b.variant.Days, int(top.number("days")))
	b.LookAhead = top.duration("look_ahead", 12*time.Hour, 0, 24*time.Hour)
	if b.err != nil {
		return
	}
	if b.Calendar, err = planner.NewCalendar(first, b.zone, days, step); err != nil {
		top.fail("step", "%v", err)
		return
	}
	b.clockSlot = make([]int32, b.Calendar.Slots())
	for slot := range b.clockSlot {
		hour, minute, _ := b.Calendar.Time(slot).Clock()
		b.clockSlot[slot] = int32((60*hour + minute) / int(step.Minutes()))
	}
}

func (b *builder) readRules(top object) {
	e, s := top.child("forecast_errors"), top.child("settlement")
	b.Errors = physics.Errors{
		TemperatureK: e.number("temperature_k"), Irradiance: e.number("irradiance"), Wind: e.number("wind"),
		Load: e.number("load"), Draws: e.number("draws"), ArrivalMinutes: e.number("arrival_minutes"), Thermal: e.number("thermal"),
	}
	b.Settlement = Settlement{
		PenaltyPerKWh: s.numberOr("penalty_per_kwh", -1), RewardShare: s.number("reward_share"),
		BandShare: s.number("band_share"), BandSigmas: s.number("band_sigmas"), Deposit: s.numberOr("deposit", -1),
	}
}

func (b *builder) readTariff(o object) {
	perSlot := func(key string, q series.Quantity) []float64 {
		values, at := make([]float64, b.Calendar.Slots()), b.series(o, key, q).at
		for slot := range values {
			values[slot] = at(slot)
		}
		return values
	}
	t := Tariff{
		Import: perSlot("import_per_kwh", series.Price), Export: perSlot("export_per_kwh", series.Price),
		Quadratic: perSlot("quadratic_per_kw2h", series.Ratio),
		Local:     o.number("local_per_kwh"), FixedPerDay: o.number("fixed_per_day"), CarbonPerKg: o.number("carbon_per_kg"),
	}
	if o.has("carbon_kg_per_kwh") {
		t.CarbonKgPerKWh = perSlot("carbon_kg_per_kwh", series.Carbon)
	} else if t.CarbonPerKg > 0 {
		o.fail("carbon_per_kg", "carbon_per_kg needs carbon_kg_per_kwh")
	}
	capped, first := 0, 0
	for slot, buy := range slices.Backward(t.Import) {
		if t.Export[slot] > buy {
			t.Export[slot], first = buy, slot
			capped++
		}
	}
	if capped > 0 {
		b.warn(o.at("export_per_kwh"), "the export price is above the import price in %d slots, first at %s, and is capped at it there",
			capped, b.Calendar.Time(first).Format(time.RFC3339))
	}
	b.Tariff = t
}

func (b *builder) scaleQuadratic(sizeFactor float64) {
	t := &b.Tariff
	absent := slices.Max(t.Quadratic) == 0
	for slot := range t.Quadratic {
		switch {
		case b.variant.Programme == Green:
			t.Quadratic[slot], t.Local = 0, 0
		case b.variant.Programme == Grid && absent:
			t.Quadratic[slot] = thesisQuadratic / float64(max(1, cmp.Or(b.Houses, len(b.Members))))
		default:
			t.Quadratic[slot] /= sizeFactor
		}
	}
}

func (b *builder) checkWhole(top object) {
	if len(b.Members) == 0 && !b.variant.TariffOnly {
		top.fail("members", "the community is empty: give members or fleets")
	}
}

// Horizon is the slots that a day's plan covers, with the series as forecast.
func (s *Scenario) Horizon(day int) planner.Horizon {
	c := s.Calendar
	end := min(c.Slots(), c.DayStart(day+1)+int(s.LookAhead/c.Step()))
	return planner.Horizon{Calendar: c, First: c.DayStart(day), End: end, Forecast: s.Weather}
}

// Calendar reads only the scenario's days.
func (f *File) Calendar() (*planner.Calendar, error) {
	b := &builder{decoder: &decoder{path: f.path}, Scenario: &Scenario{}}
	b.readCalendar(b.object(f.root, "", scenarioShape))
	return b.Calendar, b.err
}
