package scenario

import (
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

var busKey = customField("bus",
	"Its bus in the network, by index or by name; by default that of the next of the network's loads",
	jsonSchema{"type": []string{"integer", "string"}}).optional()

// seatKeys describe a member of which a file has only the seat. That is all that a testnet's operator knows.
var seatKeys = shape{textField("name", "The member's name"), busKey}

// claim is a member's wish for a seat.
type claim struct {
	member string
	// bus is nil if the member takes the place of a load.
	bus *yaml.Node
}

func claimsOf(members []Member) []claim {
	claims := make([]claim, len(members))
	for i, m := range members {
		claims[i] = claim{member: m.Name, bus: m.bus}
	}
	return claims
}

// readBus gives nil for a member that names none.
func (b *builder) readBus(member object) *yaml.Node {
	if b.variant.OnlyBuildings {
		return nil
	}
	if !b.out.origin.top.has("network") {
		member.refuse("needs a network; add the key network to the scenario, or leave bus out", "bus")
	}
	return member.values["bus"]
}

// readClaims gives those of the members or, in a file that has none, those under seats.
func readClaims(o object, members []Member) []claim {
	if len(members) > 0 {
		o.refuse("is for a scenario with no members; give a member its own bus", "seats")
		return claimsOf(members)
	}

	var claims []claim
	o.eachNamed("seats", "seat", MaxMembers, nameSet{}, func(seat object) {
		claims = append(claims, claim{member: seat.name(), bus: seat.values["bus"]})
	})
	return claims
}

// seat connects the members to a network. It also gives the loads that none of them has replaced.
func seat(o object, whole *network.Network, claims []claim) (seats []network.Seat, others []network.Injection) {
	places := 0
	for _, c := range claims {
		if c.bus == nil {
			places++
		}
	}
	if places > len(whole.Loads) {
		failTooFewLoads(o, places, len(whole.Loads))
		return nil, nil
	}

	free := whole.Loads
	isNamed := map[int]bool{}
	for _, c := range claims {
		seat := network.Seat{Member: c.member}
		if c.bus == nil {
			seat.Bus = free[0].Bus
			free = free[1:]
		} else {
			seat.Bus = c.findBus(o, whole.Buses)
			isNamed[seat.Bus] = true
		}
		seats = append(seats, seat)
	}

	isReplaced := func(load network.Injection) bool { return isNamed[load.Bus] }
	return seats, slices.DeleteFunc(slices.Clone(free), isReplaced)
}

func failTooFewLoads(o object, members, loads int) {
	if o.has("file") {
		o.failKey("file", "%d members name no bus, and the file has the places of only %d loads in service; "+
			"give the others a bus, or use fewer members or a larger network", members, loads)
		return
	}
	o.failKey("street", "%d members name no bus, and the street has only %d homes; "+
		"raise homes, or leave it out to have one for each member", members, loads)
}

// findBus gives the position of the bus that the member names. A number is an index, and a text is a name.
func (c claim) findBus(o object, buses []network.Bus) int {
	o.owner = "member " + strconv.Quote(input.Clip(c.member))
	if c.bus.Kind != yaml.ScalarNode {
		o.failAt(c.bus, "bus must be a whole number or a name, not %s", describe(c.bus))
		return 0
	}
	if c.bus.Tag == wholeTag || c.bus.Tag == fractionTag {
		return c.findBusByIndex(o, buses)
	}
	return c.findBusByName(o, buses)
}

func (c claim) findBusByIndex(o object, buses []network.Bus) int {
	asIndex := wholeField("bus", anyNumber, "")
	index := int(o.numberAt(c.bus, &asIndex))
	position := slices.IndexFunc(buses, func(bus network.Bus) bool { return bus.Index == index })
	if position < 0 {
		o.failAt(c.bus, "the network has no bus in service with the index %d; to give a name, put it in quotes", index)
		return 0
	}
	return position
}

func (c claim) findBusByName(o object, buses []network.Bus) int {
	names := make([]string, len(buses))
	var found []int
	for position, bus := range buses {
		names[position] = bus.Name
		if bus.Name == c.bus.Value {
			found = append(found, position)
		}
	}

	switch len(found) {
	case 0:
		o.failAt(c.bus, "the network has no bus in service named %s; the nearest name is %q",
			describe(c.bus), input.Clip(input.Nearest(c.bus.Value, names)))
		return 0
	case 1:
	default:
		o.failAt(c.bus, "%d buses are named %s; give an index instead, such as %d or %d",
			len(found), describe(c.bus), buses[found[0]].Index, buses[found[1]].Index)
	}
	return found[0]
}

// Add makes a member of a building that no file describes. On a network, it takes the place of the next load.
func (s *Scenario) Add(m Member) error {
	members := append(slices.Clip(s.Members), m)
	if s.Network != nil {
		section := s.networkSection
		section.decoder = &decoder{path: section.path}
		area := section.area(claimsOf(members))
		if section.failed() {
			return section.err
		}
		s.Network = area
	}
	s.Members = members
	return nil
}

// seatsAt is an area with only the members at some places. It is nil if the area is.
func seatsAt(area *network.Area, places []int) *network.Area {
	if area == nil {
		return nil
	}

	part := *area
	part.Seats = nil
	for _, place := range places {
		part.Seats = append(part.Seats, area.Seats[place])
	}
	return &part
}
