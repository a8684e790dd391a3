package compare

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func threeCases() Comparison {
	return Comparison{Cases: []Case{
		{Name: "today", Days: 73, Total: 300, Members: []MemberCost{{"=ann", 100}, {"ben", 200}}},
		{Name: "store", Days: 73, Total: 260, Members: []MemberCost{{"ben", 170}, {"=ann", 100}, {"store", -10}}},
		{Name: "worse", Days: 73, Total: 301, Members: []MemberCost{{"=ann", 101}, {"ben", 200}}},
	}}
}

func wantRow(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPaybackScalesTheGainToAYear(t *testing.T) {
	c := threeCases()
	c.Investments = []float64{1000, 1000}
	wantRow(t, c.paybackRows()[2], "payback, years", "", "5.0", "never")
	if !strings.Contains(strings.Join(c.Caveats(), " "), "73 of the year's days") {
		t.Errorf("the caveats are %q", c.Caveats())
	}

	c.Cases = c.Cases[:2]
	c.Investor = "store"
	wantRow(t, c.paybackRows()[2], "payback, years", "", "20.0")
}

func TestOtherDaysOrAnUnknownInvestorGiveNoPayback(t *testing.T) {
	for want, spoil := range map[string]func(*Comparison){
		"different days": func(c *Comparison) { c.Cases[2].Days++ },
		"cover":          func(c *Comparison) { c.Cases[0].Start, c.Cases[1].Start = "2025-01-01", "2025-07-01" },
		`"worse" has no`: func(c *Comparison) { c.Investor = "store" },
	} {
		c := threeCases()
		c.Investments = []float64{1, 1}
		testkit.OK(c.Check())
		spoil(&c)
		err := c.Check()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMembersAreMatchedByName(t *testing.T) {
	dir := t.TempDir()
	testkit.Must(threeCases().Save(dir))
	wantRow(t, strings.Split(string(testkit.Must(os.ReadFile(filepath.Join(dir, membersFile)))), "\n")[1:],
		"'=ann,100.00,100.00,101.00,0.00,-1.00", "ben,200.00,170.00,200.00,30.00,0.00", "store,,-10.00,,,", "")
}

func TestAPlanOfTheFirstReleaseHasOnlyTotals(t *testing.T) {
	summary := testkit.Write(t, "summary.json", `{"version": 1, "days": 2, "cost": 7.5, "peak_kw": 3}`)
	c := testkit.Must(FromFolder("old", filepath.Dir(summary)))
	if c.Total != 7.5 || c.Days != 2 || c.Members != nil {
		t.Errorf("got %+v", c)
	}
}

func TestBillsAreReadBackWithTheirNames(t *testing.T) {
	got := testkit.Must(parseBills("s.csv", []byte("member,bill\n'=ann,1.5\n't Hof,2\n")))
	if !slices.Equal(got, []MemberCost{{"=ann", 1.5}, {"'t Hof", 2}}) {
		t.Errorf("got %v", got)
	}
}

func FuzzBills(f *testing.F) {
	f.Add("member,bill,alone,saving\nann,1,2,1\n")
	f.Add("member,bill\nann,NaN\n")
	f.Fuzz(func(t *testing.T, text string) {
		members, _ := parseBills("s.csv", []byte(text))
		for _, member := range members {
			if math.IsNaN(member.Cost) || math.IsInf(member.Cost, 0) {
				t.Errorf("%v is no bill", member)
			}
		}
	})
}
