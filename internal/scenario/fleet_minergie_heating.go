package scenario

// A Minergie house has two zones and floor heating. Heat goes from the pump's supply water
// through the return water and the floor to the rooms, and through the walls to the outside.
// The values are those of table A.1 in the thesis.

// Heat capacities, in J/K.
const (
	bedroomsCapacity    = 2.724e5
	livingCapacity      = 3.891e5
	innerWallCapacity   = 4.5e5
	bedroomWallCapacity = 1.646e6
	livingWallCapacity  = 1.896e6
	floorCapacity       = 6.822e6
	returnCapacity      = 2.092e6
	supplyCapacity      = 3.139e5
)

// Thermal resistances, in K/W. A wall has the same one on each side of its mass.
const (
	innerWallResistance    = 0.025
	bedroomWallResistance  = 0.0164
	livingWallResistance   = 0.0137
	bedroomFloorResistance = 0.0028
	livingFloorResistance  = 0.0019
	floorReturnResistance  = 0.0014
	returnSupplyResistance = 0.00172
)

// startAboveMinK starts the rooms a little above their lowest temperature.
const startAboveMinK = 1

// heatedHouse is what differs from house to house.
type heatedHouse struct {
	// massFactor scales the rooms' heat capacities.
	massFactor       float64
	bedroomWallKPerW float64
	livingWallKPerW  float64

	minC     float64
	maxC     float64
	reserveK float64
}

func drawHeating(d dice, outsideC, reserveK float64) mapping {
	// The second draw is divided by its own mean, so it averages 1.
	massFactor := d.uniform(0.5, 2) * d.uniform(3, 6) / 4.5
	insulation := d.uniform(0.6, 1.5)
	house := heatedHouse{
		massFactor:       massFactor,
		bedroomWallKPerW: bedroomWallResistance * insulation,
		livingWallKPerW:  livingWallResistance * insulation,
		minC:             20 + d.uniform(-2, 2),
		maxC:             24 + d.uniform(-1, 3),
		reserveK:         reserveK,
	}
	return mapping{
		{"name", "heating"},
		{"type", "heat_pump"},
		{"power_kw", 1.5},
		{"cop", mapping{{"supply_c", 45}}},
		{"heats", "supply"},
		{"nodes", house.nodes(outsideC)},
		{"links", house.links()},
	}
}

// nodes start in the steady state in which the floor gives just what the walls lose.
func (h heatedHouse) nodes(outsideC float64) list {
	roomC := h.minC + startAboveMinK
	wallC := (roomC + outsideC) / 2

	wallsWPerK := 1/(2*h.bedroomWallKPerW) + 1/(2*h.livingWallKPerW)
	const floorWPerK = 1/bedroomFloorResistance + 1/livingFloorResistance
	lossW := max(0, roomC-outsideC) * wallsWPerK
	floorC := roomC + lossW/floorWPerK
	returnC := floorC + lossW*floorReturnResistance
	supplyC := floorC + lossW*(floorReturnResistance+returnSupplyResistance)

	room := func(name string, capacity, solarM2 float64) mapping {
		return thermalNode(name, capacity*h.massFactor, roomC,
			pair{"min_c", h.minC}, pair{"max_c", h.maxC}, pair{"reserve_k", h.reserveK}, pair{"solar_m2", solarM2})
	}
	return list{
		room("bedrooms", bedroomsCapacity, 0.6),
		room("living", livingCapacity, 0.8),
		thermalNode("inner_wall", innerWallCapacity, roomC),
		thermalNode("wall1", bedroomWallCapacity, wallC),
		thermalNode("wall2", livingWallCapacity, wallC),
		// The floor must end as warm as it starts, or a plan would live off its heat.
		thermalNode("floor", floorCapacity, floorC, pair{"final_c", floorC}),
		thermalNode("return", returnCapacity, returnC),
		thermalNode("supply", supplyCapacity, supplyC, pair{"max_c", 55}),
	}
}

func (h heatedHouse) links() list {
	return list{
		thermalLink("bedrooms", "inner_wall", innerWallResistance),
		thermalLink("living", "inner_wall", innerWallResistance),
		thermalLink("bedrooms", "wall1", h.bedroomWallKPerW),
		thermalLink("wall1", outsideName, h.bedroomWallKPerW),
		thermalLink("living", "wall2", h.livingWallKPerW),
		thermalLink("wall2", outsideName, h.livingWallKPerW),
		thermalLink("bedrooms", "floor", bedroomFloorResistance),
		thermalLink("living", "floor", livingFloorResistance),
		thermalLink("floor", "return", floorReturnResistance),
		thermalLink("return", "supply", returnSupplyResistance),
	}
}

// thermalNode spells a node of a thermal network, with any further keys.
func thermalNode(name string, capacityJPerK, initialC float64, more ...pair) mapping {
	node := mapping{{"name", name}, {"capacity_j_per_k", capacityJPerK}, {"initial_c", initialC}}
	return append(node, more...)
}
