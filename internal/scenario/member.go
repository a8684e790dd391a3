package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

func (b *builder) addMember(source func() *yaml.Node) {
	if b.err != nil {
		return
	}
	n := source()
	o := b.object(n, fmt.Sprintf("member %q", input.Clip(peek(n, "name"))), memberShape)
	m := Member{Building: planner.Building{Name: o.name()}, FallbackKW: o.number("fallback_kw"), source: source}
	if line, taken := b.names[m.Name]; taken {
		o.fail("name", "the name is taken on line %d", line)
	}
	b.names[m.Name], b.member = n.Line, &m
	ratedKW := 0.0
	for _, item := range o.list("devices", maxDevices) {
		ratedKW += b.addTyped(o, item, "device", deviceTypes)
	}
	if len(m.Devices) == 0 {
		o.fail("devices", "a member needs at least one device")
	}
	if b.err != nil {
		return
	}
	// A store that keeps to the surplus must see all else first.
	slices.SortStableFunc(m.Devices, func(a, b planner.Device) int { return cmp.Compare(device.Precedence(a), device.Precedence(b)) })
	for _, item := range o.list("terms", maxDevices) {
		b.addTyped(o, item, "term", termTypes)
	}
	if o.has("controller") {
		b.addTyped(o, o.values["controller"], "controller", controllerTypes)
	}
	if ratedKW > maxKW {
		o.fail("devices", "the devices add up to %g kW, over the limit of %g kW", ratedKW, maxKW)
	}
	m.ConnectionKW = o.numberOr("connection_kw", min(maxKW, math.Ceil(2*ratedKW+0.5)))
	o.atMost("the devices' rated power", ratedKW, "connection_kw", m.ConnectionKW)
	o.atMost("fallback_kw", math.Abs(m.FallbackKW), "connection_kw", m.ConnectionKW)
	b.Members = append(b.Members, m)
}

// addTyped adds to the member that is being read, and gives the rated power.
func (b *builder) addTyped(member object, n *yaml.Node, noun string, from catalogue) (kW float64) {
	if b.err != nil {
		return 0
	}
	d, kW := b.typed(member, n, noun, from)
	if b.err != nil || d == nil {
		return 0
	}
	if slices.Contains(b.deviceNames(), d.Name()) {
		member.failAt(n, "two devices are named %q", d.Name())
	}
	b.member.Devices = append(b.member.Devices, d)
	return kW
}

func (b *builder) deviceNames() (names []string) {
	for _, d := range b.member.Devices {
		names = append(names, d.Name())
	}
	return names
}

// dropBound notes that the member plans against other costs than it pays.
func (b *builder) dropBound(why string) {
	b.NoBound = cmp.Or(b.NoBound, fmt.Sprintf("%s %s, so its plan does not minimise what it pays", b.member.Name, why))
}

// linksDays notes a term through which a day's plan sets the costs of days that it cannot see.
func (b *builder) linksDays(term object) {
	if b.Calendar.Days() > 1 {
		b.NoBound = cmp.Or(b.NoBound, fmt.Sprintf("the term %q of %s links the days, and each day is certified alone", term.name(), b.member.Name))
	}
}

// Member finds a member by its name.
func (s *Scenario) Member(name string) (Member, error) {
	var names []string
	for _, m := range s.Members {
		if names = append(names, m.Name); m.Name == name {
			return m, nil
		}
	}
	return Member{}, input.Errorf("", 0, "there is no member %q; the nearest is %q", input.Clip(name), input.Nearest(name, names))
}
