package sim

import (
	"testing"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestApplicantsFallbackStaysWithinItsConnection(t *testing.T) {
	member := scenario.Member{ConnectionKW: 1.0004, FallbackKW: -1.0004}
	applicant := Applicant(member, common.Address{}, common.Address{})
	if applicant.ConnectionW != 1001 || applicant.FallbackW != -1000 {
		t.Errorf("the connection is %d W and the fallback %d W, want 1001 and -1000",
			applicant.ConnectionW, applicant.FallbackW)
	}
}

func TestDeposit(t *testing.T) {
	const tariff = "tariff: {import_per_kwh: [0.25, 0.5], fixed_per_day: 0.25}\n"
	text := hourly + "days: 2\n" + tariff + home(baseLoad(1)) + "    connection_kw: 10\n"
	inMoney := func(text string) float64 { return float64(Deposit(parse(text))) / chain.MoneyUnits }

	// Two days of 24 h × 10 kW × 0.5 + 0.25 are 240.5. With 1 added, that is rounded up.
	testkit.Near(t, "the default deposit", inMoney(text), 242, 0)
	testkit.Near(t, "a deposit that the scenario names", inMoney(text+"settlement: {deposit: 12.5}"), 12.5, 0)
}

func TestDayTermsFollowTheDayOnWhichTheClocksChange(t *testing.T) {
	const tariff = "tariff: {import_per_kwh: -0.25, export_per_kwh: -0.25, local_per_kwh: 0.03}\n"
	s := parse(change(hourly, "01-15", "03-29") + "days: 2\nbilling: per_slot\n" + tariff + home(baseLoad(1)))
	day := testkit.Must(DayTerms(s, 1, Guidance(s, 1, consensus.Rounds, 0)))

	if day.Date.String() != "2025-03-30" {
		t.Errorf("the date is %s, want 2025-03-30", day.Date)
	}
	terms := day.Terms
	if terms.Slots != 23 || terms.SlotSeconds != 3600 {
		t.Errorf("the day has %d slots of %d s, want 23 of 3600 s", terms.Slots, terms.SlotSeconds)
	}
	if terms.Rule != chain.PerSlot {
		t.Error("the billing rule is lost")
	}
	testkit.Near(t, "the local price", float64(terms.LocalPrice)/chain.PriceUnits, 0.03, 1e-12)
	testkit.Near(t, "the penalty at a negative price", float64(terms.PenaltyPrice)/chain.PriceUnits, 0.25, 1e-12)
}
