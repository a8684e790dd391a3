package results

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/cmplx"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// leastRoomPU stands in for the room between the grid's voltage and a limit, if the limit leaves less than this.
const leastRoomPU = 0.005

// VoltageStrain is how much of the way from the external grid's voltage to a limit a voltage has gone. It is 1 at
// either limit, so it compares with a loading over its limit.
func VoltageStrain(area *network.Area, pu float64) float64 {
	limits := area.Limits
	gridPU := cmplx.Abs(area.Network.Slacks[0].Voltage)
	under := (limits.MinPU - pu) / max(gridPU-limits.MinPU, leastRoomPU)
	over := (pu - limits.MaxPU) / max(limits.MaxPU-gridPU, leastRoomPU)
	return 1 + max(under, over)
}

// slotFlow is the AC flow of one slot. If it has not converged, it has only its slot.
type slotFlow struct {
	slot      int
	converged bool
	network.Extremes
	whole *network.Flow
}

// loading is the highest of any line or transformer, in percent.
func (f slotFlow) loading() float64 {
	return max(f.LinePercent, f.TransformerPercent)
}

// strain is how much of the way to its nearest limit the network has gone.
func (f slotFlow) strain(area *network.Area) float64 {
	voltageStrain := max(VoltageStrain(area, f.MinPU), VoltageStrain(area, f.MaxPU))
	return max(voltageStrain, f.loading()/area.Limits.LoadingPercent)
}

// dayFlows holds the flows of the day that is being recorded, by the address of their slice of traces. Strategies that
// come out alike share that slice, and so are solved once.
type dayFlows map[**physics.Trace][]slotFlow

// of is nil if there are no traces.
func (d dayFlows) of(traces []*physics.Trace) []slotFlow {
	if traces == nil {
		return nil
	}
	return d[&traces[0]]
}

// prepareNetwork does nothing if the community has none.
func (r *Recorder) prepareNetwork() error {
	area := r.Community.Network
	if area == nil {
		return nil
	}
	if len(area.Seats) != len(r.Community.Members) {
		return fmt.Errorf("the network has %d seats for %d members", len(area.Seats), len(r.Community.Members))
	}

	solver, err := network.NewSolver(area.Network)
	if err != nil {
		return err
	}
	r.solver = solver
	r.Tree = newTree(area.Network)
	return nil
}

// solveDay puts every plan and lived day through the AC flow, if there is a network.
func (r *Recorder) solveDay(day Day) error {
	if r.solver == nil {
		return nil
	}

	r.flows = dayFlows{}
	for _, outcome := range day.shownOutcomes(r.Summary.Subject()) {
		for _, traces := range [][]*physics.Trace{outcome.Plan, outcome.Lived} {
			if traces == nil || r.flows.of(traces) != nil {
				continue
			}
			flows, err := r.solveSlots(meterDay(traces))
			if err != nil {
				return err
			}
			r.flows[&traces[0]] = flows
		}
	}
	return nil
}

func (r *Recorder) solveSlots(day meteredDay) ([]slotFlow, error) {
	area := r.Community.Network
	flows := make([]slotFlow, len(day.flows))

	// A day that is finished is recorded even if the run has been interrupted.
	err := parallel.Each(context.Background(), len(flows), func(i int) error {
		slot := day.first() + i
		power := area.Background(slot)
		for member, seat := range area.Seats {
			power[seat.Bus] += complex(units.KW(day.members[member].netW[i]), 0)
		}

		flow, err := r.solver.Solve(power)
		switch {
		case errors.Is(err, network.ErrNoConvergence):
			flows[i] = slotFlow{slot: slot}
		case err != nil:
			return err
		default:
			flows[i] = slotFlow{slot: slot, converged: true, Extremes: flow.Extremes(), whole: flow}
		}
		return nil
	})
	return flows, err
}

// shownOutcomes has the day's outcome of each strategy that was followed, and is shown.
func (d Day) shownOutcomes(subject Strategy) map[Strategy]Outcome {
	outcomes := map[Strategy]Outcome{}
	maps.Copy(outcomes, d.Others)
	if d.Plan != nil || d.Lived != nil {
		outcomes[subject] = d.Cooperative()
	}
	for _, strategy := range d.Alike {
		outcome := d.Cooperative()
		if strategy == Thermostat && outcome.Lived != nil {
			outcome.Plan = nil // thermostats make none
		}
		outcomes[strategy] = outcome
	}
	delete(outcomes, WithSuppliers)
	return outcomes
}

// LeadingCourse is a strategy's flows, for a row of Summary.LeadingRows.
func (r *Recorder) LeadingCourse(strategy Strategy) Course {
	return r.leadingTally(strategy).Course
}
