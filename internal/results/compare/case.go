// Package compare sets runs side by side, for the community and for each member.
//
// Each run becomes a [Case], by [FromRun] or [FromFolder]. A [Comparison] holds the later cases against the first.
package compare

import (
	"bytes"
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// Case is what a comparison needs of one run. Its figures are those of cooperation.
type Case struct {
	Name string
	// Start is the first date, or empty if it is not known.
	Start string
	Days  int
	// IsLived tells whether the figures are as lived, and not as planned.
	IsLived bool
	// Total is what the community pays in all.
	Total   float64
	Figures results.Figures
	// Members is nil for results that have no bills.
	Members []MemberCost
}

// MemberCost is a member's bill, with what its own devices and terms cost it besides.
type MemberCost struct {
	Name string
	Cost float64
}

// FromRun takes a run that has followed the cooperative strategy.
func FromRun(name string, r *results.Recorder) Case {
	c := fromSummary(name, r.Summary)
	c.Start = r.Community.Calendar.Date(0)
	for _, statement := range r.Statements {
		c.Members = append(c.Members, MemberCost{Name: statement.Member, Cost: statement.Total().Bill})
	}
	c.addOwnCosts(r.Summary)
	return c
}

// FromFolder reads the results of any release. It leaves Start to the caller.
func FromFolder(name, dir string) (Case, error) {
	path := filepath.Join(dir, results.SummaryFile)
	var summary results.Summary
	if err := input.ReadJSON(path, results.Version, &summary); err != nil {
		return Case{}, err
	}
	if summary.Controlled != nil {
		return Case{}, input.Errorf(path, 0, "these results are a controller's; only cooperative ones can be compared")
	}
	if !summary.Cooperates() || summary.Days < 1 {
		return Case{}, input.Errorf(path, 0, "these results have no day of the strategy cooperative")
	}

	c := fromSummary(name, summary)
	for _, bill := range summary.Bills {
		c.Members = append(c.Members, MemberCost{Name: bill.Member, Cost: bill.Total})
	}
	if c.Members == nil {
		var err error
		c.Members, err = readPlannedBills(filepath.Join(dir, results.SavingsFile))
		if err != nil {
			return Case{}, err
		}
	}
	c.addOwnCosts(summary)
	return c, nil
}

func fromSummary(name string, s results.Summary) Case {
	c := Case{Name: name, Days: s.Days, Figures: s.Figures, Total: s.Cost}
	if s.Actual != nil {
		c.IsLived = true
		c.Figures = *s.Actual
		c.Total = s.Actual.Cost
	}
	if lived, ok := s.Lived[results.Cooperative]; ok {
		c.Total = lived.Total
	}
	return c
}

func (c *Case) addOwnCosts(s results.Summary) {
	ownCosts := map[string]float64{}
	for _, own := range s.OwnCosts {
		if own.Actual != nil {
			ownCosts[own.Member] += *own.Actual
		} else {
			ownCosts[own.Member] += own.Planned
		}
	}
	for i, member := range c.Members {
		c.Members[i].Cost += ownCosts[member.Name]
	}
}

// readPlannedBills gives nil if there is no such file, as in the plans of the first release.
func readPlannedBills(path string) ([]MemberCost, error) {
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		return nil, nil
	}
	data, err := input.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return parseBills(path, data)
}

func parseBills(path string, data []byte) ([]MemberCost, error) {
	const advice = "the file must be as Gridmoot wrote it"
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		return nil, input.Errorf(path, 0, "%v; %s", err, advice)
	}
	if len(rows) == 0 || len(rows[0]) < 2 || !slices.Equal(rows[0][:2], []string{"member", "bill"}) {
		return nil, input.Errorf(path, 1, "the header does not start with member,bill; %s", advice)
	}

	var members []MemberCost
	for i, row := range rows[1:] {
		bill, err := strconv.ParseFloat(row[1], 64)
		if err != nil || math.IsNaN(bill) || math.IsInf(bill, 0) {
			return nil, input.Errorf(path, i+2, "the bill %q is not a number; %s", input.Clip(row[1]), advice)
		}
		members = append(members, MemberCost{Name: withoutGuard(row[0]), Cost: bill})
	}
	return members, nil
}

// withoutGuard undoes results.Inert.
func withoutGuard(cell string) string {
	name := strings.TrimPrefix(cell, "'")
	if results.Inert(name) == cell {
		return name
	}
	return cell
}

// costOf is false for a member that the case does not have.
func (c *Case) costOf(member string) (cost float64, isMember bool) {
	i := slices.IndexFunc(c.Members, func(m MemberCost) bool { return m.Name == member })
	if i < 0 {
		return 0, false
	}
	return c.Members[i].Cost, true
}
