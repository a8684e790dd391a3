package results

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// microsPerUnit is the number of the chain's money units in one unit of the currency.
const microsPerUnit = 1_000_000

// Money formats an amount in millionths exactly, with six decimals.
func Money(micros int64) string {
	sign := ""
	if micros < 0 {
		sign = "-"
		micros = -micros
	}
	return fmt.Sprintf("%s%d.%06d", sign, micros/microsPerUnit, micros%microsPerUnit)
}

// add counts one day's bill.
func (b *Bill) add(day DayBill) {
	b.Energy = addMicros(b.Energy, day.Energy)
	b.Penalty = addMicros(b.Penalty, day.Penalty)
	b.Reward = addMicros(b.Reward, day.Reward)
	b.Total = addMicros(b.Total, day.Total())
}

// setAlone compares the bill with what the member would pay alone.
func (b *Bill) setAlone(alone float64) {
	b.Alone = &alone
	b.WorseOff = new(MemberSaving{Bill: b.Total, Alone: alone}.IsWorseOff())
}

// IsWorseOff tells whether the member is known to pay more than it would alone.
func (b Bill) IsWorseOff() bool {
	return b.WorseOff != nil && *b.WorseOff
}

// addMicros adds in whole millionths, so that rounding errors do not build up over the days.
func addMicros(total float64, micros int64) float64 {
	return (math.Round(total*microsPerUnit) + float64(micros)) / microsPerUnit
}

// BillRow is a row of bills.csv.
func BillRow(date, member string, bill DayBill) string {
	cells := []string{
		date,
		textCell(member),
		Money(bill.Energy),
		Money(bill.Penalty),
		Money(bill.Reward),
		Money(bill.Total()),
		strconv.Itoa(bill.EstimatedSlots),
		Money(bill.Held),
		Money(bill.Waived),
	}
	return strings.Join(cells, ",")
}
