package report

import (
	"context"
	"fmt"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
)

// maxWithoutSearch is the longest menu of members that can be taken in at a glance.
const maxWithoutSearch = 12

// Picker lets the reader choose one member of many. Only the first is drawn. The others are packed, and the page's
// script unpacks the one that is chosen, so that a thousand members do not slow the page down.
type Picker struct {
	Names []string

	view func(member int) MemberView
}

// MemberView is what the page shows of one member.
type MemberView struct {
	Note string `json:"note"`
	// Statement is the address of the member's statement, or empty if it has none.
	Statement string        `json:"statement"`
	Charts    []chart.Chart `json:"-"`
}

// HasSearch tells whether the menu needs a field that narrows it down. page.html calls it.
func (p Picker) HasSearch() bool {
	return len(p.Names) > maxWithoutSearch
}

// First is the member that the page starts with. page.html calls it.
func (p Picker) First() MemberView {
	return p.view(0)
}

// Figures are for a browser with no script, so they carry no data. page.html calls it.
func (v MemberView) Figures() ([]chart.Figure, error) {
	figures, err := Section{Charts: v.Charts}.Figures()
	for i := range figures {
		figures[i].Packed = ""
	}
	return figures, err
}

// Packed has each member's view, as script/members.js reads it. page.html calls it.
func (p Picker) Packed() ([]string, error) {
	type viewWithData struct {
		MemberView
		Data []chart.Data `json:"charts"`
	}

	// A packer is large, so the members share one for each core.
	packers := sync.Pool{New: func() any { return new(chart.Packer) }}
	packed := make([]string, len(p.Names))
	err := parallel.Each(context.Background(), len(packed), func(member int) (err error) {
		view := viewWithData{MemberView: p.view(member)}
		for _, c := range view.Charts {
			view.Data = append(view.Data, c.Data())
		}

		packer := packers.Get().(*chart.Packer)
		defer packers.Put(packer)
		packed[member], err = packer.Pack(view)
		return err
	})
	return packed, err
}

// pickerSections are none if the recorder has kept nothing of single members.
func pickerSections(r *results.Recorder) []Section {
	if r.Profiles.Plan == nil && r.Profiles.Actual == nil {
		return nil
	}

	// These go through all members, so they are worked out once.
	hasStrategies := HasStrategies(r)
	savings := r.Savings()
	files := statementFiles(r)
	picker := &Picker{}
	for _, member := range r.Community.Members {
		picker.Names = append(picker.Names, member.Name)
	}
	picker.view = func(member int) MemberView {
		view := MemberView{Note: memberNote(r, member, savings, hasStrategies)}
		view.Charts = []chart.Chart{meterChart(r, member, hasStrategies)}
		if hasStrategies {
			view.Charts = append(view.Charts, deviceCharts(r, member)...)
		}
		if files != nil {
			view.Statement = results.StatementsFolder + "/" + url.PathEscape(files[member])
		}
		return view
	}
	return []Section{{Title: "Pick a member", Note: reductionNote(r), Picker: picker}}
}

func memberNote(r *results.Recorder, member int, savings []results.MemberSaving, hasStrategies bool) string {
	all, livedOrPlanned := r.Members()
	figures := all[member]
	period := "Over the whole run"
	if hasStrategies {
		period += " as " + livedOrPlanned
	}
	note := fmt.Sprintf("%s, this member takes %s kWh, feeds in %s kWh and peaks at %s kW.",
		period, Fixed(figures.ImportKWh, 1), Fixed(figures.ExportKWh, 1), Fixed(figures.PeakKW, 1))
	if savings == nil {
		return note
	}
	return fmt.Sprintf("%s Its bill is %s, and would be %s alone.",
		note, Fixed(savings[member].Bill, 2), Fixed(savings[member].Alone, 2))
}

func meterChart(r *results.Recorder, member int, hasStrategies bool) chart.Chart {
	var lines []chart.Line
	if r.Profiles.Plan != nil {
		plan := r.Profiles.Plan[member]
		lines = append(lines, chart.Line{Name: "plan", Y: plan.HighKW, Low: plan.LowKW, Colour: chart.Blue})
	}
	if r.Profiles.Actual != nil {
		actual := r.Profiles.Actual[member]
		lines = append(lines, chart.Line{Name: "actual", Y: actual.HighKW, Low: actual.LowKW, Colour: chart.Orange})
	}
	if !hasStrategies {
		// Nothing is planned, so only what is billed matters.
		lines = lines[len(lines)-1:]
		lines[0].Name = "meter"
	}

	c := overSlots(r, r.Summary.Slots, "Power at the meter", "import, kW", lines...)
	if r.Profiles.Span > 0 {
		c = c.InSpans(r.Profiles.Edges())
	}
	return c
}

// reductionNote says what the recorder has left out of the members' charts. It is empty if that is nothing.
func reductionNote(r *results.Recorder) string {
	var reductions []string
	if r.Profiles.Span > 0 {
		reductions = append(reductions,
			"a meter shows only its lowest and highest power in every "+spanInWords(r.Profiles.Span))
	}
	days := r.FirstDays.Days
	switch {
	case !HasStrategies(r):
		// No devices are drawn.
	case r.FirstDays.Members < r.Summary.Members:
		reductions = append(reductions, fmt.Sprintf("devices are shown only for the first %s of the first %s",
			several(days, "day"), several(r.FirstDays.Members, "member")))
	case days < r.Summary.Days:
		reductions = append(reductions, "devices are shown only for the first "+several(days, "day"))
	}
	if reductions == nil {
		return ""
	}

	files := "devices.csv has every slot of every device."
	if r.Profiles.Plan == nil {
		files = "actual.csv has every slot of every device."
	} else if r.Profiles.Actual != nil {
		files = "devices.csv has every slot of every device as planned, and actual.csv as lived."
	}
	return "Detail is reduced to keep this page small: " + strings.Join(reductions, ", and ") + ". " + files
}

func spanInWords(span time.Duration) string {
	const hoursPerDay = 24
	hours := int(span.Hours())
	if hours < hoursPerDay {
		return several(hours, "hour")
	}
	return several(hours/hoursPerDay, "day")
}
