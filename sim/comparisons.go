package sim

import (
	"context"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/planner"
)

// rivals are the same buildings in the same world without the community: each
// planning alone, and each on thermostats.
type rivals struct {
	scenario          *scenario.Scenario
	alone, thermostat []*physics.Building
}

func newRivals(s *scenario.Scenario, w *physics.World) (*rivals, error) {
	r := &rivals{scenario: s}
	for _, m := range s.Members {
		for _, plants := range []*[]*physics.Building{&r.alone, &r.thermostat} {
			p, err := w.New(m.Building)
			if err != nil {
				return nil, err
			}
			*plants = append(*plants, p)
		}
	}
	return r, nil
}

// live adds the rivals to a day. With forReal, the individual plans are also
// lived on the plants, and it gives what came of them.
func (r *rivals) live(ctx context.Context, o Options, day *results.Day, forReal bool) ([]*physics.Trace, error) {
	s, n := r.scenario, len(r.alone)
	o.tell(day.Index, "comparing", 0, 1)
	h, end := s.Horizon(day.Index), s.Calendar.DayStart(day.Index+1)
	prices := Guidance(s, day.Index, consensus.Rounds, 0)
	prices.Import, prices.Export = s.Tariff.Import[h.First:h.End], s.Tariff.Export[h.First:h.End]
	lived := make([]*physics.Trace, n)
	day.Individual, day.Thermostat = make([]*physics.Trace, n), make([]*physics.Trace, n)
	return lived, parallel.Each(ctx, n, func(i int) error {
		building, states := s.Members[i].Building, r.alone[i].States
		problem, err := planner.NewProblem(building, states, h)
		if err != nil {
			return err
		}
		plan, err := consensus.Alone(prices, problem)
		if err != nil {
			return err
		}
		if forReal {
			states = planner.CopyStates(states)
			lived[i] = r.alone[i].LiveDay(plan)
		}
		day.Individual[i], day.Thermostat[i] = physics.Replay(building, states, h, plan, end), r.thermostat[i].LiveDay(nil)
		return nil
	})
}
