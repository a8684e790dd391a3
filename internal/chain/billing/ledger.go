package audit

import (
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
)

func whole(x int64) *big.Rat { return big.NewRat(x, 1) }

func add(terms ...*big.Rat) *big.Rat {
	total := new(big.Rat)
	for _, x := range terms {
		total.Add(total, x)
	}
	return total
}

func mul(factors ...*big.Rat) *big.Rat {
	product := whole(1)
	for _, x := range factors {
		product.Mul(product, x)
	}
	return product
}

// div is 0 where there is nothing to divide by.
func div(a, b *big.Rat) *big.Rat {
	if b.Sign() == 0 {
		return new(big.Rat)
	}
	return new(big.Rat).Quo(a, b)
}

func kilo(watts int64) *big.Rat { return big.NewRat(watts, 1000) }

// trim keeps 30 decimals, or sums of fractions would grow without end.
func trim(x *big.Rat) *big.Rat {
	trimmed, _ := new(big.Rat).SetString(x.FloatString(30))
	return trimmed
}

// ledger is a day's prices. All are in money units for one kW over one slot.
type ledger struct {
	day             *chain.Day
	perSlot         *big.Rat // turns a price per kWh into that
	buy, sell, fine []*big.Rat
	bought          []int64
	promised        []int64
	allSold         *big.Rat
	owed            *big.Rat
}

func (l *ledger) price(units int64, perOne int64) *big.Rat {
	return mul(big.NewRat(units, perOne), l.perSlot)
}

func (l *ledger) tariff(slot int) (buy, sell, quadratic *big.Rat) {
	b, s, q := chain.Prices(l.day.Tariff, slot)
	return l.price(b, chain.PriceUnits), l.price(s, chain.PriceUnits), l.price(q, chain.QuadraticUnits)
}

func newLedger(d *chain.Day) *ledger {
	slots := int(d.Terms.Slots)
	l := &ledger{
		day: d, perSlot: big.NewRat(int64(d.Terms.SlotSeconds)*chain.MoneyUnits, 3600),
		bought: make([]int64, slots), promised: make([]int64, slots),
	}
	sold := make([]int64, slots)
	for _, e := range d.Entries {
		promised := e.Promised()
		for slot, w := range chain.Unpack(e.Watts) {
			l.bought[slot], sold[slot], l.promised[slot] = l.bought[slot]+max(0, w), sold[slot]+max(0, -w), l.promised[slot]+promised[slot]
		}
	}
	costs, revenues, allBought, allSold := whole(0), whole(0), whole(0), whole(0)
	for slot := range slots {
		buy, sell, quadratic := l.tariff(slot)
		in, out := kilo(max(0, l.bought[slot]-sold[slot])), kilo(max(0, sold[slot]-l.bought[slot]))
		cost, revenue := mul(in, add(buy, mul(quadratic, in))), mul(out, sell)
		shared := mul(kilo(min(l.bought[slot], sold[slot])), add(buy, sell), big.NewRat(1, 2))
		l.buy, l.sell = append(l.buy, trim(div(add(cost, shared), kilo(l.bought[slot])))), append(l.sell, trim(div(add(revenue, shared), kilo(sold[slot]))))
		costs, revenues, allBought, allSold = add(costs, cost), add(revenues, revenue), add(allBought, kilo(l.bought[slot])), add(allSold, kilo(sold[slot]))

		off := l.bought[slot] - sold[slot] - d.Plan[slot]
		outside := div(whole(max(0, max(off, -off)-d.Band[slot])), whole(off))
		l.fine = append(l.fine, trim(mul(l.price(int64(d.Terms.PenaltyPrice), chain.PriceUnits), outside)))
	}
	l.allSold = allSold
	l.owed = add(costs, mul(revenues, whole(-1)), whole(int64(d.Terms.FixedCharge)))
	if !d.Terms.PerSlot {
		local := l.price(int64(d.Terms.LocalPrice)*int64(allBought.Sign()), chain.PriceUnits)
		for slot := range slots {
			l.buy[slot], l.sell[slot] = div(add(costs, mul(local, allSold)), allBought), add(div(revenues, allSold), local)
		}
	}
	return l
}

type exactBill struct{ energy, penalty, reward *big.Rat }

func (l *ledger) bill(e chain.Entry, connectionW int64) exactBill {
	t, promised := l.day.Terms, e.Promised()
	b := exactBill{big.NewRat(int64(t.FixedCharge), int64(len(l.day.Entries))), whole(0), whole(0)}
	for slot, w := range chain.Unpack(e.Watts) {
		b.energy = add(b.energy, mul(kilo(max(0, w)), l.buy[slot]), mul(kilo(min(0, w)), l.sell[slot]))
		off := w - promised[slot]
		if share := mul(kilo(off), l.fine[slot]); share.Sign() > 0 {
			b.penalty = add(b.penalty, share)
		} else if !e.Missing {
			earning := kilo(min(max(off, -connectionW), connectionW))
			b.reward = add(b.reward, mul(earning, l.fine[slot], big.NewRat(-int64(t.RewardShare), chain.ShareUnits)))
		}
	}
	if e.Missing {
		b.penalty = add(b.penalty, l.forfeit(chain.Unpack(e.Baseline), connectionW))
	}
	return b
}

func (l *ledger) forfeit(baseline []int64, connectionW int64) *big.Rat {
	t, strayed, dearest := l.day.Terms, whole(0), whole(0)
	for slot, w := range baseline {
		buy, sell, _ := chain.Prices(l.day.Tariff, slot)
		_, _, quadratic := l.tariff(slot)
		stray := connectionW + max(w, -w)
		if price := add(l.price(max(buy, -sell), chain.PriceUnits), mul(quadratic, kilo(l.bought[slot]+stray))); price.Cmp(dearest) > 0 {
			dearest = price
		}
		strayed = add(strayed, kilo(stray))
	}
	local := l.price(int64(t.LocalPrice), chain.PriceUnits)
	return add(mul(strayed, add(dearest, local, l.price(int64(2*t.PenaltyPrice), chain.PriceUnits))), mul(l.allSold, local))
}
