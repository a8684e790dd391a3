package sim

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/sim/control"
)

// prices are those at the start of a slot.
func (o *outlook) prices(now int) control.Prices {
	s := o.scenario
	known := o.announced(now)
	list := func(price planner.Series) []float64 {
		values := make([]float64, o.slots)
		for ahead := range values {
			values[ahead] = price(o.standIn(now+ahead, known))
		}
		return values
	}
	tariffList := func(prices []float64) []float64 {
		return list(func(slot int) float64 { return prices[slot] })
	}

	prices := control.Prices{
		ImportPerKWh:     tariffList(s.Tariff.Import),
		ExportPerKWh:     tariffList(s.Tariff.Export),
		QuadraticPerKW2H: tariffList(s.Tariff.Quadratic),
		PeakPerKW:        s.Tariff.PeakPerKW,
		Suppliers:        map[string]control.SupplierPrices{},
	}
	if s.Tariff.CarbonKgPerKWh != nil {
		prices.CarbonKgPerKWh = tariffList(s.Tariff.CarbonKgPerKWh)
	}
	for _, site := range o.sites {
		supplier := site.member.Supplier
		if supplier != nil && !site.isAgent {
			prices.Suppliers[site.member.Name] = control.SupplierPrices{
				ImportPerKWh: list(supplier.ImportPerKWh),
				ExportPerKWh: list(supplier.ExportPerKWh),
			}
		}
	}
	return prices
}

// announced is the slots whose prices and limits are known at the start of a slot: as far as the day's plan reaches.
func (o *outlook) announced(now int) slotRange {
	calendar := o.scenario.Calendar
	day := min(calendar.Day(now), calendar.Days()-1)
	return slotRange{end: o.scenario.Horizon(day).End}
}

// limits are the tightest of the grid's requests. Those that count from a plan's baseline are left out.
func (o *outlook) limits(now int) *control.Limits {
	isRelative := func(r scenario.Request) bool { return r.Relative }
	requests := slices.DeleteFunc(slices.Clone(o.scenario.Grid.Requests), isRelative)
	if len(requests) == 0 {
		return nil
	}

	limits := &control.Limits{MinKW: make([]*float64, o.slots), MaxKW: make([]*float64, o.slots)}
	for ahead := range min(o.slots, o.announced(now).end-now) {
		floorKW, ceilingKW := math.Inf(-1), math.Inf(1)
		for _, request := range requests {
			lowKW, highKW := request.Limits(now + ahead)
			floorKW = max(floorKW, lowKW)
			ceilingKW = min(ceilingKW, highKW)
		}
		limits.MinKW[ahead] = shownNumber(floorKW)
		limits.MaxKW[ahead] = shownNumber(ceilingKW)
	}
	return limits
}
