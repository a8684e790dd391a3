package agent

import (
	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/tracking"
)

// A round's total should hold every member, so that the others plan around those who do not follow the price.

// standIn adds the fallbacks of the members at some places to a round, in place of the answer of one member.
func (g *gathering) standIn(member uint32, places ...int) {
	var fallbackW int64
	for _, place := range places {
		fallbackW += int64(g.memberAt(place).FallbackW)
	}
	if g.request.Kind != mesh.KindRound || g.isTurn() || fallbackW == 0 {
		return
	}
	terms, err := g.public.PlanningTerms()
	if err != nil {
		return // nobody can plan that day
	}

	var signal []byte
	if g.request.Step > 0 {
		signal = g.public.Rounds[g.request.Step-1].Signal
	}
	g.add(member, mesh.Answer{Node: mesh.Leaf(g.request.Topic, member, terms.StandIn(signal, fallbackW))})
}

// boundContribution answers a round for a member that has signed its baseline already, which happens when the rounds'
// end is challenged. The member is bound to that plan, and offers no flexibility.
func (g *gathering) boundContribution() (own contribution, isBound bool) {
	stored := g.day.readJournal()
	if g.request.Kind != mesh.KindRound || stored.Baseline == nil || len(stored.AgreedW) != g.width {
		return contribution{}, false
	}

	report := consensus.Report{Count: 1, Watts: make([]int64, g.width)}
	if g.isTurn() {
		return contribution{report: report}, true
	}
	report.Feasible = 1
	for slot, watts := range stored.AgreedW {
		report.Watts[slot] = tracking.WithinConnection(watts, g.day.agent.connectionW)
		report.Exports += max(0, -report.Watts[slot])
	}
	return contribution{report: report}, true
}
