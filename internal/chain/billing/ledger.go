package billing

import (
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
)

const secondsPerHour = 3600

// Bill is what a member is charged for a day, in chain.MoneyUnits and unrounded. It pays Energy + Penalty − Reward.
type Bill struct {
	// Energy includes an equal share of the fixed charge. It is negative if the member earns more than it pays.
	Energy  *big.Rat
	Penalty *big.Rat
	Reward  *big.Rat
}

// Ledger holds what all of a day's bills depend on.
//
// Inside this package, a price is the money for one kW over one slot, so a price times a power is money.
type Ledger struct {
	day     *chain.Day
	terms   chain.Terms
	members int
	slots   []slotTotals
	// prices are what the day's rule makes of the slots.
	prices []memberPrices
	// buy, sell and onBaseline are the same prices, made quick to sum.
	buy, sell, onBaseline priceList
	// peakW is the day's highest import, and peakCharge what that adds to the charge of its period.
	peakW      int64
	peakCharge *big.Rat
	// equalShare is each member's part of the fixed charge, and of what the prices leave over or lack.
	equalShare *big.Rat
}

// slotTotals is the community in one slot.
type slotTotals struct {
	// boughtW sums the members that import, and soldW those that export. Neither is negative.
	boughtW int64
	soldW   int64
	// planW is the sum of the baselines, and bandW how far the total may be from it without fines.
	planW int64
	bandW int64
	// The grid's prices. quadraticPrice is added to importPrice for each kW that the community imports.
	importPrice    *big.Rat
	exportPrice    *big.Rat
	quadraticPrice *big.Rat
	// fineRate is the price of a member's error. See Ledger.fineRate.
	fineRate *big.Rat
	// In a slot that is at a new peak, peakShare is the price that collects the day's peak charge, and peakSlope is
	// what one more kW adds to it. They differ where earlier days have paid for a part of the peak.
	peakShare *big.Rat
	peakSlope *big.Rat
}

// netW is the community's power at the grid.
func (s slotTotals) netW() int64 {
	return s.boughtW - s.soldW
}

// gridCost is what the community pays for its imports.
func (s slotTotals) gridCost() *big.Rat {
	importKW := kW(max(0, s.netW()))
	return mul(importKW, add(s.importPrice, mul(s.quadraticPrice, importKW)))
}

// gridRevenue is what the community earns with its exports.
func (s slotTotals) gridRevenue() *big.Rat {
	exportKW := kW(max(0, -s.netW()))
	return mul(exportKW, s.exportPrice)
}

// NewLedger sums up a day whose statements have all been filed.
func NewLedger(day *chain.Day) *Ledger {
	return NewTwoWayLedger(day, nil)
}

// NewTwoWayLedger is NewLedger for meters that can import and export in one slot, which the contracts do not know of.
// twoWayW has, for any of the members, what went both in and out in each slot.
func NewTwoWayLedger(day *chain.Day, twoWayW [][]int64) *Ledger {
	l := &Ledger{
		day:     day,
		terms:   day.Terms,
		members: len(day.Entries),
		slots:   make([]slotTotals, day.Terms.Slots),
	}

	for _, entry := range day.Entries {
		for slot, watts := range chain.Unpack(entry.Watts) {
			l.slots[slot].boughtW += max(0, watts)
			l.slots[slot].soldW += max(0, -watts)
		}
	}

	if l.members > 1 {
		l.addTwoWay(twoWayW)
	}

	for slot := range l.slots {
		totals := &l.slots[slot]
		tariff := chain.PricesAt(day.Tariff, slot)
		totals.importPrice = l.price(tariff.Import, chain.PriceUnits)
		totals.exportPrice = l.price(tariff.Export, chain.PriceUnits)
		totals.quadraticPrice = l.price(tariff.Quadratic, chain.QuadraticUnits)
		totals.planW = day.Plan[slot]
		totals.bandW = day.Band[slot]
		totals.fineRate = l.fineRate(*totals)
	}

	l.chargePeak()
	l.prices = ruleOf(day.Terms)(l)
	for _, prices := range l.prices {
		l.buy = l.buy.with(prices.buy)
		l.sell = l.sell.with(prices.sell)
		l.onBaseline = l.onBaseline.with(prices.onBaseline)
	}
	l.equalShare = divOrZero(sub(l.Owed(), l.collected()), whole(int64(l.members)))
	return l
}

func (l *Ledger) addTwoWay(twoWayW [][]int64) {
	for _, own := range twoWayW {
		for slot, watts := range own {
			l.slots[slot].boughtW += watts
			l.slots[slot].soldW += watts
		}
	}
}

// collected is what all members together pay at the rule's prices.
func (l *Ledger) collected() *big.Rat {
	var boughtW, soldW []int64
	for _, slot := range l.slots {
		boughtW = append(boughtW, slot.boughtW)
		soldW = append(soldW, -slot.soldW)
	}
	used := add(value(boughtW, l.buy, l.sell), value(soldW, l.buy, l.sell))
	return add(used, value(l.day.Plan, l.onBaseline, l.onBaseline))
}

// price turns one of the contracts' prices per kWh into the money for one kW over one slot.
func (l *Ledger) price(units, unitsPerCoin int64) *big.Rat {
	coinsPerKWh := big.NewRat(units, unitsPerCoin)
	slotHours := big.NewRat(int64(l.terms.SlotSeconds), secondsPerHour)
	return mul(coinsPerKWh, slotHours, whole(chain.MoneyUnits))
}

// unsignedPrice is price for one of the terms or the limits, which may not fit an int64.
func (l *Ledger) unsignedPrice(units uint64) *big.Rat {
	return mul(new(big.Rat).SetUint64(units), l.price(1, chain.PriceUnits))
}

// localPrice is what the terms pay a member for its exports, on top of what the grid does.
func (l *Ledger) localPrice() *big.Rat {
	return l.unsignedPrice(l.terms.LocalPrice)
}

// dayTotals are the slots' totals, summed over the day.
type dayTotals struct {
	boughtKW    *big.Rat
	soldKW      *big.Rat
	gridCost    *big.Rat
	gridRevenue *big.Rat
}

func (l *Ledger) dayTotals() dayTotals {
	day := dayTotals{boughtKW: whole(0), soldKW: whole(0), gridCost: whole(0), gridRevenue: whole(0)}
	for _, slot := range l.slots {
		day.boughtKW = add(day.boughtKW, kW(slot.boughtW))
		day.soldKW = add(day.soldKW, kW(slot.soldW))
		day.gridCost = add(day.gridCost, slot.gridCost())
		day.gridRevenue = add(day.gridRevenue, slot.gridRevenue())
	}
	return day
}

// Owed is what the community owes the grid for the day, in chain.MoneyUnits. The energy bills add up to it.
func (l *Ledger) Owed() *big.Rat {
	day := l.dayTotals()
	fixedCharge := whole(int64(l.terms.FixedCharge))
	return add(sub(day.gridCost, day.gridRevenue), l.peakCharge, fixedCharge)
}

// Bill prices one of the day's entries. connectionW is the member's, from the registry.
func (l *Ledger) Bill(entry chain.Entry, connectionW int64) Bill {
	penalty, reward := l.fines(entry, connectionW)
	return Bill{Energy: l.energy(entry), Penalty: penalty, Reward: reward}
}

// TwoWay is what a member pays on top of its Bill's Energy, for power that it has both bought and sold. A lone
// member has nobody to trade with, so it has bought from the grid and sold to it.
func (l *Ledger) TwoWay(twoWayW []int64) *big.Rat {
	if l.members > 1 {
		return sub(value(twoWayW, l.buy, l.buy), value(twoWayW, l.sell, l.sell))
	}

	cost := whole(0)
	for slot, watts := range twoWayW {
		cost = add(cost, mul(kW(watts), sub(l.slots[slot].importPrice, l.slots[slot].exportPrice)))
	}
	return cost
}

// energy is a member's power and its baseline at the rule's prices, and its equal share of the rest.
func (l *Ledger) energy(entry chain.Entry) *big.Rat {
	used := value(chain.Unpack(entry.Watts), l.buy, l.sell)
	promised := value(chain.Unpack(entry.Baseline), l.onBaseline, l.onBaseline)
	return add(used, promised, l.equalShare)
}
