package consensus

import (
	"context"

	"github.com/gridmoot/gridmoot/internal/support/parallel"
)

// PlanInMemory plans a day in memory, on all cores. watch, if not nil, sees each round.
func PlanInMemory(ctx context.Context, t *Terms, members []*Member, watch func(round int, p Progress)) (*Coordinator, error) {
	c := NewCoordinator(t)
	reports := make([]Report, len(members))
	for {
		signal, asked := c.Signal(), members
		if signal.Stage == Turn {
			asked = members[signal.Step:][:1]
		}
		err := parallel.Each(ctx, len(asked), func(i int) (err error) {
			reports[i], err = asked[i].Answer(signal)
			return err
		})
		if err != nil || signal.Stage == Done {
			return c, err
		}
		var sum Report
		for _, r := range reports[:len(asked)] {
			sum.Add(r)
		}
		if c.Advance(sum); watch != nil {
			watch(len(c.history), c.history[len(c.history)-1])
		}
	}
}
