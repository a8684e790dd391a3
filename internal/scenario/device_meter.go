package scenario

import (
	"slices"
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
	b.noteTwoWay(o, imports, exports)

	isMeasured := holdsText(o.nodeOf("import_kw"), "file") || holdsText(o.nodeOf("export_kw"), "file")
	if imports.forecasted != nil || exports.forecasted != nil {
		b.out.MetersAreForecast = true
	} else if isMeasured && b.foreseenMeter == nil {
		b.foreseenMeter = o.node
	}

	meter := &device.Meter{Label: readLabel(o), Import: imports.source(), Export: exports.source()}
	return meter, max(imports.highest, exports.highest)
}

// twoWayMeter is a meter, and the first slot in which it both imports and exports.
type twoWayMeter struct {
	object
	slot int
}

func (b *builder) noteTwoWay(o object, imports, exports boundedSeries) {
	if b.failed() || b.twoWayMeter != nil {
		return
	}
	b.spendOnSlots()
	for slot := b.calendar.DayStart(b.member.Days.First); slot < b.calendar.DayStart(b.member.Days.End); slot++ {
		if imports.actual(slot) > 0 && exports.actual(slot) > 0 {
			b.twoWayMeter = &twoWayMeter{object: o, slot: slot}
			return
		}
	}
}

// checkChainSeesBothWays notes that the contracts take one net power for each slot. That loses nothing under Market,
// which has one price for both directions, unless the member's meter is the community's.
func (b *builder) checkChainSeesBothWays() {
	meter := b.twoWayMeter
	if meter == nil || (b.out.Billing == Market && len(b.out.Members) > 1) {
		return
	}
	b.refuseChain(meter.node, "%s imports and exports in one slot, first at %s, and the contracts see only net power",
		meter.owner, b.calendar.Time(meter.slot).Format(time.RFC3339))
}

// warnOfForesight says that devices are planned against readings which nobody had beforehand.
func (b *builder) warnOfForesight() {
	isFlexible := func(m Member) bool { return !device.IsRigid(m.Building) }
	if b.foreseenMeter != nil && slices.ContainsFunc(b.out.Members, isFlexible) {
		b.warnAt(b.foreseenMeter, "plans know the meters' readings beforehand, so flexible devices gain more than "+
			"real ones would; to see how much, give the series forecast: history, and simulate with a --start some "+
			"weeks into the files")
	}
}
