package sim

import (
	"io"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/planner"
)

// WriteMPS writes the first day's central problem as MPS or, given a member's
// name, that member's problem alone.
func WriteMPS(w io.Writer, s *scenario.Scenario, member string, whole bool) error {
	members := s.Members
	if member != "" {
		one, err := s.Member(member)
		if err != nil {
			return err
		}
		members = []scenario.Member{one}
	}
	var problems []*planner.Problem
	for _, m := range members {
		p, err := planner.NewProblem(m.Building, m.Start(s.Calendar), s.Horizon(0))
		if err != nil {
			return err
		}
		problems = append(problems, p)
	}
	terms := Guidance(s, 0, consensus.Rounds, 0)
	o := terms.Meter()
	if member == "" {
		o = terms.Central()
	}
	return planner.WriteMPS(w, problems, o, whole)
}
