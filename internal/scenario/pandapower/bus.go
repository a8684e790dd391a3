package pandapower

import (
	"math"
	"math/cmplx"

	"github.com/gridmoot/gridmoot/internal/physics/network"
)

const (
	kiloPerMega = 1000
	percent     = 100
	// baseMVA is the network's base power. The file's own sn_mva changes no result, so it is not read.
	baseMVA = float64(network.BaseKVA) / kiloPerMega

	radiansPerDegree = math.Pi / 180
)

// sameLevelTolerance lets rated voltages differ by the rounding of a program that kept them in 32 bits.
const sameLevelTolerance = 1e-6

// bus is a row of the table bus, and its place in the network.
type bus struct {
	row
	kv       float64
	position int
}

func (b bus) isLive() bool {
	return b.position != Absent
}

// baseOhm is the impedance that is 1 per unit at the bus.
func (b bus) baseOhm() float64 {
	return b.kv * b.kv / baseMVA
}

// baseKA is the current that is 1 per unit at the bus.
func (b bus) baseKA() float64 {
	return baseMVA / (math.Sqrt(3) * b.kv)
}

func (r *reader) readBuses() {
	for _, element := range r.rows("bus") {
		b := bus{row: element, kv: element.positive("vn_kv"), position: Absent}
		if b.inService() {
			b.position = len(r.Network.Buses)
			r.Network.Buses = append(r.Network.Buses, network.Bus{Index: b.index, Name: b.name(), KV: b.kv})
		}
		r.buses[b.index] = b
		r.Buses = append(r.Buses, ListedBus{Index: b.index, Name: b.name(), Position: b.position})
	}
}

// busAt is the bus that a cell refers to.
func (r *reader) busAt(element row, column string) bus {
	index := element.whole(column)
	b, ok := r.buses[index]
	if !ok {
		element.fail("%s is %d, and the table bus has no such index", column, index)
		return bus{row: element, position: Absent}
	}
	return b
}

// isConnected tells that an element with one bus is in service, and that its bus is too.
func (r *reader) isConnected(element row) bool {
	return element.inService() && r.busAt(element, "bus").isLive()
}

// checkSameLevel refuses what pandapower would take for an ideal transformer.
func checkSameLevel(element row, from, to bus) {
	if math.Abs(from.kv-to.kv) > sameLevelTolerance*from.kv {
		element.fail("it joins %s at %g kV to %s at %g kV, which only a transformer can", from, from.kv, to, to.kv)
	}
}

func (r *reader) readSlacks() {
	nodes := tiedBuses(r.Network)
	type setting struct {
		element row
		voltage complex128
	}
	settings := map[int]setting{}

	for _, element := range r.rows("ext_grid") {
		if !r.isConnected(element) {
			continue
		}
		position := r.busAt(element, "bus").position
		voltage := cmplx.Rect(element.positive("vm_pu"), element.number("va_degree")*radiansPerDegree)

		earlier, isHeld := settings[nodes.find(position)]
		if !isHeld {
			settings[nodes.find(position)] = setting{element: element, voltage: voltage}
			r.Network.Slacks = append(r.Network.Slacks, network.Slack{Bus: position, Voltage: voltage})
		} else if earlier.voltage != voltage {
			element.fail("%s holds the same point at another voltage", earlier.element)
		}
	}

	if len(r.Network.Slacks) == 0 {
		r.fail("ext_grid", "the network has no slack: it needs an ext_grid in service, at a bus in service")
	}
}

func (r *reader) readInjections() {
	r.Network.Loads = r.injections("load")
	r.Network.Generators = r.injections("sgen")
}

func (r *reader) injections(table string) []network.Injection {
	var injections []network.Injection
	for _, element := range r.rows(table) {
		if !r.isConnected(element) {
			continue
		}
		if table == "load" {
			refuseVoltageDependence(element)
		}
		toKilo := element.number("scaling") * kiloPerMega
		injections = append(injections, network.Injection{
			Index: element.index,
			Name:  element.name(),
			Bus:   r.busAt(element, "bus").position,
			Power: complex(element.number("p_mw")*toKilo, element.number("q_mvar")*toKilo),
		})
	}
	return injections
}
