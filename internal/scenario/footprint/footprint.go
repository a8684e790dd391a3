// Package footprint estimates the memory that a command needs for a scenario, before the scenario is built.
//
// Most of it is the members' problems, which a cooperative plan holds all at once. Each grows with the slots of one
// day's horizon and with the member's devices. Only series and totals grow with the days.
package footprint

import (
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/memory"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// The model's numbers. They are in bytes of peak resident memory, so they include the garbage that
// [memory.LimitGarbage] allows. scripts/memory.sh holds them against real runs.
const (
	programBytes = 100e6
	// chainBytes and agentBytes are what a run on a chain adds: once, and for each member.
	chainBytes = 50e6
	agentBytes = 0.95e6

	// memberBytes are for a member's devices, under all strategies, and for its figures.
	memberBytes = 5e3
	// A member that has no problem takes traceBytes for each device and slot, or keyedBytes beside others that plan.
	traceBytes = 50
	keyedBytes = 100
	// A problem takes problemBytes for each slot of the horizon, and storeBytes more for each store that it plans.
	problemBytes = 450
	storeBytes   = 300
	// seatBytes are for each slot of the horizon and each member on a network.
	seatBytes = 1000
	// totalsBytes are for each slot of the run: the tariff, each strategy's power, and the report's charts.
	totalsBytes = 250
	// drawnBytes are for each slot of a device that the report draws. Package results keeps at most mostDrawn of them.
	drawnBytes = 25
	mostDrawn  = 2e6

	// foresightFactor is for a second cooperative plan. It seldom peaks together with the first.
	foresightFactor = 1.5
	// seriesFactor is for the garbage beside the series.
	seriesFactor = 1.3
	// garbageFactor is the most by which the heap grows beyond what is in use, unless it is small.
	garbageFactor = 2
)

// These are the stores that a device counts as, if it is there for only a part of the day.
const (
	jobStores = 0.6
	carStores = 0.35
)

// leastShare is the share of an estimate that a run is sure to need. It leaves a margin beyond the model's largest
// error on the high side.
const leastShare = 0.6

// Job is what is done with a scenario.
type Job struct {
	// Cooperates is set if all members plan together, and Foresees if they also do so a second time, with foresight.
	Cooperates bool
	Foresees   bool
	OnChain    bool
}

// The jobs of the commands plan, simulate and run, with their default strategies.
var (
	Plan     = Job{Cooperates: true}
	Simulate = Job{Cooperates: true, Foresees: true}
	Run      = Job{Cooperates: true, OnChain: true}
)

// Estimate is a job's peak memory in bytes, by what it grows with.
type Estimate struct {
	// Fixed has a bound that holds for any scenario.
	Fixed float64
	// OneDay grows with the members and the slots of a day. AllDays also grows with the days.
	OneDay  float64
	AllDays float64
}

// Of estimates a job.
func Of(survey *scenario.Survey, job Job) Estimate {
	s := survey.Outline
	members := float64(len(s.Members))
	e := Estimate{
		Fixed:   programBytes,
		OneDay:  memberBytes*members + job.dayBytes(s),
		AllDays: seriesFactor*survey.SeriesBytes + totalsBytes*float64(s.Calendar.Slots()),
	}
	if job.Cooperates {
		e.Fixed += drawnBytes * min(deviceSlots(s), mostDrawn)
	}
	if job.OnChain {
		e.Fixed += chainBytes
		e.OneDay += agentBytes * members
	}
	return e
}

func deviceSlots(s *scenario.Scenario) float64 {
	return float64(s.CountDevices()) * float64(s.Calendar.Slots())
}

// dayBytes is for the first day. Members that join later are left out, as others may have left by then.
func (job Job) dayBytes(s *scenario.Scenario) float64 {
	const firstDay = 0
	bytesPerSlot := 0.0
	for _, member := range s.Members {
		if member.Days.Holds(firstDay) {
			bytesPerSlot += job.slotBytes(s, member.Building)
		}
	}
	if s.Network != nil {
		bytesPerSlot += seatBytes * float64(len(s.Network.Seats))
	}
	if job.Cooperates && job.Foresees {
		bytesPerSlot *= foresightFactor
	}
	return bytesPerSlot * float64(s.Horizon(firstDay).End)
}

func (job Job) slotBytes(s *scenario.Scenario, building planner.Building) float64 {
	plansTogether := job.Cooperates || job.Foresees
	// Under sharing keys, a member that can move nothing takes no part in the planning.
	isLeftOut := s.Sharing != nil && device.IsRigid(building)
	switch {
	case !plansTogether:
		return traceBytes * float64(len(building.Devices))
	case isLeftOut:
		return keyedBytes * float64(len(building.Devices))
	default:
		return problemBytes + storeBytes*stores(building)
	}
}

// stores measures a building's problem in batteries. It counts low where it does not know better: a hub as one
// battery, and a term as nothing.
func stores(building planner.Building) float64 {
	if building.Controller() != nil {
		return 0 // Rules leave nothing to plan.
	}

	sum := 0.0
	for _, d := range building.Devices {
		switch d.(type) {
		case *device.Load, *device.Meter, *device.Generator:
		case *device.Deferrable:
			sum += jobStores
		case *device.EV, *device.TripEV:
			sum += carStores
		default:
			if device.IsPhysical(d) {
				sum++
			}
		}
	}
	return sum
}

// Bytes is the whole estimate.
func (e Estimate) Bytes() float64 {
	return e.Fixed + e.OneDay + e.AllDays
}

// CannotFit tells that the job passes a limit even if the estimate is too high.
func (e Estimate) CannotFit(limit memory.Limit) bool {
	least := leastShare * e.Bytes()
	if limit.IsCollectorTuned {
		least /= garbageFactor
	}
	return least > limit.Bytes
}
