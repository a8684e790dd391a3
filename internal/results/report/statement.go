package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/sharing"
)

const longDate = "2 January 2006"

// statementPage is what statement.html shows.
type statementPage struct {
	Member   string
	Lead     string
	Facts    []Fact
	Figures  []chart.Figure
	Sections []Section
}

// statementTerms are all that a statement knows of the run, so it cannot show anything of another member.
type statementTerms struct {
	// source is a sentence on where the figures come from.
	source   string
	byKeys   bool
	hasAlone bool
	// isPooled tells that what members receive comes out of the sum of all exports.
	isPooled bool
}

func statementTermsOf(r *results.Recorder) statementTerms {
	terms := statementTerms{byKeys: r.Community.Sharing != nil, hasAlone: r.Savings() != nil}
	terms.isPooled = !terms.byKeys || r.Community.Sharing.Rule == sharing.ProRata
	switch {
	case r.Summary.Chain != nil:
		terms.source = "The days were simulated, and billed on a chain."
	case r.Summary.Tracking != nil:
		terms.source = "Worked out by a simulation; this is not an invoice."
	case r.Community.MetersAreForecast:
		terms.source = "Worked out from forecasts, and not from what the meters read; this is not an invoice."
	default:
		terms.source = "Worked out from the given data and plans; this is not an invoice."
	}
	return terms
}

func (t statementTerms) page(s *results.Statement) statementPage {
	total := s.Total()
	page := statementPage{Member: s.Member}
	if total.Days == 0 {
		page.Lead = "You were not a member on any day of this run."
		return page
	}

	page.Lead = fmt.Sprintf("From %s to %s. %s A negative bill is income.",
		total.First.Format(longDate), total.Last.Format(longDate), t.source)
	page.Facts = t.facts(total)
	page.Figures = []chart.Figure{monthsChart(s).Figure(), usualDayChart(s, total.Days).Figure()}
	page.Sections = []Section{t.monthsSection(s), t.partsSection(total, s.OwnCost)}
	return page
}

func (t statementTerms) facts(total results.Period) []Fact {
	facts := []Fact{{Key: "bill", Label: "Your bill", Value: Fixed(total.Bill, 2), Note: "in the community"}}
	if t.hasAlone {
		saving := Fact{Key: "saving", Label: "You save", Value: Fixed(total.Alone-total.Bill, 2)}
		if (results.MemberSaving{Bill: total.Bill, Alone: total.Alone}).IsWorseOff() {
			saving.Note = "you pay more than alone"
		}
		alone := Fact{Key: "alone", Label: "Your bill alone", Value: Fixed(total.Alone, 2), Note: "with no community"}
		facts = append(facts, alone, saving)
	}

	received := Fact{Key: "received_kwh", Label: "From neighbours", Value: Fixed(total.ReceivedKWh, 1) + " kWh"}
	if total.ImportKWh > 0 {
		received.Note = Percent(total.ReceivedKWh/total.ImportKWh, 0) + " of what you took"
	}
	return append(facts, received)
}

func (t statementTerms) monthsSection(s *results.Statement) Section {
	header := []string{"month", "from neighbours, kWh", "from the grid, kWh", "to neighbours, kWh", "to the grid, kWh"}
	header = append(header, "bill")
	if t.hasAlone {
		header = append(header, "bill alone", "saving")
	}

	table := Table{header}
	for _, month := range s.Months {
		table = append(table, t.row(month.First.Format("January 2006"), month))
	}
	table = append(table, t.row("Total", s.Total()))

	section := Section{Title: "Month by month", Table: table}
	if t.isPooled {
		section.Note = "In each slot, all exports form a pool, your own too, and each import takes its part of that."
	}
	return section
}

func (t statementTerms) row(name string, p results.Period) []string {
	row := []string{name}
	for _, kWh := range energyParts(p.Energy) {
		row = append(row, Fixed(kWh, 1))
	}
	row = append(row, Fixed(p.Bill, 2))
	if t.hasAlone {
		row = append(row, Fixed(p.Alone, 2), Fixed(p.Alone-p.Bill, 2))
	}
	return row
}

// energyParts are the energy from neighbours, from the grid, to neighbours and to the grid.
func energyParts(e results.Energy) [4]float64 {
	return [4]float64{e.ReceivedKWh, e.ImportKWh - e.ReceivedKWh, e.GivenKWh, e.ExportKWh - e.GivenKWh}
}

// partsSection leaves out the parts of the bill that come to nothing.
func (t statementTerms) partsSection(total results.Period, ownCost float64) Section {
	type part struct {
		name   string
		amount float64
	}
	parts := []part{
		{"Your share of the community's energy bill", total.Bill - total.NetFines},
		{"Fines for leaving your plan, less rewards", total.NetFines},
	}
	if t.byKeys {
		charges := total.Charges
		parts = []part{
			{"Bought from your supplier", charges.ToSupplier},
			{"Bought from neighbours", charges.ToNeighbours},
			{"Grid fee on energy from neighbours", charges.Fee},
			{"Sold to your supplier", -charges.FromSupplier},
			{"Sold to neighbours", -charges.FromNeighbours},
			{"Your share of the fixed charge", total.Bill - charges.Total()},
		}
	}

	table := Table{{"part", "amount"}}
	for _, p := range parts {
		amount := Fixed(p.amount, 2)
		if amount != Fixed(0, 2) {
			table = append(table, []string{p.name, amount})
		}
	}
	table = append(table, []string{"Your bill", Fixed(total.Bill, 2)})
	section := Section{Title: "What the bill is made of", Table: table}
	if Fixed(ownCost, 2) != Fixed(0, 2) {
		section.Note = fmt.Sprintf("Your own contracts and devices, such as a demand charge or wear, cost %s besides. "+
			"The bill alone counts only what they would cost more or less.", Fixed(ownCost, 2))
	}
	return section
}

func monthsChart(s *results.Statement) chart.Bars {
	labelFormat := "Jan"
	const monthsOfYear = 12
	if len(s.Months) > monthsOfYear {
		labelFormat = "1/06"
	}

	var labels []string
	var energies []results.Energy
	for _, month := range s.Months {
		labels = append(labels, month.First.Format(labelFormat))
		energies = append(energies, month.Energy)
	}
	return energyBars("Your energy in each month", labels, energies, 1)
}

func usualDayChart(s *results.Statement, days int) chart.Bars {
	var labels []string
	for hour := range s.ByHour {
		labels = append(labels, strconv.Itoa(hour))
	}
	return energyBars("Your average day, by the hour", labels, s.ByHour[:], 1/float64(days))
}

// energyBars has imports above the axis and exports below it, each times a factor.
func energyBars(title string, labels []string, energies []results.Energy, factor float64) chart.Bars {
	layers := []chart.Layer{
		{Name: "from neighbours", Colour: chart.Blue},
		{Name: "from the grid", Colour: chart.Lighter(chart.Grey)},
		{Name: "to neighbours", Colour: chart.Orange},
		{Name: "to the grid", Colour: chart.Lighter(chart.Orange)},
	}
	directions := [4]float64{1, 1, -1, -1}
	for _, energy := range energies {
		for i, kWh := range energyParts(energy) {
			layers[i].Values = append(layers[i].Values, directions[i]*factor*kWh)
		}
	}

	// Less than this is what rounding leaves of nothing.
	const negligibleKWh = 1e-6
	isEmpty := func(layer chart.Layer) bool {
		return max(slices.Max(layer.Values), -slices.Min(layer.Values)) < negligibleKWh
	}
	return chart.Bars{Title: title, Unit: "kWh", Labels: labels, Layers: slices.DeleteFunc(layers, isEmpty)}
}
