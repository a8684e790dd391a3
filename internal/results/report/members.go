package report

import "github.com/gridmoot/gridmoot/internal/results"

func billsSection(bills []results.Bill) Section {
	table := Table{{"member", "total", "alone", "energy", "penalty", "reward", ""}}
	for _, bill := range bills {
		remark := ""
		if bill.WorseOff {
			remark = "worse off"
		}
		table = append(table, []string{
			bill.Member,
			Fixed(bill.Total, 2),
			Fixed(bill.Alone, 2),
			Fixed(bill.Energy, 2),
			Fixed(bill.Penalty, 2),
			Fixed(bill.Reward, 2),
			remark,
		})
	}

	section := Section{Title: "Bills", Note: "As charged on the chain. A negative bill is income.", Table: table}
	return section.shortened(results.BillsFile)
}

// Meters sets the members side by side, each as if it had a grid meter of its own.
func Meters(r *results.Recorder) Table {
	members, livedOrPlanned := r.Members()

	table := Table{{"each meter, " + livedOrPlanned, "cost", "of it own", "peak kW", "self-consumption"}}
	for i, figures := range members {
		selfConsumption := "-"
		if figures.GeneratedKWh > 0 {
			selfConsumption = Percent(figures.SelfConsumption, 1)
		}
		table = append(table, []string{
			r.Community.Members[i].Name,
			Fixed(figures.GridCost+figures.OwnCost, 2),
			Fixed(figures.OwnCost, 2),
			Fixed(figures.PeakKW, 1),
			selfConsumption,
		})
	}
	return table
}

func metersSection(r *results.Recorder) Section {
	section := Section{
		Title: "Members",
		Note:  "Each member's imports and exports at the grid's prices, plus its own costs.",
		Table: Meters(r),
	}
	return section.shortened(results.MembersFile)
}

func ownCostsSection(s results.Summary) Section {
	header := []string{"member", "device or term", "planned"}
	if s.Actual != nil {
		header = append(header, "lived")
	}

	table := Table{header}
	for _, cost := range s.OwnCosts {
		row := []string{cost.Member, cost.Item, Fixed(cost.Planned, 2)}
		if cost.Actual != nil {
			row = append(row, Fixed(*cost.Actual, 2))
		}
		table = append(table, row)
	}

	section := Section{Title: "Own costs", Note: "These are not in the bills on the chain.", Table: table}
	return section.shortened(results.SummaryFile)
}
