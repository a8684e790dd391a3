package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
)

const mostRows = 1000

// Fixed spells a figure with so many decimals.
func Fixed(x float64, decimals int) string {
	if math.Abs(x) < math.Pow(10, -float64(decimals))/2 {
		x = 0
	}
	return fmt.Sprintf("%.*f", decimals, x)
}

// Percent spells a share.
func Percent(share float64, decimals int) string { return Fixed(100*share, decimals) + "%" }

// power is the community's power under each strategy.
func power(r *results.Recorder) chart.Chart {
	lines := []chart.Line{
		{Name: "thermostats", Y: r.Thermostat.PowerKW, Colour: chart.Grey},
		{Name: "alone", Y: r.Individual.PowerKW, Colour: chart.Orange},
		{Name: "cooperative", Y: r.Plan.PowerKW, Colour: chart.Blue},
	}
	if r.Summary.Actual != nil {
		lines = lines[1:] // the thermostats met other weather than the plans
	}
	const mostDays = 31 // beyond which single slots cannot be told apart
	if r.Summary.Days <= mostDays {
		return overRun(r, "Community power", "import, kW", lines...)
	}
	c := r.Community.Calendar
	for i, line := range lines {
		lines[i].Y = nil
		for day := range r.Summary.Days {
			powers := line.Y[c.DayStart(day):c.DayStart(day+1)]
			lines[i].Y = append(lines[i].Y, slices.Repeat([]float64{slices.Max(powers)}, len(powers))...)
		}
	}
	return overRun(r, "Community power, each day's peak", "import, kW", lines...)
}

func limits(r *results.Recorder) chart.Chart {
	return overRun(r, "Against the grid's limits", "import, kW", slices.DeleteFunc([]chart.Line{
		{Name: "plan", Y: r.Plan.PowerKW, Colour: chart.Blue}, {Name: "actual", Y: r.Actual.PowerKW, Colour: chart.Orange},
		{Name: "ceiling", Y: r.CeilingKW, Colour: chart.Black, Dashed: true}, {Name: "floor", Y: r.FloorKW, Colour: chart.Green, Dashed: true},
	}, func(l chart.Line) bool { return !hasValues(l.Y) })...)
}

func overRun(r *results.Recorder, title, unit string, lines ...chart.Line) chart.Chart {
	c := r.Community.Calendar
	return chart.OverTime(title, unit, c.Time(0), c.Step(), len(lines[0].Y), lines...)
}

// Convergence is the cost and the bound, round by round.
func Convergence(history []consensus.Progress) chart.Chart {
	var cost, bound []float64
	for _, p := range history {
		cost, bound = append(cost, p.Cost), append(bound, p.Bound)
	}
	return chart.OverRounds("Convergence", "cost", len(history),
		chart.Line{Name: "plan", Y: cost, Colour: chart.Blue}, chart.Line{Name: "lower bound", Y: bound, Colour: chart.Green, Dashed: true})
}

// Run is the report of run and plan.
func Run(r *results.Recorder, name string) Page {
	s, tariff := r.Summary, r.Community.Tariff
	gap := Fact{"gap", "Certified gap", Percent(s.Gap, 2), "lower bound " + Fixed(s.LowerBound, 2)}
	if s.NoBound != "" {
		gap.Value, gap.Note = "none", s.NoBound
	}
	page := Page{
		Title: "Gridmoot: " + name,
		Lead: fmt.Sprintf("Members: %d. Days: %d from %s, in %s. Protocol %s, seed %d, version %s.",
			s.Members, s.Days, r.Community.Calendar.Date(0), r.Community.Calendar.Time(0).Location(), s.Protocol, s.Seed, s.Gridmoot),
		Facts: []Fact{
			{"cost", "Cost", Fixed(s.Cost, 2), "alone " + Fixed(s.Individual.Cost, 2)},
			{"peak_kw", "Peak, kW", Fixed(s.PeakKW, 1), "alone " + Fixed(s.Individual.PeakKW, 1)},
			{"par", "Peak over average", Fixed(s.PAR, 2), "alone " + Fixed(s.Individual.PAR, 2)},
			{"local_use", "Local use", Percent(s.LocalUse, 1), "alone " + Percent(s.Individual.LocalUse, 1)},
			gap,
			{"rounds", "Rounds", fmt.Sprint(s.Rounds), "the most in a day"},
		},
		Sections: []Section{{Title: "The plan", Charts: []chart.Chart{
			power(r),
			overRun(r, "Grid prices", "per kWh",
				chart.Line{Name: "import", Y: tariff.Import[:s.Slots], Colour: chart.Blue}, chart.Line{Name: "export", Y: tariff.Export[:s.Slots], Colour: chart.Green}),
			Convergence(r.Opening.History),
		}}, strategies(s)},
	}
	if r.Community.HasRequests {
		page.Sections[0].Charts = append(page.Sections[0].Charts, limits(r))
	}
	if t := s.Tracking; t != nil {
		plan := &page.Sections[0]
		plan.Charts = append(plan.Charts, overRun(r, "Plan against actual", "import, kW",
			chart.Line{Name: "plan, with its band", Y: r.Plan.PowerKW, Spread: r.BandKW, Colour: chart.Blue}, chart.Line{Name: "actual", Y: r.Actual.PowerKW, Colour: chart.Orange}))
		plan.Note = fmt.Sprintf("Lived with %s tracking: %s kW of RMS error, and %d of %d slots outside the band.", t.Mode, Fixed(t.RMSErrorKW, 2), t.SlotsOutOfBand, s.Slots)
		page.Sections = append(page.Sections, bills(s.Bills))
	}
	if r.MembersDiffer() {
		page.Sections = append(page.Sections, meterSections(r)...)
	}
	page.Sections = append(page.Sections, members(r), violations("Targets that the plan misses", s.Violations))
	if s.Tracking != nil {
		page.Sections = append(page.Sections, violations("Targets missed as lived", s.Tracking.Violations))
	}
	return page
}

func strategies(s results.Summary) Section {
	table := Table{{"", "cost", "peak, kW", "load factor", "ramping, kW", "self-sufficiency", "discomfort, K·h"}}
	if s.CarbonKg != nil {
		table[0] = append(table[0], "carbon, kg")
	}
	for _, f := range s.Strategies() {
		row := []string{
			f.Name, Fixed(f.Cost, 2), Fixed(f.PeakKW, 1), Fixed(f.LoadFactor, 2),
			Fixed(f.RampingKW, 0), Percent(f.SelfSufficiency, 0), Fixed(f.DiscomfortKH, 1),
		}
		if f.CarbonKg != nil {
			row = append(row, Fixed(*f.CarbonKg, 1))
		}
		table = append(table, row)
	}
	return Section{Title: "Strategies", Table: table}
}

func cut(section Section, file string) Section {
	if len(section.Table) > mostRows+1 {
		section.Note += fmt.Sprintf(" These are the first %d of %d; %s has them all.", mostRows, len(section.Table)-1, file)
		section.Table = section.Table[:mostRows+1]
	}
	return section
}

func bills(all []results.Bill) Section {
	table := Table{{"member", "total", "alone", "energy", "penalty", "reward", ""}}
	for _, b := range all {
		table = append(table, []string{
			b.Member, Fixed(b.Total, 2), Fixed(b.Alone, 2), Fixed(b.Energy, 2), Fixed(b.Penalty, 2), Fixed(b.Reward, 2), map[bool]string{true: "worse off"}[b.WorseOff],
		})
	}
	return cut(Section{Title: "Bills", Note: "As charged on the chain. A negative bill is income.", Table: table}, "bills.csv")
}

func violations(title string, all []results.Violation) Section {
	if len(all) == 0 {
		return Section{Title: title, Note: "None."}
	}
	table := Table{{"member", "device", "limit", "worst", "first at"}}
	for _, v := range all {
		table = append(table, []string{v.Member, v.Device, v.Limit, Fixed(v.Worst, 2) + " " + v.Unit, v.FirstTime})
	}
	return cut(Section{Title: title, Table: table}, "summary.json")
}
