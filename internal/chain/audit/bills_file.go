package audit

import (
	"math"
	"strings"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// CompareBills checks that a bills.csv holds exactly the chain's bills.
func (f *Finding) CompareBills(path string) error {
	sheet, err := series.Open(path)
	if err != nil {
		return err
	}
	columns := strings.Split(results.BillsHeader, ",")
	if len(sheet.Rows) == 0 || len(sheet.Rows[0].Cells) < len(columns) || !strings.EqualFold(strings.Join(sheet.Rows[0].Cells[:len(columns)], ","), results.BillsHeader) {
		return input.Errorf(path, 1, "the header must be %s", results.BillsHeader)
	}
	key := func(day, member string) string { return day + " " + strings.TrimSpace(results.Inert(member)) }
	unseen := map[string]Row{}
	for _, row := range f.Rows {
		unseen[key(row.Date.String(), row.Member)] = row
	}
	for _, row := range sheet.Rows[1:] {
		name := row.Cell(0) + " " + row.Cell(1)
		bill, known := unseen[name]
		if delete(unseen, name); !known {
			f.differ("%s:%d: the chain has no such bill, or it is listed twice", path, row.Line)
			continue
		}
		for i, money := range []int64{bill.Energy, bill.Penalty, bill.Reward, bill.Energy + bill.Penalty - bill.Reward} {
			if x, ok := series.ParseNumber(strings.Replace(row.Cell(2+i), ",", ".", 1), '.'); !ok || math.Abs(x*chain.MoneyUnits-float64(money)) > 0.25 {
				f.differ("%s:%d: %s is %s, and %s on the chain", path, row.Line, columns[2+i], input.Clip(row.Cell(2+i)), results.Money(money))
			}
		}
	}
	for _, row := range f.Rows {
		if _, missing := unseen[key(row.Date.String(), row.Member)]; missing {
			f.differ("%s: the bill of %q for %s is missing", path, row.Member, row.Date)
		}
	}
	return nil
}
