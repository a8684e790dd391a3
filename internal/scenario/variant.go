package scenario

import (
	"time"

	"github.com/gridmoot/gridmoot/internal/support/random"
)

// Variant changes a scenario as it is built. The zero value changes nothing.
type Variant struct {
	Seed  *int64
	Start time.Time // only its date counts
	Days  int
	// SampledDay, if not nil, says that the run is one day out of a longer span, and which.
	// Each such day gets forecast errors of its own.
	SampledDay *int

	// Houses is the number of houses to draw. Farms and the grid's limits grow with it,
	// and the quadratic price shrinks, so that each house meets the same prices.
	Houses int
	// These overrule the keys of every fleet of houses.
	PVShare      *float64
	EVShare      *float64
	BatteryShare *float64
	BaseLoad     *bool
	// These do so for households. A Minergie house always has both.
	HeatPumpShare *float64
	TankShare     *float64
	// Rollout, if it is not nil, overrules one of those shares. It needs Houses.
	Rollout *Rollout
	// Programme is Green, Grid or empty.
	Programme string

	// Window, if its End is not 0, reads data files only for the days from First to
	// before End, so that a forecast file need not cover the whole run.
	Window struct{ First, End int }
	// LeastDays makes the calendar longer, if need be. Unlike Days, it leaves lists over the
	// whole run on the days that they were written for.
	LeastDays int
	// FillMissing lets earlier days stand in for values that a download lacks, or a file
	// within the Window.
	FillMissing bool
	// FetchWait, if not 0, is the time for each download.
	FetchWait time.Duration
	// OnlyBuildings is for an agent, which gets its prices from the chain. The tariff's series
	// are 0 unless a controller needs them, and the network is not read.
	OnlyBuildings bool
	// AllowNoMembers accepts a scenario that has only a tariff.
	AllowNoMembers bool
}

// The community programmes of the thesis.
const (
	// Green has no price on peaks and no local one, so the community uses its own generation.
	Green = "green"
	// Grid has a quadratic price, so the community flattens its imports.
	Grid = "grid"
)

// keepsDates tells whether the run has the days that the file gives.
func (v Variant) keepsDates() bool {
	return v.Days == 0 && v.LeastDays == 0 && v.Start.IsZero()
}

// overruled is a variant's value if it has one, and otherwise the file's.
func overruled[T any](written T, override *T) T {
	if override != nil {
		return *override
	}
	return written
}

// refuseSampling fails if the run is one sampled day. what names something that spans days.
func (b *builder) refuseSampling(o object, key, what string) {
	if b.variant.SampledDay != nil {
		o.failKey(key, "%s, so single days cannot be sampled; leave out --every", what)
	}
}

// errorSeed draws the forecast errors. They count their hours from the run's start, so sampled
// days would all meet the same ones under one seed.
func (v Variant) errorSeed(seed int64) int64 {
	if v.SampledDay == nil || *v.SampledDay == 0 {
		return seed
	}
	return random.New(seed, "sampled day", *v.SampledDay).Int64()
}

// WithRollout is the variant in which so many houses own some equipment.
func (v Variant) WithRollout(equipment Equipment, owners int) Variant {
	v.Rollout = &Rollout{Equipment: equipment, Owners: owners}

	// A template goes by the share to tell which weather it needs, and whether it can have the equipment at all.
	all := new(1.0)
	switch equipment {
	case Car:
		v.EVShare = all
	case HeatPump:
		v.HeatPumpShare = all
	case Panels:
		v.PVShare = all
	}
	return v
}
