package report

import (
	"fmt"
	"math"

	"github.com/gridmoot/gridmoot/internal/results"
)

// SharingVerdict is a sentence on what sharing by keys gains. It is empty under another billing rule.
func SharingVerdict(r *results.Recorder) string {
	if r.Community.Sharing == nil || r.Statements == nil {
		return ""
	}

	shared := fmt.Sprintf("By the rule %s, members share %s kWh", r.Community.Sharing.Rule, Fixed(r.SharedKWh(), 1))
	if r.Savings() == nil {
		return shared + "."
	}
	total := totalSaving(r)
	return fmt.Sprintf("%s. That %s against not sharing: they pay %s, and would pay %s.",
		shared, gainInWords(total.Alone-total.Bill, total.Alone), Fixed(total.Bill, 2), Fixed(total.Alone, 2))
}

func totalSaving(r *results.Recorder) (total results.MemberSaving) {
	for _, saving := range r.Savings() {
		total.Bill += saving.Bill
		total.Alone += saving.Alone
	}
	return total
}

// gainInWords is a verb and an amount. Its share is of a total, unless that is too small to mean anything.
func gainInWords(gain, total float64) string {
	amount := Fixed(math.Abs(gain), 2)
	if math.Abs(total) > 1 {
		amount += " (" + Percent(math.Abs(gain/total), 1) + ")"
	}
	switch {
	case isNegligible(gain):
		return "gains nothing"
	case gain < 0:
		return "loses " + amount
	default:
		return "saves " + amount
	}
}

// isNegligible tells whether an amount of money is under half a cent, which two decimals do not show.
func isNegligible(money float64) bool {
	const halfACent = 0.005
	return math.Abs(money) < halfACent
}

// SharingTable has what each member received and gave, with its bill and what it would pay alone.
func SharingTable(r *results.Recorder) Table {
	hasAlone := r.Savings() != nil
	header := []string{"member", "received kWh", "given kWh", "bill"}
	if hasAlone {
		header = append(header, "alone", "saving")
	}

	table := Table{header}
	for _, statement := range r.Statements {
		total := statement.Total()
		row := []string{statement.Member, Fixed(total.ReceivedKWh, 1), Fixed(total.GivenKWh, 1), Fixed(total.Bill, 2)}
		if hasAlone {
			row = append(row, Fixed(total.Alone, 2), Fixed(total.Alone-total.Bill, 2))
		}
		table = append(table, row)
	}
	return table
}

func sharingSection(r *results.Recorder) Section {
	section := Section{
		Title: "Sharing",
		Note:  SharingVerdict(r) + " Alone is a member's bill if nothing were shared. A negative bill is income.",
		Table: SharingTable(r),
	}
	return section.shortened(results.SharingFile)
}

// sharingFacts lead the report of a community that is billed by keys.
func sharingFacts(r *results.Recorder) []Fact {
	facts := []Fact{{Key: "shared_kwh", Label: "Shared, kWh", Value: Fixed(r.SharedKWh(), 1)}}
	if r.Savings() != nil {
		total := totalSaving(r)
		facts = append(facts, Fact{
			Key:   "sharing_saving",
			Label: "Saved by sharing",
			Value: Fixed(total.Alone-total.Bill, 2),
			Note:  "of " + Fixed(total.Alone, 2),
		})
	}
	return facts
}
