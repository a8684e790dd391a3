package operator

import (
	"errors"
	"math"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// The largest limits. They are twice what a scenario can hold, and fit the contracts' 64 bits.
const (
	maxPrice     = 2e6
	maxQuadratic = 18_000
	maxFixed     = 2e9
)

// Limits are [chain.Limits] as people read them, with prices in coins.
type Limits struct {
	PricePerKWh      float64 `json:"price_per_kwh"`
	QuadraticPerKW2H float64 `json:"quadratic_per_kw2h"`
	PenaltyPerKWh    float64 `json:"penalty_per_kwh"`
	PeakPerKW        float64 `json:"peak_per_kw"`
	FixedPerDay      float64 `json:"fixed_per_day"`

	DaySeconds         uint32 `json:"day_seconds"`
	HorizonSeconds     uint32 `json:"horizon_seconds"`
	MinPatienceSeconds uint32 `json:"min_patience_seconds"`
	MaxPatienceSeconds uint32 `json:"max_patience_seconds"`
	CorrectionSeconds  uint32 `json:"correction_seconds"`
	NoticeSeconds      uint32 `json:"notice_seconds"`
}

// LimitsFrom undoes OnChain.
func LimitsFrom(l chain.Limits) Limits {
	return Limits{
		PricePerKWh:        float64(l.Price) / chain.PriceUnits,
		QuadraticPerKW2H:   float64(l.Quadratic) / chain.QuadraticUnits,
		PenaltyPerKWh:      float64(l.Penalty) / chain.PriceUnits,
		PeakPerKW:          float64(l.PeakPrice) / chain.PriceUnits,
		FixedPerDay:        float64(l.FixedCharge) / chain.MoneyUnits,
		DaySeconds:         l.DaySeconds,
		HorizonSeconds:     l.Horizon,
		MinPatienceSeconds: l.MinPatience,
		MaxPatienceSeconds: l.MaxPatience,
		CorrectionSeconds:  l.Window,
		NoticeSeconds:      l.Notice,
	}
}

// OnChain is the limits in the contracts' units. They must have passed Check.
func (l Limits) OnChain() chain.Limits {
	return chain.Limits{
		Price:       uint64(math.Round(l.PricePerKWh * chain.PriceUnits)),
		Quadratic:   uint64(math.Round(l.QuadraticPerKW2H * chain.QuadraticUnits)),
		Penalty:     uint64(math.Round(l.PenaltyPerKWh * chain.PriceUnits)),
		PeakPrice:   uint64(math.Round(l.PeakPerKW * chain.PriceUnits)),
		FixedCharge: uint64(math.Round(l.FixedPerDay * chain.MoneyUnits)),
		DaySeconds:  l.DaySeconds,
		Horizon:     l.HorizonSeconds,
		MinPatience: l.MinPatienceSeconds,
		MaxPatience: l.MaxPatienceSeconds,
		Window:      l.CorrectionSeconds,
		Notice:      l.NoticeSeconds,
	}
}

// Check reports a limit that the contracts would not take.
func (l Limits) Check() error {
	lowest := min(l.PricePerKWh, l.QuadraticPerKW2H, l.PenaltyPerKWh, l.PeakPerKW, l.FixedPerDay)
	dearest := max(l.PricePerKWh, l.PenaltyPerKWh, l.PeakPerKW)
	switch {
	case lowest < 0:
		return errors.New("no limit on a price can be negative")
	case dearest > maxPrice || l.QuadraticPerKW2H > maxQuadratic || l.FixedPerDay > maxFixed:
		return errors.New("a limit on a price is beyond what the contracts can hold")
	case l.MinPatienceSeconds == 0 || l.MinPatienceSeconds > l.MaxPatienceSeconds:
		return errors.New("min_patience_seconds must be from 1 to max_patience_seconds")
	case l.CorrectionSeconds == 0 || l.NoticeSeconds == 0:
		return errors.New("correction_seconds and notice_seconds must be at least 1")
	}
	return nil
}
