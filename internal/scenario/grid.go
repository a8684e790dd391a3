package scenario

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
)

// GridTerms are the grid operator's limits on the community's power.
type GridTerms struct {
	// Requests are in their order of precedence.
	Requests []Request
	// ShortfallPerKWh is what a plan would pay to keep a kWh within them, or 0
	// if it follows from each day's prices.
	ShortfallPerKWh float64
}

// Request is a transformer's limit or an event.
type Request struct {
	Name string
	// Relative limits count from the community's baseline.
	Relative bool
	// Limits are infinite where they are open.
	Limits func(slot int) (floorKW, ceilingKW float64)
}

// Span is the slots of a day's horizon, from the first to the last in which a
// request limits anything. A baseline is known only for the day itself, so a
// relative request does not reach into the look-ahead.
func (s *Scenario) Span(r Request, day int) (first, end int) {
	h := s.Horizon(day)
	if first, end = h.First, h.End; r.Relative {
		end = s.Calendar.DayStart(day + 1)
	}
	open := func(slot int) bool {
		floor, ceiling := r.Limits(slot)
		return math.IsInf(floor, -1) && math.IsInf(ceiling, 1)
	}
	for first < end && open(first) {
		first++
	}
	for first < end && open(end-1) {
		end--
	}
	return first, end
}

// checkPostable keeps each day's requests within one transaction.
func (b *builder) checkPostable(o object) {
	const mostBytes, bytesPerSlot = 90_000, 16
	for day := 0; day < b.Calendar.Days() && b.err == nil; day++ {
		size := 0
		for _, r := range b.Grid.Requests {
			if first, end := b.Span(r, day); first < end {
				size += len(r.Name) + bytesPerSlot*(1+end-first)
			}
		}
		if size > mostBytes {
			o.fail("events", "the events of %s take %d bytes on the chain, over the limit of %d; join some into one, with a series", b.Calendar.Date(day), size, mostBytes)
		}
	}
}

var eventShape = slices.Concat(shape{
	of(textKind, "name", "Unique among the events"),
	choice("type", "What the grid operator asks for", "cap", "shed", "shift", "follow"),
	varying("power_kw", eitherWay, "The cap, the power to shed or shift, or the signal to follow"),
	varying("baseline_kw", eitherWay, "What to shed or shift from; by default the plan without such events").optional(),
	number("tolerance_kw", kilowatts, "How near to follow; by default 1% of the largest signal, and at least 0.05").optional(),
	of(clockKind, "into_from", "Start of the window to shift into").optional(),
	of(clockKind, "into_until", "Its end").optional(),
}, windowShape)

var gridShape = shape{
	varying("import_kw", kilowatts, "The transformer's highest import").or(math.Inf(1)),
	varying("export_kw", kilowatts, "Its highest export").or(math.Inf(1)),
	number("shortfall_per_kwh", span{hi: 1e9, above: true}, "The most that a plan gives up to keep a kWh within a limit; by default 100 times the mean price").optional(),
	nested(listKind, "events", "Requests to the whole community", eventShape).optional(),
}

// readGrid scales all powers with the community's size.
func (b *builder) readGrid(o object, size float64) {
	g := &b.Grid
	if o.has("import_kw") || o.has("export_kw") {
		in, out := b.series(o, "import_kw", series.Power).at, b.series(o, "export_kw", series.Power).at
		g.Requests = []Request{{Name: "transformer", Limits: func(slot int) (float64, float64) { return -size * out(slot), size * in(slot) }}}
	}
	o.each("events", "event", maxEvents, map[string]bool{"transformer": true}, func(e object) { g.Requests = append(g.Requests, b.readEvent(e, size)) })
	g.ShortfallPerKWh = o.numberOr("shortfall_per_kwh", 0)
	b.checkPostable(o)
}

func (b *builder) readEvent(o object, size float64) Request {
	kind, power, inside := o.text("type"), b.series(o, "power_kw", series.Power), b.window(o)
	o.onlyFor(kind, "a "+kind+" event", map[string][]string{"baseline_kw": {"shed", "shift"}, "tolerance_kw": {"follow"}, "into_from": {"shift"}, "into_until": {"shift"}})
	moves, baseline, into := kind == "shed" || kind == "shift", constant(0).at, make([]bool, len(inside))
	if moves && power.lo < 0 {
		o.fail("power_kw", "the power to %s must not be negative", kind)
	}
	if o.has("baseline_kw") {
		baseline = b.series(o, "baseline_kw", series.Power).at
	}
	if kind == "shift" {
		into = b.shiftedInto(o, inside)
	}
	tolerance := o.numberOr("tolerance_kw", max(0.05, power.hi/100, -power.lo/100))
	return Request{Name: o.name(), Relative: moves && !o.has("baseline_kw"), Limits: func(slot int) (floor, ceiling float64) {
		floor, ceiling = math.Inf(-1), math.Inf(1)
		switch kW := power.at(slot); {
		case into[slot]:
			floor = baseline(slot) + kW
		case !inside[slot]:
		case moves:
			ceiling = baseline(slot) - kW
		case kind == "cap":
			ceiling = kW
		default:
			floor, ceiling = kW-tolerance, kW+tolerance
		}
		return size * floor, size * ceiling
	}}
}

func (b *builder) shiftedInto(o object, from []bool) []bool {
	if !o.has("into_from") || !o.has("into_until") {
		o.failAt(o.node, "a shift needs into_from and into_until")
	}
	into := b.between(o, o.clock("into_from"), o.clock("into_until"))
	for slot := range into {
		if into[slot] && from[slot] {
			o.fail("into_from", "the two windows overlap")
		}
	}
	return into
}
