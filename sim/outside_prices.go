package sim

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/sim/control"
)

// prices are those at the start of a slot. They are known as far as the day's plan would reach.
func (o *outlook) prices(now int) control.Prices {
	s := o.scenario
	day := min(s.Calendar.Day(now), s.Calendar.Days()-1)
	known := slotRange{end: s.Horizon(day).End}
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

// showLimits are the tightest of the grid's requests in a slot. Those that count from a plan's baseline are left out.
func showLimits(s *scenario.Scenario, slot int) *control.Limits {
	isFixed := func(r scenario.Request) bool { return !r.Relative }
	if slot >= s.Calendar.Slots() || !slices.ContainsFunc(s.Grid.Requests, isFixed) {
		return nil
	}

	floorKW, ceilingKW := math.Inf(-1), math.Inf(1)
	for _, request := range s.Grid.Requests {
		if isFixed(request) {
			lowKW, highKW := request.Limits(slot)
			floorKW = max(floorKW, lowKW)
			ceilingKW = min(ceilingKW, highKW)
		}
	}
	return &control.Limits{MinKW: shownNumber(floorKW), MaxKW: shownNumber(ceilingKW)}
}
