package consensus

import (
	"sync"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// Envelope shares out the room that the network has, in equal kW for each member. While all members
// keep within their fences, they pass no limit that was not passed already. A nil Envelope has no
// fences. It is safe for concurrent use.
type Envelope struct {
	gauges *network.Gauges
	// agreed is the network under the agreed plans. If it is nil, the room is that of a network with no member.
	agreed *survey

	// These are kept, because tracking asks for them again in each slot.
	shares memo[int, []network.Room]
	fences memo[pointInSlot, []planner.Fence]
}

type pointInSlot struct {
	point, slot int
}

func newEnvelope(n *Network, agreed *survey) *Envelope {
	gauges := n.usableGauges()
	if gauges == nil {
		return nil
	}
	return &Envelope{gauges: gauges, agreed: agreed}
}

// OwnShare is the envelope of members that send no messages. It is nil for a nil Network.
func (n *Network) OwnShare() *Envelope {
	if n == nil {
		return nil
	}
	return n.ownShare()
}

// Around is the envelope of plans that were agreed by other means. It is nil for a nil Network.
func (n *Network) Around(members []string, plansW [][]int64) *Envelope {
	gauges := n.usableGauges()
	if gauges == nil {
		return nil
	}

	var sum Report
	for i, member := range members {
		report := Report{Watts: plansW[i]}
		point, isSeated := gauges.Point(member)
		if isSeated {
			report.Buses = []BusReport{{Point: int64(point), Watts: plansW[i]}}
		}
		sum.Add(report)
	}
	return newEnvelope(n, newSurvey(gauges, sum, nil))
}

// Envelope shares out the room that Best leaves in the network. It is nil without a network, and
// before there is a plan.
func (c *Coordinator) Envelope() *Envelope {
	p := c.pass
	if p.watch == nil || p.best.Count == 0 {
		return nil
	}
	return newEnvelope(c.Terms().Network, p.watch.survey(p.best))
}

// Fences are a member's, for the slots of agreedW from first on, which become the slots from 0 on.
// agreedW is the member's part of the agreed plan. A kW beyond a fence weighs up to fine.
func (e *Envelope) Fences(member string, agreedW []int64, first int, fine float64) []planner.Fence {
	if e == nil {
		return nil
	}
	point, isSeated := e.gauges.Point(member)
	if !isSeated {
		return nil
	}

	var fences []planner.Fence
	for slot := first; slot < len(agreedW); slot++ {
		aroundKW := 0.0
		if e.agreed != nil {
			aroundKW = units.KW(agreedW[slot])
		}
		fences = append(fences, placed(e.changeFences(point, slot), slot-first, aroundKW, fine)...)
	}
	return fences
}

// changeFences are those on a change of the power at a point.
func (e *Envelope) changeFences(point, slot int) []planner.Fence {
	return e.fences.get(pointInSlot{point: point, slot: slot}, func() []planner.Fence {
		shares := e.shares.get(slot, func() []network.Room { return e.gauges.Shares(slot, e.powerKW(slot)) })
		return fencesAt(e.gauges, point, shares, func(shareKW, _ float64) float64 { return shareKW })
	})
}

// powerKW is that at each point, around which the room is shared out.
func (e *Envelope) powerKW(slot int) []float64 {
	if e.agreed == nil {
		return make([]float64, len(e.gauges.Members()))
	}
	return e.agreed.slots[slot].kW
}

// memo keeps results. Members may work out different ones side by side.
type memo[K comparable, V any] struct {
	results sync.Map
}

func (m *memo[K, V]) get(key K, workOut func() V) V {
	result, isKnown := m.results.Load(key)
	if !isKnown {
		result, _ = m.results.LoadOrStore(key, workOut())
	}
	return result.(V)
}
