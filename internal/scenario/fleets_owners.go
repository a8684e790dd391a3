package scenario

import (
	"math"

	"github.com/gridmoot/gridmoot/internal/support/random"
)

// ownerKeys are the shares that every template of houses has.
var ownerKeys = shape{
	numberField("pv_share", share, "Share of houses with PV").withDefault(0),
	numberField("ev_share", share, "Share of houses with a vehicle").withDefault(0),
	numberField("battery_share", share, "Share of houses with a battery").withDefault(0),
}

// owners decides which houses of a fleet have which equipment.
type owners struct {
	seed  int64
	index int
	count int

	pvShare      float64
	evShare      float64
	batteryShare float64

	// rollout may be nil. queue then has, for each house of the fleet, how many get the equipment before it.
	rollout *Rollout
	queue   []int
}

// Equipment is something that a house may own.
type Equipment string

// What a [Rollout] can give. These also label random streams, so they must not change.
const (
	Car      Equipment = "ev"
	HeatPump Equipment = "heat pump"
	Panels   Equipment = "pv"
)

// Rollout gives some equipment to a number of houses. They get it in an order that is drawn from the seed, so one
// more owner leaves all others as they were.
type Rollout struct {
	Equipment Equipment
	Owners    int
}

func (b *builder) readOwners(f fleet) owners {
	o := owners{
		seed:         b.out.Seed,
		index:        f.index,
		count:        f.count,
		pvShare:      overruled(f.number("pv_share"), b.variant.PVShare),
		evShare:      overruled(f.number("ev_share"), b.variant.EVShare),
		batteryShare: overruled(f.number("battery_share"), b.variant.BatteryShare),
		rollout:      b.variant.Rollout,
	}
	if o.rollout != nil {
		// The fleet's houses are the last of those that have been counted.
		queue := random.New(o.seed, "rollout", string(o.rollout.Equipment)).Perm(b.variant.Houses)
		o.queue = queue[b.out.Houses-f.count:]
	}
	return o
}

// owns spreads the owners of some equipment evenly, so a fleet of any size has its share.
func (o owners) owns(house int, equipment string, ownerShare float64) bool {
	if o.rollout != nil && o.rollout.Equipment == Equipment(equipment) {
		return o.queue[house] < o.rollout.Owners
	}

	// Each pair of neighbours swaps places at random. Otherwise two equal shares would fall
	// into step, and either all or none of those with PV would have a vehicle.
	place := house
	neighbour := house ^ 1 // 0 and 1, 2 and 3, and so on
	if neighbour < o.count && random.New(o.seed, equipment, o.index, house/2).IntN(2) == 1 {
		place = neighbour
	}

	// The share adds up along the row of houses. Where it passes a whole number is an owner.
	phase := random.New(o.seed, equipment, o.index).Float64()
	ownersBefore := math.Floor(float64(place)*ownerShare + phase)
	ownersAfter := math.Floor(float64(place+1)*ownerShare + phase)
	return ownersAfter > ownersBefore
}
