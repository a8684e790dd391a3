package consensus

import (
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// This is a member's side of the network, which network.go states.

// seat is where a member is connected. It is nil for one that the network does not list, who then
// plans as if there were no network.
type seat struct {
	gauges *network.Gauges
	point  int
}

func findSeat(n *Network, member string) *seat {
	gauges := n.usableGauges()
	if gauges == nil {
		return nil
	}
	point, isSeated := gauges.Point(member)
	if !isSeated {
		return nil
	}
	return &seat{gauges: gauges, point: point}
}

func (s *seat) weight(l pricedLimit) float64 {
	return s.gauges.Weights(l.gauge)[s.point]
}

// addLimitPrices makes the community's price the member's own.
func (s *seat) addLimitPrices(price []float64, signal Signal) []float64 {
	if s == nil {
		return price
	}
	for _, l := range signal.limits() {
		price[l.slot] += s.weight(l) * float64(l.price)
	}
	return price
}

// addNetworkPart gives a report the sums and the survey that a signal asks for.
func (s *seat) addNetworkPart(report *Report, signal Signal) {
	if s == nil || signal.network == nil || report.Count == 0 {
		return
	}
	for _, l := range signal.network.limits {
		report.Limits = append(report.Limits, weightedW(s.weight(l), report.Watts[l.slot]))
	}

	isPass := signal.Stage == Turn && report.Moved == 0
	if !signal.network.asksSurvey || isPass {
		return
	}
	bus := BusReport{Point: int64(s.point), Watts: slices.Clone(report.Watts)}
	if signal.Stage != Turn {
		bus.Flexibility = report.Flexibility
	}
	report.Buses = []BusReport{bus}
}

// turnFences hold a member in its turn, given the others' plans.
func (s *seat) turnFences(signal Signal, ownW []int64, fine float64) []planner.Fence {
	if s == nil {
		return nil
	}
	return signal.surveyed.fences(s.point, ownW, fine)
}

// fenceGain is how much a change of the member's plan lowers what its fences weigh.
func (m *Member) fenceGain(fences []planner.Fence, change Report) float64 {
	ownW := Watts(m.netKW)
	perHour := 0.0
	for _, fence := range fences {
		beforeW := ownW[fence.Slot]
		afterW := beforeW + change.Watts[fence.Slot]
		perHour += fence.CostPerHour(units.KW(beforeW)) - fence.CostPerHour(units.KW(afterW))
	}
	return perHour * m.cost.terms.Hours
}

// reportKept answers a Survey with the member's part of the best plan.
func (m *Member) reportKept() Report {
	if m.kept == nil {
		return m.report()
	}
	return Report{
		Count:       1,
		Flexibility: units.Watts(m.flexibilityKW),
		Watts:       Watts(m.problem.Building().Net(m.kept)),
	}
}
