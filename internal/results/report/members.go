package report

import "github.com/gridmoot/gridmoot/internal/results"

// Bills has each member's bill as lived. It says what each would pay alone, if that is known.
func Bills(bills []results.Bill) Table {
	header := []string{"bills", "energy", "penalty", "reward", "total"}
	if bills[0].Alone != nil {
		header = append(header, "alone")
	}

	table := Table{header}
	for _, bill := range bills {
		row := []string{
			bill.Member,
			Fixed(bill.Energy, 2),
			Fixed(bill.Penalty, 2),
			Fixed(bill.Reward, 2),
			Fixed(bill.Total, 2),
		}
		if bill.Alone != nil {
			row = append(row, Fixed(*bill.Alone, 2))
		}
		table = append(table, row)
	}
	return table
}

func billsSection(s results.Summary) Section {
	table := Bills(s.Bills)
	table[0][0] = "member"
	table[0] = append(table[0], "")
	for i, bill := range s.Bills {
		remark := ""
		if bill.IsWorseOff() {
			remark = "worse off"
		}
		table[1+i] = append(table[1+i], remark)
	}

	source := "As charged on the chain."
	if s.Chain == nil {
		source = "By the contracts' rules, with no chain."
	}
	section := Section{Title: "Bills", Note: source + " A negative bill is income.", Table: table}
	return section.shortened(results.BillsFile)
}

// Meters sets the members side by side, each as if it had a grid meter of its own.
func Meters(r *results.Recorder) Table {
	members, livedOrPlanned := r.Members()
	hasPeakCharge := r.Community.Tariff.PeakPerKW > 0

	header := []string{"each meter, " + livedOrPlanned, "cost", "of it own", "peak kW", "self-consumption"}
	if hasPeakCharge {
		header = append(header, "peak charge")
	}
	table := Table{header}
	for i, figures := range members {
		selfConsumption := "-"
		if figures.GeneratedKWh > 0 {
			selfConsumption = Percent(figures.SelfConsumption, 1)
		}
		row := []string{
			r.Community.Members[i].Name,
			Fixed(figures.Cost(), 2),
			Fixed(figures.OwnCost, 2),
			Fixed(figures.PeakKW, 1),
			selfConsumption,
		}
		if hasPeakCharge {
			row = append(row, Fixed(figures.PeakCharge, 2))
		}
		table = append(table, row)
	}
	return table
}

func metersSection(r *results.Recorder) Section {
	section := Section{
		Title: "Members",
		Note: "Each member's imports and exports at its supplier's prices, or at the grid's if it has no supplier, " +
			"with its own costs and its share of a peak charge.",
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
