package flex

import "math"

// Contract is what the grid pays for flexibility, in the slots from First up to but not including End. It pays for
// room: the power by which the building could leave its baseline if it were asked to.
type Contract struct {
	First int
	End   int
	// UpPerKWh rewards room to use more, and DownPerKWh room to use less.
	UpPerKWh   float64
	DownPerKWh float64
}

// The default rewards, as multiples of the mean import price. Room downward needs a higher baseline, which the building
// pays for. The two differ by the mean price, so room downward wins in the slots that are cheaper than the mean.
const (
	DefaultUpFactor   = 0.5
	DefaultDownFactor = 1.5
)

// DefaultContract covers the whole day, at the default rewards.
func (s Site) DefaultContract() Contract {
	slots := s.daySlots()
	meanPrice := 0.0
	for _, price := range s.prices.Import[:slots] {
		meanPrice += math.Abs(price) / float64(slots)
	}

	return Contract{
		First:      0,
		End:        slots,
		UpPerKWh:   DefaultUpFactor * meanPrice,
		DownPerKWh: DefaultDownFactor * meanPrice,
	}
}

func (c Contract) covers(slot int) bool {
	return slot >= c.First && slot < c.End
}
