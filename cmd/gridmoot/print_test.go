package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain/status"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestTableAlignsNamesLeftAndNumbersRight(t *testing.T) {
	var out strings.Builder
	testkit.OK(printTable(&out, [][]string{{"", "cost"}, {"café", "1.00"}, {"bakery", "120.00"}}))

	want := "" +
		"            cost\n" +
		"  café      1.00\n" +
		"  bakery  120.00\n"
	if out.String() != want {
		t.Errorf("the table is\n%swant\n%s", &out, want)
	}
}

func TestLongListsOfBillsAreCutShort(t *testing.T) {
	var bills []results.Bill
	var savings []results.MemberSaving
	for i := range 15 {
		savings = append(savings, results.MemberSaving{Member: fmt.Sprint("house", i+1), Bill: float64(i)})
		bills = append(bills, results.Bill{Member: fmt.Sprint("house", i+1), WorseOff: new(i > 0)})
	}

	var out strings.Builder
	testkit.OK(printMembers(&out, report.Bills(bills), results.BillsFile))
	printWorseOff(&out, savings)

	wantPhrases(t, out.String(), "  house12 ", "\n  and 3 more, in bills.csv\n")
	wantPhrases(t, out.String(), "alone: house2, ", "house13, and 2 more.")
	if strings.Contains(out.String(), "house14") {
		t.Errorf("more than %d are listed:\n%s", maxListed, &out)
	}
}

func TestStatusSpellsOutControlCharactersInNames(t *testing.T) {
	const name = "a\x1b[2Jb"
	day := status.Day{Members: 1, Lead: name, Late: []string{name}, Requests: []status.Request{{Name: name}}}

	var out strings.Builder
	testkit.OK(printStatus(&out, &status.Status{Days: []status.Day{day}, Members: []status.Member{{Name: name}}}))

	if strings.Count(out.String(), `a\x1b[2Jb`) != 4 {
		t.Errorf("the name is not escaped in all four places: %q", out.String())
	}
}
