package network

import "math"

// mostHalvings brings any power that a flow cannot carry down to nothing.
const mostHalvings = 30

// Rooms runs a slot's AC flow with a power at each point, and gives each gauge's room.
//
// A power that the network cannot carry has no flow. The rooms are then taken at a part of it,
// less the weighted rest. They are nil if the network cannot even carry its other loads.
func (g *Gauges) Rooms(slot int, kW []float64) []Room {
	carried := 1.0
	for range mostHalvings {
		flow, err := g.solver.Solve(g.power(slot, kW, carried))
		if err == nil {
			return g.roomsBeyond(flow, kW, 1-carried)
		}
		carried /= 2
	}
	return nil
}

// power is what each bus consumes with a share of the members' power.
func (g *Gauges) power(slot int, kW []float64, share float64) []complex128 {
	power := g.area.Background(slot)
	for point, bus := range g.points {
		power[bus] += complex(mul(share, kW[point]), 0)
	}
	return power
}

// roomsBeyond are the rooms with a share of the members' power on top of a flow.
func (g *Gauges) roomsBeyond(flow *Flow, kW []float64, share float64) []Room {
	rooms := make([]Room, len(g.gauges))
	for i, gauge := range g.gauges {
		rooms[i] = g.room(gauge, flow)
		if share > 0 {
			restKW := mul(share, g.Level(i, kW))
			rooms[i].UpKW -= restKW
			rooms[i].DownKW += restKW
		}
	}
	return rooms
}

func (g *Gauges) room(gauge gauge, flow *Flow) Room {
	if gauge.bus != none {
		level := squaredMagnitude(flow.Voltage[gauge.bus])
		return Room{
			UpKW:   (level - square(gauge.lowestPU)) / gauge.perKW,
			DownKW: (square(gauge.highestPU) - level) / gauge.perKW,
		}
	}

	branch := g.area.Network.Branches[gauge.branch]
	from, to := flow.Currents(gauge.branch)
	atFrom := g.currentRoom(gauge, loadingOf(from, flow.Voltage[branch.From], branch.RatedFrom))
	atTo := g.currentRoom(gauge, loadingOf(-to, flow.Voltage[branch.To], branch.RatedTo))
	return Room{UpKW: min(atFrom.UpKW, atTo.UpKW), DownKW: min(atFrom.DownKW, atTo.DownKW)}
}

// currentRoom is what the reactive current leaves of the limit for the active one, at one end of a branch.
func (g *Gauges) currentRoom(gauge gauge, loading complex128) Room {
	const percent = 100
	limit := g.area.Limits.LoadingPercent / percent
	mostActive := math.Sqrt(max(0, square(limit)-square(imag(loading))))
	return Room{
		UpKW:   (mostActive - real(loading)) / gauge.perKW,
		DownKW: (mostActive + real(loading)) / gauge.perKW,
	}
}

func square(x float64) float64 {
	return mul(x, x)
}
