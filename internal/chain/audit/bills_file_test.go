package audit

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const (
	header  = "day,member,energy,penalty,reward,total\n"
	annsRow = "2025-01-15,ann,0.200000,0.030000,0.000000,0.230000\n"
	// A name that a spreadsheet would take for a formula is written with an apostrophe before it.
	bobsRow = "2025-01-15,'=bob,-0.600000,0.000000,0.010000,-0.610000\n"
)

func twoBills() *Finding {
	return &Finding{Rows: []Row{
		{Date: 20250115, Member: "ann", DayBill: results.DayBill{Energy: 200_000, Penalty: 30_000}},
		{Date: 20250115, Member: "=bob", DayBill: results.DayBill{Energy: -600_000, Reward: 10_000}},
	}}
}

var billsFiles = []struct {
	name string
	text string
	// want is the one difference, without the file's path. It is empty if the file agrees with the chain.
	want string
}{
	{name: "as written", text: header + annsRow + bobsRow},
	{name: "in another order", text: header + bobsRow + annsRow},
	{
		name: "saved by a spreadsheet with decimal commas",
		text: "Day;Member;Energy;Penalty;Reward;Total;Paid\r\n" +
			"2025-01-15;ann;0,2;0,03;0;0,23;yes\r\n" +
			"2025-01-15;'=bob;-0,6;0;0,01;-0,61;no\r\n",
	},
	{
		name: "one unit off",
		text: header + "2025-01-15,ann,0.2,0.03,0,0.230001\n" + bobsRow,
		want: ":2: total is 0.230001, and 0.230000 on the chain",
	},
	{
		name: "not a number",
		text: header + "2025-01-15,ann,0.2,0.03,none,0.23\n" + bobsRow,
		want: ":2: reward is none, and 0.000000 on the chain",
	},
	{
		name: "listed twice",
		text: header + annsRow + bobsRow + annsRow,
		want: ":4: the chain has no such bill, or it is listed twice",
	},
	{name: "left out", text: header + bobsRow, want: `: the bill of "ann" for 2025-01-15 is missing`},
}

func TestCompareBills(t *testing.T) {
	for _, test := range billsFiles {
		t.Run(test.name, func(t *testing.T) {
			path := testkit.Write(t, "bills.csv", test.text)
			var want []string
			if test.want != "" {
				want = []string{path + test.want}
			}

			finding := twoBills()
			testkit.OK(finding.CompareBills(path))
			wantDifferences(t, finding, want)
		})
	}
}

func TestCompareBillsRefusesAnotherTable(t *testing.T) {
	err := twoBills().CompareBills(testkit.Write(t, "bills.csv", "day,member,energy\n"+annsRow))
	if !input.IsBad(err) {
		t.Errorf("got the error %v, want bad input", err)
	}
}

func FuzzCompareBills(f *testing.F) {
	for _, sample := range billsFiles {
		f.Add(sample.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		err := twoBills().CompareBills(testkit.Write(t, "bills.csv", text))
		if err != nil && !input.IsBad(err) {
			t.Errorf("the error %v does not count as bad input", err)
		}
	})
}
