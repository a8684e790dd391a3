package sim

import (
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
)

// The chain holds only sums, so the cluster keeps each member's plan for the results.

// notePromise plays the operator, who widens the day's band once it knows the last plan. That member's
// baseline waits for it, so the day cannot be sealed before.
func (c *cluster) notePromise(member, day int, states []planner.State, plan planner.Schedule) error {
	s := c.scenario
	spreadKW := c.sites[member].Uncertainty(states, s.Horizon(day), plan, s.Calendar.DayStart(day+1))
	promise, err := tracking.NewPromise(s.Members[member].Net(plan), spreadKW, int64(connectionW(s.Members[member])))
	if err != nil {
		return err
	}

	c.plansLock.Lock()
	defer c.plansLock.Unlock()
	c.promises[member] = promise
	c.promised++
	if c.promised < len(c.promises) {
		return nil
	}
	c.promised = 0

	date, err := chain.ParseDate(s.Calendar.Date(day))
	if err != nil {
		return err
	}
	return c.follower.Planning.Send(c.running, c.operatorKey, "widen", uint32(date), chain.Pack(bandOf(s, c.promises)))
}

func (c *cluster) keepPlan(member, day int, states []planner.State, plan planner.Schedule) {
	building := c.sites[member].Learnt(c.scenario.Members[member].Building)
	trace := replayDay(building, states, c.scenario.Horizon(day), plan)

	c.plansLock.Lock()
	defer c.plansLock.Unlock()
	c.plans[memberDay{member: member, day: day}] = trace
}

// takePlan gives a member's plan for a day and forgets it. It is nil if there is none.
func (c *cluster) takePlan(member, day int) *physics.Trace {
	c.plansLock.Lock()
	defer c.plansLock.Unlock()
	key := memberDay{member: member, day: day}
	plan := c.plans[key]
	delete(c.plans, key)
	return plan
}
