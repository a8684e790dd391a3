// Package operator does the grid operator's part: it deploys a community's
// contracts, admits its members, and schedules each day.
package operator

import (
	"context"
	"crypto/ecdsa"
	"math"
	"math/big"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// Clock is when a day happens. With no SlotLength there is no clock, and each
// step follows the last at once.
type Clock struct {
	Opens, Starts        time.Time
	SlotLength, Patience time.Duration
}

// Day is a day's terms, as the planning contract takes them.
type Day struct {
	Date chain.Date
	// Terms are the rules of the bills. Schedule fills in the times.
	Terms chain.Terms
	// Tariff is the packed prices that are billed.
	Tariff []byte
	// Guidance is the encoded terms that members plan with.
	Guidance []byte
}

func unix(t time.Time) *big.Int { return big.NewInt(max(0, t.Unix())) }

// Schedule puts a day's terms on the chain.
func Schedule(ctx context.Context, c *chain.Community, key *ecdsa.PrivateKey, day Day, clock Clock) error {
	terms := day.Terms
	terms.OpensAt = unix(clock.Opens)
	terms.StartsAt = unix(clock.Starts)
	terms.SlotMillis = uint32(clock.SlotLength.Milliseconds())
	terms.Patience = uint32(math.Ceil(clock.Patience.Seconds()))
	return c.Planning.Send(ctx, key, "schedule", uint32(day.Date), terms, day.Tariff, day.Guidance)
}
