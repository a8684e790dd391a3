package scenario

import (
	"math"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
)

// GridTerms are the grid operator's limits on the community's power.
type GridTerms struct {
	// Requests are in their order of precedence.
	Requests []Request
	// ShortfallPerKWh is what a plan would pay to keep a kWh within them, or 0 if it
	// follows from each day's prices.
	ShortfallPerKWh float64
}

// Request is a transformer's limit or an event.
type Request struct {
	Name string
	// Relative limits count from the community's baseline: its plan without such requests.
	Relative bool
	// Limits are infinite where they are open.
	Limits func(slot int) (floorKW, ceilingKW float64)
}

const transformerName = "transformer"

// A day's requests are posted on the chain in one transaction, with the tariff.
const (
	// maxRequestBytes leaves room for the tariff in the 128 KB that geth allows.
	maxRequestBytes = 90_000
	// requestBytesPerSlot is for a floor and a ceiling. A request's head counts as one more slot.
	requestBytesPerSlot = 16
)

var gridKeys = shape{
	seriesField("import_kw", kilowatts, "The transformer's highest import").withDefault(math.Inf(1)),
	seriesField("export_kw", kilowatts, "Its highest export").withDefault(math.Inf(1)),
	numberField("shortfall_per_kwh", positiveUpTo(1e9),
		"The most that a plan gives up to keep a kWh within a limit; by default 100 times the mean price").optional(),
	listField("events", "Requests to the whole community", eventKeys).optional(),
}

// Span is the slots of a day's horizon, from the first to the last in which a request
// limits anything. A baseline is known only for the day itself, so a relative request
// does not reach into the look-ahead.
func (s *Scenario) Span(r Request, day int) (first, end int) {
	first = s.Calendar.DayStart(day)
	end = s.horizonEnd(day)
	if r.Relative {
		end = s.Calendar.DayStart(day + 1)
	}
	for first < end && r.isOpen(first) {
		first++
	}
	for first < end && r.isOpen(end-1) {
		end--
	}
	return first, end
}

func (r Request) isOpen(slot int) bool {
	floorKW, ceilingKW := r.Limits(slot)
	return math.IsInf(floorKW, -1) && math.IsInf(ceilingKW, 1)
}

// readGrid multiplies all powers by sizeFactor, so they grow with the community.
func (b *builder) readGrid(o object, sizeFactor float64) {
	grid := &b.out.Grid
	if o.has("import_kw") || o.has("export_kw") {
		grid.Requests = append(grid.Requests, b.readTransformer(o, sizeFactor))
	}
	o.eachNamed("events", "event", maxEvents, nameSet{transformerName: true}, func(item object) {
		grid.Requests = append(grid.Requests, b.readEvent(item, sizeFactor))
	})
	grid.ShortfallPerKWh = o.numberOr("shortfall_per_kwh", 0)
	b.checkRequestsFitOnChain(o)
}

func (b *builder) readTransformer(o object, sizeFactor float64) Request {
	importKW := b.series(o, "import_kw", series.Power).at
	exportKW := b.series(o, "export_kw", series.Power).at
	return Request{
		Name: transformerName,
		Limits: func(slot int) (floorKW, ceilingKW float64) {
			return -sizeFactor * exportKW(slot), sizeFactor * importKW(slot)
		},
	}
}

func (b *builder) checkRequestsFitOnChain(o object) {
	for day := 0; day < b.calendar.Days() && !b.failed(); day++ {
		size := 0
		for _, r := range b.out.Grid.Requests {
			first, end := b.out.Span(r, day)
			if first < end {
				size += len(r.Name) + requestBytesPerSlot*(1+end-first)
			}
		}
		if size > maxRequestBytes {
			o.failKey("events",
				"the events of %s take %d bytes on the chain, over the limit of %d; join some into one, with a series",
				b.calendar.Date(day), size, maxRequestBytes)
		}
	}
}
