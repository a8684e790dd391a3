package report

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const street = `
version: 2
start: 2025-01-30
days: 3
timezone: UTC
step: 1h
tariff: {import_per_kwh: 0.3, export_per_kwh: 0.1}
billing: %s
members:
  - {name: "../<b>roof", devices: [{name: m, type: meter, export_kw: {daily: [0, 7]}}]}
  - {name: bakery, devices: [{name: m, type: meter, import_kw: 2}]}
`

const streetsSharing = "keys\nsharing: {price_per_kwh: 0.2, fee_per_kwh: 0.05}"

func TestAStatementGoesMonthByMonth(t *testing.T) {
	r := plan(t, fmt.Sprintf(street, streetsSharing))
	page := statementTermsOf(r).page(r.Statements[1])
	wantMonths := Table{
		{"January 2025", "48.0", "48.0", "0.0", "0.0", "26.40", "28.80", "2.40"},
		{"February 2025", "24.0", "24.0", "0.0", "0.0", "13.20", "14.40", "1.20"},
		{"Total", "72.0", "72.0", "0.0", "0.0", "39.60", "43.20", "3.60"},
	}
	wantParts := Table{
		{"Bought from your supplier", "21.60"},
		{"Bought from neighbours", "14.40"},
		{"Grid fee on energy from neighbours", "3.60"},
		{"Your bill", "39.60"},
	}
	for i, want := range []Table{wantMonths, wantParts} {
		got := page.Sections[i].Table[1:]
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEveryRuleGivesStatementsThatShowNobodyElse(t *testing.T) {
	for _, rule := range []string{"market", "daily", "per_slot", streetsSharing} {
		dir := t.TempDir()
		testkit.OK(SaveRun(plan(t, fmt.Sprintf(street, rule)), "bakery and roof.yaml", dir))
		bakery := string(testkit.Must(os.ReadFile(filepath.Join(dir, "statements", "bakery.html"))))
		roof := string(testkit.Must(os.ReadFile(filepath.Join(dir, "statements", "%2E.%2F%3Cb%3Eroof.html"))))

		// The roof exports 252 kWh, of which the grid gets 180.
		if strings.Contains(bakery, "roof") || strings.Contains(bakery, ">180.0<") || strings.Contains(roof, "bakery") {
			t.Errorf("%s: a statement tells of the other member", rule)
		}
		hasFigures := strings.Contains(roof, ">180.0<") && strings.Contains(bakery, "72.0 kWh")
		if !hasFigures || !strings.Contains(roof, "<rect") {
			t.Errorf("%s: a statement lacks its own figures or its chart", rule)
		}
		if strings.Contains(roof, "<b>") {
			t.Errorf("%s: a name has become HTML", rule)
		}
	}
}

func TestANewRunReplacesStatementsAndKeepsOtherFiles(t *testing.T) {
	dir := t.TempDir()
	testkit.OK(SaveRun(plan(t, fmt.Sprintf(street, "daily")), "", dir))
	testkit.OK(os.WriteFile(filepath.Join(dir, "statements", "letter.html"), []byte("Dear all"), 0o600))
	testkit.OK(SaveRun(plan(t, bakery), "", dir))

	var names []string
	for _, entry := range testkit.Must(os.ReadDir(filepath.Join(dir, "statements"))) {
		names = append(names, entry.Name())
	}
	if !slices.Equal(names, []string{"bakery.html", "letter.html"}) {
		t.Errorf("the folder holds %q", names)
	}
}

func TestAStatementNamesTheMembersOwnCosts(t *testing.T) {
	r := plan(t, bakery+"    terms: [{name: peak, type: demand_charge, per_kw: 2}]\n")
	note := statementTermsOf(r).page(r.Statements[0]).Sections[1].Note
	if !strings.Contains(note, "cost 6.00 besides") {
		t.Errorf("the note is %q", note)
	}
}
