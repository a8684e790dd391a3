package scenario

import "time"

// Variant changes a scenario as it is built. The zero value changes nothing.
type Variant struct {
	Seed  *int64
	Start time.Time // only its date counts
	Days  int

	// Houses is the number of houses to draw. Farms and the grid's limits grow with it,
	// and the quadratic price shrinks, so that each house meets the same prices.
	Houses int
	// These overrule the keys of every fleet of houses.
	PVShare      *float64
	EVShare      *float64
	BatteryShare *float64
	BaseLoad     *bool
	// Programme is Green, Grid or empty.
	Programme string

	// Window, if its End is not 0, reads data files only for the days from First to
	// before End, so that a forecast file need not cover the whole run.
	Window struct{ First, End int }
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
	return v.Days == 0 && v.Start.IsZero()
}

// overruled is a variant's value if it has one, and otherwise the file's.
func overruled[T any](written T, override *T) T {
	if override != nil {
		return *override
	}
	return written
}
