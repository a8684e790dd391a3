package agent

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/planner"
)

// replan gives the plan to track. A building that asks for it plans again for
// cost when its last slot was far off, taking the others' agreed plans as given.
// Its baseline stays as it was signed.
func (d *day) replan(ctx context.Context, b planner.Building, h planner.Horizon, now Observation, slot int) planner.Schedule {
	j := d.read()
	if b.ReplanKW == nil {
		return j.Plan
	}
	offKW := 0.0
	if slot > 0 && slot <= len(j.Readings) {
		offKW = math.Abs(float64(j.Readings[slot-1])/1000 - b.Net(j.Plan)[slot-1])
	}
	if offKW < *b.ReplanKW {
		return j.Plan
	}
	h.First, h.End, h.Forecast = h.First+slot, h.First+len(j.Plan[0]), now.Forecast
	rest, err := d.respond(b, h, now.States, j.AgreedW, slot)
	if err == nil {
		err = ctx.Err()
	}
	plan := make(planner.Schedule, len(rest))
	for i, row := range rest {
		plan[i] = slices.Concat(j.Plan[i][:slot], row)
	}
	if err == nil {
		err = d.write(func(j *journal) { j.Plan = plan })
	}
	if err != nil {
		d.log.Warn("cannot plan again; the last plan stands", "slot", slot, "cause", err)
		return j.Plan
	}
	d.counters.Replans.Add(1)
	return plan
}

func (d *day) respond(b planner.Building, h planner.Horizon, states []planner.State, agreedW []int64, slot int) (planner.Schedule, error) {
	agreement, err := d.public().ReplayRounds()
	if err != nil {
		return nil, err
	}
	if agreement.Terms().Slots() != len(agreedW) {
		return nil, errCalendar
	}
	total := agreement.Best().Watts
	if agreement.Best().Count == 0 {
		total = agreedW // nothing was agreed, so the member is on its own
	}
	problem, err := planner.NewProblem(b, states, h)
	if err != nil {
		return nil, err
	}
	o := agreement.Terms().Response(total, agreedW, slot)
	// Leaving the baseline can be fined, so a light pull keeps to it where little is gained.
	const shareOfPrice = 0.1
	price := floats.Norm(agreement.Terms().Import, 1) / float64(len(agreedW))
	for _, w := range agreedW[slot:] {
		o.Toward, o.Pull = append(o.Toward, float64(w)/1000), append(o.Pull, shareOfPrice*price/max(problem.FlexibilityKW(), 1e-3))
	}
	if err := problem.Settle(o, 0); err != nil {
		return nil, err
	}
	return problem.Schedule(), nil
}
