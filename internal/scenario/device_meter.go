package scenario

import (
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

var meterKeys = shape{
	seriesField("import_kw", kilowatts, "What the meter measured coming in").withDefault(0),
	seriesField("export_kw", kilowatts, "What it measured going out, positive").withDefault(0),
}

func readMeter(b *builder, o object) (planner.Device, float64) {
	if !o.has("import_kw") && !o.has("export_kw") {
		o.fail("give import_kw, export_kw or both")
	}
	imports := b.membersSeries(o, "import_kw", series.Power, doubtOfLoad)
	exports := b.membersSeries(o, "export_kw", series.Power, doubtOfGeneration)
	b.warnOfWatts(o, "import_kw", "the import", imports)
	b.warnOfWatts(o, "export_kw", "the export", exports)
	b.checkChainSeesBothWays(o, imports, exports)

	meter := &device.Meter{Label: readLabel(o), Import: imports.source(), Export: exports.source()}
	return meter, max(imports.highest, exports.highest)
}

// checkChainSeesBothWays notes a meter that imports and exports in one slot. The contracts take one net power for each
// slot. That loses nothing under Market, which has one price for both directions.
func (b *builder) checkChainSeesBothWays(o object, imports, exports boundedSeries) {
	if b.failed() || b.out.Billing == Market || b.out.NoChain != nil {
		return
	}

	for slot := b.calendar.DayStart(b.member.Days.First); slot < b.calendar.DayStart(b.member.Days.End); slot++ {
		if imports.actual(slot) > 0 && exports.actual(slot) > 0 {
			b.refuseChain(o.node, "%s imports and exports in one slot, first at %s, and the contracts bill only "+
				"the net power under billing: %s", o.owner, b.calendar.Time(slot).Format(time.RFC3339), b.out.Billing)
			return
		}
	}
}
