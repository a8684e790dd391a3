package scenario

import (
	"fmt"
	"math"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/sharing"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// Member is a building with what the chain's registry of members knows about it.
type Member struct {
	planner.Building
	// ConnectionKW limits the profiles that the member can plausibly report.
	ConnectionKW float64
	// FallbackKW is its baseline for a day on which it is silent.
	FallbackKW float64
	// Days are those on which it is in the community.
	Days DayRange
	// Supplier is nil for a member that has no prices of its own. Under the billing rule Keys all have one.
	Supplier *sharing.Supplier
	// Key is its share of the others' exports.
	Key float64

	// bus is nil unless the member names one. Scenario.Network has the seat that it got.
	bus *yaml.Node
	// source gives the member's YAML. A drawn member is drawn again, which saves memory.
	source func() *yaml.Node
}

// The default connection is generous, since a lived load can pass its forecast. The
// margin keeps it above 0.
const (
	connectionPerRatedKW = 2
	connectionMarginKW   = 0.5
)

// A fleet has these two keys too, and hands them to each of its members.
var (
	termsKey = customField("terms",
		"A member's own contracts for the power at its meter", arrayOf(schemaRef("term"))).optional()
	controllerKey = customField("controller",
		"What runs a member's devices; by default its plan", schemaRef("controller")).optional()
)

var memberKeys = slices.Concat(shape{
	textField("name", "Unique in the community"),
	customField("devices", "What is behind the meter", nonEmptyArrayOf(schemaRef("device"))),
	numberField("connection_kw", positiveUpTo(MaxKW),
		"Registered limit on a plausible profile; by default twice the devices' ratings").optional(),
	numberField("fallback_kw", signedKilowatts, "Baseline for a day on which the member is silent").withDefault(0),
	termsKey,
	controllerKey,
	busKey,
	objectField("supplier", "Its own prices: for what is not shared, or for its bill alone", supplierKeys).optional(),
}, membershipKeys)

func (b *builder) addMember(source func() *yaml.Node) {
	if !b.failed() {
		b.err = b.onMember()
	}
	switch {
	case b.failed():
	case b.survey != nil:
		b.surveyMember(source)
	default:
		b.readMember(source)
	}
}

// readIdentity reads who a member is, when and where, and takes its name.
func (b *builder) readIdentity(source func() *yaml.Node) (*Member, object) {
	n := source()
	o := b.object(n, nounWithName("member", n), memberKeys)
	m := &Member{
		Building:   planner.Building{Name: o.name()},
		FallbackKW: o.number("fallback_kw"),
		Days:       b.readMembership(o),
		bus:        b.readBus(o),
		source:     source,
	}
	if line, taken := b.memberLines[m.Name]; taken {
		o.failKey("name", "the name is taken on line %d", line)
	}
	b.memberLines[m.Name] = n.Line
	return m, o
}

func (b *builder) readMember(source func() *yaml.Node) {
	m, o := b.readIdentity(source)
	b.member = m

	// Terms look at the devices, and a controller at both.
	ratedKW := b.readDevices(o)
	b.readTerms(o)
	b.readController(o)

	m.Supplier = b.readSupplier(o)
	m.ConnectionKW = readConnection(o, ratedKW)
	o.checkAtMost("fallback_kw", math.Abs(m.FallbackKW), "connection_kw", m.ConnectionKW)
	b.out.Members = append(b.out.Members, *m)
}

// readDevices adds the member's devices, and gives the sum of their rated powers.
func (b *builder) readDevices(member object) (totalKW float64) {
	for _, n := range member.list("devices", maxDevices) {
		o, read, ok := deviceTypes.open(member, n)
		if !ok {
			return 0
		}
		d, ratedKW := read(b, o)
		b.addDevice(member, n, d)
		totalKW += ratedKW
	}
	if len(b.member.Devices) == 0 {
		member.failKey("devices", "a member needs at least one device")
	}

	// A store that charges only from the member's surplus must see all other devices first.
	var first, last []planner.Device
	for _, d := range b.member.Devices {
		if device.FollowsOthers(d) {
			last = append(last, d)
		} else {
			first = append(first, d)
		}
	}
	b.member.Devices = slices.Concat(first, last)
	return totalKW
}

func (b *builder) readTerms(member object) {
	for _, n := range member.list("terms", maxDevices) {
		o, read, ok := termTypes.open(member, n)
		if ok {
			b.addDevice(member, n, read(b, o))
		}
	}
	b.checkClippingIsNotConsumed(member)
}

func (b *builder) readController(member object) {
	if !member.has("controller") {
		return
	}
	n := member.values["controller"]
	o, read, ok := controllerTypes.open(member, n)
	if !ok {
		return
	}
	controller := read(b, o)
	if controller != nil {
		b.addDevice(member, n, controller)
	}
}

// addDevice adds what was read from a node. To the planner, terms and controllers are
// devices too.
func (b *builder) addDevice(member object, n *yaml.Node, d planner.Device) {
	if b.failed() {
		return
	}
	if slices.Contains(b.member.deviceNames(), d.Name()) {
		member.failAt(n, "two devices are named %q", d.Name())
	}
	b.member.Devices = append(b.member.Devices, d)
	b.usage.fixedEffort += deviceEffort
}

func (m *Member) deviceNames() []string {
	names := make([]string, len(m.Devices))
	for i, d := range m.Devices {
		names[i] = d.Name()
	}
	return names
}

func readConnection(member object, ratedKW float64) float64 {
	if ratedKW > MaxKW {
		member.failKey("devices", "the devices add up to %g kW, over the limit of %g kW", ratedKW, MaxKW)
	}
	generousKW := math.Ceil(connectionPerRatedKW*ratedKW + connectionMarginKW)
	connectionKW := member.numberOr("connection_kw", min(MaxKW, generousKW))
	member.checkAtMost("the devices' rated power", ratedKW, "connection_kw", connectionKW)
	return connectionKW
}

// voidBound notes why the plans' bound does not hold. The first reason is kept.
func (b *builder) voidBound(format string, args ...any) {
	if b.out.NoBound == "" {
		b.out.NoBound = fmt.Sprintf(format, args...)
	}
}

// notePlansOtherCosts notes that the member plans against other costs than it pays. how
// completes a sentence that begins with the member's name.
func (b *builder) notePlansOtherCosts(how string) {
	b.voidBound("%s %s, so its plan does not minimise what it pays", b.member.Name, how)
}

// noteLinksDays notes a term through which a day's plan sets the costs of days that it
// cannot see.
func (b *builder) noteLinksDays(term object) {
	b.refuseSampling(term, "type", "the term links the days")
	if b.calendar.Days() > 1 {
		b.voidBound("the term %q of %s links the days, and each day is certified alone", term.name(), b.member.Name)
	}
}
