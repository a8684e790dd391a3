package scenario

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
)

// Tariff is what the community pays the grid. Its slices have a value for each slot of the run.
type Tariff struct {
	Import         []float64 // per kWh
	Export         []float64 // per kWh; it can be above Import, unless the file caps it
	Quadratic      []float64 // per kW² and hour of import
	CarbonKgPerKWh []float64 // nil if not given

	// Local is paid to members for each kWh that they export.
	Local       float64
	FixedPerDay float64
	// CarbonPerKg weighs in the community's objective, and is not billed.
	CarbonPerKg float64

	// PeakPerKW is the price of the highest import in each day or, if PeakMonthly, each month.
	PeakPerKW   float64
	PeakMonthly bool
}

// thesisQuadratic is the thesis's quadratic price times the number of houses.
const thesisQuadratic = 0.0625

// The periods of a peak charge.
const (
	peakOfDay   = "day"
	peakOfMonth = "month"
)

var tariffKeys = shape{
	seriesField("import_per_kwh", signedPayment, "Price of the community's imports"),
	seriesField("export_per_kwh", signedPayment, "Price of its exports").withDefault(0),
	boolField("cap_export",
		"Pay no more for export than import costs in the slot; by default true in version 1 only").optional(),
	seriesField("quadratic_per_kw2h", between(0, 9000), "Price of the square of its import").withDefault(0),
	numberField("peak_per_kw", payment, "Price of its highest import in each peak_period").withDefault(0),
	choiceField("peak_period", "How long a peak counts; by default day", peakOfDay, peakOfMonth).optional(),
	numberField("local_per_kwh", payment, "Paid to members for each kWh that they export").withDefault(0),
	numberField("fixed_per_day", between(0, 1e9), "Shared equally").withDefault(0),
	seriesField("carbon_kg_per_kwh", between(0, 5), "Carbon intensity of imports").optional(),
	numberField("carbon_per_kg", payment,
		"Price of carbon in the community's objective; it is not billed").withDefault(0),
}

func (b *builder) readTariff(o object) Tariff {
	isNeeded := !b.variant.OnlyBuildings || mentions(b.file.root, priceThreshold)
	zeros := sync.OnceValue(func() []float64 { return make([]float64, b.calendar.Slots()) })
	perSlot := func(key string, q series.Quantity) []float64 {
		if !isNeeded {
			return zeros()
		}
		return b.tabulate(b.series(o, key, q).at)
	}
	t := Tariff{
		Import:      perSlot("import_per_kwh", series.Price),
		Export:      perSlot("export_per_kwh", series.Price),
		Quadratic:   perSlot("quadratic_per_kw2h", series.Ratio),
		Local:       o.number("local_per_kwh"),
		FixedPerDay: o.number("fixed_per_day"),
		CarbonPerKg: o.number("carbon_per_kg"),
		PeakPerKW:   o.number("peak_per_kw"),
		PeakMonthly: o.text("peak_period") == peakOfMonth,
	}
	if !o.has("peak_per_kw") {
		o.refuse("needs peak_per_kw", "peak_period")
	}
	if o.has("carbon_kg_per_kwh") {
		t.CarbonKgPerKWh = perSlot("carbon_kg_per_kwh", series.Carbon)
	} else if t.CarbonPerKg > 0 {
		o.failKey("carbon_per_kg", "carbon_per_kg needs carbon_kg_per_kwh")
	}

	b.applyExportCap(o, t)
	return t
}

// applyExportCap caps the export price if the tariff asks for it. Version 1 does so unasked, and warns.
func (b *builder) applyExportCap(o object, t Tariff) {
	if o.flag("cap_export") {
		t.capExport()
	}
	if o.has("cap_export") || !b.out.origin.isCappedVersion() {
		return
	}

	capped := t.capExport()
	if len(capped) > 0 {
		b.warnAt(o.nodeOf("export_per_kwh"),
			"the export price is above the import price in %d slots, first at %s, and is capped at it there; "+
				"version 2 pays it as stated",
			len(capped), b.calendar.Time(capped[0]).Format(time.RFC3339))
	}
}

// capExport lowers the export price to the import price, and lists the slots where it
// did.
func (t Tariff) capExport() (capped []int) {
	for slot, importPrice := range t.Import {
		if t.Export[slot] > importPrice {
			t.Export[slot] = importPrice
			capped = append(capped, slot)
		}
	}
	return capped
}

// fitTariffToVariant applies the variant's programme, and keeps the quadratic price per
// house in a community that has grown by sizeFactor.
func (b *builder) fitTariffToVariant(sizeFactor float64) {
	t := &b.out.Tariff
	hasQuadratic := slices.Max(t.Quadratic) != 0
	switch {
	case b.variant.Programme == Green:
		clear(t.Quadratic)
		t.Local = 0
		t.PeakPerKW = 0
	case b.variant.Programme == Grid && !hasQuadratic:
		size := cmp.Or(b.out.Houses, len(b.out.Members), 1)
		for slot := range t.Quadratic {
			t.Quadratic[slot] = thesisQuadratic / float64(size)
		}
	default:
		for slot := range t.Quadratic {
			t.Quadratic[slot] /= sizeFactor
		}
	}
}

// checkPeakCharge notes what a peak charge rules out.
func (b *builder) checkPeakCharge(o object) {
	tariff := b.out.Tariff
	if tariff.PeakPerKW == 0 {
		return
	}

	if tariff.PeakMonthly && b.out.Billing != Market {
		b.refuseChain(o.nodeOf("peak_period"), "the contracts bill a month's peak only under billing: market")
	}
	if tariff.PeakMonthly {
		b.refuseSampling(o, "peak_period", "the month's peak links the days")
	}
	if tariff.PeakMonthly && b.calendar.Days() > 1 {
		b.voidBound("the month's peak links the days, and each day is certified alone")
	}
}
