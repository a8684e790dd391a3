package report

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestAMemberIsShownAsPlannedAndAsLived(t *testing.T) {
	section := pickerSections(live(t, equippedBakery))[0]

	view := section.Picker.First()
	wantCharts(t, view.Charts,
		"Power at the meter [plan actual]",
		"Each device's power, as planned [ovens store]",
		"Charge [store store, actual]",
	)
	if section.Note != "" || view.Statement != "statements/bakery.html" {
		t.Errorf("the note is %q and the statement %q, want no note and bakery.html", section.Note, view.Statement)
	}
}

func TestAMemberOfAControlledRunIsShownAsLived(t *testing.T) {
	c := synthetic{members: 1, days: 1, step: time.Hour}.community()
	controlled := &results.Controlled{}
	r := testkit.Must(results.NewControlledRecorder(c, "", consensus.Rounds, &results.Tracking{}, controlled))
	r.KeepMembersPower()
	traces := drawTraces(rand.New(rand.NewPCG(1, 1)), c, 0)
	testkit.OK(r.Add(results.Day{Lived: &results.Lived{Actual: traces}}))

	wantCharts(t, pickerSections(r)[0].Picker.First().Charts,
		"Power at the meter [actual]",
		"Each device's power, as lived [base washer oven battery car]",
		"Charge [battery car]",
	)
}

func TestThereIsNobodyToPickWithoutACooperativePlan(t *testing.T) {
	sections := pickerSections(live(t, equippedBakery, results.Thermostat))
	if sections != nil {
		t.Errorf("the sections are %+v", sections)
	}
}

func TestMembersWhoseDevicesAreLeftOutAreToldSo(t *testing.T) {
	r := plan(t, bakeryAndFlat)
	r.FirstDays.Members = 1
	r.Profiles.Span = 48 * time.Hour

	want := "Detail is reduced to keep this page small: a meter shows only its lowest and highest power in every " +
		"2 days, and devices are shown only for the first day of the first member. " +
		"devices.csv has every slot of every device."
	wantText(t, "the note", reductionNote(r), want)
	wantCharts(t, deviceCharts(r, 0), "Each device's power, as planned [ovens]")
	wantCharts(t, deviceCharts(r, 1))
}
