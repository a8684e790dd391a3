package sim

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
)

const (
	// limitHeadroom lets the operator's prices double before members must be given notice.
	limitHeadroom = 2
	// dailyLossFactor sets a member's default daily limit, as a multiple of its dearest day on
	// thermostats. Planned days cost less, so that leaves room for bad weather and for fines.
	dailyLossFactor = 3
	// dailyLossHours at the connection's full power is the least default. It serves a battery,
	// which does nothing on a thermostat.
	dailyLossHours = 4
)

// PriceLimits are the limits on prices that the scenario names, or leave headroom over its own.
// The caller fills in the times.
func PriceLimits(s *scenario.Scenario) chain.Limits {
	price := limitHeadroom * s.Tariff.DearestPrice()
	if s.Settlement.MaxPricePerKWh != nil {
		price = *s.Settlement.MaxPricePerKWh
	}
	penalty := limitHeadroom * s.DearestPenalty()
	if s.Settlement.MaxPenaltyPerKWh != nil {
		penalty = *s.Settlement.MaxPenaltyPerKWh
	}
	return chain.Limits{
		Price:       inUnits(price, chain.PriceUnits),
		Quadratic:   inUnits(limitHeadroom*slices.Max(s.Tariff.Quadratic), chain.QuadraticUnits),
		Penalty:     inUnits(penalty, chain.PriceUnits),
		PeakPrice:   inUnits(limitHeadroom*s.Tariff.PeakPerKW, chain.PriceUnits),
		FixedCharge: inUnits(limitHeadroom*s.Tariff.FixedPerDay, chain.MoneyUnits),
	}
}

// simulatedLimits are those of a community in one process. It has no clock, and nobody is ever away.
func simulatedLimits(s *scenario.Scenario) chain.Limits {
	const day = hoursPerDay * time.Hour
	limits := PriceLimits(s)
	limits.Horizon = uint32(day.Seconds())
	limits.MinPatience = uint32(patience.Seconds())
	limits.MaxPatience = limits.MinPatience
	limits.Window = uint32(s.Settlement.CorrectionDays * day.Seconds())
	limits.Notice = uint32(s.Settlement.NoticeDays * day.Seconds())
	return limits
}

// simulatedDailyLoss sets no limit unless the scenario does, so that none changes a result unasked.
func simulatedDailyLoss(s *scenario.Scenario) int64 {
	if s.Settlement.DailyLoss == nil {
		return math.MaxInt64
	}
	return chain.ToMoney(*s.Settlement.DailyLoss)
}

// DailyLosses are the limits that members of a testnet sign on what one day can cost each of
// them, in the contracts' units. It is also the most that a member can lose by an outage.
func DailyLosses(ctx context.Context, s *scenario.Scenario) ([]int64, error) {
	if s.Settlement.DailyLoss != nil {
		return slices.Repeat([]int64{simulatedDailyLoss(s)}, len(s.Members)), nil
	}
	f, err := newFleet(s, results.Thermostat, Options{}, asForecast)
	if err != nil {
		return nil, err
	}

	dearestPrice := s.Tariff.DearestPrice()
	losses := make([]int64, len(s.Members))
	err = parallel.Each(ctx, len(losses), func(member int) error {
		loss := dailyLossHours * s.Members[member].ConnectionKW * dearestPrice
		for range s.Calendar.Days() {
			loss = max(loss, dailyLossFactor*turnover(s, f.buildings[member].LiveDay(nil)))
		}
		// The added 1 keeps the limit above 0 on a tariff that is all zeros.
		loss = math.Ceil(loss + s.Tariff.FixedPerDay + 1)
		losses[member] = int64(min(loss, maxDefaultDeposit)) * chain.MoneyUnits
		return nil
	})
	return losses, err
}

// turnover prices all of a member's power on a day as if it were imported, and all members did alike.
func turnover(s *scenario.Scenario, trace *physics.Trace) float64 {
	members := float64(len(s.Members))
	var money, peakKW float64
	for i, netKW := range trace.Net() {
		slot := trace.First + i
		kW := math.Abs(netKW)
		perKWh := max(math.Abs(s.Tariff.Import[slot]), math.Abs(s.Tariff.Export[slot]))
		perKWh += s.Tariff.Quadratic[slot] * members * kW
		money += perKWh * kW * s.Calendar.Step().Hours()
		peakKW = max(peakKW, kW)
	}
	return money + s.Tariff.PeakPerKW*peakKW
}
