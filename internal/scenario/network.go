package scenario

import (
	"cmp"
	"fmt"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
)

// ownFactor is the range of a factor on a network's own loads or generators.
var ownFactor = between(0, 1000)

// The default voltage limits are those that EN 50160 sets for a customer's connection.
var networkKeys = shape{
	textField("file", "pandapower JSON, relative to the scenario; by default the built-in street").optional(),
	objectField("street", "The built-in street, if there is no file", streetKeys).optional(),
	numberField("min_pu", positiveUpTo(2), "Lowest voltage at any bus, over its rated one").withDefault(0.9),
	numberField("max_pu", positiveUpTo(2), "Highest voltage at any bus, over its rated one").withDefault(1.1),
	numberField("max_loading_percent", positiveUpTo(1e6),
		"Highest current in any line or transformer, over its rated one").withDefault(100),
	numberField("margin", between(0, 0.9),
		"Share of the way to each limit that plans leave for forecast errors").withDefault(0),
	seriesField("other_loads", ownFactor, "Factor on the network's loads that no member replaced").withDefault(0),
	seriesField("other_generators", ownFactor, "Factor on the file's static generators").withDefault(0),
	listField("seats", "In an operator's scenario, the members to connect, in order", seatKeys).optional(),
}

// networkSection is what the key network says, before anybody is seated.
type networkSection struct {
	object
	// fromFile is nil for the built-in street, which grows with the community unless homes is set.
	fromFile *network.Network
	street   network.StreetSpec
	homes    int

	limits                    network.Limits
	margin                    float64
	loadScale, generatorScale []float64
}

// readNetwork comes after the fleets, whose members need seats too.
func (b *builder) readNetwork(top object) {
	if !top.has("network") || b.variant.OnlyBuildings || b.failed() {
		return
	}

	o := top.child("network")
	section := b.readWiring(o)
	section.limits = readNetworkLimits(o)
	section.margin = o.number("margin")
	section.loadScale = b.readOwnFactor(o, "other_loads")
	section.generatorScale = b.readOwnFactor(o, "other_generators")
	claims := readClaims(o, b.out.Members)

	b.out.networkSection = section
	b.out.Network = section.area(claims)
	if !b.failed() {
		b.warnOfGridVoltage(o, b.out.Network)
	}
	if !b.failed() && section.fromFile != nil {
		_, others := seat(o, section.fromFile, claims)
		b.warnOfLeftOut(o, len(others), len(section.fromFile.Generators))
	}
}

// readWiring reads the file, or else the street.
func (b *builder) readWiring(o object) networkSection {
	section := networkSection{object: o}
	if !o.has("file") {
		street := o.child("street")
		section.street = readStreet(street)
		section.homes = int(street.numberOr("homes", 0))
		return section
	}

	o.refuse("describes the built-in street, so it does not go with file", "street")
	path := b.dataPath(o)
	if b.failed() {
		return section
	}
	file, err := b.file.data.network(path)
	if err != nil {
		o.failKey("file", "%v", err)
		return section
	}
	section.fromFile = file.Network
	for _, warning := range file.Warnings {
		b.addWarning(warning)
	}
	return section
}

func readNetworkLimits(o object) network.Limits {
	limits := network.Limits{
		MinPU:          o.number("min_pu"),
		MaxPU:          o.number("max_pu"),
		LoadingPercent: o.number("max_loading_percent"),
	}
	if limits.MinPU >= limits.MaxPU {
		o.failKey("min_pu", "min_pu (%g) must be below max_pu (%g)", limits.MinPU, limits.MaxPU)
	}
	return limits
}

// readOwnFactor gives nil if the factor is 0 throughout.
func (b *builder) readOwnFactor(o object, key string) []float64 {
	factors := b.tabulate(b.series(o, key, series.Ratio).at)
	if slices.Max(factors) == 0 {
		return nil
	}
	return factors
}

// area seats the members, and leaves out the loads and generators that draw nothing. It is nil after a fault.
func (s networkSection) area(claims []claim) *network.Area {
	if len(claims) > network.MostSeats {
		s.failAt(s.node, "a network can have at most %d members, and the community has %d",
			network.MostSeats, len(claims))
	}
	if s.failed() {
		return nil
	}
	whole := s.fromFile
	if whole == nil {
		whole = network.Street(cmp.Or(s.homes, len(claims), 1), s.street)
	}

	seats, others := seat(s.object, whole, claims)
	rest := *whole
	rest.Loads = others
	if s.loadScale == nil {
		rest.Loads = nil
	}
	if s.generatorScale == nil {
		rest.Generators = nil
	}
	return &network.Area{
		Network:        &rest,
		Limits:         s.limits,
		Margin:         s.margin,
		Seats:          seats,
		LoadScale:      s.loadScale,
		GeneratorScale: s.generatorScale,
	}
}

// warnOfLeftOut tells of the file's own loads and generators, unless a key says what to do with them.
func (b *builder) warnOfLeftOut(o object, loads, generators int) {
	var leftOut, keys []string
	note := func(count int, noun, key string) {
		if count == 0 || o.has(key) {
			return
		}
		if count > 1 {
			noun += "s"
		}
		leftOut = append(leftOut, fmt.Sprintf("%d %s", count, noun))
		keys = append(keys, key)
	}
	note(loads, "other load", "other_loads")
	note(generators, "generator", "other_generators")

	if leftOut != nil {
		b.warnAt(o.nodeOf("file"),
			"left out of the network's file: %s; set %s to 1 to keep them, or to 0 to end this warning",
			strings.Join(leftOut, " and "), strings.Join(keys, " and "))
	}
}

// warnOfGridVoltage tells of a limit that no plan can keep.
func (b *builder) warnOfGridVoltage(o object, area *network.Area) {
	for _, slack := range area.Network.Slacks {
		gridPU := cmplx.Abs(slack.Voltage)
		if gridPU < area.Limits.MinPU || gridPU > area.Limits.MaxPU {
			b.warnAt(o.node, "the external grid is at %.4g pu, outside the limits of %g to %g, so every slot will "+
				"pass them; plans give up much to keep the voltage from getting worse",
				gridPU, area.Limits.MinPU, area.Limits.MaxPU)
		}
	}
}
