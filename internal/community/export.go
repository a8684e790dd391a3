package community

import (
	"io"

	"github.com/gridmoot/gridmoot/internal/consensus"
	"github.com/gridmoot/gridmoot/internal/input"
	"github.com/gridmoot/gridmoot/internal/operator"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/planner"
)

// Export writes the first day's central problem as MPS or, given a member's
// name, that member's problem alone.
func Export(w io.Writer, s *scenario.Scenario, member string, whole bool) error {
	var problems []*planner.Problem
	var names []string
	for _, m := range s.Members {
		if names = append(names, m.Name); member != "" && m.Name != member {
			continue
		}
		p, err := planner.NewProblem(m.Building, m.Start(s.Calendar), s.Horizon(0))
		if err != nil {
			return err
		}
		problems = append(problems, p)
	}
	if len(problems) == 0 {
		return input.Errorf("", 0, "there is no member %q; the nearest is %q", input.Clip(member), input.Nearest(member, names))
	}
	terms := operator.Guidance(s, 0, consensus.Rounds, 0)
	o := terms.Meter()
	if member == "" {
		o.Quadratic, o.ExportFee = terms.Quadratic, terms.Local
	}
	return planner.WriteMPS(w, problems, o, whole)
}
