package scenario

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/scenario/solar"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/work"
	"github.com/gridmoot/gridmoot/planner"
)

const (
	// maxSeed is the largest whole number that a JSON number holds exactly.
	maxSeed = 1 << 53
	// maxWarnings keeps a large fleet from burying the output.
	maxWarnings = 50
)

var scenarioKeys = shape{
	versionKey,
	textField("start", "First local date, YYYY-MM-DD"),
	textField("timezone", "IANA zone, such as Europe/Zurich"),
	wholeField("days", between(1, MaxDays), "Number of days").withDefault(1),
	durationField("step", "Length of a slot, 5m to 1h; by default 15m").optional(),
	wholeField("seed", between(-maxSeed, maxSeed), "Draws fleets and forecast errors").withDefault(1),
	durationField("look_ahead", "How far each day's plan looks past midnight, up to 24h; by default 12h").optional(),
	objectField("location", "Where the community is; needed only by tilted PV", locationKeys).optional(),
	objectField("weather", "Needed only by devices that use it", weatherKeys).optional(),
	objectField("tariff", "What the community pays the grid", tariffKeys),
	objectField("grid", "The grid operator's limits and requests", gridKeys).optional(),
	objectField("network", "The low-voltage network, and its limits", networkKeys).optional(),
	choiceField("billing", "How the cost is shared; by default market, and daily in version 1",
		Market, Daily, PerSlot, Keys).optional(),
	objectField("sharing", "Under billing: keys, how exports are shared out and paid for", sharingKeys).optional(),
	objectField("forecast_errors", "Day-ahead standard deviations", forecastErrorKeys).optional(),
	objectField("settlement", "Band, fines, deposits and the limits that members sign", settlementKeys).optional(),
	listField("members", "Members written out", memberKeys).optional(),
	listField("fleets", "Members drawn from the seed", fleetKeys).optional(),
	textField("$schema", "For editors; not read").optional(),
}

// builder turns a File into one Scenario.
type builder struct {
	*decoder
	file    *File
	variant Variant
	out     *Scenario

	calendar *planner.Calendar
	zone     *time.Location
	// writtenDays are those of the calendar, without any that Variant.LeastDays has added.
	writtenDays int
	// neededDays are those that the data files of the series being read must cover.
	neededDays DayRange
	// clockSlots gives each slot's place on the local clock, in slots from midnight.
	clockSlots []int32

	weather  weatherSection
	location *solar.Location // nil if not given
	// member is the one being read, and memberLines holds the lines of those before it.
	member      *Member
	memberLines map[string]int

	// Many members may use one series. These let them share its values.
	fileValues   map[fileSeriesID][]float64
	forecasts    map[forecastID]*forecasted
	sharedSeries map[writtenSeriesID]boundedSeries
	// dealers hand out the measured loads of each file, by its path.
	dealers map[string]*columnDealer
	// foreseenMeter is the first meter that is read from a file and has no forecast, if there is one.
	foreseenMeter *yaml.Node
	// twoWayMeter is the first meter that imports and exports in one slot, if there is one.
	twoWayMeter *twoWayMeter
	// sourcesRead are the data files, in the order in which they were needed.
	sourcesRead []source

	// onMember is called before each member. Its error ends the reading.
	onMember        func() error
	expectedMembers int

	usage *usage
	// survey is nil unless the builder surveys, and wholeRun is nil unless it glances for one that does.
	survey   *surveyor
	wholeRun *wholeRun
}

func (f *File) newBuilder(v Variant) *builder {
	return &builder{
		decoder:      &decoder{path: f.path},
		file:         f,
		variant:      v,
		out:          &Scenario{},
		memberLines:  map[string]int{},
		fileValues:   map[fileSeriesID][]float64{},
		forecasts:    map[forecastID]*forecasted{},
		sharedSeries: map[writtenSeriesID]boundedSeries{},
		dealers:      map[string]*columnDealer{},
		usage:        &usage{},
	}
}

// Build checks everything, reads the series and draws the fleets.
func (f *File) Build(v Variant) (*Scenario, error) {
	return f.BuildWithin(context.Background(), v)
}

// BuildWithin is Build as work that reports its progress, and ends with its context.
func (f *File) BuildWithin(ctx context.Context, v Variant) (*Scenario, error) {
	b, err := f.build(ctx, v, nil)
	if err != nil {
		return nil, err
	}
	return b.out, nil
}

// build gives the builder that has read the file. With budgets, that builder surveys.
func (f *File) build(ctx context.Context, v Variant, allowed *budgets) (*builder, error) {
	if err := f.checkVersion(); err != nil {
		return nil, err
	}
	b := f.newBuilder(v)
	b.read(ctx, allowed)

	// A server can answer with anything. Its last good copy is tried before the scenario is refused.
	firstErr := b.err
	for b.failed() && ctx.Err() == nil && b.refuseLatestDownload() {
		b = f.newBuilder(v)
		b.read(ctx, allowed)
	}
	if b.failed() {
		return nil, firstErr
	}

	for _, from := range b.sourcesRead {
		if err := f.data.keep(from); err != nil {
			b.addStopgap(&b.out.Stopgaps.Downloads, err.Error())
		}
	}
	return b, nil
}

func (b *builder) read(ctx context.Context, allowed *budgets) {
	b.onMember = func() error {
		work.Report(ctx, "reading the scenario", float64(len(b.out.Members))/float64(b.expectedMembers))
		return ctx.Err()
	}
	if allowed != nil {
		b.survey = &surveyor{allowed: *allowed}
	}
	top := b.object(b.file.root, "", scenarioKeys)
	b.out.origin = origin{top: top, paths: map[*yaml.Node]string{}}

	// Nothing else can be read without the slots.
	b.readCalendar(top)
	if !b.failed() {
		b.readSections(top)
	}
}

// refuseLatestDownload blames the fault on the latest download that has not proven good, as no
// file is read after a fault. It is false if there is none.
func (b *builder) refuseLatestDownload() bool {
	for _, from := range slices.Backward(b.sourcesRead) {
		if b.file.data.refuse(from, b.err) {
			return true
		}
	}
	return false
}

func (b *builder) readSections(top object) {
	b.out.Seed = overruled(int64(top.number("seed")), b.variant.Seed)
	b.out.errorSeed = b.variant.errorSeed(b.out.Seed)
	b.out.Billing = cmp.Or(top.text("billing"), b.out.origin.defaultBilling())
	b.checkSharingIsMeant(top)
	b.weather = newWeatherSection(top.child("weather"))
	b.location = readLocation(top)

	forecastErrors := top.child("forecast_errors")
	settlement := top.child("settlement")
	b.out.Errors = readForecastErrors(forecastErrors)
	b.out.Settlement = readSettlement(settlement)
	tariff := top.child("tariff")
	b.out.Tariff = b.readTariff(tariff)

	listed := top.list("members", MaxMembers)
	b.expectedMembers = len(listed)
	for _, n := range listed {
		b.addMember(func() *yaml.Node { return n })
	}
	sizeFactor := b.readFleets(top)

	// These depend on the community's size, or on the weather that its devices use.
	b.fitTariffToVariant(sizeFactor)
	b.checkPeakCharge(tariff)
	b.readSharing(top)
	b.checkEveryDayHasAMember(top)
	b.out.leavingDays = leavingDays(b.out.Members)
	b.warnOfForesight()
	b.checkChainSeesBothWays()
	b.checkLimits(settlement)
	b.readGrid(top.child("grid"), sizeFactor)
	b.readNetwork(top)
	b.finishWeather()

	if len(b.out.Members) == 0 && !b.variant.AllowNoMembers {
		top.failKey("members", "the community is empty: give members or fleets")
	}
}

// warnAt adds a warning about a line of the scenario.
func (b *builder) warnAt(n *yaml.Node, format string, args ...any) {
	b.addWarning(input.Errorf(b.path, n.Line, format, args...).Error())
}

// refuseChain notes what the contracts cannot bill. The first reason is kept.
func (b *builder) refuseChain(n *yaml.Node, format string, args ...any) {
	if b.out.NoChain == nil {
		b.out.NoChain = input.Errorf(b.path, n.Line,
			"%s, so this scenario cannot run on a chain; gridmoot simulate lives and bills the same days with it",
			fmt.Sprintf(format, args...))
	}
}

func (b *builder) addWarning(warning string) {
	if b.wouldWarn(warning) {
		b.out.Warnings = append(b.out.Warnings, warning)
	}
}

// wouldWarn tells whether a warning is new, and there is room for it.
func (b *builder) wouldWarn(warning string) bool {
	return len(b.out.Warnings) < maxWarnings && !slices.Contains(b.out.Warnings, warning)
}
