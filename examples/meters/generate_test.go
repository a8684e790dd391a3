package main

import (
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/meters"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestEveryLayoutIsImportedAsItWasDrawn(t *testing.T) {
	const homes, days = 7, 13
	dir := t.TempDir()
	testkit.OK(writeStreet(dir, homes, days))
	zone := testkit.Must(time.LoadLocation("Europe/Brussels"))
	community := testkit.Must(meters.Read(t.Context(), dir, meters.Options{Zone: zone}))
	if len(community.Members) != homes || community.Calendar.Days() != days {
		t.Fatalf("%d members; not read: %v", len(community.Members), community.Failures)
	}

	for home, member := range community.Members {
		var drawn reading
		for day := range days {
			for _, r := range readingsOn(home, time.Date(year, time.January, 1+day, 0, 0, 0, 0, zone)) {
				drawn.importKWh += r.importKWh
				drawn.exportKWh += r.exportKWh
			}
		}
		testkit.Near(t, member.Name+"'s import", member.ImportKWh, drawn.importKWh, 1e-9)
		testkit.Near(t, member.Name+"'s export", member.ExportKWh, drawn.exportKWh, 1e-9)
	}
}
