package compare

import (
	"fmt"
	"slices"

	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

const (
	daysPerYear = 365
	// leastDaysForAYear is what is left of a year when meters lack its first and last days.
	leastDaysForAYear = 350
	// negligibleGain is half a cent, which two decimals do not show.
	negligibleGain = 0.005
)

// Comparison holds cases against the first of them.
type Comparison struct {
	Cases []Case
	// Investments is nil, or has what each case after the first costs to build.
	Investments []float64
	// Investor, unless it is empty, is the member whose gain alone pays the investments back.
	Investor string
}

// Check refuses a payback time that would mean nothing.
func (c Comparison) Check() error {
	if c.Investments == nil {
		return nil
	}

	first := c.Cases[0]
	for _, other := range c.Cases[1:] {
		if !other.hasDaysOf(first) {
			return input.Errorf("", 0, "%q and %q cover different days, so they give no payback time",
				first.Name, other.Name)
		}
		_, isMember := other.costOf(c.Investor)
		if c.Investor != "" && !isMember {
			return input.Errorf("", 0, "%q has no bill for the investor %q", other.Name, input.Clip(c.Investor))
		}
	}
	if c.Investor != "" && first.Members == nil {
		return input.Errorf("", 0, "%q has no bills, so the investor's gain is not known", first.Name)
	}
	return nil
}

func (c *Case) hasDaysOf(other Case) bool {
	startsAlike := c.Start == other.Start || c.Start == "" || other.Start == ""
	return startsAlike && c.Days == other.Days
}

// Caveats are the ways in which the cases do not compare like with like.
func (c Comparison) Caveats() []string {
	var caveats []string
	add := func(format string, args ...any) { caveats = append(caveats, fmt.Sprintf(format, args...)) }

	first := c.Cases[0]
	for _, other := range c.Cases[1:] {
		if !other.hasDaysOf(first) {
			add("%q and %q cover different days.", first.Name, other.Name)
		}
		if other.IsLived != first.IsLived {
			add("Of %q and %q, one was lived and the other only planned.", first.Name, other.Name)
		}
		if first.Members != nil && other.Members != nil && !slices.Equal(first.memberNames(), other.memberNames()) {
			add("%q and %q have different members; each total counts all of its own.", first.Name, other.Name)
		}
	}
	for _, each := range c.Cases {
		if each.Members == nil {
			add("%q has no bills for its members; plan its scenario again to get them.", each.Name)
		}
	}
	if c.Investments != nil && first.Days < leastDaysForAYear {
		add("The payback time takes %d of the year's days for all of them. Seasons can change it greatly.", first.Days)
	}
	return caveats
}

// memberNames are sorted.
func (c *Case) memberNames() []string {
	var names []string
	for _, member := range c.Members {
		names = append(names, member.Name)
	}
	slices.Sort(names)
	return names
}

// yearlyGain is what a case saves the investor, or the community, in a year of such days.
func (c Comparison) yearlyGain(other Case) float64 {
	first := c.Cases[0]
	gain := first.Total - other.Total
	if c.Investor != "" {
		// A member that is new, such as a shared battery, had no cost before.
		before, _ := first.costOf(c.Investor)
		after, _ := other.costOf(c.Investor)
		gain = before - after
	}
	return gain * daysPerYear / float64(other.Days)
}

// Payback is how a case earns what it costs to build.
type Payback struct {
	Investment  float64 `json:"investment"`
	GainPerYear float64 `json:"gain_per_year"`
	// Years is nil if it never does.
	Years *float64 `json:"years"`
}

// Payback is that of the case at a place. It is nil for the first, and without investments.
func (c Comparison) Payback(place int) *Payback {
	if c.Investments == nil || place == 0 {
		return nil
	}
	payback := &Payback{Investment: c.Investments[place-1], GainPerYear: c.yearlyGain(c.Cases[place])}
	if payback.GainPerYear >= negligibleGain {
		payback.Years = new(payback.Investment / payback.GainPerYear)
	}
	return payback
}

// CommunityTable has a column for each case.
func (c Comparison) CommunityTable() report.Table {
	first := c.Cases[0]
	table := report.Table{c.row("community", func(each Case) string { return each.Name })}
	addRow := func(title string, decimals int, value func(Case) float64) {
		table = append(table, c.row(title, func(each Case) string { return report.Fixed(value(each), decimals) }))
	}

	addRow("days", 0, func(each Case) float64 { return float64(each.Days) })
	addRow("cost", 2, func(each Case) float64 { return each.Total })
	addRow("gain", 2, func(each Case) float64 { return first.Total - each.Total })
	addRow("net import, kWh", 1, func(each Case) float64 { return each.Figures.ImportKWh })
	addRow("net export, kWh", 1, func(each Case) float64 { return each.Figures.ExportKWh })
	addRow("peak, kW", 1, func(each Case) float64 { return each.Figures.PeakKW })
	addRow("exports shared, %", 1, func(each Case) float64 { return 100 * each.Figures.LocalUse })
	addRow("discomfort, K·h", 1, func(each Case) float64 { return each.Figures.DiscomfortKH })
	return append(table, c.paybackRows()...)
}

func (c Comparison) row(title string, cell func(Case) string) []string {
	row := []string{title}
	for _, each := range c.Cases {
		row = append(row, cell(each))
	}
	return row
}

// paybackRows count no interest, no upkeep and no change of prices.
func (c Comparison) paybackRows() report.Table {
	if c.Investments == nil {
		return nil
	}

	costs := []string{"investment", ""}
	gains := []string{"gain in a year", ""}
	times := []string{"payback, years", ""}
	if c.Investor != "" {
		gains[0] = "the investor's gain in a year"
	}
	for i := 1; i < len(c.Cases); i++ {
		payback := c.Payback(i)
		years := "never"
		if payback.Years != nil {
			years = report.Fixed(*payback.Years, 1)
		}
		costs = append(costs, report.Fixed(payback.Investment, 2))
		gains = append(gains, report.Fixed(payback.GainPerYear, 2))
		times = append(times, years)
	}
	return report.Table{costs, gains, times}
}

// MembersTable has each member's cost in every case, and then its gain in each after the first.
func (c Comparison) MembersTable() report.Table {
	header := c.row("member's cost", func(each Case) string { return each.Name })
	for _, other := range c.Cases[1:] {
		header = append(header, "gain in "+other.Name)
	}

	costs := c.costsByMember()
	table := report.Table{header}
	for _, member := range c.allMembers() {
		row := []string{member}
		for _, cost := range costs[member] {
			row = append(row, spell(cost))
		}
		before := costs[member][0]
		for _, after := range costs[member][1:] {
			var gain *float64
			if before != nil && after != nil {
				gain = new(*before - *after)
			}
			row = append(row, spell(gain))
		}
		table = append(table, row)
	}
	return table
}

// costsByMember has a cost for each case, which is nil where the member is not in it.
func (c Comparison) costsByMember() map[string][]*float64 {
	costs := map[string][]*float64{}
	for i, each := range c.Cases {
		for _, member := range each.Members {
			if costs[member.Name] == nil {
				costs[member.Name] = make([]*float64, len(c.Cases))
			}
			costs[member.Name][i] = &member.Cost
		}
	}
	return costs
}

// allMembers are in the order in which they first appear.
func (c Comparison) allMembers() []string {
	var names []string
	isListed := map[string]bool{}
	for _, each := range c.Cases {
		for _, member := range each.Members {
			if !isListed[member.Name] {
				isListed[member.Name] = true
				names = append(names, member.Name)
			}
		}
	}
	return names
}

func spell(money *float64) string {
	if money == nil {
		return ""
	}
	return report.Fixed(*money, 2)
}
