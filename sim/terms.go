package sim

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/planner"
)

const (
	// defaultFineFactor sets the fine for missing a request, as a multiple of the mean
	// price. It is so high that no saving on energy is worth a miss.
	defaultFineFactor = 100
	// fineWithoutPrices serves a tariff that is all zeros, where any fine will do.
	fineWithoutPrices = 1
)

// Guidance is the terms that members plan a day with. Carbon is priced into them,
// although it is not billed. A month's peak counts from 0.
func Guidance(s *scenario.Scenario, day int, protocol consensus.Protocol, shuffle int64) *consensus.Terms {
	horizon := s.Horizon(day)
	tariff := s.Tariff
	imports := slices.Clone(tariff.Import[horizon.First:horizon.End])
	exports := tariff.Export[horizon.First:horizon.End]

	terms := guidanceAt(s, day, Options{Protocol: protocol, Shuffle: shuffle}, imports, exports)
	terms.Quadratic = tariff.Quadratic[horizon.First:horizon.End]
	terms.Local = tariff.Local
	terms.Peaks = peakCharges(s, day)
	return terms
}

// guidanceAt is a day's terms at some prices, with no charge on the total. It adds carbon to imports in place.
func guidanceAt(s *scenario.Scenario, day int, options Options, imports, exports []float64) *consensus.Terms {
	horizon := s.Horizon(day)
	terms := &consensus.Terms{
		Version:   consensus.LatestVersion,
		Protocol:  options.Protocol,
		Members:   len(s.Members),
		Hours:     horizon.Hours(),
		Import:    imports,
		Export:    exports,
		Quadratic: make([]float64, len(imports)),
		Shuffle:   options.Shuffle,
		Requests:  dayRequests(s, day),
	}

	tariff := s.Tariff
	if tariff.CarbonPerKg > 0 {
		for slot := range terms.Import {
			terms.Import[slot] += tariff.CarbonPerKg * tariff.CarbonKgPerKWh[horizon.First+slot]
		}
	}
	if s.Network != nil {
		terms.Network = consensus.NewNetwork(s.Network.Window(horizon.First, horizon.End).LessMargin())
	}
	if len(terms.Requests) > 0 || terms.Network != nil {
		terms.Fine = requestFine(s, terms)
		terms.Firm = s.Grid.ShortfallPerKWh == 0
	}
	return terms
}

// supplierPrices are those of a member that has a supplier, in each slot of a horizon.
func supplierPrices(member scenario.Member, horizon planner.Horizon) (imports, exports []float64) {
	return tabulate(member.Supplier.ImportPerKWh, horizon), tabulate(member.Supplier.ExportPerKWh, horizon)
}

func tabulate(series planner.Series, horizon planner.Horizon) []float64 {
	values := make([]float64, horizon.End-horizon.First)
	for i := range values {
		values[i] = series(horizon.First + i)
	}
	return values
}

// dayRequests are the grid's requests that touch a day's horizon, cut to it.
func dayRequests(s *scenario.Scenario, day int) []consensus.Request {
	var requests []consensus.Request
	for _, source := range s.Grid.Requests {
		first, end := s.Span(source, day)
		if first >= end {
			continue
		}
		request := consensus.Request{
			Name:     source.Name,
			First:    first - s.Calendar.DayStart(day),
			Relative: source.Relative,
		}
		for slot := first; slot < end; slot++ {
			floor, ceiling := source.Limits(slot)
			request.Floor = append(request.Floor, floor)
			request.Ceiling = append(request.Ceiling, ceiling)
		}
		requests = append(requests, request)
	}
	return requests
}

// requestFine is what each kWh beyond a request, or a limit of the network, weighs in planning.
func requestFine(s *scenario.Scenario, terms *consensus.Terms) float64 {
	if s.Grid.ShortfallPerKWh != 0 {
		return s.Grid.ShortfallPerKWh
	}
	meanPrice := 0.0
	for slot, price := range terms.Import {
		// Either price can be the larger in size, and either can be negative.
		meanPrice += max(math.Abs(price), math.Abs(terms.Export[slot])) / float64(terms.Slots())
	}
	// This is the most that a kWh can add to the peak charge.
	peakPerKWh := s.Tariff.PeakPerKW / terms.Hours
	if meanPrice == 0 {
		return fineWithoutPrices + peakPerKWh
	}
	return defaultFineFactor*meanPrice + peakPerKWh
}
