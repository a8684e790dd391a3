package scenario

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

const ben = "  - {name: ben, devices: [{name: m, type: meter, import_kw: 1}]}\n"

// withSharing puts the section on line 7, and adds a second member.
func withSharing(section string) string {
	return withTopKeys("billing: keys\nsharing: "+section) + ben
}

func TestFaultsOfSharing(t *testing.T) {
	checkFaults(t, []fault{
		{withSharing("{rule: fixd}"), ":7: sharing: unknown rule \"fixd\"; the nearest is fixed"},
		{withSharing("{rule: fixed}"), ":7: sharing: the rule fixed needs keys"},
		{withSharing("{keys: [0.5, 0.5]}"), "keys must give a share for each name"},
		{withSharing("{keys: {bem: 1}}"), `:7: sharing: keys: there is no member "bem"; the nearest is "ben"`},
		{withSharing("{keys: {ben: 0.2, ben: 0.3}}"), `"ben" is given twice`},
		{withSharing("{keys: {ben: 0.6, Müller: 50%}}"), "the keys add up to 1.1"},
		{withSharing("{keys: {ben: 60}}"), "for a percentage write 60%"},
		{withSharing("{keys: {ben: -5%}}"), "a key must be at least 0"},
		{withSharing("{keys: {ben: .nan}}"), "a key must be a number"},
		{withSharing("{keys: {ben: NaN%}}"), "a key must be a number"},
		{withTopKeys("sharing: {rule: pro_rata}"), "sharing needs billing: keys"},
		{withPrice("0.2\n  peak_per_kw: 3\nbilling: keys"), ":6: tariff: peak_per_kw needs one contract"},
		{withPrice("0.2\n  quadratic_per_kw2h: 3\nbilling: keys"), "a quadratic price needs one contract"},
		{withPrice("0.2\n  local_per_kwh: 3\nbilling: keys"), "local_per_kwh needs one contract"},
		{withDevice("type: meter"), "give import_kw, export_kw or both"},
		{withDevice("type: meter, export_kw: -1"), "export_kw must be at least 0"},
		{withMemberKeys("joins: 15.01.2025"), ":8: member \"Müller\": joins must be a date"},
		{withMemberKeys("joins: 2025-01-15\n    leaves: 2025-01-15"), ":9: member \"Müller\": leaves must be after"},
		{withMemberKeys("leaves: 2025-01-15"), "nobody is a member on 2025-01-15"},
	})
}

func TestWarningsOfSharing(t *testing.T) {
	checkOneWarning(t, mustBuild(t, withSharing("{rule: fixed, keys: {ben: 1}}")), "receive nothing: Müller")
	checkOneWarning(t, mustBuild(t, withSharing("{rule: fixed, keys: {ben: 0.5, Müller: 0}}")), "add up to 0.5")
	checkOneWarning(t, mustBuild(t, withTopKeys("billing: daily\nsharing: {}")), "no effect under billing: daily")
}

func TestRoundedKeysAreScaledAndKeptWhenWritten(t *testing.T) {
	s := mustBuild(t, withSharing("{rule: fixed, keys: {ben: 66.7 %, Müller: 0.3334}}"))
	again := mustBuild(t, string(testkit.Must(s.WriteCompact(filepath.Base))))
	checkNear(t, "ben's key", again.Members[1].Key, 0.667/1.0004)
	checkNear(t, "the sum", again.Members[0].Key+again.Members[1].Key, 1)
}

func TestASupplierFallsBackOnTheTariff(t *testing.T) {
	supplier := mustBuild(t, withMemberKeys("supplier: {export_per_kwh: 0.07}")).Members[0].Supplier
	checkNear(t, "import", supplier.ImportPerKWh(0), 0.2)
	checkNear(t, "export", supplier.ExportPerKWh(0), 0.07)
}

func TestAMembersFileNeedCoverOnlyItsOwnDays(t *testing.T) {
	secondDay := testkit.Write(t, "m.csv", "start,kW\n2025-01-15T23:00Z,1\n2025-01-16T11:00Z,2\n")
	community := withRun(sound, "2025-01-15\ndays: 3") + fmt.Sprintf(
		"  - {name: ben, %%s devices: [{name: m, type: meter, import_kw: {file: %q}}]}\n", secondDay)

	s := mustBuild(t, fmt.Sprintf(community, "joins: 2025-01-16, leaves: 2025-01-17,"))
	checkOneWarning(t, s, "plans know the meters' readings beforehand")
	member := s.Members[1]
	if member.Days != (DayRange{First: 1, End: 2}) {
		t.Errorf("the member's days are %v", member.Days)
	}
	checkNear(t, "its last power", member.Devices[0].Step(nil, planner.Moment{Slot: 191}, 0).PowerKW, 2)

	mustBuild(t, fmt.Sprintf(community, "joins: 2030-01-01,"))
	checkFaults(t, []fault{{fmt.Sprintf(community, "joins: 2025-01-16,"), "no value for 2025-01-17T00:00"}})
}

func TestOnlyTheLatestDataFilesAreKept(t *testing.T) {
	text := sound
	for i := range 2 * maxKeptFiles {
		file := testkit.Write(t, "m.csv", fmt.Sprintf("start,kW\n2025-01-14T23:00Z,%d\n2025-01-15T11:00Z,2\n", i))
		text += fmt.Sprintf("  - {name: m%d, devices: [{name: m, type: meter, import_kw: {file: %q}}]}\n", i, file)
	}
	file := testkit.Must(Parse("s.yaml", []byte(text)))
	for range 2 {
		s := testkit.Must(file.Build(Variant{}))
		checkNear(t, "a forgotten file's power", s.Members[4].Devices[0].Step(nil, planner.Moment{}, 0).PowerKW, 3)
	}
	if len(file.data.sheets) != maxKeptFiles || len(file.data.columns) != maxKeptFiles {
		t.Errorf("%d files and %d columns are kept", len(file.data.sheets), len(file.data.columns))
	}
}
