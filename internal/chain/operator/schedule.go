package operator

import (
	"context"
	"crypto/ecdsa"
	"fmt"
	"math"
	"math/big"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// Clock is when a day happens. With only Patience set, there is no clock, and each step follows the last at once.
type Clock struct {
	// Opens is when planning may begin, and Starts is when the first slot does.
	Opens  time.Time
	Starts time.Time
	// SlotLength is how long a slot takes in real time.
	SlotLength time.Duration
	// Patience is the time allowed for each step. It is rounded up to whole seconds.
	Patience time.Duration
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

// Schedule puts a day's terms on the chain. It can replace them until a member opens the day.
func Schedule(ctx context.Context, community *chain.Community, key *ecdsa.PrivateKey, day Day, clock Clock) error {
	terms := day.Terms
	terms.OpensAt = unixSeconds(clock.Opens)
	terms.StartsAt = unixSeconds(clock.Starts)
	terms.SlotMillis = uint32(clock.SlotLength.Milliseconds())
	terms.Patience = uint32(math.Ceil(clock.Patience.Seconds()))

	if !community.Deployment.IsVersion1() {
		// The contract's own refusal does not say which limit it is.
		limits, err := community.Limits(ctx)
		if err != nil {
			return err
		}
		breach := limits.Breach(terms, day.Tariff)
		if breach != "" {
			return fmt.Errorf("%s of %s is beyond the limits that members have signed; see gridmoot limits",
				breach, day.Date)
		}
	}
	return community.Schedule(ctx, key, day.Date, terms, day.Tariff, day.Guidance)
}

// unixSeconds is a time as the contracts take it. A time that is not set becomes 0.
func unixSeconds(t time.Time) *big.Int {
	return big.NewInt(max(0, t.Unix()))
}
