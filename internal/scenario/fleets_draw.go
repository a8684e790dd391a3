package scenario

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"
)

// fleet is one entry under "fleets".
type fleet struct {
	object
	template template
	// index is its place among the fleets. It labels the fleet's random streams.
	index int
	// among is the number of fleets.
	among int
	// count is the number of members, after the variant has changed it.
	count int
	// sizeFactor is how much the variant has grown the community.
	sizeFactor float64
}

// readFleets adds the fleets' members, and tells by what factor the variant has changed
// the number of houses.
func (b *builder) readFleets(top object) (sizeFactor float64) {
	var fleets []fleet
	for i, n := range top.list("fleets", MaxMembers) {
		o := b.object(n, "fleet", fleetKeys)
		count := int(o.number("count"))
		fleets = append(fleets, fleet{object: o, template: readTemplate(o), index: i, count: count})
	}
	sizeFactor = b.checkCommunitySize(top, fleets)

	numbering := map[string]int{}
	writtenHouses := 0
	for _, f := range fleets {
		if b.failed() {
			break
		}
		f.among = len(fleets)
		f.sizeFactor = sizeFactor
		if f.template.isHouse {
			// Rounding the running total makes the fleets add up to the wanted number.
			writtenHouses += f.count
			f.count = int(math.Round(float64(writtenHouses)*sizeFactor)) - b.out.Houses
			b.out.Houses += f.count
		}
		b.drawFleet(f, numbering)
	}
	return sizeFactor
}

// checkCommunitySize refuses a size that cannot be drawn. It gives the wanted number of
// houses over the written one.
func (b *builder) checkCommunitySize(top object, fleets []fleet) (sizeFactor float64) {
	writtenHouses := 0
	otherMembers := len(b.out.Members)
	for _, f := range fleets {
		if f.template.isHouse {
			writtenHouses += f.count
		} else {
			otherMembers += f.count
		}
	}

	houses := cmp.Or(b.variant.Houses, writtenHouses)
	if writtenHouses == 0 && houses > 0 {
		top.failKey("fleets", "to change the community's size, the scenario needs a household or minergie fleet")
	}
	members := houses + otherMembers
	b.expectedMembers = members
	if members > MaxMembers {
		top.failKey("fleets", "the community has %d members, over the limit of %d", members, MaxMembers)
	}
	return float64(max(houses, 1)) / float64(max(writtenHouses, 1))
}

// drawFleet adds a fleet's members. numbering holds the last number given to each stem of
// a name, so that a second fleet counts on from the first.
func (b *builder) drawFleet(f fleet, numbering map[string]int) {
	draw := f.template.read(b, f)
	if f.flag(learnsKey.key) {
		draw = learning(draw)
	}
	stem := cmp.Or(f.name(), f.template.memberName)
	shared := f.asWritten("terms", "controller")
	line := f.node.Line
	nextName := func() string { return b.nextFreeName(stem, numbering) }

	sample := b.newSample(f)
	for member := 0; member < f.count && !b.failed(); member++ {
		if sample.isEnough(member, *b.usage) {
			b.repeatSample(f, sample, nextName)
			return
		}
		name := nextName()
		b.addMember(func() *yaml.Node {
			own := mapping{{"name", name}, {"devices", draw(member)}}
			return literal(slices.Concat(own, shared), line)
		})
	}
}

// learning makes the heat pumps and air conditioners of a fleet learn.
func learning(draw drawDevices) drawDevices {
	isNetwork := func(p pair) bool { return p.key == heatsKey || p.key == coolsKey }
	return func(member int) list {
		devices := draw(member)
		for i, d := range devices {
			keys, isMapping := d.(mapping)
			if isMapping && slices.ContainsFunc(keys, isNetwork) {
				devices[i] = append(slices.Clone(keys), pair{learnsKey.key, true})
			}
		}
		return devices
	}
}

// nextFreeName skips the numbers that members already have.
func (b *builder) nextFreeName(stem string, numbering map[string]int) string {
	for {
		numbering[stem]++
		name := stem + strconv.Itoa(numbering[stem])
		if _, taken := b.memberLines[name]; !taken {
			return name
		}
	}
}
