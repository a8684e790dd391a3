package doctor

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/params"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/results"
)

// A day's gas, a little above the figures of docs/performance.md. The lead pays for all, and any member may lead.
const (
	gasPerDay          = 12_000_000
	gasPerMemberAndDay = 300_000
	// gasToSchedule is the operator's, for a day of 96 slots.
	gasToSchedule = 1_000_000
)

// enoughDays gives a person time to top up.
const enoughDays = 7

func (e *exam) checkFunds(ctx context.Context) {
	if e.folder.Operator != nil {
		e.checkGas(ctx, gasToSchedule, "schedule")
		e.checkDeposit(ctx, chain.OperatorNumber)
		return
	}

	view := e.follower.View()
	if e.checkAdmission(view) {
		e.checkGas(ctx, gasPerDay+gasPerMemberAndDay*int64(len(view.Members)), "lead")
		e.checkDeposit(ctx, e.member.Number)
	}
}

func (e *exam) checkAdmission(view *chain.View) bool {
	member := e.folder.MemberIn(view)
	switch {
	case member == nil:
		e.fail("member", "the operator has not admitted this account",
			"Send "+e.folder.RequestPath()+" to the operator, who runs gridmoot admit on it.")
	case member.Left != 0:
		e.fail("member", fmt.Sprintf("%q has left the community", member.Name),
			"Take out what is left with gridmoot withdraw all. To come back, run gridmoot join with a new folder.")
	case e.meterKey != nil && chain.Address(e.meterKey) != member.Meter:
		e.fail("member", fmt.Sprintf("the registry has the meter %s, not this one", member.Meter),
			"Restore keystore/meter.json from a backup.")
	default:
		e.member = member
		e.ok("member", "%q is member %d", member.Name, member.Number)
	}
	return e.member != nil
}

// checkGas counts the days for which the account can do its work.
func (e *exam) checkGas(ctx context.Context, gasEachDay int64, work string) {
	account := e.folder.Account
	wei, coinsErr := e.follower.Coins(ctx, account)
	price, priceErr := e.follower.GasPrice(ctx)
	if err := errors.Join(coinsErr, priceErr); err != nil {
		e.warn("gas", err.Error(), "Run this again.")
		return
	}

	heldWei, _ := wei.Float64()
	priceWei, _ := price.Float64()
	days := heldWei / (max(1, priceWei) * float64(gasEachDay))
	text := fmt.Sprintf("%.6g coins are enough to %s %s at %.3g gwei",
		heldWei/params.Ether, work, countDays(days), priceWei/params.GWei)
	advice := fmt.Sprintf("Send coins to %s.", account)
	switch {
	case price.Sign() == 0:
		e.ok("gas", "it costs nothing on this chain")
	case days < 1:
		e.fail("gas", text, advice)
	case days < enoughDays:
		e.warn("gas", text, advice)
	case price.Cmp(e.maxFeeWei()) > 0:
		e.warn("gas", text+", which is above max_fee_gwei, so a waiting transaction cannot be replaced",
			"Raise max_fee_gwei in settings.json.")
	default:
		e.ok("gas", "%s", text)
	}
}

func (e *exam) maxFeeWei() *big.Int {
	return chain.GweiToWei(e.folder.FeeLimitGwei())
}

// countDays spells a count that may be huge.
func countDays(days float64) string {
	const many = 1000
	switch {
	case days > many:
		return fmt.Sprintf("over %d days", many)
	case int(days) == 1:
		return "1 day"
	}
	return fmt.Sprintf("%d days", int(days))
}

func (e *exam) checkDeposit(ctx context.Context, number uint32) {
	balance, debt, balanceErr := e.follower.Balance(ctx, number)
	held, heldErr := e.follower.Held(ctx, number)
	if err := errors.Join(balanceErr, heldErr); err != nil {
		e.warn("deposit", err.Error(), "Run this again.")
		return
	}

	const advice = "Pay in with gridmoot deposit AMOUNT."
	text := "the balance is " + results.Money(balance)
	dearest := e.dearestRecentBill(number)
	if dearest > 0 {
		text += fmt.Sprintf(", enough for %s like the dearest recent one", countDays(float64(balance)/float64(dearest)))
	}
	switch {
	case debt > 0:
		e.fail("deposit", fmt.Sprintf("bills of %s are unpaid", results.Money(debt)), advice)
	case number != chain.OperatorNumber && held > 0:
		e.warn("deposit", fmt.Sprintf("%s, of which %s is held for estimated slots", text, results.Money(held)),
			"gridmoot status names the day. Put it right with gridmoot correct, or the hold is lost.")
	case balance == 0 || balance < enoughDays*dearest:
		e.warn("deposit", text, advice)
	default:
		e.ok("deposit", "%s", text)
	}
}

// dearestRecentBill is the most that a day in the view has taken from a balance. The operator's pays when the
// community has earned money.
func (e *exam) dearestRecentBill(number uint32) int64 {
	var dearest int64
	for _, day := range e.follower.View().Days {
		place := day.Place(number)
		if number == chain.OperatorNumber {
			dearest = max(dearest, -day.Owed)
		} else if place >= 0 {
			dearest = max(dearest, day.Entries[place].Charged())
		}
	}
	return dearest
}
