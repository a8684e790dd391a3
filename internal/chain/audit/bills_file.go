package audit

import (
	"math"
	"strings"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// The columns of bills.csv. The amounts of Row.amounts follow the day and the member.
const (
	dayColumn = iota
	memberColumn
	firstAmountColumn
)

// amountTolerance, in chain.MoneyUnits, allows for reading a decimal number into a float64, and for nothing else.
const amountTolerance = 0.25

var billsColumns = strings.Split(results.BillsHeader, ",")

// requiredColumns are those of every release. They end with the total.
const requiredColumns = 6

// CompareBills checks that a bills.csv holds exactly the chain's bills, in any order. The file may have been through a
// spreadsheet. What differs is added to the finding; an error means that the file is not a table of bills.
func (f *Finding) CompareBills(path string) error {
	sheet, err := series.Open(path)
	if err != nil {
		return err
	}
	columns := 0
	if len(sheet.Rows) > 0 {
		columns = knownColumns(sheet.Rows[0].Cells)
	}
	if columns < requiredColumns {
		return input.Errorf(path, 1, "the header must be %s", results.BillsHeader)
	}

	unlisted := map[string]Row{}
	for _, bill := range f.Rows {
		unlisted[bill.key()] = bill
	}

	for _, listed := range sheet.Rows[1:] {
		key := billKey(listed.Cell(dayColumn), listed.Cell(memberColumn))
		bill, found := unlisted[key]
		if !found {
			f.addDifference("%s:%d: the chain has no such bill, or it is listed twice", path, listed.Line)
			continue
		}
		delete(unlisted, key)
		f.compareAmounts(path, listed, bill.amounts()[:columns-firstAmountColumn])
	}

	for _, bill := range f.Rows {
		if _, missing := unlisted[bill.key()]; missing {
			f.addDifference("%s: the bill of %q for %s is missing", path, bill.Member, bill.Date)
		}
	}
	return nil
}

// knownColumns counts the cells at the start of a header that are those of bills.csv, whatever their case. A user may
// have added others after them.
func knownColumns(cells []string) int {
	count := 0
	for count < min(len(cells), len(billsColumns)) && strings.EqualFold(cells[count], billsColumns[count]) {
		count++
	}
	return count
}

func (f *Finding) compareAmounts(path string, listed series.Row, amounts []int64) {
	for i, money := range amounts {
		column := firstAmountColumn + i
		cell := listed.Cell(column)
		if !spellsMoney(cell, money) {
			f.addDifference("%s:%d: %s is %s, and %s on the chain",
				path, listed.Line, billsColumns[column], input.Clip(cell), results.Money(money))
		}
	}
}

// spellsMoney tells whether a cell is an amount in coins, with a decimal point or a decimal comma.
func spellsMoney(cell string, money int64) bool {
	coins, isNumber := series.ParseNumber(strings.Replace(cell, ",", ".", 1), '.')
	if !isNumber {
		return false
	}
	return math.Abs(coins*chain.MoneyUnits-float64(money)) <= amountTolerance
}

func billKey(date, member string) string {
	return date + " " + member
}

// key names the bill as it reads back from a file, where the member's name is made safe for spreadsheets and trimmed.
func (r Row) key() string {
	return billKey(r.Date.String(), strings.TrimSpace(results.Inert(r.Member)))
}

// amounts are in the order of the file's columns. The count of slots is read like an amount of coins.
func (r Row) amounts() []int64 {
	total := r.Total()
	return []int64{r.Energy, r.Penalty, r.Reward, total, int64(r.EstimatedSlots) * chain.MoneyUnits, r.Held, r.Waived}
}
