package dashboard

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/status"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

const title = "Gridmoot live"

const minutesPerHour = 60

func waitingPage() report.Page {
	return report.Page{Title: title, Lead: "Waiting for the chain.", Live: true}
}

// buildPage shows a view of the chain. state must have been read from that view.
func buildPage(view *chain.View, state *status.Status) report.Page {
	page := report.Page{
		Title: title,
		Lead:  fmt.Sprintf("Block %d. Settled days: %d.", state.Block, state.SettledDays),
		Live:  true,
	}

	if len(state.Days) > 0 {
		current := currentDay(state.Days)
		day := state.Days[current]
		date := view.Dates()[current]

		page.Facts = dayFacts(day)
		page.Sections = []report.Section{
			{Title: day.Day, Charts: dayCharts(view.Days[date])},
			daysSection(state.Days),
		}
	}
	page.Sections = append(page.Sections, membersSection(state, len(view.Members)))
	return page
}

// currentDay is the index of the first day that is not settled or, if all are, of the last.
func currentDay(days []status.Day) int {
	for i, day := range days {
		if day.Phase != chain.Settled.String() {
			return i
		}
	}
	return len(days) - 1
}

func dayFacts(day status.Day) []report.Fact {
	gap := "none yet"
	if day.Gap != nil {
		gap = report.Percent(*day.Gap, 2)
	}
	lead := cmp.Or(day.Lead, "nobody yet")
	outOfBand := fmt.Sprint(day.OutOfBand, " outside the band")

	return []report.Fact{
		{Key: "phase", Label: "Phase", Value: day.Phase, Note: day.Day},
		{Key: "round", Label: "Round", Value: fmt.Sprint(day.Round), Note: "led by " + lead},
		{Key: "gap", Label: "Certified gap", Value: gap},
		{Key: "slot", Label: "Slot", Value: outOf(day.Slot, day.Slots), Note: outOfBand},
		{Key: "heard", Label: "Members heard", Value: outOf(day.Heard, day.Members)},
	}
}

func outOf(part, whole int) string {
	return fmt.Sprintf("%d/%d", part, whole)
}

func daysSection(days []status.Day) report.Section {
	table := report.Table{
		{"day", "phase", "rounds", "slots", "outside the band", "owed to the grid", "late", "estimated"},
	}
	for _, day := range days {
		var estimated []string
		for _, estimate := range day.Estimated {
			estimated = append(estimated, estimate.Member)
		}
		table = append(table, []string{
			day.Day,
			day.Phase,
			fmt.Sprint(day.Round),
			outOf(day.Slot, day.Slots),
			fmt.Sprint(day.OutOfBand),
			report.Fixed(day.Owed, 2),
			cmp.Or(strings.Join(day.Late, ", "), "nobody"),
			cmp.Or(strings.Join(estimated, ", "), "nobody"),
		})
	}
	return report.Section{Title: "Days", Table: table}
}

// membersSection lists the members whose balances were read, which may be fewer than are registered.
func membersSection(state *status.Status, registered int) report.Section {
	table := report.Table{
		{"member", "balance", "debt", "state", "held"},
		{"(operator)", report.Fixed(state.OperatorBalance, 2), "", "", ""},
	}
	for _, m := range state.Members {
		table = append(table, []string{
			m.Name, report.Fixed(m.Balance, 2), report.Fixed(m.Debt, 2), m.State(), report.Fixed(m.Held, 2),
		})
	}

	section := report.Section{Title: "Members", Table: table}
	if registered > len(state.Members) {
		section.Note = fmt.Sprintf("The first %d of %d; gridmoot status lists them all.",
			len(state.Members), registered)
	}
	return section
}

// dayCharts draws as much as a day has so far: its rounds, and then its plan.
func dayCharts(day *chain.Day) []chart.Chart {
	var charts []chart.Chart
	rounds, err := day.ReplayRounds()
	if err == nil && len(rounds.History()) > 1 {
		charts = append(charts, report.Convergence(rounds.History()))
	}
	if day.Plan != nil {
		charts = append(charts, trackingChart(day))
	}
	return charts
}

// trackingChart sets the slots that have been reported against the plan and its band.
func trackingChart(day *chain.Day) chart.Chart {
	slots := len(day.Plan)
	planKW := make([]float64, slots)
	bandKW := make([]float64, slots)
	actualKW := make([]float64, slots)
	for slot := range slots {
		planKW[slot] = units.KW(day.Plan[slot])
		bandKW[slot] = units.KW(day.Band[slot])
		actualKW[slot] = math.NaN()
		if reading, reported := day.Readings[slot]; reported {
			actualKW[slot] = units.KW(reading.TotalW)
		}
	}

	// The chain knows no time zone, so the axis counts from a midnight in UTC, on whose day no clock changes.
	midnight, _ := time.Parse(time.DateOnly, day.Date.String())
	step := time.Duration(day.Terms.SlotSeconds) * time.Second

	c := chart.OverTime("Plan against actual", "import, kW", midnight, step, slots,
		chart.Line{Name: "plan, with its band", Y: planKW, Spread: bandKW, Colour: chart.Blue},
		chart.Line{Name: "actual", Y: actualKW, Colour: chart.Orange},
	)
	c.XLabel = "time since local midnight"
	c.FormatX = func(slot float64) string {
		minutes := int(slot * step.Minutes())
		return fmt.Sprintf("%d h %02d min after midnight, slot %v",
			minutes/minutesPerHour, minutes%minutesPerHour, slot)
	}
	return c
}
