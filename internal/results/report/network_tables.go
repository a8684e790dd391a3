package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/results"
)

// puDecimals show a voltage to 0.04 V in 400.
const puDecimals = 4

// noticeableKWh is the least curtailment that is worth a word. Less is what a solver's tolerance leaves.
const noticeableKWh = 0.05

// NetworkLimits is a sentence on a network's size and limits.
func NetworkLimits(area *network.Area) string {
	limits := area.Limits
	return fmt.Sprintf("The network has %d buses. Its limits are %g to %g pu, and %g%% of loading.",
		len(area.Network.Buses), limits.MinPU, limits.MaxPU, limits.LoadingPercent)
}

// BusName gives a bus's index and, if it has one, its name.
func BusName(bus network.Bus) string {
	return elementName("bus", bus.Index, bus.Name)
}

func elementName(kind string, index int, name string) string {
	if name == "" || name == strconv.Itoa(index) {
		return fmt.Sprintf("%s %d", kind, index)
	}
	return fmt.Sprintf("%s %d (%s)", kind, index, name)
}

func extremeColumn(heading string, decimals int, pick func(*results.NetworkFigures) *results.Extreme) column {
	cell := func(row results.Row) string {
		extreme := pick(row.Network)
		if extreme == nil {
			return "-"
		}
		return Fixed(extreme.Value, decimals)
	}
	return column{heading: heading, cell: cell}
}

var networkColumns = []column{
	extremeColumn("min pu", puDecimals, func(f *results.NetworkFigures) *results.Extreme { return f.MinPU }),
	extremeColumn("max pu", puDecimals, func(f *results.NetworkFigures) *results.Extreme { return f.MaxPU }),
	extremeColumn("line %", 1, func(f *results.NetworkFigures) *results.Extreme { return f.LineLoadingPercent }),
	extremeColumn("trafo %", 1, func(f *results.NetworkFigures) *results.Extreme { return f.TrafoLoadingPercent }),
	fixedColumn("slots beyond", 0, func(r results.Row) float64 { return float64(r.Network.SlotsBeyondLimits) }),
	fixedColumn("loss kWh", 1, func(r results.Row) float64 { return r.Network.LossKWh }),
}

// NetworkTable has each strategy's extremes: as lived if the days were, and otherwise as planned.
func NetworkTable(s results.Summary) Table {
	rows, livedOrPlanned := s.LeadingRows()
	return strategyTable("as "+livedOrPlanned, rows, networkColumns)
}

// wideNetworkTable is NetworkTable with the figures that only a page has room for.
func wideNetworkTable(s results.Summary) Table {
	lowestAt := func(row results.Row) string {
		lowest := row.Network.MinPU
		if lowest == nil {
			return "-"
		}
		return elementName("bus", lowest.Index, lowest.Name)
	}
	columns := slices.Concat(networkColumns, []column{
		fixedColumn("curtailed kWh", 1, func(r results.Row) float64 { return r.Network.CurtailedKWh }),
		{heading: "lowest voltage at", cell: lowestAt},
	})
	rows, livedOrPlanned := s.LeadingRows()
	return strategyTable("as "+livedOrPlanned, rows, columns)
}

// networkVerdict goes with the Verdict, since a rival can be cheaper by passing the network's limits.
func networkVerdict(s results.Summary) string {
	rows, _ := s.LeadingRows()
	cooperative, rival := results.Contenders(rows)
	return fmt.Sprintf("It is beyond the network's limits in %d of %d slots, against %d.",
		cooperative.Network.SlotsBeyondLimits, s.Slots, rival.Network.SlotsBeyondLimits)
}

// NetworkRemarks are sentences on flows that did not converge, and on who is curtailed most. There may be none.
func NetworkRemarks(r *results.Recorder) []string {
	return slices.Concat(unconverged(r), whoLosesMost(r))
}

func unconverged(r *results.Recorder) []string {
	rows, _ := r.Summary.LeadingRows()
	var sentences []string
	for _, row := range rows {
		if row.Network.SlotsNotConverged > 0 {
			sentences = append(sentences, fmt.Sprintf(
				"Under %s the power flow does not converge in %d of %d slots, which the extremes leave out.",
				row.Strategy, row.Network.SlotsNotConverged, r.Summary.Slots))
		}
	}
	return sentences
}

// whoLosesMost has a sentence for each strategy that curtails.
func whoLosesMost(r *results.Recorder) []string {
	rows, _ := r.Summary.LeadingRows()
	byLoss := func(a, b results.Curtailed) int {
		// Of those whose losses are shown as the same, the one with the higher share loses most.
		byKWh := cmp.Compare(rounded(a.CurtailedKWh, 1), rounded(b.CurtailedKWh, 1))
		return cmp.Or(byKWh, cmp.Compare(a.Share(), b.Share()))
	}
	var sentences []string
	for _, row := range rows {
		if row.Network.CurtailedKWh < noticeableKWh {
			continue
		}
		most := slices.MaxFunc(r.LeadingCurtailment(row.Strategy), byLoss)
		sentences = append(sentences, fmt.Sprintf(
			"Curtailed under %s: %s kWh. %s, %s m from the transformer, loses most: %s kWh, or %s.",
			row.Strategy, Fixed(row.Network.CurtailedKWh, 1),
			most.Member, Fixed(most.DistanceM, 0), Fixed(most.CurtailedKWh, 1), Percent(most.Share(), 0)))
	}
	return sentences
}
