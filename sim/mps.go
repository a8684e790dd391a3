package sim

import (
	"io"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
)

// WriteMPS writes the first day's problem as MPS, for another solver. That is the whole
// community's problem or, given a member's name, that member's when it plans alone.
// Without integers, whole-number decisions may take fractions.
func WriteMPS(w io.Writer, s *scenario.Scenario, memberName string, integers bool) error {
	const firstDay = 0
	present, _ := s.On(firstDay)
	terms := Guidance(present, firstDay, consensus.Rounds, 0)
	objective := terms.Central()
	members := present.Members
	if s.Sharing != nil && memberName == "" {
		return input.Errorf("", 0, "under billing: keys the community's cost has no MPS form; export one --member")
	}
	if memberName != "" {
		member, err := s.Member(memberName)
		if err != nil {
			return err
		}
		if err := s.CheckIsMemberOnFirstDay(member); err != nil {
			return err
		}
		if s.Sharing != nil {
			terms.Import, terms.Export = supplierPrices(member, s.Horizon(firstDay))
		}
		objective = terms.Meter()
		members = []scenario.Member{member}
	}

	var problems []*planner.Problem
	for _, member := range members {
		horizon := s.Horizon(firstDay)
		horizon.Calendar = member.Calendar(s.Calendar)
		problem, err := planner.NewProblem(member.Building, member.Start(horizon.Calendar), horizon)
		if err != nil {
			return err
		}
		problems = append(problems, problem)
	}
	return planner.WriteMPS(w, problems, objective, integers)
}
